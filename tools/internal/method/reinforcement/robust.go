package reinforcement

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"pipewright/solver/batch"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

const (
	// The default budget is so many rounds, within limits of work.
	usualRounds                   = 24
	leastRobustWork               = 1e9
	mostTargetWork, mostFrontWork = 60e9, 240e9
	leastSamples, mostSamples     = 192, 20_000
	firstTested                   = 256 // samples of a test against the targets
	// A front is sought between these shares of failing samples.
	mostFailing, leastFailing = 0.9, 3e-4
)

// robust is the search under uncertainty, from the least-cost design. In each round, a chain finds
// a cheap design for its loads, runs all the samples on it, and picks its next loads from them.
type robust struct {
	*run
	robustState
	plan     chain // at the least-cost design
	test     *evaluate.SequentialTest
	taskWork float64
}

// robustState is what one round leaves for the next.
type robustState struct {
	Chains      []chain
	SampleCount int     // which in a timed run follows the threads that it began with
	Incumbent   chain   // for a target: as it was when it found the best design
	Failing     float64 // the share of the samples that the least-cost design fails
	// What the tests so far suggest for meeting the targets: the share of the samples that may fail, and the slack
	// that the others must keep.
	Allowed, Margin float64
	Tested          []uint64 // the hashes of designs
}

func newRobust(r *run, plan chain) *robust { return &robust{run: r, plan: plan} }

func (r *robust) isFront() bool { return len(r.space.problem.Spec.Objectives) > 1 }

// search runs the stage, and adds to the outcome of the one before.
func (r *robust) search(ctx context.Context, first problem.Outcome) (problem.Outcome, error) {
	p := r.space.problem
	sampling, sampleWork := evaluate.SearchSampling(p, r.options.Seed), r.space.sampleWork()
	usual := max(2*usualRounds*chains*float64(sampling.Samples)*sampleWork, leastRobustWork)
	if usual = min(usual, mostFrontWork); !r.isFront() {
		usual = min(usual, mostTargetWork)
	}
	// About half of a task goes to its samples.
	expected := r.expectedWork(usual)
	count := min(max(expected/(2*usualRounds*chains)/sampleWork, leastSamples), mostSamples)
	if p.Spec.Uncertainty.Samples > 0 {
		count = float64(sampling.Samples)
	}
	r.samples = samples{int(math.Ceil(count/batch.Lanes)) * batch.Lanes, sampling.Seed}
	r.taskWork = max(count*sampleWork, leastTaskWork)
	tested := evaluate.AffordableSamples(evaluate.SampleEffort(p), expected/1000/usualRounds)
	r.test = evaluate.NewSequentialTest(p, r.options.Seed, firstTested, max(tested, sampling.Samples))

	result, err := r.drive(ctx, "robust reinforcement", usual, &r.robustState, r.advance)
	outcome := evaluate.OutcomeOf(result)
	if outcome.Count(first); len(result.Best) == 0 {
		outcome.Vectors = first.Vectors
	}
	outcome.Unproved = p.HasTargets() && !r.history.Archive.HasFeasible()
	return outcome, err
}

// sampleWork estimates the nanoseconds that a survey takes for one sample of a design.
// It leaves the duplicates out, and of many states most get only a few samples.
func (s *space) sampleWork() float64 {
	p := s.problem
	states, links := float64(len(p.States)), float64(len(p.Base.Links))/float64(len(p.Network.Links))
	return 1000 * evaluate.SampleEffort(p) * links * min(1, (3+states/10)/states)
}

func (r *robust) advance(round *search.Round) error {
	if round.Number == 0 {
		r.SampleCount = r.samples.count
		return r.found(round)
	}
	r.samples.count = r.SampleCount
	var donors [][]int
	for _, c := range r.Chains {
		donors = append(donors, c.Current)
	}
	before := r.best()
	work := min(r.taskWork, float64(round.Left)*r.space.judgeWork/chains)
	_, err := r.each(round, r.Chains, func(w *worker, c *chain, index int) {
		w.donors, c.Best = donors, search.Candidate{}
		x := w.redesign(c, work)
		if ranks := w.survey(x); ranks != nil {
			c.Current, c.Failing = x, ranks.failing()
			c.Best, w.loads = r.estimate(x, c.Failing), r.nextLoads(w, ranks, index)
		}
		if !r.space.problem.HasTargets() && r.isPromising(c) {
			r.prove(w, c)
		}
	})
	if err == nil && r.space.problem.HasTargets() {
		err = r.provePromising(round)
	}
	if !r.isFront() {
		r.selectChains(round, before)
	}
	return err
}

// found scores the least-cost design and the user's starts, and gives each chain its first loads.
func (r *robust) found(round *search.Round) error {
	r.Chains, r.Allowed = slices.Repeat([]chain{r.plan}, chains), 1
	for _, target := range r.test.Targets {
		r.Allowed = min(r.Allowed, 1-target.Least)
	}
	_, err := r.each(round, []chain{r.plan}, func(w *worker, c *chain, _ int) {
		for i, x := range slices.Concat([][]int{r.plan.Current}, r.options.Start) {
			ranks := w.survey(x)
			if ranks == nil {
				return
			}
			if c.Failing = ranks.failing(); i == 0 {
				r.Failing = c.Failing
				for index := range r.Chains {
					r.Chains[index].Loads = r.nextLoads(w, ranks, index)
				}
			}
			c.Best = r.estimate(x, c.Failing)
			r.prove(w, c)
		}
	})
	if len(r.history.Archive.Members) > 0 && r.best().Feasible() && slices.Equal(r.best().Vector, r.plan.Current) {
		r.history.Finished = !r.isFront() || r.Failing == 0
	}
	return err
}

// redesign returns the cheapest design for a chain's loads that it can find with so much work.
func (w *worker) redesign(c *chain, work float64) []int {
	from := c.Current
	if len(w.plant) > 0 && w.rng.IntN(2) == 0 {
		c.Current = w.withBetterPlant(from, work)
	}
	if found := w.descend(c, work); found.Vector != nil {
		return found.Vector
	}
	return from
}

// withBetterPlant tries other plant for so much work, and returns the design that costs least once its pipes are fitted.
func (w *worker) withBetterPlant(x []int, work float64) []int {
	until, least := w.work.Time+work, math.Inf(1)
	for next := x; !w.halted() && w.work.Time < until; next = w.varyPlant(x) {
		w.work.Time += 1000
		ceiling := least - w.plantCost(next)
		if ceiling > w.leastPipeCost && w.start(next) && w.settle(ceiling, ceiling) {
			x, least = slices.Clone(w.X), w.problem.Cost(w.X)
		}
	}
	return x
}

// nextLoads picks a chain's loads for its next design. On a front, each chain has a band of robustness to
// itself. For a target, the later chains aim well beyond it until some design has been shown to meet it.
func (r *robust) nextLoads(w *worker, ranks ranking, index int) []load {
	allowed := r.Allowed * (0.85 + 0.15*w.rng.Float64())
	if r.isFront() {
		normal := distuv.UnitNormal
		from := normal.Quantile(max(min(r.Failing, mostFailing, r.Allowed), leastFailing))
		place := (float64(index) + w.rng.Float64()) / chains
		allowed = normal.CDF(from + place*(normal.Quantile(leastFailing)-from))
	} else if r.Incumbent.Current == nil {
		allowed *= 1 - float64(index)/chains
	}
	return w.loadsFor(ranks, allowed, r.Margin, search.Pick([]float64{0, 0, 0.3, 1}, w.rng))
}

// selectChains takes chains back to the incumbent: those that have grown much costlier, and others now and then.
func (r *robust) selectChains(round *search.Round, before search.Candidate) {
	const chance, lag = 0.25, 0.1
	best, rng := r.best(), round.Random()
	if !best.Feasible() || best.Vector == nil {
		return
	}
	for _, c := range r.Chains {
		if precedes(best, before) && slices.Equal(c.Current, best.Vector) {
			r.Incumbent = c
		}
	}
	for i, c := range r.Chains {
		if r.Incumbent.Current != nil && (rng.Float64() < chance || r.space.problem.Cost(c.Current) > (1+lag)*best.Objectives[0]) {
			r.Chains[i].Current, r.Chains[i].Loads = r.Incumbent.Current, r.Incumbent.Loads
		}
	}
}
