package hydraulic

import "pipewright/inp"

// RestartFlows gives every flow the value that a cold Init would, for the statuses
// as they stand. After a failed Solve it lets the run go on from where it is.
func (e *Engine) RestartFlows() {
	e.supply.forgetDrained()
	e.restartOutlets(true)
	for k := range e.Flow {
		switch {
		case e.Status[k].IsClosed():
			e.Flow[k] = stillFlow
		case e.Kind[k] == inp.Pump:
			e.Flow[k] = e.Setting[k] * e.pumps[e.device[k]].designFlow
		default:
			e.Flow[k] = circleArea(e.Diameter[k]) // at 1 ft/s
		}
	}
	e.Trials, e.RelativeError, e.Halted = 0, 0, false
}
