package hydfile

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/internal/hydraulic"
)

// NoSetting is the setting of a valve that is held open or closed.
const NoSetting = -1e10

// Frame is the hydraulic state during one step, in feet and cubic feet per second.
type Frame struct {
	Time, Step            int64
	Demand, Head          []float32 // by node
	Flow, Status, Setting []float32 // by link

	words    []float32
	settable []int32 // the links whose setting can change during a run
}

// NewFrame returns a frame of the size of a network.
func NewFrame(net *inp.Network) *Frame {
	nodes, links := len(net.Nodes), len(net.Links)
	f := &Frame{words: make([]float32, 2+2*nodes+3*links)}
	rest := epanet.Columns(f.words[1:], nodes, &f.Demand, &f.Head)
	epanet.Columns(rest, links, &f.Flow, &f.Status, &f.Setting)
	return f
}

// Describe takes the settings that only an edit can change: a pipe's roughness and
// the number of a GPV's curve. Call it before Capture, and again after an edit or a Read.
func (f *Frame) Describe(net *inp.Network) {
	f.settable = f.settable[:0]
	scale := 1.0
	if net.Options.HeadLoss == inp.DarcyWeisbach {
		scale = 1000 * net.Options.Scale().Length // to feet
	}
	for k := range net.Links {
		switch l := &net.Links[k]; l.Kind {
		case inp.Pipe:
			f.Setting[k] = float32(l.Roughness / scale)
		case inp.GPV:
			for i := range net.Curves {
				if net.Curves[i].ID == l.Curve {
					f.Setting[k] = float32(i + 1)
				}
			}
		default:
			f.settable = append(f.settable, int32(k))
		}
	}
}

// Capture takes the instant that an engine has solved.
func (f *Frame) Capture(e *hydraulic.Engine) {
	f.Time = e.Time
	demands, heads, outflows := f.Demand[:len(e.Head)], f.Head[:len(e.Head)], e.Outflow[:len(e.Head)]
	for i, head := range e.Head {
		demands[i], heads[i] = float32(outflows[i]), float32(head)
	}
	flows, statuses, solved := f.Flow[:len(e.Status)], f.Status[:len(e.Status)], e.Flow[:len(e.Status)]
	for k, status := range e.Status {
		flows[k], statuses[k] = float32(solved[k]), statusWords[status%8]
		if status.IsClosed() {
			flows[k] = 0
		}
	}
	for _, k := range f.settable {
		f.Setting[k] = float32(e.Setting[k])
		if e.Held[k] {
			f.Setting[k] = NoSetting
		}
	}
}

var statusWords = [8]float32{0, 1, 2, 3, 4, 5, 6, 7}

// Restore makes an engine show the frame, though not its time. The engine then
// needs a cold Init before it solves.
func (f *Frame) Restore(e *hydraulic.Engine) {
	for i, head := range f.Head {
		e.Head[i], e.Outflow[i] = float64(head), float64(f.Demand[i])
	}
	for k, flow := range f.Flow {
		e.Flow[k], e.Status[k] = float64(flow), hydraulic.Status(f.Status[k])
		if kind := e.Kind[k]; kind != inp.Pipe && kind != inp.GPV {
			e.Held[k] = f.Setting[k] == NoSetting
			if !e.Held[k] {
				e.Setting[k] = float64(f.Setting[k])
			}
		}
	}
}

// isSound reports whether a frame from someone else's file can be computed with.
func (f *Frame) isSound() bool {
	for _, x := range f.words[1 : len(f.words)-1] {
		if math.IsNaN(float64(x - x)) {
			return false
		}
	}
	for _, status := range f.Status {
		if status < 0 || status > float32(hydraulic.CannotHoldPressure) {
			return false
		}
	}
	return f.Step >= 0
}
