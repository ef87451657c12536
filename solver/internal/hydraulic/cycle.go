package hydraulic

import "math"

// cycleWatch notices when the trials of one solve go round in a cycle.
type cycleWatch struct {
	errors  [2]float64 // of the last two unbalanced trials
	repeats int        // how many in a row had the error of two trials before

	lastBalanced int       // the latest trial that met the accuracy
	checksums    [2]uint32 // of the statuses at the last two, if they moved no water
}

// flowsAlternate takes in an unbalanced trial, and reports whether the switched links are due for a
// check because trials repeat in pairs, as when a PRV switches beside a check valve that should close.
func (c *cycleWatch) flowsAlternate(relativeError float64) bool {
	const patience = 7 // odd, so that checks fall on both halves of the cycle
	c.repeats++
	if math.Abs(relativeError-c.errors[0]) > 0.01*relativeError {
		c.repeats = 0
	}
	c.errors = [2]float64{c.errors[1], relativeError}
	return c.repeats > 0 && c.repeats%patience == 0
}

// alternatesAtRest takes in a balanced trial, and reports whether statuses have come round
// without moving any water. A dead end at a full tank does that, since rounding errors give
// its flow a direction. Either state is then a solution.
func (c *cycleWatch) alternatesAtRest(e *Engine) bool {
	follows := c.lastBalanced > 0 && c.lastBalanced == e.Trials-1
	c.lastBalanced = e.Trials
	if !follows || !e.flowsStoodStill() {
		c.checksums = [2]uint32{}
		return false
	}
	var checksum uint32
	for _, s := range e.switched {
		checksum = (checksum + uint32(e.Status[s.link]) + 1) * 16777619 // the prime of FNV
	}
	repeats := checksum == c.checksums[0]
	c.checksums = [2]uint32{c.checksums[1], checksum}
	return repeats
}

func (e *Engine) flowsStoodStill() bool {
	change, _, _ := e.FlowChange()
	return change <= e.Options.FlowTolerance
}
