package hydraulic

import "fmt"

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
		seconds += step
		if e.applyRules(since, since+step) {
			break
		}
	}
	return seconds
}

// IsReportTime reports whether this is the first instant at or after a report time.
func (e *Engine) IsReportTime() bool { return e.reportsUpTo(e.Time) > e.reportsPassed }

func (e *Engine) reportsUpTo(time int64) int64 {
	t := &e.Times
	time = min(time, t.Duration)
	if time < t.ReportStart {
		return 0
	}
	return (time-t.ReportStart)/t.ReportStep + 1
}

// Clock writes seconds as hours:minutes:seconds.
func Clock(seconds int64) string {
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}
