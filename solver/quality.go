package solver

import (
	"pipewright/inp"
	"pipewright/solver/internal/quality"
)

// tracker carries the quality analysis of a simulation along with its hydraulics.
type tracker struct {
	wanted   bool
	net      *inp.Network // nil if it asks for no analysis
	analysis *quality.Analysis
	current  bool // the analysis was set up from net
}

// forQuality returns a copy of a network that asks for a quality analysis, else nil.
func forQuality(net *inp.Network) *inp.Network {
	if net.Options.Quality == inp.NoQuality {
		return nil
	}
	return net.Clone()
}

func (t *tracker) restart() {
	switch {
	case !t.wanted || t.net == nil:
		t.analysis = nil
	case t.current && t.analysis != nil:
		t.analysis.Init()
	default:
		t.analysis, t.current = quality.New(t.net), true
	}
}

func (t *tracker) update(net *inp.Network) {
	t.net, t.current = forQuality(net), false
	if t.analysis != nil {
		t.analysis.Reload(net)
	}
}

// TrackQuality resets the simulation and has it run, from then on, the quality
// analysis that the network's options ask for, if any. The analysis takes the sizes
// of pipes and tanks from the network as compiled or updated, not from the setters.
func (s *Simulation) TrackQuality() {
	s.quality.wanted = true
	s.Reset()
}

// Quality returns the concentration, the age in hours or the traced share in per
// cent at a node. It is zero unless an analysis is being tracked.
func (s *Simulation) Quality(node int) float64 {
	if s.quality.analysis == nil {
		return 0
	}
	return s.quality.analysis.Node[node]
}
