package problem

import (
	"cmp"
	"slices"

	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
)

// Objective names a measure to optimise.
type Objective string

// The objectives that searches know by name. Package measure lists them all.
const (
	Cost              Objective = "cost"
	Robustness        Objective = "robustness"
	Risk              Objective = "risk"
	Resilience        Objective = "resilience"
	Emissions         Objective = "carbon"
	PressureViolation Objective = "pressure_violation"
	DemandViolation   Objective = "demand_violation"
	FuzzyRobustness   Objective = "fuzzy_robustness"
	Works             Objective = "works"
	Energy            Objective = "energy"
	EnergyCost        Objective = "energy_cost"
)

// MaxMetered bounds the measures of one problem that are read from the hydraulics.
const MaxMetered = 8

// Measure is a measure with the settings and the bound that a problem gives it.
type Measure struct {
	measure.Measure
	measure.Description
	Name  Objective
	Bound *float64 // nil if it has none
}

// ParseObjective reads the name of an objective.
func ParseObjective(name string) (Objective, error) {
	found, err := Choose("objective", name, measure.Names()...)
	return Objective(found), err
}

// ObjectiveNames lists the objectives.
func ObjectiveNames() []string { return measure.Names() }

// Measure returns the measure of a name, which must exist.
func (p *Problem) Measure(name Objective) Measure {
	m := Measure{Measure: p.Spec.Measures.Find(string(name)), Name: name}
	m.Description = m.Describe(modelio.UnitsOf(&p.Base.Options))
	if bound, bounded := p.Spec.Constraints.Bounds[measure.BoundKey(string(name))]; bounded {
		m.Bound = &bound
	}
	return m
}

// Optimises reports whether any of the given objectives is one of the problem's.
func (p *Problem) Optimises(wanted ...Objective) bool {
	return slices.ContainsFunc(p.Spec.Objectives, func(o Objective) bool { return slices.Contains(wanted, o) })
}

// Measures returns those that are optimised, bounded or priced, and any others that are named.
func (p *Problem) Measures(others ...Objective) (measures []Measure) {
	s := p.Spec
	prices := map[Objective]float64{PressureViolation: s.Penalties.Pressure, DemandViolation: s.Penalties.Demand}
	for _, name := range measure.Names() {
		m := p.Measure(Objective(name))
		if p.Optimises(m.Name) || m.Bound != nil || prices[m.Name] > 0 || slices.Contains(others, m.Name) {
			measures = append(measures, m)
		}
	}
	return measures
}

func (p *Problem) wants(name Objective) bool {
	return slices.ContainsFunc(p.Measures(), func(m Measure) bool { return m.Name == name })
}

// NeedsSamples reports whether robustness or risk is an objective or a constraint.
func (p *Problem) NeedsSamples() bool { return p.Optimises(Robustness, Risk) || p.HasTargets() }

// HasTargets reports whether there is a chance constraint.
func (p *Problem) HasTargets() bool {
	c := &p.Spec.Constraints
	return c.Robustness > 0 || c.NodeRobustness > 0 || c.MaxRisk != nil ||
		slices.ContainsFunc(p.Limits.MinRobustness, func(target float64) bool { return target > 0 })
}

func (p *Problem) compileObjectives() error {
	s := p.Spec
	s.Schema = Schema
	if len(s.Objectives) == 0 {
		s.Objectives = []Objective{Cost}
	}
	for i, given := range s.Objectives {
		objective, err := ParseObjective(string(given))
		if err != nil {
			return s.Errorf("objectives", "%w", err)
		}
		if slices.Contains(s.Objectives[:i], objective) {
			return s.Errorf("objectives", "objective %q is listed twice", objective)
		}
		s.Objectives[i] = objective
	}
	// Searches bound the first objective from below, which only cost allows.
	if i := slices.Index(s.Objectives, Cost); i > 0 {
		s.Objectives = slices.Insert(slices.Delete(s.Objectives, i, i+1), 0, Cost)
	}
	if s.Carbon == nil && (p.Optimises(Emissions) || p.Measure(Emissions).Bound != nil) {
		s.Carbon = &Carbon{}
	}
	if s.Carbon != nil {
		s.Carbon.fillDefaults()
	}
	return nil
}

// checkMeasures refuses objectives, constraints and penalties that nothing in the problem gives a value to.
func (p *Problem) checkMeasures() error {
	s, metered := p.Spec, 0
	switch {
	case (p.NeedsSamples() || p.Optimises(FuzzyRobustness)) && len(p.Inputs.List) == 0:
		return s.Errorf("objectives",
			"robustness and risk need something uncertain, such as --demand normal:0.1 or demand in [uncertainty]")
	case (p.wants(PressureViolation) || s.Planning.ProbabilityFloor) && !p.HasDesired():
		return s.Errorf("conditions",
			"pressure violation is the shortfall from a desired_pressure, and no loading condition has one")
	case p.wants(DemandViolation) && !p.IsPressureDriven():
		return s.Errorf("conditions", "demand violation needs a loading condition that is pressure_driven")
	case (s.Planning.Regret > 0 || s.Planning.Compare) && len(p.Stages) == 1:
		return s.Errorf("planning", "regret and compare need a tree of stages")
	}
	for _, m := range p.Measures(PressureViolation, DemandViolation) {
		if _, is := m.Measure.(measure.Metered); is {
			metered++
		}
	}
	if metered > MaxMetered {
		return s.Errorf("objectives", "more than the limit of %d measures are read from the hydraulics", MaxMetered)
	}
	for _, m := range p.Measures() {
		if err := p.checkMetered(m); err != nil {
			return err
		}
	}
	return nil
}

// checkMetered refuses a measure for which no state has a meter, since any design would keep its bound.
func (p *Problem) checkMetered(m Measure) error {
	metered, is := m.Measure.(measure.Metered)
	if !is {
		return nil
	}
	for state := range p.eachCondition() {
		loaded, err := p.LoadCase(nil, state)
		if err != nil || metered.NewMeter(&loaded.Subject) != nil {
			return err
		}
	}
	key := "objectives"
	if m.Bound != nil {
		key = "constraints." + measure.BoundKey(string(m.Name))
	}
	return p.Spec.Errorf(key, "%s needs %s", m.Title, cmp.Or(m.Needs, "something to measure"))
}
