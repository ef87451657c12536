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
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

var errUnfit = errors.New("the method reinforce takes one stage, and cost alone or against robustness or risk: leave out --method")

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

func optimise(ctx context.Context, p *problem.Problem, held []int, options search.Options) (_ problem.Outcome, err error) {
	const leastCostShare = 0.15 // of a run under uncertainty
	if !Fits(p) {
		return problem.Outcome{}, errUnfit
	}
	s := newSpace(p, held)
	if options.Start, err = s.admit(options.Start); err != nil {
		return problem.Outcome{}, err
	}
	first, share := options, 1.0
	if p.NeedsSamples() {
		first, share = options.Part("least-cost", 0, leastCostShare).Auxiliary(), 2*leastCostShare
	}
	plan := &leastCost{run: newRun(s, first)}
	result, err := plan.search(ctx, share)
	outcome := evaluate.OutcomeOf(result)
	switch {
	case err != nil || len(result.Best) == 0:
	case !result.Best[0].Feasible():
		outcome.Notes, err = s.unmendable(result.Best[0].Vector, plan.Leader.Loads)
	case p.NeedsSamples():
		robust := newRobust(newRun(s, options.Part("", leastCostShare, 1-leastCostShare)), plan.Leader)
		outcome, err = robust.search(ctx, outcome)
	}
	return outcome, err
}
