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
	// trustedRise is by how much the moments may raise the cost from the first pass. More
	// means that they have a tank empty which a better design would have kept full.
	trustedRise = 1.2
)

// period searches a problem whose states run through time. It sizes the pipes for
// a few moments, runs the result, adds the moments at which that fails, and tries
// again. Where moments prove a poor guide, the general search takes over.
type period struct {
	problem   *problem.Problem
	options   search.Options
	runs      *simulator // with each state as a load at time zero
	evaluator *evaluate.Evaluator
	moments   []*moment
	reserve   float64 // of head, kept against the change in the tanks that the next design brings

	best   search.Archive // by their true scores
	result Result
	done   float64 // share of the budget
}

func searchPeriod(ctx context.Context, whole *model, p *problem.Problem, options search.Options) (Result, error) {
	s := &period{problem: p, options: options, runs: newSimulator(whole), evaluator: evaluate.New(p, evaluate.Sampling{})}
	for _, design := range append(slices.Clone(options.Start), whole.largest()) {
		if _, err := s.try(design); err != nil {
			return Result{}, err
		}
	}
	trusted, err := s.pass(ctx)
	if err == nil && ctx.Err() == nil {
		var found []search.Candidate
		found, err = s.part(ctx, trusted, true, "", 1-s.done, s.best.Members[0].Vector)
		s.best.Merge(found)
	}
	s.result.Best, s.result.Interrupted = s.best.Members, ctx.Err() != nil
	s.result.Solves += s.evaluator.Solves
	return s.result, err
}

// try runs a design through every state, offers it as a result, and reports whether it is feasible.
func (s *period) try(design []int) (bool, error) {
	verdict, err := s.evaluator.Judge(design)
	s.best.Offer(design, search.Score{Objectives: []float64{s.runs.cost(design)}, Violation: verdict.Violation})
	return verdict.Violation == 0, err
}

// pass makes the passes. It returns the model of the last, if that gave a feasible design and can be trusted.
func (s *period) pass(ctx context.Context) (*model, error) {
	design, firstCost := s.runs.largest(), 0.0
	for pass := 1; pass <= mostPasses && ctx.Err() == nil; pass++ {
		if s.learn(design, pass); len(s.moments) == 0 {
			return nil, nil
		}
		m, err := compileMoments(s.problem, s.moments, s.reserve)
		if err != nil {
			return nil, err
		}
		found, err := s.part(ctx, m, false, fmt.Sprint("pass", pass), passShare, design)
		if err != nil || len(found) == 0 {
			return nil, err
		}
		if design = found[0].Vector; pass == 1 {
			firstCost = m.cost(design)
		}
		feasible, err := s.try(design)
		switch {
		case err != nil, m.cost(design) > trustedRise*firstCost && feasible:
			return nil, err
		case feasible:
			return m, nil
		}
		if err := s.mend(design); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// mend looks by bisection for a feasible design on the way from one that is not to the largest.
// The pipes that lose most head go first.
func (s *period) mend(design []int) error {
	const halvings = 12
	losses := s.runs.losses(design)
	for low, high, i := 0.0, 1.0, 0; i < halvings; i++ {
		share, wider := (low+high)/2, slices.Clone(design)
		for v, loss := range losses {
			// A step up in size leaves about a third of the loss.
			for ; loss > math.Pow(1e-6, share)*s.runs.reach && wider[v] < len(s.runs.variables[v].options)-1; loss /= 3 {
				wider[v]++
			}
		}
		feasible, err := s.try(wider)
		if err != nil {
			return err
		}
		if feasible {
			high = share
		} else {
			low = share
		}
	}
	return nil
}

// learn adds the moments at which a design is in trouble, as far as larger pipes can help then.
func (s *period) learn(design []int, pass int) {
	const patientPasses, mostReserve = 2, 0.1 // of the reach
	shortfall := 0.0
	for l := range s.problem.States {
		for i, found := range s.runs.trouble(design, l, &s.problem.States[l]) {
			if found.excess <= 0 && pass > 1 {
				continue
			}
			if i == lowHead {
				shortfall = max(shortfall, found.excess)
			}
			if m, err := compileMoments(s.problem, []*moment{found}, 0); err == nil && (pass == 1 || m.attainable) {
				s.moments = append(s.moments, found)
			}
		}
	}
	if pass > patientPasses {
		s.reserve = min(2*s.reserve+shortfall, mostReserve*s.runs.reach)
	}
}

// part spends a share of the budget on a model or, without one, on the general search.
// If it is exact, its scores are the problem's own and not those of the moments.
func (s *period) part(ctx context.Context, m *model, exact bool, name string, share float64, start []int) ([]search.Candidate, error) {
	options := evaluate.Part(s.options, name, share)
	if options.Start = [][]int{start}; !exact {
		options.Enough = nil
	}
	if report := s.options.Progress; report != nil {
		options.Progress = func(p search.Progress) {
			if p.Done, p.Evaluations = s.done+share*p.Done, s.result.Evaluations+p.Evaluations; !exact {
				p.Best = s.best.Members
			}
			report(p)
		}
	}
	var result Result
	var err error
	if m != nil {
		m.provisional = !exact
		result, err = searchModel(ctx, m, s.problem, options, share)
	} else {
		result.Result, err = search.Default(ctx, evaluate.ForSearch(s.problem, evaluate.Sampling{}), options)
	}
	s.done += share
	s.result.Evaluations += result.Evaluations
	s.result.Solves += result.Solves
	return result.Best, err
}
