package toolkit

import (
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// headError gives the largest head error of the last solve, whatever has happened since.
// Measuring it costs a fair part of a solve and few scripts ask, so the calls that
// change what it depends on only keep what they overwrite.
type headError struct {
	due   bool    // the last solve has not been measured
	worst float64 // ft, once it has

	states    linksAndLevels
	hasStates bool
	sizes     []linkSize // in the order of the edits
}

// linksAndLevels is what a time step or a switch of a link changes in an engine.
type linksAndLevels struct {
	head, setting []float64
	status        []hydraulic.Status
	held          []bool
}

type linkSize struct {
	link                                   int
	length, diameter, roughness, minorLoss float64
}

func (h *headError) solved() { h.due, h.hasStates, h.sizes = true, false, h.sizes[:0] }

// keepStates precedes a change of levels, statuses or settings.
func (h *headError) keepStates(e *hydraulic.Engine) {
	if !h.due || h.hasStates {
		return
	}
	s := &h.states
	s.head, s.setting = append(s.head[:0], e.Head...), append(s.setting[:0], e.Setting...)
	s.status, s.held = append(s.status[:0], e.Status...), append(s.held[:0], e.Held...)
	h.hasStates = true
}

// keepSize precedes a change of the size of link k.
func (h *headError) keepSize(e *hydraulic.Engine, net *inp.Network, k int) {
	if !h.due {
		return
	}
	l := &net.Links[k]
	h.sizes = append(h.sizes, linkSize{k, l.Length, l.Diameter, l.Roughness, l.MinorLoss})
	if len(h.sizes) > 4*len(net.Links) {
		h.measure(e, net)
	}
}

// measure returns the error. It must precede any other change of the engine.
func (h *headError) measure(e *hydraulic.Engine, net *inp.Network) float64 {
	if !h.due {
		return h.worst
	}
	for _, s := range slices.Backward(h.sizes) {
		e.SetSize(s.link, &inp.Link{
			Length: s.length, Diameter: s.diameter, Roughness: s.roughness, MinorLoss: s.minorLoss,
		})
	}
	h.swapStates(e)
	h.worst, _ = e.HeadError()
	h.swapStates(e)
	for _, s := range h.sizes {
		e.SetSize(s.link, &net.Links[s.link])
	}
	h.due = false
	return h.worst
}

func (h *headError) swapStates(e *hydraulic.Engine) {
	if s := &h.states; h.hasStates {
		e.Head, e.Setting, s.head, s.setting = s.head, s.setting, e.Head, e.Setting
		e.Status, e.Held, s.status, s.held = s.status, s.held, e.Status, e.Held
	}
}

func (h headError) clone() headError {
	s := &h.states
	h.states = linksAndLevels{
		slices.Clone(s.head), slices.Clone(s.setting), slices.Clone(s.status), slices.Clone(s.held),
	}
	h.sizes = slices.Clone(h.sizes)
	return h
}
