package search

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Default is the search for any problem. It enumerates a space that fits the budget. Otherwise an ensemble
// of annealing chains, which tune their own temperature, penalty and choice of moves, cools three times:
// briefly, at length, and once more around the best found. A feasible start with a small budget gets
// a quick descent and only the last of these. Noisy problems go to [Genetic] or [NSGA2].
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
	e := &ensemble{run: r}
	affordable := r.expectedBudget()
	if options.Time > 0 {
		affordable /= 10 // what the time buys is a guess
	}
	if r.spaceSize() <= affordable {
		return drive(ctx, r, "default", &e.ensembleState, r.enumerate)
	}
	return drive(ctx, r, "default", &e.ensembleState, e.advance)
}

// cooling is one fall of the temperature, which is stated as the share of uphill steps that a chain accepts.
type cooling struct {
	until     float64 // share of the budget at which it ends
	hot, cold float64
	feasible  float64 // the share of its time that a chain spends on feasible vectors at first
	fromBest  bool    // the chains restart from the archive
}

// The coolings for one objective and for several.
var (
	singleCoolings = []cooling{
		{until: 0.05, hot: 0.25, cold: 0.005, feasible: 0.03},
		{until: 0.8, hot: 0.35, cold: 0.025, feasible: 0.03},
		{until: 1, hot: 0.05, cold: 0.004, feasible: 0.5, fromBest: true},
	}
	frontCoolings = []cooling{
		{until: 0.08, hot: 0.25, cold: 0.005, feasible: 0.4},
		{until: 0.45, hot: 0.2, cold: 0.006, feasible: 0.4},
		{until: 1, hot: 0.04, cold: 0.01, feasible: 0.5, fromBest: true},
	}
)

const (
	minChains, usualChains, maxChains = 4, 16, 256
	// chainEvaluations is the budget, for each variable, that pays for another chain, up to usualChains.
	chainEvaluations = 3000
	// racingEvaluations is the budget, for each variable, from which more chains start than will finish.
	// A chain seldom leaves the layout that it finds first, and soon shows whether that is a good one.
	racingEvaluations = 1000
	// halvingPhase is the share of the long cooling after which, each time, the worse half of those chains stop.
	halvingPhase = 0.15
	// warmEvaluations is the budget, for each pair of variables, below which a feasible start is only refined.
	warmEvaluations = 5
	// finalFeasible is the share of its time that a chain spends on feasible vectors at the end of a cooling.
	finalFeasible = 0.9
	// selections is how often in a cooling the worst chain gives way to a copy of a good one.
	selections = 2 // times the number of chains
)

// ensembleState is what the default search keeps between rounds.
type ensembleState struct {
	Chains     []chain
	Cooling    int
	Selections int       // made in this cooling
	Largest    Candidate // if it is feasible
	Warm       bool      // there is only the last cooling
	Descent    descent   // comes before it
	Entrants   int       // the chains that began a race
}

type ensemble struct {
	*run
	ensembleState
}

func (e *ensemble) advance(round *Round) error {
	if len(e.Chains) == 0 {
		return e.initialise(round)
	}
	if len(e.Descent.Strides) > 0 {
		if busy, err := e.Descent.advance(e.run, round); busy || err != nil {
			return err
		}
		e.Descent = descent{}
		e.moveAllTo(e.history.Archive.Members[0])
	}
	rng := round.Random()
	now, phase := e.schedule(round.Done, rng)
	switch {
	case len(e.Chains) > e.survivors(phase):
		e.rank()
		e.Chains = e.Chains[:e.survivors(phase)]
	case e.isRacing(): // no entrant is replaced by a copy of another
	case e.Objectives > 1 && now.fromBest:
		e.restart(now, rng)
	case e.Objectives == 1 && (e.Cooling > 0 || e.Warm): // the first cooling is too brief to tell good chains from bad
		e.selectChains(phase, rng)
	}

	// Crossover takes values from where the other chains stood, and from the best found.
	mates := make([][]int, 0, 2*len(e.Chains))
	for i := 0; i < len(e.Chains) && !e.isRacing(); i++ {
		mates = append(mates, e.Chains[i].Current.Vector, Pick(e.history.Archive.Members, rng).Vector)
	}
	scorers, held := make([]scorer, len(e.Chains)), e.heldInRace()
	err := round.Each(len(e.Chains), func(thread, task int, rng *random) error {
		c := chainRun{
			chain: e.Chains[task], scorer: scorer{run: e.run, round: round, thread: thread}, rng: rng, mates: mates,
			acceptance: now.hot * math.Pow(now.cold/now.hot, phase),
			feasible:   now.feasible + phase*phase*(finalFeasible-now.feasible),
			coarse:     !now.fromBest,
			held:       held,
		}
		err := c.anneal(e.quota(round, len(e.Chains), task))
		e.Chains[task], scorers[task] = c.chain, c.scorer
		return err
	})
	e.collect(scorers...)
	return err
}

// survivors returns how many chains are still to run at a phase of the present cooling.
func (e *ensemble) survivors(phase float64) int {
	switch {
	case e.Entrants > 0:
		return raceSurvivors(e.Entrants, phase)
	case e.Cooling == 1:
		return max(e.finalChains(), usualChains>>int(phase/halvingPhase))
	}
	return len(e.Chains)
}

// schedule moves on to the cooling that is due once a share of the budget is done, and returns its phase from 0 to 1.
func (e *ensemble) schedule(done float64, rng *random) (now cooling, phase float64) {
	coolings := singleCoolings
	if e.Objectives > 1 {
		coolings = frontCoolings
	}
	if e.Entrants > 0 {
		coolings = []cooling{raceCooling}
	} else if e.Warm {
		coolings = coolings[len(coolings)-1:]
	}
	for done >= coolings[e.Cooling].until && e.Cooling < len(coolings)-1 {
		e.Cooling++
		e.Selections = 0
		e.restart(coolings[e.Cooling], rng)
	}
	now, began := coolings[e.Cooling], 0.0
	if e.Cooling > 0 {
		began = coolings[e.Cooling-1].until
	}
	return now, (done - began) / (now.until - began)
}

// finalChains returns how many chains run to the end. A budget beyond that of usualChains
// goes in equal factors to more chains, which more threads can share, and to longer ones.
func (e *ensemble) finalChains() int {
	affordable := e.expectedBudget() / float64(chainEvaluations*len(e.free))
	if e.options.Evaluations == 0 && e.options.Time > 0 {
		affordable *= float64(e.options.ThreadCount())
	}
	count := int(max(minChains, min(affordable, math.Sqrt(usualChains*affordable), maxChains)))
	return count - count%minChains
}

// initialise scores some first vectors and starts the chains from the best of them.
func (e *ensemble) initialise(round *Round) error {
	if e.options.Entrants > 0 && len(e.options.Start) > 0 && e.Objectives == 1 {
		return e.enterRace(round)
	}
	count, distinct := e.finalChains(), minChains
	if e.Objectives == 1 && e.expectedBudget() >= racingEvaluations*float64(len(e.free)) {
		count = max(count, usualChains)
		distinct = count
	}
	rng := round.Random()
	first := e.initialCandidates(int(min(int64(8*count), (round.Left+9)/10)), rng)
	if err := e.scoreAll(round, first); err != nil {
		return err
	}
	if len(e.history.Archive.Members) == 0 {
		return nil // halted
	}
	slices.SortStableFunc(first, Compare)
	for _, candidate := range first {
		if candidate.Feasible() && slices.Equal(candidate.Vector, e.largestVector()) {
			e.Largest = candidate
		}
	}
	// With a good start and a small budget, a high temperature would only undo what is known.
	best, variables := first[0], float64(len(e.free))
	isGiven := slices.ContainsFunc(e.options.Start, func(x []int) bool { return slices.Equal(x, best.Vector) })
	e.Warm = isGiven && (best.Feasible() || e.options.Repair) &&
		e.expectedBudget() < warmEvaluations*variables*variables
	if e.Warm {
		count, distinct = e.finalChains(), 1
	}
	spans, penalty := initialScales(first)
	e.Chains = make([]chain, count)
	for i := range e.Chains {
		e.Chains[i] = chain{
			Current: first[i%min(len(first), distinct)], Weights: spreadWeights(i, count, spans, rng),
			Penalty: penalty, Temperature: 0.1 / variables,
		}
	}
	if e.Warm && e.Objectives == 1 && best.Feasible() {
		e.Descent = newDescent(e.Variables)
	}
	return nil
}

// initialScales returns the range of each objective over some sorted candidates, and the first penalty. Random
// vectors can be so far from feasible that only the nearest says what a unit of violation is worth.
func initialScales(sorted []Candidate) (spans []float64, penalty float64) {
	if at := slices.IndexFunc(sorted, func(c Candidate) bool { return c.Violation >= unsolvable }); at > 0 {
		sorted = sorted[:at]
	}
	penalty = 1
	if at := slices.IndexFunc(sorted, func(c Candidate) bool { return !c.Feasible() }); at >= 0 {
		penalty = 1 / min(max(sorted[at].Violation, 1), 100)
	}
	return spansOf(objectivesOf(sorted)), penalty
}

func (e *ensemble) moveAllTo(candidate Candidate) {
	for i := range e.Chains {
		e.Chains[i].moveTo(candidate)
	}
}

// restart places and weights the chains for a cooling.
func (e *ensemble) restart(next cooling, rng *random) {
	members := e.history.Archive.Members
	for i := range e.Chains {
		c := &e.Chains[i]
		switch {
		case next.fromBest && len(members) > 1:
			e.aimAtFront(c, rng)
		case next.fromBest && i%2 == 0:
			c.moveTo(members[0])
		case e.Objectives == 1 && !next.fromBest && i%2 == 1 && e.Largest.Vector != nil:
			c.moveTo(e.Largest) // reheating alone seldom leaves the layout that a quick cooling has settled on
		case len(members) > 1:
			c.setWeights(spreadWeights(i, len(e.Chains), spansOf(objectivesOf(members)), rng))
		}
	}
}

func (e *ensemble) rank() {
	slices.SortStableFunc(e.Chains, func(a, b chain) int { return cmp.Compare(a.MeanEnergy, b.MeanEnergy) })
}

// selectChains replaces the worst chain by a copy of one from the better half, ever more often as they cool.
func (e *ensemble) selectChains(phase float64, rng *random) {
	due := math.Pow(phase, 4) * selections * float64(len(e.Chains))
	for ; float64(e.Selections+1) < due; e.Selections++ {
		e.rank()
		good := e.Chains[rng.IntN(len(e.Chains)/2)]
		good.Rises = slices.Clone(good.Rises)
		e.Chains[len(e.Chains)-1] = good
	}
}
