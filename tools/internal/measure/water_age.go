package measure

import (
	"math"

	"pipewright/tools/internal/modelio"
)

// WaterAge is the age in hours of the water that customers draw at the report times of an ordinary
// run, as a mean weighted by demand. With a Threshold it is the measure of the Battle of the Water
// Networks II (Salomons et al., 2012).
type WaterAge struct {
	Threshold float64 `toml:"threshold" json:"threshold,omitempty"`    // hours; younger water counts as new
	Oldest    bool    `toml:"oldest" json:"oldest,omitempty"`          // take the greatest age, not the mean
	Every     float64 `toml:"every" json:"every,omitempty" max:"8784"` // hours between the report times that count
}

// Describe implements [Measure].
func (*WaterAge) Describe(modelio.Units) Description {
	return Description{
		Title: "the water age", Unit: "h", Reads: Ages,
		Needs: "a run over a period, without a fire or an outage",
	}
}

// NewMeter implements [Metered].
func (w *WaterAge) NewMeter(s *Subject) Meter {
	if s.Duration == 0 || !s.Ordinary {
		return nil
	}
	return &ageMeter{WaterAge: w, junctions: s.Network.Junctions()}
}

type ageMeter struct {
	*WaterAge
	junctions               int
	drawn, weighted, oldest float64
}

func (m *ageMeter) Start() { m.drawn, m.weighted, m.oldest = 0, 0, 0 }

func (m *ageMeter) See(step *Step) {
	if !step.Simulation.IsReportTime() || step.Time%max(int64(math.Round(3600*m.Every)), 1) != 0 {
		return
	}
	for node := range m.junctions {
		flow, age := step.Simulation.Delivered(node), step.Simulation.Quality(node)
		if flow <= 0 {
			continue
		}
		m.drawn += flow
		if age >= m.Threshold {
			m.weighted += flow * age
			m.oldest = max(m.oldest, age)
		}
	}
}

func (m *ageMeter) Value() float64 {
	if m.Oldest || m.drawn == 0 {
		return m.oldest
	}
	return m.weighted / m.drawn
}
