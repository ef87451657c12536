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
	// clearance is the standard errors by which a trial must pass, so that it passes on other samples too.
	clearance = 3
	precision = 0.03 // of the least budget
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
}

// Judge simulates plans on samples of the problem's uncertainty.
type Judge struct {
	*Designer
	Seed    uint64
	Threads int // 0 means every core
	// MaxPrograms, if set, ends a search once so many are solved.
	MaxPrograms int64

	Programs, Scenarios int64 // solved so far
}

func (j *Judge) samples() int64 {
	return cmp.Or(j.problem.Spec.Uncertainty.Samples, sample.DefaultSamples)
}

func (j *Judge) simulate(ctx context.Context, plan *Plan, samples int64, substream uint64) (Trial, error) {
	j.Scenarios += samples
	header := j.problem.Inputs.Header(samples, sample.Derive(j.Seed, substream), sample.Shard{})
	report, err := plan.Built.Sample(ctx, j.problem.Inputs, header, cmp.Or(j.Threads, runtime.GOMAXPROCS(0)))
	return Trial{plan, report}, err
}

// Confirm simulates a plan on samples that no search has seen.
func (j *Judge) Confirm(ctx context.Context, plan *Plan) (Trial, error) {
	return j.simulate(ctx, plan, cmp.Or(j.problem.Spec.FreshSamples, j.samples()), freshSamples)
}

// Design is the designer's, counted.
func (j *Judge) Design(ctx context.Context, protection Protection) (*Plan, error) {
	j.Programs++
	return j.Designer.Design(ctx, protection)
}

// doubts counts the faucets, and the robustness target, that could fail on other samples.
func (j *Judge) doubts(r *Report) (count int) {
	margin := clearance * math.Sqrt(1+searchFactor) // of the difference between two studies
	for _, s := range r.Nodes {
		if s.Open > 0 && s.CVaR5-margin*s.cvarError < j.critical {
			count++
		}
	}
	if r.Robustness-margin*math.Sqrt(r.Robustness*(1-r.Robustness)/float64(r.Samples)) < j.problem.Spec.Constraints.Robustness {
		count++
	}
	return count
}

// outOfReach reports whether an error only says that a protection is too high.
func outOfReach(err error) bool {
	return errors.Is(err, split.ErrNoDesign) || errors.Is(err, errTooLarge)
}

// LeastProtection finds the least budget that leaves no faucet failing, by doubling
// and then bisection. If none does, or the context ends, it returns the plan that came nearest.
func (j *Judge) LeastProtection(ctx context.Context) (*Plan, error) {
	type verdict struct {
		*Plan
		failing, doubts int
	}
	var verdicts []verdict
	full := j.fullBudget()
	low, high := 0.0, math.Inf(1) // too little, and enough or more than pipes can give
	for budget := 0.0; ; {
		plan, err := j.Design(ctx, Protection{Budget: budget})
		var trial Trial
		if err == nil {
			trial, err = j.simulate(ctx, plan, searchFactor*j.samples(), searchSamples)
		}
		if err != nil && (verdicts == nil || !outOfReach(err) && ctx.Err() == nil) {
			return nil, err
		}
		if err == nil {
			verdicts = append(verdicts, verdict{plan, trial.Report.FailingFaucets, j.doubts(trial.Report)})
		}
		if err != nil || j.doubts(trial.Report) == 0 {
			high = budget
		} else {
			low = budget
		}
		if ctx.Err() != nil || j.MaxPrograms > 0 && j.Programs >= j.MaxPrograms || low >= full || high <= precision+(1+precision)*low {
			break
		}
		if budget = (low + high) / 2; math.IsInf(high, 1) {
			budget = min(full, max(1, 2*low))
		}
	}
	return slices.MinFunc(verdicts, func(a, b verdict) int {
		return cmp.Or(cmp.Compare(a.failing, b.failing), cmp.Compare(a.doubts, b.doubts), cmp.Compare(a.Cost, b.Cost))
	}).Plan, nil
}
