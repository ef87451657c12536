package evaluate

import (
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/problem"
)

// ShortStep is how a design fares at a shorter hydraulic step than its model's. A solver holds the flows
// through each step, and a search makes use of that error as of any other slack.
type ShortStep struct {
	Step       int64       `json:"step"` // seconds
	Feasible   bool        `json:"feasible"`
	Cost       float64     `json:"cost"`
	Violations []Violation `json:"violations,omitempty"`
}

// shortSteps are those to choose from, in seconds.
var shortSteps = []int64{10, 30, 60, 120, 300}

// ShortSteps returns the steps at which the designs of a problem can be run again, the shortest first. There are
// none unless the operation of a network with tanks is decided, at a step that is three times as long at least.
func ShortSteps(p *problem.Problem) []int64 {
	isRun := func(v problem.Variable) bool { return v.Role == problem.Scheduling || v.Role == problem.Controlling }
	hasPeriod := slices.ContainsFunc(p.States, func(s problem.State) bool { return s.Duration > 0 })
	if !hasPeriod || len(p.Limits.Tanks)+len(p.Spec.Tanks) == 0 || !slices.ContainsFunc(p.Variables, isRun) {
		return nil
	}
	count, _ := slices.BinarySearch(shortSteps, p.Base.Times.InForce().HydraulicStep/3+1)
	return shortSteps[:count]
}

// ShortStepEffort estimates the microseconds that [AtShortStep] takes.
func ShortStepEffort(p *problem.Problem, step int64) float64 {
	return stateEffort(withStep(p, step), func(int) bool { return false }, 0)
}

func withStep(p *problem.Problem, step int64) *problem.Problem {
	changed, base := *p, *p.Base
	base.Times.HydraulicStep, changed.Base = step, &base
	return &changed
}

// AtShortStep runs the design of a report again in every state, at another hydraulic step.
func AtShortStep(p *problem.Problem, r *Report, step int64) (*ShortStep, error) {
	again, err := confirm(withStep(p, step), r.Decisions, exactRun)
	if err != nil {
		return nil, err
	}
	violations := again.Violations[:min(len(again.Violations), recordedViolations)]
	return &ShortStep{step, again.Feasible(), roundMoney(again.Costs.Total()), violations}, nil
}

// Warning says what breaks at the short step, and is empty if nothing does.
func (s *ShortStep) Warning(p *problem.Problem) string {
	if s.Feasible {
		return ""
	}
	text := s.Violations[0].Describe(p)
	if more := len(s.Violations) - 1; more > 0 {
		text += fmt.Sprintf(", and %d more", more)
	}
	return fmt.Sprintf("it holds only at the model's hydraulic step of %s: at %d s, %s; "+
		"shorten that step in the model, and search again from this design",
		inp.FormatTime(p.Base.Times.InForce().HydraulicStep), s.Step, text)
}
