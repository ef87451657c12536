package uncertainty

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// leveller designs without chance, at a level of safety in standard deviations.
type leveller interface {
	// learn takes in a design like those to come, which will be made near the given level.
	learn(x []int, level float64) error
	// design returns the cheapest design at a level.
	design(ctx context.Context, level float64, options search.Options) (problem.Outcome, error)
	// describe returns the fields of the record of a design, and a line for a person.
	describe(level float64) (fields map[string]any, note string)
}

// The run of a leveller is one search without any margin, and then at most mostLevels.
const (
	mostLevels   = 8
	nominalShare = 0.1 // of the budget
	firstShare   = 0.2
	laterShare   = (1 - nominalShare - firstShare) / (mostLevels - 1)

	finestBracket = 0.03  // a narrower one, as a share of its level, is not divided
	closeSurplus  = 0.002 // nor is one whose design exceeds its target by less
)

// trial is the design of one level.
type trial struct {
	level float64
	verdict
}

// calibration looks for the level of safety that the problem asks for.
type calibration struct {
	leveller
	*checker
	options search.Options
	nominal func(context.Context, search.Options) (problem.Outcome, error)
	// promising, if set, lets the answer be trimmed, and says which designs might meet the targets.
	promising func(x []int) (bool, error)

	trials  []trial
	outcome problem.Outcome
}

// needCostAndChance refuses objectives that one level of safety cannot trade.
func needCostAndChance(p *problem.Problem, method string) error {
	if err := needChance(p, method); err != nil {
		return err
	}
	if objectives := p.Spec.Objectives; objectives[0] != problem.Cost || slices.ContainsFunc(objectives[1:], func(o problem.Objective) bool { return !isChance(o) }) {
		return fmt.Errorf("%s minimises cost, alone or against robustness or risk: for other objectives use rnsga2 or the default method", method)
	}
	return nil
}

// run tries the level first, and moves from there in steps that start at step.
func (c *calibration) run(ctx context.Context, first, step float64) (problem.Outcome, error) {
	outcome, err := c.nominal(ctx, stretch(c.options, "", 0, nominalShare))
	nominal, err := c.record(ctx, math.Inf(-1), outcome, err)
	switch {
	case err != nil || nominal == nil:
	case c.problem.Optimises(problem.Robustness, problem.Risk):
		err = c.climb(ctx, step)
	case !nominal.met:
		err = c.bisect(ctx, first, step)
	}
	if err == nil {
		err = c.conclude(ctx)
	}
	c.outcome.Solves += c.evaluator.Solves
	return c.outcome, err
}

// record checks and keeps the design of a search. It returns nil if the run is over.
func (c *calibration) record(ctx context.Context, level float64, outcome problem.Outcome, err error) (*trial, error) {
	c.outcome.Evaluations += outcome.Evaluations
	c.outcome.Solves += outcome.Solves
	if err != nil || len(outcome.Vectors) == 0 {
		return nil, err
	}
	t := trial{level: level}
	if t.verdict, err = c.check(ctx, outcome.Vectors[0]); err != nil {
		return nil, err
	}
	if c.trials = append(c.trials, t); ctx.Err() != nil || len(c.trials) > mostLevels {
		return nil, nil
	}
	return &t, nil
}

// try designs at a level, starting from the designs of the levels before.
func (c *calibration) try(ctx context.Context, level float64) (*trial, error) {
	number, starts := len(c.trials), [][]int(nil)
	for _, t := range slices.Backward(c.trials) {
		starts = append(starts, t.x)
	}
	if err := c.learn(starts[0], level); err != nil {
		return nil, err
	}
	from, share := nominalShare, firstShare
	if number > 1 {
		from, share = nominalShare+firstShare+float64(number-2)*laterShare, laterShare
	}
	options := stretch(c.options, fmt.Sprint("level", number), from, share, starts...)
	options.Seed += uint64(number)
	outcome, err := c.design(ctx, level, options)
	return c.record(ctx, level, outcome, err)
}

// bisect widens a bracket until it holds the least level whose design meets the targets, and then halves it.
func (c *calibration) bisect(ctx context.Context, level, step float64) error {
	for low, high := math.Inf(-1), math.Inf(1); high-low > finestBracket*math.Abs(level); step *= 2 {
		t, err := c.try(ctx, level)
		if t == nil || t.met && t.surplus < closeSurplus && t.surplus < (1-t.success)/10 {
			return err
		}
		// No design at all keeps a margin that is too wide, and what comes back may break the plain limits.
		if t.met || t.surplus == brokenLimit {
			high = level
		} else {
			low = level
		}
		switch {
		case math.IsInf(high, 1):
			level += step
		case math.IsInf(low, -1):
			level = max(level-step, level/2)
		default:
			level = (low + high) / 2
		}
	}
	return nil
}

// climb designs at rising levels, for a front. It aims each at the next of a row of
// probabilities, along the line from level zero to the last design.
func (c *calibration) climb(ctx context.Context, step float64) error {
	const top = 0.999
	origin := deviations(c.trials[0].success)
	for level := step / 2; ; {
		t, err := c.try(ctx, level)
		if t == nil {
			return err
		}
		reached := deviations(t.success)
		aim := reached + max(0.2, (deviations(top)-reached)/float64(mostLevels+1-len(c.trials)))
		level *= min(2, (aim-origin)/max(reached-origin, 0.1))
	}
}

// conclude puts in the outcome every design for a front, and else the cheapest that met the targets or the nearest miss.
func (c *calibration) conclude(ctx context.Context) (err error) {
	if len(c.problem.Spec.Objectives) > 1 || len(c.trials) == 0 {
		for _, t := range c.trials {
			c.outcome.Vectors = append(c.outcome.Vectors, t.x)
		}
		return nil
	}
	best := c.trials[0]
	for _, t := range c.trials {
		if t.beats(best.verdict) {
			best = t
		}
	}
	if c.promising != nil {
		const trimShare = 0.5 // of the solves of the searches
		best.verdict, err = c.trim(ctx, best.verdict, c.evaluator.Solves+int64(trimShare*float64(c.outcome.Solves)), c.promising)
	}
	fields, note := c.describe(max(best.level, 0))
	if math.IsInf(best.level, -1) {
		note = "no margin gave a better design than that for the mean inputs"
	}
	c.outcome.Vectors, c.outcome.Fields, c.outcome.Notes = [][]int{best.x}, fields, []string{note}
	return err
}
