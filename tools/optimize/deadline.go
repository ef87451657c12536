package optimize

import (
	"context"
	"time"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/search"
)

// A run with --time plans its search to end early enough for the final check. The search is
// stopped a little after that, wherever it stands, and the check a little after the time itself.
const (
	searchOverrun = 0.02 // as a share of the time
	checkOverrun  = 0.05
	// afterInterrupt is the time for the final check once Ctrl-C has stopped the search.
	afterInterrupt = time.Second
)

// limitTime plans a run that has a time limit, and returns the context of its search.
func (j *job) limitTime() (context.Context, context.CancelFunc) {
	limit := j.options.Time
	if limit == 0 {
		return context.WithCancel(j.Context.Context.Context)
	}
	share := func(of float64) time.Duration { return time.Duration(of * float64(limit)) }
	planned := limit - min(j.expectedCheck(), share(0.15))
	j.options.Time = max(1, planned-share(2*searchOverrun)) // the rest is for what lies between its parts
	j.deadline = j.began.Add(limit + share(checkOverrun))
	return context.WithDeadline(j.Context.Context.Context, j.began.Add(planned+share(searchOverrun)))
}

// expectedCheck estimates the time of the final check. It is worked out and not
// measured, so that a run which resumes from a checkpoint makes the same plan.
func (j *job) expectedCheck() time.Duration {
	const compileEffort = 5 // microseconds for each link of each state
	p, designs := j.problem, 1
	if len(p.Spec.Objectives) > 1 {
		designs = search.ReportedFront
	}
	effort := evaluate.Effort(p) + compileEffort*float64(len(p.States)*len(p.Network.Links))
	if steps := evaluate.ShortSteps(p); len(steps) > 0 {
		effort += evaluate.ShortStepEffort(p, steps[len(steps)-1])
	}
	if len(p.Inputs.List) > 0 {
		effort += float64(j.freshSamples(designs)) * evaluate.SampleEffort(p)
	}
	const longest = 1e15 // microseconds, well within a Duration
	return time.Duration(min(effort*float64(designs), longest)) * time.Microsecond
}
