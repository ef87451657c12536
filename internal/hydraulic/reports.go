package hydraulic

import "pipewright/inp"

// ReportTimes returns the first time that a run reports, the step between reports, and their number.
func ReportTimes(times inp.Times) (first, step int64, count int) {
	t := stepsInForce(times)
	return t.ReportStart, t.ReportStep, int((t.Duration-t.ReportStart)/t.ReportStep) + 1
}
