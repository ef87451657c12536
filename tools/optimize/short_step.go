package optimize

import (
	"slices"
	"time"

	"pipewright/tools/internal/evaluate"
)

// shortStepTime is about the most that it should take to run all the designs of a result again at a short step.
const shortStepTime = 2 * time.Second

// shortStep returns the step at which so many designs are run again: the shortest that there
// is time for, or zero if the problem needs none or the time is up.
func (j *job) shortStep(designs int) int64 {
	steps, left := evaluate.ShortSteps(j.problem), shortStepTime
	if j.interrupted() {
		left = afterInterrupt / 2
	} else if !j.deadline.IsZero() {
		left = time.Until(j.deadline)
	}
	takes := func(step int64) float64 { return float64(designs) * evaluate.ShortStepEffort(j.problem, step) / 1e6 }
	if at := slices.IndexFunc(steps, func(step int64) bool { return takes(step) <= min(left, shortStepTime).Seconds() }); at >= 0 {
		return steps[at]
	}
	if len(steps) == 0 {
		return 0
	}
	if longest := steps[len(steps)-1]; !j.interrupted() && j.deadline.IsZero() || takes(longest) <= left.Seconds() {
		return longest
	}
	j.Logf("warning: there was no time to run the result again at a short hydraulic step")
	return 0
}

// runAtShortStep runs a feasible design again, notes the result in its record, and returns any warning.
func (j *job) runAtShortStep(s *scored, step int64) (warnings []string, err error) {
	if step == 0 || !s.Feasible {
		return nil, nil
	}
	again, err := evaluate.AtShortStep(j.problem, s.report, step)
	if err != nil {
		return nil, err
	}
	if !again.Feasible {
		warnings = append(warnings, again.Warning(j.problem))
	}
	return warnings, s.Set("short_step", again)
}
