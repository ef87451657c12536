package sizing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

const (
	mostPasses = 5
	passShare  = 0.05 // of the budget
	// trustedRise is the factor by which further snapshots may raise the cost of the first pass. More
	// means that they have a tank empty which a better design would have kept full.
	trustedRise = 1.2
)

// period searches a problem whose states run through time, by constraint generation. It sizes the pipes for a few
// snapshots, runs the result, adds the snapshots at which that fails, and tries again. Where snapshots prove a poor
// guide, the general search takes over.
type period struct {
	problem   *problem.Problem
	options   search.Options
	whole     *simulator // with each state as a load case at time zero
	evaluator *evaluate.Evaluator
	snapshots []*snapshot
	reserve   float64 // of head, kept against the change in the tanks that the next design brings

	best   search.Archive // as the evaluator scores them
	result search.Result
	done   float64 // share of the budget
}

func searchPeriod(ctx context.Context, m *model, p *problem.Problem, options search.Options) (search.Result, error) {
	s := &period{problem: p, options: options, whole: newSimulator(m), evaluator: evaluate.New(p, evaluate.Sampling{})}
	for _, design := range append(slices.Clone(options.Start), m.largest()) {
		if _, err := s.judge(design); err != nil {
			return search.Result{}, err
		}
	}
	trusted, err := s.makePasses(ctx)
	if err == nil && s.goesOn(ctx) {
		last := options.Part("", s.done, 1-s.done)
		if options.Evaluations > 0 {
			last.Evaluations = min(last.Evaluations, options.Evaluations-s.result.Evaluations)
		}
		var found []search.Candidate
		found, err = s.search(ctx, trusted, last, 1-s.done, s.best.Members[0].Vector)
		s.best.Merge(found)
	}
	s.result.Best, s.result.Interrupted = s.best.Members, ctx.Err() != nil
	s.result.Work += s.evaluator.Solves
	return s.result, err
}

func (s *period) goesOn(ctx context.Context) bool {
	return ctx.Err() == nil && (s.options.Evaluations == 0 || s.result.Evaluations < s.options.Evaluations)
}

// judge has a design run through every state, offers it as a result, and reports whether it is feasible.
func (s *period) judge(design []int) (bool, error) {
	s.result.Evaluations++
	verdict, err := s.evaluator.Judge(design)
	s.best.Offer(design, search.Score{Objectives: []float64{s.whole.cost(design)}, Violation: verdict.Violation})
	return verdict.Violation == 0, err
}

// makePasses returns the model of the last pass, if that gave a feasible design and can be trusted.
func (s *period) makePasses(ctx context.Context) (*model, error) {
	design, firstCost := s.whole.largest(), 0.0
	for pass := 1; pass <= mostPasses && s.goesOn(ctx); pass++ {
		s.addSnapshots(design, pass)
		if len(s.snapshots) == 0 {
			return nil, nil
		}
		m, err := compileSnapshots(s.problem, s.snapshots, tightening{reserve: s.reserve})
		if err != nil {
			return nil, err
		}
		m.provisional = true
		options := s.options.Part(fmt.Sprint("pass", pass), s.done, passShare).Auxiliary()
		found, err := s.search(ctx, m, options, passShare, design)
		if err != nil || len(found) == 0 {
			return nil, err
		}
		design, m.provisional = found[0].Vector, false
		if pass == 1 {
			firstCost = m.cost(design)
		}
		feasible, err := s.judge(design)
		switch {
		case err != nil, feasible && m.cost(design) > trustedRise*firstCost:
			return nil, err
		case feasible:
			return m, nil
		}
		if err := s.repair(ctx, design); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// repair looks for a feasible design on the way from one that is not to the largest,
// by bisection on the logarithm of the head that any one pipe may lose.
func (s *period) repair(ctx context.Context, design []int) error {
	const halvings, leastLoss = 12, 1e-6 // as a share of the spare head
	const lossRatio = 3                  // of a pipe to that of the next size up, roughly
	losses, largest := s.whole.greatestLosses(design, s.problem.States), s.whole.largest()
	low, high := 0.0, 1.0
	for i := 0; i < halvings && s.goesOn(ctx); i++ {
		middle, wider := (low+high)/2, slices.Clone(design)
		allowed := math.Pow(leastLoss, middle) * s.whole.spareHead
		for v, loss := range losses {
			for ; loss > allowed && wider[v] < largest[v]; loss /= lossRatio {
				wider[v]++
			}
		}
		feasible, err := s.judge(wider)
		if err != nil {
			return err
		}
		if feasible {
			high = middle
		} else {
			low = middle
		}
	}
	return nil
}

// addSnapshots adds the critical instants of a design, as far as larger pipes can help then.
// After the first passes it also raises the reserve.
func (s *period) addSnapshots(design []int, pass int) {
	const passesWithoutReserve, mostReserve = 2, 0.1 // of the spare head
	shortfall := 0.0
	for l := range s.problem.States {
		for i, found := range s.whole.criticalSnapshots(design, l, &s.problem.States[l]) {
			if found.excess <= 0 && pass > 1 {
				continue
			}
			if i == lowHead {
				shortfall = max(shortfall, found.excess)
			}
			if m, err := compileSnapshots(s.problem, []*snapshot{found}, tightening{}); err == nil && (pass == 1 || m.attainable) {
				s.snapshots = append(s.snapshots, found)
			}
		}
	}
	if pass > passesWithoutReserve {
		s.reserve = min(2*s.reserve+shortfall, mostReserve*s.whole.spareHead)
	}
}

// search spends a share of the budget on a model or, without one, on the general search.
func (s *period) search(
	ctx context.Context, m *model, options search.Options, share float64, start []int,
) (best []search.Candidate, err error) {
	options.Start = [][]int{start}
	var result search.Result
	if m != nil {
		result, err = searchModel(ctx, m, s.problem, options, share)
	} else {
		result, err = search.Default(ctx, evaluate.ForSearch(s.problem, evaluate.Sampling{}), options)
	}
	s.done += share
	s.result.Evaluations += result.Evaluations
	s.result.Work += result.Work
	return result.Best, err
}
