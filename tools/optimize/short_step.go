package optimize

import (
	"slices"
	"time"

	"pipewright/tools/internal/evaluate"
)

// shortStepEffort is about the most microseconds that it should take to run all the designs of a result again.
const shortStepEffort = 2e6

// shortSteps runs the designs of a result again, each at the shortest step that there is time for.
type shortSteps struct {
	*job
	steps []int64   // that the effort allows, the shortest first
	until time.Time // zero if there is no hurry
	left  int       // designs
}

func (j *job) newShortSteps(designs int) *shortSteps {
	s := &shortSteps{job: j, steps: evaluate.ShortSteps(j.problem), until: j.deadline, left: designs}
	for len(s.steps) > 1 && float64(designs)*evaluate.ShortStepEffort(j.problem, s.steps[0]) > shortStepEffort {
		s.steps = s.steps[1:]
	}
	if j.interrupted() {
		s.until = time.Now().Add(afterInterrupt / 2)
	}
	return s
}

// run notes the result in the record of a feasible design, and returns any warning.
func (s *shortSteps) run(found *scored) (warnings []string, err error) {
	if s.left--; len(s.steps) == 0 || !found.Feasible {
		return nil, nil
	}
	again, err := s.runInTime(found.report)
	switch {
	case err != nil:
		return nil, err
	case again == nil:
		return []string{"there was no time to run it again at a short hydraulic step"}, nil
	case !again.Feasible:
		warnings = []string{again.Warning(s.problem)}
	}
	return warnings, found.Set("short_step", again)
}

// runInTime returns nil if the time is up. In a hurry it times the longest step first, to see which other would fit.
func (s *shortSteps) runInTime(report *evaluate.Report) (*evaluate.ShortStep, error) {
	if s.until.IsZero() {
		return evaluate.AtShortStep(s.problem, report, s.steps[0])
	}
	longest, began := s.steps[len(s.steps)-1], time.Now()
	if evaluate.ShortStepEffort(s.problem, longest) > float64(s.until.Sub(began).Microseconds()) {
		return nil, nil
	}
	again, err := evaluate.AtShortStep(s.problem, report, longest)
	took, share := time.Since(began), time.Until(s.until)/time.Duration(s.left+1)
	at := slices.IndexFunc(s.steps, func(step int64) bool { return took*time.Duration(longest/step) < share })
	if err != nil || at < 0 || s.steps[at] == longest {
		return again, err
	}
	return evaluate.AtShortStep(s.problem, report, s.steps[at])
}
