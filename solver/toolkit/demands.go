package toolkit

import (
	"slices"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/internal/hydraulic"
)

// Demand is one category of a junction's demand.
type Demand struct {
	Base    float64
	Pattern int // 0 means the default pattern
	Name    string
}

// DemandCount returns the number of a node's demand categories.
func (p *Project) DemandCount(node int) (int, error) {
	n, err := p.node(node)
	if err != nil {
		return 0, err
	}
	return len(n.Demands), nil
}

// DemandIndex returns the first of a node's demand categories with a name.
func (p *Project) DemandIndex(node int, name string) (int, error) {
	n, err := p.node(node)
	if err != nil {
		return 0, err
	}
	for i, d := range n.Demands {
		if d.Category == name || epanet.Clip(d.Category, epanet.MaxID) == name {
			return i + 1, nil
		}
	}
	return 0, errNoDemand
}

func (p *Project) demand(node, category int) (*inp.Demand, error) {
	n, err := p.node(node)
	if err != nil {
		return nil, err
	}
	if category < 1 || category > len(n.Demands) {
		return nil, errNoDemand
	}
	return &n.Demands[category-1], nil
}

// Demand returns one of a node's demand categories.
func (p *Project) Demand(node, category int) (Demand, error) {
	d, err := p.demand(node, category)
	if err != nil {
		return Demand{}, err
	}
	return Demand{d.Base, p.indexes(Patterns)[d.Pattern], d.Category}, nil
}

// SetDemand replaces one of a node's demand categories.
func (p *Project) SetDemand(node, category int, to Demand) error {
	d, err := p.demand(node, category)
	if err != nil {
		return err
	}
	pattern, err := p.optionalID(Patterns, to.Pattern)
	if err == nil {
		err = finite(to.Base)
	}
	if err != nil {
		return err
	}
	if pattern != d.Pattern {
		p.adjusted(hydraulic.Nodes)
	}
	d.Pattern, d.Category = pattern, oneLine(to.Name)
	p.setBaseDemand(node-1, category-1, to.Base)
	return nil
}

// AddDemand gives a junction another demand category. It does nothing to a tank or reservoir.
func (p *Project) AddDemand(node int, base float64, patternID, name string) error {
	n, err := p.node(node)
	if err == nil {
		patternID, err = p.resolve(Patterns, patternID)
	}
	if err == nil {
		err = finite(base)
	}
	if err == nil && n.Kind == inp.Junction {
		n.Demands = append(n.Demands, inp.Demand{Base: base, Pattern: patternID, Category: oneLine(name)})
		p.adjusted(hydraulic.Nodes)
	}
	return err
}

// DeleteDemand removes one of a junction's demand categories. It does nothing to a tank or reservoir.
func (p *Project) DeleteDemand(node, category int) error {
	n, err := p.node(node)
	if err != nil || n.Kind != inp.Junction {
		return err
	}
	if _, err := p.demand(node, category); err != nil {
		return err
	}
	n.Demands = slices.Delete(n.Demands, category-1, category)
	p.adjusted(hydraulic.Nodes)
	return nil
}

// DemandModel says whether, and how, demands fall with pressure.
type DemandModel struct {
	PressureDriven bool
	// Nothing is delivered at the minimum pressure, and everything at the required one.
	Minimum, Required float64
	Exponent          float64
}

// DemandModel returns the demand model.
func (p *Project) DemandModel() (DemandModel, error) {
	if p.net == nil {
		return DemandModel{}, errNoNetwork
	}
	return demandModelOf(&p.net.Options), nil
}

func demandModelOf(o *inp.Options) DemandModel {
	return DemandModel{o.PressureDriven, o.MinimumPressure, o.RequiredPressure, o.PressureExponent}
}

func (m DemandModel) isValid() bool {
	const leastRange = 0.1 * (1 - 1e-6)
	return m.Exponent > 0 && m.Minimum >= 0 && m.Required-m.Minimum >= leastRange
}

// SetDemandModel sets the demand model.
func (p *Project) SetDemandModel(m DemandModel) error {
	if p.net == nil {
		return errNoNetwork
	}
	if err := finite(m.Minimum, m.Required, m.Exponent); err != nil {
		return err
	}
	if m.PressureDriven && !m.isValid() {
		return errPressureRange
	}
	o := &p.net.Options
	o.PressureDriven, o.MinimumPressure, o.RequiredPressure, o.PressureExponent = m.PressureDriven, m.Minimum, m.Required, m.Exponent
	p.adjusted(hydraulic.Options)
	return nil
}
