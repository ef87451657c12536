package measure

import (
	"cmp"
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// Penalties price the squared shortfalls from desired pressure and from demand (Marques, 2013, chapter 4).
type Penalties struct {
	Pressure float64 `toml:"pressure" json:"pressure,omitempty"`
	Demand   float64 `toml:"demand" json:"demand,omitempty"`
}

// shortfalls keeps each node's greatest shortfall in a run.
type shortfalls struct {
	worst []float64
	price float64 // of a squared unit
}

func (s *shortfalls) Start() { clear(s.worst) }

func (s *shortfalls) note(node int, shortfall float64) {
	if shortfall > s.worst[node] {
		s.worst[node] = shortfall
	}
}

func (s *shortfalls) Value() (sum float64) {
	for _, shortfall := range s.worst {
		sum += shortfall
	}
	return sum
}

func (s *shortfalls) Penalty() (sum float64) {
	for i := 0; i < len(s.worst) && s.price > 0; i++ {
		sum += s.worst[i] * s.worst[i]
	}
	return s.price * sum
}

// PressureViolation is the shortfall from the desired pressure, each node at its worst, summed over nodes and states.
type PressureViolation struct{}

// Describe implements [Measure].
func (PressureViolation) Describe(units modelio.Units) Description {
	return Description{
		Title: "the pressure violation", Unit: units.Pressure, Reads: Heads, Summed: true,
		Needs: "a loading condition with a desired_pressure",
	}
}

// NewMeter implements [Metered].
func (PressureViolation) NewMeter(s *Subject) Meter {
	if s.Desired == nil {
		return nil
	}
	return &pressureMeter{s, shortfalls{make([]float64, len(s.Desired)), s.Penalties.Pressure}}
}

type pressureMeter struct {
	*Subject
	shortfalls
}

func (m *pressureMeter) See(step *Step) {
	for node, desired := range m.Desired {
		m.note(node, (desired-step.Head[node])*m.Limits.PressurePerHead)
	}
}

// DemandViolation is the demand that is not met, each node at its worst, summed over nodes and states.
type DemandViolation struct{}

// Describe implements [Measure].
func (DemandViolation) Describe(units modelio.Units) Description {
	return Description{Title: "the demand violation", Unit: units.Flow, Reads: Heads, Summed: true}
}

// NewMeter implements [Metered].
func (DemandViolation) NewMeter(s *Subject) Meter {
	return &demandMeter{s, shortfalls{make([]float64, s.Network.Junctions()), s.Penalties.Demand}}
}

// Delivery is the law by which a junction gets its demand, where the solver does not apply it exactly.
type Delivery struct {
	Node       int
	DrawnAt    int     // Node, or the added junction that draws its demand
	None, Full float64 // the heads at which it gets nothing and everything
	Demands    []inp.Demand
}

type demandMeter struct {
	*Subject
	shortfalls
}

// See takes what a junction goes without from the solver or from its own law, whichever says more.
func (m *demandMeter) See(step *Step) {
	for node, deficit := range step.Deficit {
		m.note(node, deficit)
	}
	for i := range m.Deliveries {
		law := &m.Deliveries[i]
		if head := step.Head[law.Node]; head < law.Full {
			served := math.Sqrt(max(0, head-law.None) / (law.Full - law.None))
			m.note(law.DrawnAt, (1-served)*m.Drawn(law.Demands, step.Time))
		}
	}
}

// Drawn returns the flow that some demands of the network come to at a time.
func (s *Subject) Drawn(demands []inp.Demand, time int64) (flow float64) {
	options := &s.Network.Options
	for _, demand := range demands {
		flow += demand.Base * s.Factor(cmp.Or(demand.Pattern, options.DefaultPattern), time)
	}
	return flow * options.DemandMultiplier
}

// Factor returns the multiplier of a pattern at a time, which is 1 if the network has no such pattern.
func (s *Subject) Factor(pattern string, time int64) float64 {
	net := s.Network
	period := (time + net.Times.PatternStart) / max(net.Times.PatternStep, 1)
	for i := range net.Patterns {
		if p := &net.Patterns[i]; p.ID == pattern && len(p.Factors) > 0 {
			return p.Factors[period%int64(len(p.Factors))]
		}
	}
	return 1
}
