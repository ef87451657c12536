package uncertainty

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// marginMethod designs without uncertainty, at a reliability index in standard deviations.
type marginMethod interface {
	// learn takes in a design like those to come, which will be made near the given index.
	learn(x []int, index float64) error
	// design returns the cheapest design at an index.
	design(ctx context.Context, index float64, options search.Options) (problem.Outcome, error)
	// describe returns the fields of the record of a design, and a line for a person.
	describe(index float64) (fields map[string]any, note string)
}

// The run of a marginMethod is one search without any margin, and then at most mostTrials.
const (
	mostTrials   = 8
	nominalShare = 0.1 // of the budget
	firstShare   = 0.2
	laterShare   = (1 - nominalShare - firstShare) / (mostTrials - 1)

	finestBracket = 0.03  // a narrower one, as a share of its index, is not divided
	closeSurplus  = 0.002 // nor is one whose design exceeds its target by less
)

// trial is the design of one index.
type trial struct {
	index float64
	evaluate.Tested
}

// calibration looks for the reliability index that the problem asks for.
type calibration struct {
	marginMethod
	problem *problem.Problem
	tester  *evaluate.Tester
	options search.Options
	nominal func(context.Context, search.Options) (problem.Outcome, error)
	// mayMeet, if set, lets a local search improve the answer, and says which designs might meet the targets.
	mayMeet func(x []int) (bool, error)

	trials  []trial
	outcome problem.Outcome
}

// checkCostOnly refuses objectives that one reliability index cannot trade.
func checkCostOnly(p *problem.Problem, method string) error {
	if err := checkUncertain(p, method); err != nil {
		return err
	}
	objectives := p.Spec.Objectives
	isOther := func(o problem.Objective) bool { return o != problem.Robustness && o != problem.Risk }
	if objectives[0] != problem.Cost || slices.ContainsFunc(objectives[1:], isOther) {
		return fmt.Errorf("%s minimises cost, alone or against robustness or risk: "+
			"for other objectives use rnsga2 or the default method", method)
	}
	return nil
}

// run tries the index first, and moves from there in steps that start at step.
func (c *calibration) run(ctx context.Context, first, step float64) (problem.Outcome, error) {
	outcome, err := c.nominal(ctx, part(c.options, "", 0, nominalShare))
	nominal, err := c.record(ctx, math.Inf(-1), outcome, err)
	switch {
	case err != nil || nominal == nil:
	case c.problem.Optimises(problem.Robustness, problem.Risk):
		err = c.traceFront(ctx, step)
	case !nominal.Met:
		err = c.bisect(ctx, first, step)
	}
	if err == nil {
		err = c.conclude(ctx)
	}
	c.outcome.Solves += c.tester.Solves
	return c.outcome, err
}

// record checks and keeps the design of a search. It returns nil if the run is over.
func (c *calibration) record(ctx context.Context, index float64, outcome problem.Outcome, err error) (*trial, error) {
	c.outcome.Count(outcome)
	if err != nil || len(outcome.Vectors) == 0 {
		return nil, err
	}
	t := trial{index: index}
	if t.Tested, err = c.tester.Test(outcome.Vectors[0]); err != nil {
		return nil, err
	}
	c.trials = append(c.trials, t)
	if ctx.Err() != nil || len(c.trials) > mostTrials {
		return nil, nil
	}
	return &t, nil
}

// try designs at an index, starting from the designs of the indices before.
func (c *calibration) try(ctx context.Context, index float64) (*trial, error) {
	number, starts := len(c.trials), [][]int(nil)
	for _, t := range slices.Backward(c.trials) {
		starts = append(starts, t.Vector)
	}
	if err := c.learn(starts[0], index); err != nil {
		return nil, err
	}
	from, share := nominalShare, firstShare
	if number > 1 {
		from, share = nominalShare+firstShare+float64(number-2)*laterShare, laterShare
	}
	options := part(c.options, fmt.Sprint("level", number), from, share, starts...)
	options.Seed += uint64(number)
	outcome, err := c.design(ctx, index, options)
	return c.record(ctx, index, outcome, err)
}

// bisect widens a bracket until it holds the least index whose design meets the targets, and then halves it.
func (c *calibration) bisect(ctx context.Context, index, step float64) error {
	for low, high := math.Inf(-1), math.Inf(1); high-low > finestBracket*math.Abs(index); step *= 2 {
		t, err := c.try(ctx, index)
		if t == nil || t.Met && t.Surplus < min(closeSurplus, (1-c.success(t))/10) {
			return err
		}
		// No design at all keeps a margin that is too wide, and what comes back may break the plain limits.
		if t.Met || t.Surplus == evaluate.BrokenLimit {
			high = index
		} else {
			low = index
		}
		switch {
		case math.IsInf(high, 1):
			index += step
		case math.IsInf(low, -1):
			index = max(index-step, index/2)
		default:
			index = (low + high) / 2
		}
	}
	return nil
}

// success returns the robustness of a design, or one less its risk if only that is an objective.
func (c *calibration) success(t *trial) float64 {
	if t.Chance.Samples > 0 && c.problem.Optimises(problem.Risk) && !c.problem.Optimises(problem.Robustness) {
		return 1 - t.Chance.Risk
	}
	return t.Chance.Robustness
}

// traceFront designs at rising indices, for a front. It aims each at the next of a row of
// probabilities, along the line from index zero to the last design.
func (c *calibration) traceFront(ctx context.Context, step float64) error {
	const top = 0.999
	origin := normalQuantile(c.success(&c.trials[0]))
	for index := step / 2; ; {
		t, err := c.try(ctx, index)
		if t == nil {
			return err
		}
		reached := normalQuantile(c.success(t))
		aim := reached + max(0.2, (normalQuantile(top)-reached)/float64(mostTrials+1-len(c.trials)))
		index *= min(2, (aim-origin)/max(reached-origin, 0.1))
	}
}

// conclude puts in the outcome every design for a front,
// and else the cheapest that met the targets or the nearest miss.
func (c *calibration) conclude(ctx context.Context) (err error) {
	if len(c.problem.Spec.Objectives) > 1 || len(c.trials) == 0 {
		for _, t := range c.trials {
			c.outcome.Vectors = append(c.outcome.Vectors, t.Vector)
			c.outcome.Unproved = c.outcome.Unproved || !t.Met
		}
		return nil
	}
	best := c.trials[0]
	for _, t := range c.trials {
		if t.Beats(&best.Tested) {
			best = t
		}
	}
	if c.mayMeet != nil {
		const descentShare = 0.5 // of the solves of the searches
		best.Tested, err = c.descend(ctx, best.Tested, int64(descentShare*float64(c.outcome.Solves)))
	}
	fields, note := c.describe(max(best.index, 0))
	if math.IsInf(best.index, -1) {
		note = "no margin gave a better design than that for the mean inputs"
	}
	c.outcome.Vectors, c.outcome.Unproved = [][]int{best.Vector}, !best.Met
	c.outcome.Fields, c.outcome.Notes = fields, []string{note}
	return err
}
