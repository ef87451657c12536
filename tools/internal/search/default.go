package search

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Default is the search for any problem. It enumerates a space that fits the
// budget. Otherwise a crew of annealing chains, which tune their own
// temperature, penalty and choice of moves, cools three times: briefly, at
// length, and once more around the best found. A feasible start with a small
// budget gets a quick descent and only the last of these. Noisy problems go to [Genetic] or [NSGA2].
func Default(ctx context.Context, problem *Problem, options Options) (Result, error) {
	switch {
	case problem.Noise != nil && problem.Objectives == 1:
		return Genetic(ctx, problem, options)
	case problem.Noise != nil:
		return NSGA2(ctx, problem, options)
	}
	r, err := newRun(problem, options)
	if err != nil {
		return Result{}, err
	}
	c := &crew{run: r}
	affordable := r.expectedBudget()
	if options.Time > 0 {
		affordable /= 10 // what the time buys is a guess
	}
	if r.spaceSize() <= affordable {
		return drive(ctx, r, "default", &c.crewState, r.enumerate)
	}
	return drive(ctx, r, "default", &c.crewState, c.advance)
}

// stage is one cooling. Its heat is the share of uphill moves that a chain accepts.
type stage struct {
	until     float64 // share of the budget at which it ends
	hot, cold float64
	feasible  float64 // the share of its time that a chain spends on feasible vectors at first
	fromBest  bool    // the chains restart from the archive
}

var (
	singleStages = []stage{{0.05, 0.25, 0.005, 0.03, false}, {0.8, 0.35, 0.025, 0.03, false}, {1, 0.05, 0.004, 0.5, true}}
	frontStages  = []stage{{0.08, 0.25, 0.005, 0.4, false}, {0.45, 0.2, 0.006, 0.4, false}, {1, 0.04, 0.01, 0.5, true}}
)

const (
	minChains, maxChains = 4, 16
	// chainEvaluations is the budget, for each variable, that earns another chain.
	chainEvaluations = 3000
	// scoutEvaluations is the budget, for each variable, from which more chains set out than will finish.
	// A chain seldom leaves the layout that it finds first, and soon shows whether that is a good one.
	scoutEvaluations = 1000
	// scoutPhase is the share of the long cooling after which, each time, the worse half of the chains stop.
	scoutPhase = 0.15
	// warmEvaluations is the budget, for each pair of variables, below which a feasible start is only polished.
	warmEvaluations = 5
	// mostFeasible is the share of its time that a chain spends on feasible vectors at the end of a cooling.
	mostFeasible = 0.9
	// selections is how often in a cooling the worst chain gives way to a copy of a good one.
	selections = 2 // times the number of chains
)

// crewState is what the default search keeps between rounds.
type crewState struct {
	Chains     []chain
	Stage      int
	Selections int       // made in this stage
	Largest    Candidate // if it is feasible
	Warm       bool      // there is only the last cooling
	Descent    descent   // comes before it
}

type crew struct {
	*run
	crewState
}

func (c *crew) advance(round *Round) error {
	if len(c.Chains) == 0 {
		return c.found(round)
	}
	if len(c.Descent.Strides) > 0 {
		if busy, err := c.Descent.advance(c.run, round); busy || err != nil {
			return err
		}
		c.Descent = descent{}
		c.gather(c.ledger.Archive.Members[0])
	}
	stages := singleStages
	if c.Objectives > 1 {
		stages = frontStages
	}
	if c.Warm {
		stages = stages[len(stages)-1:]
	}
	rng := round.Random()
	for round.Done >= stages[c.Stage].until && c.Stage < len(stages)-1 {
		c.Stage, c.Selections = c.Stage+1, 0
		c.regroup(stages[c.Stage], rng)
	}
	now, began := stages[c.Stage], 0.0
	if c.Stage > 0 {
		began = stages[c.Stage-1].until
	}
	phase := (round.Done - began) / (now.until - began)
	switch {
	case c.Stage == 1 && len(c.Chains) > max(c.finishers(), maxChains>>int(phase/scoutPhase)):
		c.rank()
		c.Chains = c.Chains[:max(c.finishers(), len(c.Chains)/2)]
	case c.Objectives == 1 && (c.Stage > 0 || c.Warm): // the first cooling is too brief to tell good chains from bad
		c.selectChains(phase, rng)
	case c.Objectives == 1:
	case now.fromBest:
		c.regroup(now, rng)
	}

	// Chains borrow values from where the others stood, and from the best found.
	donors := make([][]int, 0, 2*len(c.Chains))
	for i := range c.Chains {
		donors = append(donors, c.Chains[i].Current.Vector, pick(c.ledger.Archive.Members, rng).Vector)
	}
	heat := now.hot * math.Pow(now.cold/now.hot, phase)
	feasible := now.feasible + phase*phase*(mostFeasible-now.feasible)
	tallies := make([]tally, len(c.Chains))
	err := round.Each(len(c.Chains), func(thread, task int, rng *random) error {
		w := walk{chain: c.Chains[task], tally: tally{run: c.run, thread: thread}, rng: rng, heat: heat, feasible: feasible, coarse: !now.fromBest, donors: donors}
		err := w.proceed(round, c.quota(round, len(c.Chains), task))
		c.Chains[task], tallies[task] = w.chain, w.tally
		return err
	})
	c.settle(tallies...)
	return err
}

// finishers returns how many chains the budget can see through to the end.
func (c *crew) finishers() int {
	count := int(max(minChains, min(maxChains, c.expectedBudget()/float64(chainEvaluations*len(c.free)))))
	return count - count%minChains
}

// found scores some first vectors and starts the chains from the best of them.
func (c *crew) found(round *Round) error {
	count, spread := c.finishers(), minChains
	if c.Objectives == 1 && c.expectedBudget() >= scoutEvaluations*float64(len(c.free)) {
		count, spread = maxChains, maxChains
	}
	rng := round.Random()
	founders := c.founders(int(min(int64(8*count), (round.Left+9)/10)), rng)
	if err := c.scoreAll(round, founders); err != nil {
		return err
	}
	slices.SortStableFunc(founders, func(a, b Candidate) int {
		return cmp.Or(cmp.Compare(a.Violation, b.Violation), slices.Compare(a.Objectives, b.Objectives))
	})
	if at := slices.IndexFunc(founders, func(f Candidate) bool { return slices.Equal(f.Vector, c.largestVector()) }); at >= 0 && founders[at].Feasible() {
		c.Largest = founders[at]
	}
	solvable := slices.DeleteFunc(slices.Clone(founders), func(f Candidate) bool { return f.Violation >= unsolvable })
	if len(solvable) == 0 {
		solvable = founders
	}
	spans := spansOf(objectivesOf(solvable))
	// The weights scale the founders' spread to 1. Random vectors can be so far from
	// feasible that only the nearest says what a unit of violation is worth.
	penalty := 1.0
	if at := slices.IndexFunc(solvable, func(f Candidate) bool { return !f.Feasible() }); at >= 0 {
		penalty = 1 / min(max(solvable[at].Violation, 1), 100)
	}
	// With a good start and a small budget, heat would only undo what is known.
	given := func(x []int) bool { return slices.Equal(x, founders[0].Vector) }
	c.Warm = (founders[0].Feasible() || c.options.Repair) && slices.ContainsFunc(c.options.Start, given) &&
		c.expectedBudget() < warmEvaluations*float64(len(c.free)*len(c.free))
	if c.Warm {
		count = c.finishers()
	}
	c.Chains = make([]chain, count)
	for i := range c.Chains {
		ch := &c.Chains[i]
		ch.Current = founders[i%min(len(founders), spread)]
		ch.Weights = spreadWeights(i, count, spans, rng)
		ch.Penalty, ch.Temperature = penalty, 0.1/float64(len(c.free))
	}
	if c.Warm {
		c.gather(founders[0])
	}
	if c.Warm && c.Objectives == 1 && founders[0].Feasible() {
		c.Descent = newDescent(c.Variables)
	}
	return nil
}

func (c *crew) gather(at Candidate) {
	for i := range c.Chains {
		c.Chains[i].moveTo(at)
	}
}

// regroup aims the chains for a new stage.
func (c *crew) regroup(next stage, rng *random) {
	members := c.ledger.Archive.Members
	for i := range c.Chains {
		ch := &c.Chains[i]
		switch {
		case next.fromBest && len(members) > 1:
			c.aimAtFront(ch, rng)
		case next.fromBest && i%2 == 0:
			ch.moveTo(members[0])
		case c.Objectives == 1 && !next.fromBest && i%2 == 1 && c.Largest.Vector != nil:
			ch.moveTo(c.Largest) // heat alone seldom melts a layout that a quick cooling has frozen
		case len(members) > 1:
			ch.reweigh(spreadWeights(i, len(c.Chains), spansOf(objectivesOf(members)), rng))
		}
	}
}

func (c *crew) rank() {
	slices.SortStableFunc(c.Chains, func(a, b chain) int { return cmp.Compare(a.Level, b.Level) })
}

// selectChains replaces the worst chain by a copy of one from the better half, ever more often as the crew cools.
func (c *crew) selectChains(phase float64, rng *random) {
	for ; float64(c.Selections+1) < math.Pow(phase, 4)*selections*float64(len(c.Chains)); c.Selections++ {
		c.rank()
		good := c.Chains[rng.IntN(len(c.Chains)/2)]
		good.Rises = slices.Clone(good.Rises)
		c.Chains[len(c.Chains)-1] = good
	}
}

// aimAtFront moves a chain to a member of the front, most likely one beside a
// gap, and weighs the objectives by the slope there.
func (c *crew) aimAtFront(ch *chain, rng *random) {
	const reach = 3
	points := c.ledger.Archive.Points()
	spans := spansOf(points)
	around := func(i int) []float64 { return spansOf(points[max(0, i-reach):min(len(points), i+reach+1)]) }
	gap := func(i int) (sum float64) {
		for k, span := range around(i) {
			sum += span / cmp.Or(spans[k], 1)
		}
		return sum
	}
	at := rng.IntN(len(points))
	if other := rng.IntN(len(points)); gap(other) > gap(at) {
		at = other
	}
	if rng.IntN(8) == 0 {
		at = 0 // the cheap end is the hardest to reach
	}
	weights, total := around(at), 0.0
	for k, span := range weights {
		weights[k] = math.Exp(rng.NormFloat64()/2) / cmp.Or(span, spans[k], 1)
		total += weights[k] * cmp.Or(spans[k], 1)
	}
	for k := range weights {
		weights[k] /= total
	}
	ch.moveTo(c.ledger.Archive.Members[at])
	ch.reweigh(weights)
}

// spreadWeights returns the weights of chain i of count. The first chains each
// favour one objective, and the others mix them.
func spreadWeights(i, count int, spans []float64, rng *random) []float64 {
	const slight = 1e-3
	weights, total := make([]float64, len(spans)), 0.0
	for k := range weights {
		switch {
		case i == k:
			weights[k] = 1
		case i < len(spans):
			weights[k] = slight
		case len(spans) == 2:
			weights[k] = math.Abs(float64(k) - float64(i-1)/float64(count-1))
		default:
			weights[k] = rng.ExpFloat64()
		}
		total += weights[k]
	}
	for k := range weights {
		weights[k] /= total * cmp.Or(spans[k], 1)
	}
	return weights
}
