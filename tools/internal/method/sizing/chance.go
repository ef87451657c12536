package sizing

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/search"
)

// chanceConstrained seeks the least cost that meets the targets of robustness and risk, or the front of cost
// against either. Annealings keep margins and collect designs by a first-order estimate of their reliability
// index. Those that might improve the front of cost against that index are then sampled.
type chanceConstrained struct {
	*run
	*reliability
	inputs *uncertainInputs
}

func newChanceConstrained(r *run) (*chanceConstrained, error) {
	inputs, err := newUncertainInputs(r.model, r.problem)
	return &chanceConstrained{r, newReliability(r.problem, r.options.Seed, r.budget), inputs}, err
}

// chanceTask is one task of a round, with its own copies of the run's archives.
type chanceTask struct {
	*chanceConstrained
	w              *worker
	reliable, best search.Archive
	sampled        map[uint64]bool // in this task
}

func (s *chanceConstrained) advance(round *search.Round) error {
	count, work := s.divide(s.budget/8, 2*s.annealingWork(len(s.free)))
	switch round.Number {
	case 0:
		count = 1
	case 1:
		count, work = s.divide(s.budget/4, 2*s.constructionWork())
	}
	tasks := make([]chanceTask, count)
	err := s.each(round, count, work, func(w *worker, i int) error {
		t := &tasks[i]
		*t = chanceTask{chanceConstrained: s, w: w, sampled: map[uint64]bool{}}
		t.reliable.Members, t.best.Members = slices.Clone(s.Reliable.Members), slices.Clone(s.history.Archive.Members)
		if round.Number == 0 {
			return t.initialise()
		}
		err := t.anneal(round.Number == 1 || w.rng.Float64() < reconstructionShare*(1-round.Done))
		for err == nil && w.hasRoom() {
			err = t.anneal(false)
		}
		return err
	})
	if s.Sampled == nil {
		s.Sampled = map[uint64]bool{}
	}
	for _, t := range tasks {
		s.Reliable.Merge(t.reliable.Members)
		s.history.Archive.Merge(t.best.Members)
		maps.Copy(s.Sampled, t.sampled)
	}
	s.Reliable.Thin(s.workingFront())
	s.history.Archive.Thin(s.workingFront())
	return err
}

func (t *chanceTask) initialise() error {
	for _, design := range t.initialDesigns() {
		if err := t.sample(design); err != nil {
			return err
		}
	}
	return nil
}

// chooseStart draws the index to anneal for, and a design of about that index.
func (t *chanceTask) chooseStart() (wanted float64, start search.Candidate) {
	rng, members := t.w.rng, t.reliable.Members
	if len(members) == 0 {
		return t.required, search.Candidate{Vector: t.best.Members[0].Vector, Score: indexScore(0, t.ceiling)}
	}
	wanted = t.required + indexNoise*rng.NormFloat64()
	if t.front != "" {
		lowest := min(0, indexAt(members[0])) - 0.5
		wanted = lowest + rng.Float64()*(t.ceiling-lowest)
		if rng.IntN(8) == 0 {
			wanted = -mostIndex // no margin, to find the cheap end
		}
	}
	at := sort.Search(len(members), func(i int) bool { return indexAt(members[i]) >= wanted })
	at += int(math.Floor(2 * rng.NormFloat64()))
	return wanted, members[max(0, min(at, len(members)-1))]
}

// anneal makes one annealing, of a new design or of a known one, and samples what it finds,
// the nearest to its aim first.
func (t *chanceTask) anneal(construct bool) error {
	w, began := t.w, t.w.spent()
	wanted, start := t.chooseStart()
	g := newMargins(t, wanted)
	if !w.begin(start.Vector, g, nil) {
		return nil
	}
	g.calibrate(indexAt(start))
	if construct || len(t.reliable.Members) == 0 {
		w.construct(w.rng.IntN(4) > 0)
	} else {
		w.improve(search.Pick(t.reliable.Members, w.rng).Vector)
	}
	found := g.found.Members
	distance := func(c search.Candidate) float64 { return math.Abs(indexAt(c) - wanted) }
	slices.SortStableFunc(found, func(a, b search.Candidate) int { return cmp.Compare(distance(a), distance(b)) })
	until := w.spent() + samplingWork*(w.spent()-began)
	for _, c := range found {
		if !t.isWorthSampling(c.Objectives[0], indexAt(c)) {
			continue
		}
		if err := t.sample(c.Vector); err != nil || w.spent() > until || w.halted() {
			return err
		}
	}
	if !t.best.HasFeasible() && len(found) == 0 {
		return t.sample(w.confirmed)
	}
	return nil
}

// isWorthSampling reports whether a design of an estimated index might improve on those known.
func (t *chanceTask) isWorthSampling(cost, index float64) bool {
	if t.front == "" && t.best.HasFeasible() &&
		(cost >= t.best.Members[0].Objectives[0] || index < t.required-targetBand) {
		return false
	}
	return t.reliable.Admits(indexScore(cost*(1+costRounding), min(index+estimateSlack, t.ceiling)))
}

func (t *chanceTask) isNew(design []int) bool {
	key := search.Hash(design)
	return !t.Sampled[key] && !t.sampled[key]
}

// sample scores a design on the common samples, unless it soon proves to be no improvement, and offers it to both
// archives. It counts as meeting the targets only once the sequential test has shown that on other samples.
func (t *chanceTask) sample(design []int) error {
	if !t.isNew(design) {
		return nil
	}
	t.sampled[search.Hash(design)] = true
	w := t.w
	nominal, err := w.judge(design)
	if err != nil {
		return err
	}
	cost := nominal.Objectives[0]
	// A design that cannot be scored is still better than none. It ranks behind any that only misses a target.
	unscored := t.score(cost, &evaluate.Chance{Risk: 1, Failure: make([]float64, t.Nodes())})
	unscored.Violation = 1 + nominal.Violation
	t.best.Offer(design, unscored)
	if !nominal.Feasible() {
		return nil
	}
	isNoImprovement := func(c *evaluate.Chance) bool {
		dominated := !t.reliable.Admits(indexScore(cost, t.index(c, 2)))
		return dominated && (t.front != "" || t.deficit(c, evaluate.Decisive) > 0)
	}
	chance, err := w.evaluator.SampleUntil(design, t.seed, max(256, t.samples/9), t.samples, isNoImprovement)
	if err != nil {
		return err
	}
	t.charge(chance)
	if chance.Samples < t.samples {
		return nil
	}
	score := t.score(cost, chance)
	if len(t.test.Targets) > 0 && t.deficit(chance, 2) == 0 &&
		t.best.Admits(search.Score{Objectives: score.Objectives}) {
		tested, settled, err := t.test.Run(w.evaluator, design)
		if err != nil {
			return err
		}
		t.charge(tested)
		if !settled {
			return nil
		}
		score.Violation = t.deficit(tested, 0)
		if t.front == "" {
			chance = tested
		}
	}
	t.best.Offer(design, score)
	t.reliable.Offer(design, indexScore(cost, t.index(chance, 0)))
	return nil
}

// charge counts the samples behind a chance, and the setting up of its few batches.
func (t *chanceTask) charge(c *evaluate.Chance) {
	t.w.samples += c.Samples
	t.w.other += float64(c.Samples)*t.sampleWork + 6*t.solveWork()
}
