package hydraulic

import (
	"fmt"

	"pipewright/inp"
)

// Advance moves from the solved instant to the next one at which anything changes,
// and returns the seconds between them. At the end of the run it returns zero and
// stays where it is.
func (e *Engine) Advance() (seconds int64) { return e.AdvanceAtMost(e.Times.HydraulicStep) }

// AdvanceAtMost is Advance by no more than limit seconds, which must be positive.
func (e *Engine) AdvanceAtMost(limit int64) (seconds int64) {
	e.measurePumps()
	return e.advanceMeasured(limit)
}

// advanceMeasured is AdvanceAtMost once the power of the pumps has been noted.
func (e *Engine) advanceMeasured(limit int64) (seconds int64) {
	if e.Halted || e.Time >= e.Times.Duration {
		if e.Times.Duration == 0 {
			e.chargePumps(3600) // a snapshot is billed as one hour
		}
		return 0
	}
	e.reportsPassed = e.reportsUpTo(e.Time)
	seconds = e.RegularStep(limit)
	seconds, _ = e.NextTankEvent(seconds)
	seconds, _ = e.NextControlEvent(seconds)
	if len(e.rules) > 0 {
		seconds = e.runUntilRuleActs(seconds)
	} else {
		e.fillTanks(seconds)
	}
	e.chargePumps(seconds)
	e.Time += seconds
	return seconds
}

// RegularStep returns the time until the next hydraulic, pattern or report step, or
// limit if that is less. Like EPANET, it counts pattern and report steps from time
// zero even where the patterns or the report start later.
func (e *Engine) RegularStep(limit int64) int64 {
	t := &e.Times
	untilPattern := (e.patternPeriod()+1)*t.PatternStep - e.Time
	return min(limit, t.HydraulicStep, untilPattern, t.ReportStep-e.Time%t.ReportStep)
}

// runUntilRuleActs fills the tanks a rule step at a time, for at most limit seconds.
func (e *Engine) runUntilRuleActs(limit int64) (seconds int64) {
	for seconds < limit {
		since := e.Time + seconds
		step := min(e.Times.RuleStep-since%e.Times.RuleStep, limit-seconds)
		e.fillTanks(step)
		if seconds += step; e.applyRules(since, since+step) {
			break
		}
	}
	return seconds
}

// IsReportTime reports whether this is the first instant at or after a report time.
func (e *Engine) IsReportTime() bool { return e.reportsUpTo(e.Time) > e.reportsPassed }

func (e *Engine) reportsUpTo(time int64) int64 {
	t := &e.Times
	if time = min(time, t.Duration); time < t.ReportStart {
		return 0
	}
	return (time-t.ReportStart)/t.ReportStep + 1
}

// Clock writes seconds as hours:minutes:seconds.
func Clock(seconds int64) string {
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

// ReportTimes returns the first time that a run reports, the step between reports, and their number.
func ReportTimes(times inp.Times) (first, step int64, count int) {
	t := StepsInForce(times)
	return t.ReportStart, t.ReportStep, int((t.Duration-t.ReportStart)/t.ReportStep) + 1
}

// StepsInForce fills in default steps and keeps each within the longer ones.
func StepsInForce(t inp.Times) inp.Times {
	orElse := func(step, fallback int64) int64 {
		if step > 0 {
			return step
		}
		return max(fallback, 1)
	}
	t.PatternStep = orElse(t.PatternStep, 3600)
	t.ReportStep = orElse(t.ReportStep, t.PatternStep)
	t.HydraulicStep = min(orElse(t.HydraulicStep, 3600), t.PatternStep, t.ReportStep)
	t.QualityStep = min(orElse(t.QualityStep, t.HydraulicStep/10), t.HydraulicStep)
	t.RuleStep = min(orElse(t.RuleStep, t.HydraulicStep/10), t.HydraulicStep)
	if t.ReportStart > t.Duration {
		t.ReportStart = 0
	}
	return t
}
