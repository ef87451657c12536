package sizing

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/search"
)

// caution seeks the least cost that meets targets of chance, or the front of cost
// against robustness or risk. Walks keep margins and collect designs by their
// estimated safety; the referee then samples those that might better the ladder.
type caution struct {
	*run
	*referee
	uncertainty *uncertainty
}

func newCaution(r *run) (*caution, error) {
	u, err := newUncertainty(r.model, r.problem)
	return &caution{r, newReferee(r.problem, r.options.Seed, r.budget), u}, err
}

// climb is one task of caution, with its own copies of the run's archives.
type climb struct {
	*caution
	w            *worker
	ladder, best search.Archive
	sampled      map[uint64]bool
}

func rung(cost, safety float64) search.Score {
	return search.Score{Objectives: []float64{cost, -safety}}
}

func (c *caution) newClimb(w *worker) *climb {
	return &climb{c, w, search.Archive{Members: slices.Clone(c.Ladder.Members)}, search.Archive{Members: slices.Clone(c.ledger.Archive.Members)}, map[uint64]bool{}}
}

func (c *caution) advance(round *search.Round) error {
	climbs := make([]*climb, tasksPerRound)
	tasks, work := divide(c.budget/8, 2*c.walkWork(len(c.free)))
	switch round.Number {
	case 0:
		tasks = 1
	case 1:
		tasks, work = divide(c.budget/4, 2*c.sowingWork())
	}
	err := c.each(round, tasks, work, func(w *worker, task int) (err error) {
		cl := c.newClimb(w)
		if climbs[task] = cl; round.Number == 0 {
			return cl.found()
		}
		for first := true; err == nil && (first || w.busy()); first = false {
			err = cl.walk(first && (round.Number == 1 || w.rng.Float64() < resowingShare*(1-round.Done)))
		}
		return err
	})
	if c.Measured == nil {
		c.Measured = map[uint64]bool{}
	}
	for _, cl := range climbs {
		if cl != nil {
			c.Ladder.Merge(cl.ladder.Members)
			c.ledger.Archive.Merge(cl.best.Members)
			maps.Copy(c.Measured, cl.sampled)
		}
	}
	c.Ladder.Thin(c.workingFront())
	c.ledger.Archive.Thin(c.workingFront())
	return err
}

// found samples the founders.
func (c *climb) found() error {
	for _, design := range c.founders() {
		if err := c.try(design); err != nil {
			return err
		}
	}
	return nil
}

// aim returns the safety to walk for, and a design of about that safety.
func (c *climb) aim() (wanted float64, start search.Candidate) {
	rng, rungs := c.w.rng, c.ladder.Members
	if len(rungs) == 0 {
		return c.level, search.Candidate{Vector: c.best.Members[0].Vector, Score: rung(0, c.ceiling)}
	}
	wanted = c.level + aimNoise*rng.NormFloat64()
	if c.front != "" {
		// A few walks keep no margin, to find the cheap end.
		lowest := min(0, -rungs[0].Objectives[1]) - 0.5
		if wanted = lowest + rng.Float64()*(c.ceiling-lowest); rng.IntN(8) == 0 {
			wanted = -mostSafety
		}
	}
	at, _ := slices.BinarySearchFunc(rungs, wanted, func(r search.Candidate, wanted float64) int { return cmp.Compare(-r.Objectives[1], wanted) })
	return wanted, rungs[max(0, min(at+int(math.Floor(2*rng.NormFloat64())), len(rungs)-1))]
}

// walk makes one walk, from nothing or from the ladder, and samples what it finds.
func (c *climb) walk(sowing bool) error {
	w, began := c.w, c.w.spent()
	wanted, start := c.aim()
	q := newMargins(c, wanted)
	if !w.begin(start.Vector, q) {
		return nil
	}
	if q.calibrate(-start.Objectives[1]); sowing || len(c.ladder.Members) == 0 {
		w.sow(w.rng.IntN(4) > 0)
	} else {
		w.vary(pick(c.ladder.Members, w.rng).Vector)
	}
	finds := q.finds.Members
	distance := func(find search.Candidate) float64 { return math.Abs(-find.Objectives[1] - wanted) }
	slices.SortStableFunc(finds, func(a, b search.Candidate) int { return cmp.Compare(distance(a), distance(b)) })
	until := w.spent() + samplingWork*(w.spent()-began)
	for _, find := range finds {
		if !c.wants(find.Objectives[0], -find.Objectives[1]) {
			continue
		}
		if err := c.try(find.Vector); err != nil || w.spent() > until || w.halted() {
			return err
		}
	}
	if !c.best.HasFeasible() && len(finds) == 0 {
		return c.try(w.anchor)
	}
	return nil
}

// wants reports whether a design of an estimated safety is worth sampling.
func (c *climb) wants(cost, safety float64) bool {
	if c.front == "" && c.best.HasFeasible() && (cost >= c.best.Members[0].Objectives[0] || safety < c.level-targetBand) {
		return false
	}
	objectives := [2]float64{cost * (1 + 1e-12), -min(safety+estimateSlack, c.ceiling)}
	return c.ladder.Admits(search.Score{Objectives: objectives[:]})
}

func (c *climb) isNew(design []int) bool {
	key := search.Hash(design)
	return !c.Measured[key] && !c.sampled[key]
}

// try samples a design, and offers it to the ladder and as a result.
func (c *climb) try(design []int) error {
	if !c.isNew(design) {
		return nil
	}
	c.sampled[search.Hash(design)] = true
	nominal, err := c.w.judge(design)
	cost := nominal.Objectives[0]
	if err != nil || !nominal.Feasible() {
		score := c.score(cost, &evaluate.Chance{Risk: 1, Failure: make([]float64, c.nodes())})
		score.Violation = 1 + nominal.Violation // worse than any missed target
		c.best.Offer(design, score)
		return err
	}
	hopeless := func(chance *evaluate.Chance) bool {
		return !c.ladder.Admits(rung(cost, c.safety(chance, 2))) && (c.front != "" || c.gap(chance, doubt) > 0)
	}
	chance, err := c.measure(c.w, design, hopeless)
	if err != nil || chance.Samples < c.samples && len(c.best.Members) > 0 {
		return err
	}
	score := c.score(cost, chance)
	if len(c.targets) > 0 && c.gap(chance, 2) <= 0 && c.best.Admits(search.Score{Objectives: score.Objectives}) {
		proof, proved, err := c.prove(c.w, design)
		if err != nil || !proved && len(c.best.Members) > 0 {
			return err
		}
		if score.Violation = c.gap(proof, 0); c.front == "" {
			chance = proof
		}
	}
	c.best.Offer(design, score)
	c.ladder.Offer(design, rung(cost, c.safety(chance, 0)))
	return nil
}
