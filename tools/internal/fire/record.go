package fire

import (
	"cmp"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
)

// MaxFlow is the limit of a hydrant that keeps all others at the greatest flow that is tried.
const MaxFlow limits.Kind = "max_flow"

// Flow is the `fire_flow` record.
type Flow struct {
	Node      string  `json:"node"`
	Available float64 `json:"available"`
	// Limit is what more flow would break, and LimitedBy the node or pipe at which.
	// Where there is none, it repeats Limit.
	LimitedBy string      `json:"limited_by"`
	Limit     limits.Kind `json:"limit"`

	// The pressures at the hydrant without a fire and at the available flow. One that has no source has none.
	StaticPressure   *float64 `json:"static_pressure,omitempty"`
	ResidualPressure *float64 `json:"residual_pressure,omitempty"`

	Needed    float64  `json:"needed,omitempty"`
	Shortfall *float64 `json:"shortfall,omitempty"` // if a flow is needed; zero if it is available
}

// RecordType is that of every Flow.
func (Flow) RecordType() string { return "fire_flow" }

// Lacks returns the needed flow that is not available.
func (f *Flow) Lacks() float64 { return max(0, f.Needed-f.Available) }

// WorstFirst returns flows by their shortfall, and then by what is available.
func WorstFirst(flows []Flow) []Flow {
	return slices.SortedStableFunc(slices.Values(flows), func(a, b Flow) int {
		return cmp.Or(cmp.Compare(b.Lacks(), a.Lacks()), cmp.Compare(a.Available, b.Available))
	})
}

// limit is one that binds at a node, at a link for a velocity, or at -1.
type limit struct {
	kind    limits.Kind
	element int
}

func (l limit) isCutOff() bool { return l.kind == limits.CutOff }

func (l limit) id(net *inp.Network) string {
	switch {
	case l.element < 0:
		return string(l.kind)
	case l.kind == limits.MaxVelocity:
		return net.Links[l.element].ID
	}
	return net.Nodes[l.element].ID
}
