package measure

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// Leakage is the mean flow that leaks from the pipes in an ordinary run.
type Leakage struct {
	Emitters bool `toml:"emitters" json:"emitters,omitempty"` // count too, as in models that have leaks as emitters
}

// Describe implements [Measure].
func (*Leakage) Describe(units modelio.Units) Description {
	return Description{
		Title: "the leakage", Unit: units.Flow, Reads: Leaks,
		Needs: "a condition without a fire or an outage, and a model with [LEAKAGE] " +
			"or, with emitters = true in [measures.leakage], emitters",
	}
}

// NewMeter implements [Metered].
func (l *Leakage) NewMeter(s *Subject) Meter {
	leaks := slices.ContainsFunc(s.Network.Links, func(l inp.Link) bool { return l.LeakArea+l.LeakExpansion > 0 }) ||
		l.Emitters && slices.ContainsFunc(s.Network.Nodes, func(n inp.Node) bool { return n.Emitter > 0 })
	if !s.Ordinary || !leaks {
		return nil
	}
	return &leakageMeter{Leakage: l, junctions: s.Network.Junctions(), duration: s.Duration}
}

type leakageMeter struct {
	*Leakage
	junctions      int
	duration, time int64
	flow, volume   float64 // of the last step, and until then
}

func (m *leakageMeter) Start() { m.time, m.flow, m.volume = 0, 0, 0 }

func (m *leakageMeter) See(step *Step) {
	now := min(step.Time, m.duration)
	m.volume += m.flow * float64(now-m.time)
	m.time, m.flow = now, 0
	for node := range m.junctions {
		if m.Emitters {
			m.flow += step.Simulation.Demand(node) - step.Simulation.Delivered(node)
		} else {
			m.flow += step.Simulation.Leakage(node)
		}
	}
}

func (m *leakageMeter) Value() float64 {
	if m.duration == 0 {
		return m.flow
	}
	return m.volume / float64(m.duration)
}
