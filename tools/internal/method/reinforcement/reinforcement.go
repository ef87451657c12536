// Package reinforcement is the default search for problems on existing networks.
//
// It starts from the network as it is. Greedy steps add the work that removes most shortfall for its cost, and then take
// back what has become needless. Several chains go on to disturb and settle their designs again and again, which is
// large neighbourhood search (Shaw, 1998). The steps run on package forecast, for the few states that have been seen to
// fail. Other decisions than pipes are tried one by one. Under uncertainty, single samples join the states as loads.
// Only package evaluate says that a design is feasible.
package reinforcement

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

var errUnfit = errors.New("the method reinforce takes one stage, and cost alone or against robustness or risk")

// Optimise searches a problem that [Fits]. An evaluation of the budget buys as much work as one run of every state.
func Optimise(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return optimise(ctx, p, slices.Repeat([]int{free}, len(p.Variables)), options)
}

// Improve is [Optimise] from the design x, of which it changes only the given variables. Its result is no worse than x.
func Improve(ctx context.Context, p *problem.Problem, x, variables []int, options search.Options) (problem.Outcome, error) {
	if err := checkVectors(p, [][]int{x}); err != nil {
		return problem.Outcome{}, err
	}
	held := slices.Clone(x)
	for _, v := range variables {
		held[v] = free
	}
	options.Start = slices.Concat([][]int{x}, options.Start)
	return optimise(ctx, p, held, options)
}

func optimise(ctx context.Context, p *problem.Problem, held []int, options search.Options) (problem.Outcome, error) {
	if !Fits(p) {
		return problem.Outcome{}, errUnfit
	}
	s := newSpace(p, held)
	var err error
	if options.Start, err = s.admit(options.Start); err != nil {
		return problem.Outcome{}, err
	}
	if p.NeedsSamples() {
		return s.searchUnderUncertainty(ctx, options)
	}
	outcome, _, err := s.searchLeastCost(ctx, options, 1)
	return outcome, err
}

// searchLeastCost also returns the chain of its design. Without a budget in the options, it takes a share of the
// default.
func (s *space) searchLeastCost(ctx context.Context, options search.Options, share float64) (problem.Outcome, chain, error) {
	stage := &leastCost{run: newRun(s, options)}
	result, err := stage.search(ctx, share)
	outcome := evaluate.OutcomeOf(result)
	if err == nil && len(result.Best) > 0 && !result.Best[0].Feasible() {
		outcome.Notes, err = s.unmendable(result.Best[0].Vector, stage.Leader.Loads)
	}
	return outcome, stage.Leader, err
}

// searchUnderUncertainty gives the least-cost plan a share of the budget, and another if that finds nothing feasible.
func (s *space) searchUnderUncertainty(ctx context.Context, options search.Options) (problem.Outcome, error) {
	outcome, spent := problem.Outcome{}, 0.0
	for i, share := range []float64{0.15, 0.35} {
		part := options.Part(fmt.Sprint("least-cost", i+1), spent, share).Auxiliary()
		part.Start = slices.Concat(outcome.Vectors, part.Start)
		next, plan, err := s.searchLeastCost(ctx, part, 2*share)
		if next.Count(outcome); len(next.Vectors) > 0 {
			outcome = next
		}
		if spent += share; err != nil || ctx.Err() != nil {
			return outcome, err
		}
		if plan.Best.Vector != nil && plan.Best.Feasible() {
			return newRobust(newRun(s, options.Part("", spent, 1-spent)), plan).search(ctx, outcome)
		}
	}
	return outcome, nil
}
