package hydraulic

import "pipewright/inp"

// SetAccuracy changes the accuracy until the next Reload.
func (e *Engine) SetAccuracy(accuracy float64) {
	e.own()
	e.Options.Accuracy = accuracy
}

// ControlStatus returns the status that the file and the controls have given a link.
func (e *Engine) ControlStatus(link int) inp.Status {
	switch kind := e.Kind[link]; {
	case followsSetting(kind) && !e.Held[link]:
		return inp.Active
	case e.Status[link] == Closed, kind == inp.Pump && e.Setting[link] <= 0:
		return inp.Closed
	}
	return inp.Open
}
