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
	mostTargetWork, mostFrontWork = 80e9, 160e9
	leastSamples, mostSamples     = 192, 20_000
	// A front is sought between these shares of failing samples.
	mostFailing, leastFailing = 0.9, 0.002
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
	Chains   []chain
	Champion chain   // for a target: as it was when it found the best design
	Failing  float64 // the share of the samples that the least-cost design fails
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
	// Half of a task goes to its samples.
	count := min(max(r.expectedWork(usual)/(usualRounds*chains)/sampleWork, leastSamples), mostSamples)
	if p.Spec.Uncertainty.Samples > 0 {
		count = float64(sampling.Samples)
	}
	r.samples = samples{int(math.Ceil(count/batch.Lanes)) * batch.Lanes, sampling.Seed}
	r.taskWork = max(count*sampleWork, leastTaskWork)
	r.test = evaluate.NewTester(ctx, p, r.options.Seed, 0).SequentialTest

	result, err := r.drive(ctx, "robust reinforcement", usual, &r.robustState, r.advance)
	outcome := evaluate.OutcomeOf(result)
	if outcome.Count(first); len(result.Best) == 0 {
		outcome.Vectors = first.Vectors
	}
	outcome.Unproved = p.HasTargets() && !r.history.Archive.HasFeasible()
	return outcome, err
}

// sampleWork estimates the nanoseconds that one sample of a design takes. Of many states, most get only a few samples.
func (s *space) sampleWork() float64 {
	states := float64(len(s.problem.States))
	return s.judgeWork / 20 * min(1, (3+states/10)/states)
}

func (r *robust) advance(round *search.Round) error {
	if round.Number == 0 {
		return r.found(round)
	}
	var donors [][]int
	for _, c := range r.Chains {
		donors = append(donors, c.Current)
	}
	best := r.best()
	_, err := r.each(round, r.Chains, func(w *worker, c *chain, index int) {
		w.donors = donors
		x := w.redesign(c, r.taskWork)
		if ranks := w.survey(x); ranks != nil {
			c.Current, c.Best = x, r.score(w, c, x, ranks.failing(), best)
			w.loads = r.nextLoads(w, c, ranks, index)
		}
	})
	if !r.isFront() {
		r.selectChains(round, best)
	}
	return err
}

// found scores the least-cost design and the user's starts, and gives each chain its first loads.
func (r *robust) found(round *search.Round) error {
	r.Chains = slices.Repeat([]chain{r.plan}, chains)
	_, err := r.each(round, []chain{r.plan}, func(w *worker, c *chain, _ int) {
		c.Allowed = 1
		for _, target := range r.test.Targets {
			c.Allowed = min(c.Allowed, 1-target.Least)
		}
		for i, x := range slices.Concat([][]int{r.plan.Current}, r.options.Start) {
			ranks := w.survey(x)
			if ranks == nil {
				return
			}
			if i == 0 {
				r.Failing = ranks.failing()
				for index := range r.Chains {
					r.Chains[index].Allowed = c.Allowed
					r.Chains[index].Loads = r.nextLoads(w, &r.Chains[index], ranks, index)
				}
			}
			r.score(w, c, x, ranks.failing(), search.Candidate{})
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
	if x := w.descend(c, work); x != nil {
		return x
	}
	return from
}

// withBetterPlant tries other plant for so much work, and returns the design that costs least once its pipes are fitted.
func (w *worker) withBetterPlant(x []int, work float64) []int {
	t, until, least := &trial{worker: w}, w.work.Time+work, math.Inf(1)
	for next := x; !w.halted() && w.work.Time < until; next = t.vary(x) {
		w.work.Time += 1000
		ceiling := least - (w.problem.Cost(next) - w.pipeCost(next))
		if ceiling > w.leastPipeCost && w.start(next) && w.settle(ceiling, ceiling) {
			x, least = slices.Clone(w.X), w.problem.Cost(w.X)
		}
	}
	return x
}

// nextLoads picks a chain's loads for its next design. On a front, each chain has a band of robustness to itself.
func (r *robust) nextLoads(w *worker, c *chain, ranks ranking, index int) []load {
	allowed := c.Allowed * (0.8 + 0.2*w.rng.Float64())
	if r.isFront() {
		normal := distuv.UnitNormal
		from := normal.Quantile(max(min(r.Failing, mostFailing, c.Allowed), leastFailing))
		place := (float64(index) + w.rng.Float64()) / chains
		allowed = normal.CDF(from + place*(normal.Quantile(leastFailing)-from))
	}
	loads := w.loadsFor(ranks, allowed, search.Pick([]float64{0, 0, 0.3, 1}, w.rng))
	for i := range loads {
		if loads[i].Sample > 0 {
			loads[i].Margin = c.Margin
		}
	}
	return loads
}

// score returns the score of a design that fails a share of the samples. If it may join the archive, it has the evaluator
// judge it and test it against the targets, and hands it in. What the test shows corrects the share that the chain allows.
func (r *robust) score(w *worker, c *chain, x []int, failing float64, best search.Candidate) search.Candidate {
	const leeway = 1.15
	p := r.space.problem
	found := search.Candidate{Vector: x, Score: search.Score{Objectives: []float64{p.Cost(x)}}}
	if r.isFront() {
		found.Objectives = append(found.Objectives, failing-1)
	}
	if p.HasTargets() && failing > leeway*c.Allowed {
		found.Violation = 1 + failing
	}
	if !r.history.Archive.Admits(found.Score) && best.Vector != nil {
		return found
	}
	judged := w.judge(x)
	if found.Objectives[0] = judged.Objectives[0]; !judged.Feasible() {
		w.addFailingStates()
		found.Violation = brokenState + judged.Violation
		return found
	}
	if p.HasTargets() && found.Feasible() {
		found.Violation = r.testTargets(w, c, x, failing)
	}
	w.found = append(w.found, found)
	return found
}

// testTargets returns by how much a design misses the targets on samples that it was not fitted to.
func (r *robust) testTargets(w *worker, c *chain, x []int, failing float64) float64 {
	const unsettled, firstMargin = 1, 0.05
	chance, settled, err := r.test.Run(w.evaluator, x)
	if !w.succeeded(err) || !settled {
		return unsettled
	}
	w.work.Time += 1000 * evaluate.SampleEffort(r.space.problem) * float64(chance.Samples)
	w.work.Solves += chance.Samples * int64(len(r.space.problem.States))
	surplus := r.test.Surplus(chance, 0)
	c.Allowed = min(max((c.Allowed+failing+surplus)/2, 0), mostFailing)
	if surplus < 0 && failing == 0 { // the samples are too few, or leave something out
		c.Margin = max(2*c.Margin, firstMargin)
	}
	return max(-surplus, 0)
}

// selectChains takes chains back to the champion: those that have grown much dearer, and others now and then.
func (r *robust) selectChains(round *search.Round, before search.Candidate) {
	const chance, lag = 0.25, 0.1
	best, rng := r.best(), round.Random()
	if !best.Feasible() || best.Vector == nil {
		return
	}
	for _, c := range r.Chains {
		if precedes(best, before) && slices.Equal(c.Current, best.Vector) {
			r.Champion = c
		}
	}
	for i, c := range r.Chains {
		if r.Champion.Current != nil && (rng.Float64() < chance || r.space.problem.Cost(c.Current) > (1+lag)*best.Objectives[0]) {
			r.Chains[i].Current, r.Chains[i].Loads = r.Champion.Current, r.Champion.Loads
		}
	}
}
