package kernel

import (
	"math"

	"pipewright/solver/internal/kernel/tape"
)

// discharge is the Go twin of the kernel Discharge. [tape.Outlet] states the law that it linearises.
func discharge(m tape.Memory, outlets []tape.Outlet) {
	total := m.At(tape.Residual)
	for i := range outlets {
		o := &outlets[i]
		heads, flows := m.At(o.Head), m.At(o.State+tape.Flow)
		conductances, targets := m.At(o.State+tape.Conductance), m.At(o.State+tape.Target)
		for lane, capacity := range m.At(o.Capacity) {
			most := capacity * o.Upper
			least := min(capacity*o.Lower, most)
			flow := max(min(flows[lane], most), least)
			capacity = max(capacity, tape.LeastCapacity)
			share := flow / capacity
			slope := math.Abs(share)
			if o.Square == 0 {
				slope = math.Exp((o.Exponent - 1) * math.Log(max(slope, tape.LeastShare)))
			}
			residual := heads[lane] - o.Base - o.Span*slope*share
			conductance := capacity / (o.Exponent * o.Span * max(slope, tape.LeastSlope))
			unexplained, meant := math.Abs(residual), flow
			if residual > 0 && flow >= most || residual <= 0 && flow <= least {
				conductance = o.Seep
				if most <= 0 {
					conductance = 0
				}
				unexplained, meant = 0, flow+conductance*residual
			}
			total[lane] += unexplained + o.Span*math.Abs(flows[lane]-meant)/capacity
			conductances[lane], targets[lane] = conductance, flow+conductance*residual
		}
	}
}
