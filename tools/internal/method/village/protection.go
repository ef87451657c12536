package village

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/sample"
)

const (
	// searchFactor is how many times more samples judge a trial than confirm the answer.
	searchFactor = 2
	// passErrors is the standard errors by which a trial must pass, so that it passes on other samples too.
	passErrors = 3
	precision  = 0.03 // of the least budget
)

// The substreams of the seed.
const (
	searchSamples = iota + 1
	freshSamples
)

// Trial is a plan with its simulated service.
type Trial struct {
	*Plan
	Report *Report

	undecided bool // its samples are too few for a verdict
}

// Planner makes plans and simulates them on samples of the problem's uncertainty.
type Planner struct {
	*Designer
	Seed    uint64
	Threads int // 0 means every core
	// MaxPrograms, if set, ends a search once so many are solved.
	MaxPrograms int64

	Programs, Scenarios int64 // solved so far
}

func (pl *Planner) samples() int64 {
	return cmp.Or(pl.problem.Spec.Uncertainty.Samples, sample.DefaultSamples)
}

func (pl *Planner) simulate(ctx context.Context, plan *Plan, samples int64, substream uint64) (Trial, error) {
	pl.Scenarios += samples
	header := pl.problem.Inputs.Header(samples, sample.Derive(pl.Seed, substream), sample.Shard{})
	report, err := plan.Built.Sample(ctx, pl.problem.Inputs, header, cmp.Or(pl.Threads, runtime.GOMAXPROCS(0)))
	return Trial{Plan: plan, Report: report}, err
}

// Confirm simulates a plan on samples that no search has seen.
func (pl *Planner) Confirm(ctx context.Context, plan *Plan) (Trial, error) {
	return pl.simulate(ctx, plan, cmp.Or(pl.problem.Spec.FreshSamples, pl.samples()), freshSamples)
}

// Design is the designer's, counted.
func (pl *Planner) Design(ctx context.Context, protection Protection) (*Plan, error) {
	pl.Programs++
	return pl.Designer.Design(ctx, protection)
}

func (pl *Planner) isSpent() bool { return pl.MaxPrograms > 0 && pl.Programs >= pl.MaxPrograms }

// marginal counts the faucets, and the robustness target, that could fail on other samples.
func (pl *Planner) marginal(r *Report) (count int) {
	margin := passErrors * math.Sqrt(1+searchFactor) // of the difference between two studies
	for _, s := range r.Nodes {
		if s.Open > 0 &&
			(s.CVaR5-margin*s.cvarError < pl.critical || s.Mean-margin*s.meanError() < StarvedShare*pl.target) {
			count++
		}
	}
	standardError := math.Sqrt(r.Robustness * (1 - r.Robustness) / float64(r.Samples))
	if r.Robustness-margin*standardError < pl.problem.Spec.Constraints.Robustness {
		count++
	}
	return count
}

// isTooProtected reports whether an error only says that a protection is too high.
func isTooProtected(err error) bool {
	return errors.Is(err, split.ErrNoDesign) || errors.Is(err, errTooLarge)
}

// LeastProtection finds the least budget that leaves no faucet failing or starved, by doubling
// and then bisection. If none does, or the context ends, it returns the plan that came nearest.
func (pl *Planner) LeastProtection(ctx context.Context) (*Plan, error) {
	type verdict struct {
		*Plan
		failing, marginal int
	}
	var verdicts []verdict
	full := pl.fullBudget()
	low, high := 0.0, math.Inf(1) // too little, and enough or more than pipes can give
	for budget := 0.0; ; {
		plan, err := pl.Design(ctx, Protection{Budget: budget})
		var trial Trial
		if err == nil {
			trial, err = pl.simulate(ctx, plan, searchFactor*pl.samples(), searchSamples)
		}
		if err != nil && (verdicts == nil || !isTooProtected(err) && ctx.Err() == nil) {
			return nil, err
		}
		if err == nil {
			verdicts = append(verdicts, verdict{
				plan, trial.Report.FailingFaucets + trial.Report.StarvedFaucets, pl.marginal(trial.Report),
			})
		}
		if err != nil || pl.marginal(trial.Report) == 0 {
			high = budget
		} else {
			low = budget
		}
		if ctx.Err() != nil || pl.isSpent() || low >= full || high <= precision+(1+precision)*low {
			break
		}
		budget = (low + high) / 2
		if math.IsInf(high, 1) {
			budget = min(full, max(1, 2*low))
		}
	}
	return slices.MinFunc(verdicts, func(a, b verdict) int {
		return cmp.Or(cmp.Compare(a.failing, b.failing),
			cmp.Compare(a.marginal, b.marginal), cmp.Compare(a.Cost, b.Cost))
	}).Plan, nil
}
