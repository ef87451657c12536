package render

import (
	"math"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
)

// criterion is an objective, or another measure of a design, in the way that it is shown.
type criterion struct {
	objective  string
	name, unit string
	factor     float64 // from the record's value to the one shown
}

// criterionOf needs the network, which may be nil, for the units of pressure and flow.
func criterionOf(objective string, net *inp.Network) criterion {
	var units modelio.Units
	if net != nil {
		units = modelio.UnitsOf(&net.Options)
	}
	described := measure.Describe(objective, units)
	m := criterion{objective: objective, unit: described.Unit, factor: 1}
	m.name = strings.TrimPrefix(described.Title, "the ")
	if m.name == "" {
		m.name = strings.ReplaceAll(objective, "_", " ")
	}
	switch objective {
	case "robustness", "risk":
		m.unit, m.factor = "%", 100
	case "resilience", "fuzzy_robustness":
		m.unit = "dimensionless"
	case "cost", "capital", "energy_cost":
		m.unit = "catalogue currency"
	case "carbon":
		m.name, m.unit = "carbon", "t CO₂"
	case "min_pressure":
		m.name, m.unit = "lowest pressure", units.Pressure
	}
	return m
}

// of returns the value shown for a design, or NaN if it has none.
func (m criterion) of(d *design.Design) float64 {
	if value, found := d.Objectives[m.objective]; found && drawable(value) {
		return m.factor * value
	}
	return math.NaN()
}

// interval returns the 95% interval of a design's value, if it has one.
func (m criterion) interval(d *design.Design) (low, high float64, found bool) {
	var bounds []float64
	if m.objective != "robustness" || !d.Get("ci95", &bounds) || len(bounds) != 2 || bounds[0] < 0 || bounds[1] > 1 {
		return 0, 0, false
	}
	return m.factor * bounds[0], m.factor * bounds[1], bounds[0] <= bounds[1]
}

// text writes a value with its unit, where that is a short one.
func (m criterion) text(value float64) string {
	switch m.unit {
	case "", "dimensionless", "catalogue currency":
		return number(value, 4)
	}
	return Quantity(value, m.unit)
}

// forAxis returns the criterion in thousands or millions if values up to largest call for it.
func (m criterion) forAxis(largest float64) criterion {
	for _, multiple := range [...]struct {
		size float64
		name string
	}{{1e9, "billions"}, {1e6, "millions"}, {1e3, "thousands"}} {
		if largest >= max(multiple.size, 1e5) {
			m.factor, m.unit = m.factor/multiple.size, strings.TrimSuffix(multiple.name+" of "+m.unit, " of ")
			break
		}
	}
	return m
}
