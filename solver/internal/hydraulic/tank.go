package hydraulic

import (
	"math"

	"pipewright/inp"
)

// tank is a node of fixed head. A reservoir is one that does not store.
type tank struct {
	stores, overflows bool
	headPattern       int32

	floor                         float64
	initialHead, minHead, maxHead float64
	minVolume, maxVolume          float64
	area                          float64
	volumes, levels               curve // by level and by volume; nil for a cylinder
}

func newTank(node *inp.Node, scale inp.Scale, refs *references) tank {
	t := tank{floor: node.Elevation / scale.Length, headPattern: refs.pattern(node.HeadPattern)}
	s := node.Storage
	t.initialHead = t.floor
	if s == nil || node.Kind != inp.Tank {
		return t
	}
	t.initialHead += s.InitialLevel / scale.Length
	t.minHead, t.maxHead = t.floor+s.MinLevel/scale.Length, t.floor+s.MaxLevel/scale.Length
	t.area, t.overflows = circleArea(s.Diameter/scale.Length), s.Overflow
	t.minVolume = t.area * s.MinLevel / scale.Length
	if s.MinVolume > 0 {
		t.minVolume = s.MinVolume / scale.Volume
	}
	t.volumes = refs.curve(s.VolumeCurve, scale.Length, scale.Volume)
	if t.volumes != nil {
		t.levels, t.minVolume = t.volumes.transposed(), t.volumeAt(t.minHead)
	}
	t.maxVolume = t.volumeAt(t.maxHead)
	t.stores = t.area > 0 || t.volumes != nil
	return t
}

func (t *tank) volumeAt(head float64) float64 {
	if t.volumes != nil {
		return t.volumes.at(head - t.floor)
	}
	return t.minVolume + (head-t.minHead)*t.area
}

// headAt is exact at both limits, so that rounding never hides a full or empty tank.
func (t *tank) headAt(volume float64) float64 {
	switch {
	case volume == t.maxVolume:
		return t.maxHead
	case volume == t.minVolume:
		return t.minHead
	case t.levels != nil:
		return t.floor + t.levels.at(volume)
	}
	return t.minHead + (volume-t.minVolume)/t.area
}

func (p *Parameters) hasStorage(t *Topology, node int32) bool {
	return !t.isJunction(node) && p.tanks[int(node)-t.Junctions].stores
}

func (e *Engine) tankAt(node int32) *tank { return &e.tanks[int(node)-e.Junctions] }

// tankRefuses reports whether node is a tank too full or too empty for this inflow.
func (e *Engine) tankRefuses(node int32, inflow float64) bool {
	if !e.hasStorage(e.Topology, node) {
		return false
	}
	t, head := e.tankAt(node), e.Head[node]
	return inflow > 0 && head >= t.maxHead && !t.overflows || inflow < 0 && head <= t.minHead
}

// isRefusedByTank reports whether a link would fill a full tank or drain an empty one.
// A pump is judged by its direction, since a closed one leaks backwards.
func (e *Engine) isRefusedByTank(k int32) bool {
	flow := e.Flow[k]
	if e.Kind[k] == inp.Pump {
		flow = 1
	}
	return e.tankRefuses(e.From[k], -flow) || e.tankRefuses(e.To[k], flow)
}

// Volume returns the water in a tank, and zero for any other node.
func (e *Engine) Volume(node int) float64 {
	if node < e.Junctions {
		return 0
	}
	return e.volume[node-e.Junctions]
}

// SetLevel changes the present level of a tank, or the head of a reservoir above
// the one in the file, until the next Init.
func (e *Engine) SetLevel(node int, level float64) {
	t := e.tankAt(int32(node))
	e.Head[node] = t.floor + level/e.Scale.Length
	e.volume[node-e.Junctions] = t.volumeAt(e.Head[node])
}

// fillTanks lets the present flows run for some seconds.
func (e *Engine) fillTanks(seconds int64) {
	for i := range e.tanks {
		t, node := &e.tanks[i], e.Junctions+i
		inflow := e.Outflow[node]
		if !t.stores || math.Abs(inflow) <= stillFlow {
			continue
		}
		// Steps are whole seconds, so a tank within a second of full is full. As in
		// EPANET, it is set to empty only once it is overdrawn by a second's flow.
		volume := e.volume[i] + inflow*float64(seconds)
		if volume+inflow >= t.maxVolume {
			volume = t.maxVolume
		} else if volume-inflow <= t.minVolume {
			volume, e.Overdrawn = t.minVolume, true
		}
		e.volume[i], e.Head[node] = volume, t.headAt(volume)
	}
}

// NextTankEvent returns the time until a tank is full or empty, and its node, if
// that is less than limit. Otherwise it returns limit and -1.
func (e *Engine) NextTankEvent(limit int64) (seconds int64, node int) {
	seconds, node = limit, -1
	for i := range e.tanks {
		t, n := &e.tanks[i], e.Junctions+i
		var wait int64
		switch inflow := e.Outflow[n]; {
		case !t.stores:
		case inflow > stillFlow && e.Head[n] < t.maxHead:
			wait = wholeSeconds((t.maxVolume - e.volume[i]) / inflow)
		case inflow < -stillFlow && e.Head[n] > t.minHead:
			wait = wholeSeconds((t.minVolume - e.volume[i]) / inflow)
			if e.StrictTanks {
				wait = max(wait, 1)
			}
		}
		if wait > 0 && wait < seconds {
			seconds, node = wait, n
		}
	}
	return seconds, node
}

func wholeSeconds(seconds float64) int64 { return int64(math.Round(min(seconds, 1e18))) }
