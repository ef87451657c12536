package evaluate

import (
	"math"
	"slices"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

// measures holds those that a verdict gives.
type measures struct {
	all, metered []problem.Measure
	countsWorks  bool
}

func newMeasures(all []problem.Measure) *measures {
	m := &measures{all: all}
	for _, one := range all {
		if _, is := one.Measure.(measure.Metered); is {
			m.metered = append(m.metered, one)
		}
		m.countsWorks = m.countsWorks || one.Name == problem.Works
	}
	return m
}

func meteredOf(p *problem.Problem) []problem.Measure { return newMeasures(p.Measures()).metered }

// position returns that of a measure in a list, or -1.
func position(list []problem.Measure, name problem.Objective) int {
	for k := range list {
		if list[k].Name == name {
			return k
		}
	}
	return -1
}

// allowForLanes adds their error to each shortfall of pressure, so that a ceiling holds in the exact solution too.
func (m *measures) allowForLanes(results []*stateResult, allowance float64) {
	if k := position(m.metered, problem.PressureViolation); k >= 0 && m.metered[k].Bound != nil {
		for _, result := range results {
			if result.values[k] > 0 {
				result.values[k] += allowance
			}
		}
	}
}

// Verdict holds the measures of a whole design.
type Verdict struct {
	// Violation is zero if every limit and constraint holds, and grows with the distance from that.
	Violation float64

	Costs           problem.Costs // expected
	Penalty, Regret float64
	Chance          Chance
	Fuzzy           float64

	measures *measures
	values   [problem.MaxMetered]float64 // of the metered ones, over all states
	works    int
}

// defaults gives the derived measures, which have no settings, to a verdict that does not list them.
var defaults measure.Table

// Value returns a measure as a person reads it. One that is read from the hydraulics is
// zero unless the problem optimises, bounds or prices it.
func (v *Verdict) Value(name problem.Objective) float64 {
	value, _ := v.find(name)
	return value
}

func (v *Verdict) find(name problem.Objective) (value float64, maximised bool) {
	if name == problem.Cost {
		return v.Costs.Total(), false
	}
	if v.measures != nil {
		if k := position(v.measures.metered, name); k >= 0 {
			return v.values[k], v.measures.metered[k].Maximised
		}
	}
	found := defaults.Find(string(name))
	if derived, is := found.(measure.Derived); is {
		value = derived.Value(measure.Totals{
			Cost: v.Costs.Total(), Tonnes: v.Costs.Tonnes, Works: v.works,
			Capital:       v.Costs.Pipes + v.Costs.Tanks + v.Costs.Pumps,
			EnergyCost:    v.Costs.Energy,
			KilowattHours: v.Costs.KilowattHours,
			Robustness:    v.Chance.Robustness, Risk: v.Chance.Risk, FuzzyRobustness: v.Fuzzy,
		})
	}
	return value, found.Describe(modelio.Units{}).Maximised
}

// Minimand returns an objective as a search minimises it. Cost then includes the penalties and the regret.
func (v *Verdict) Minimand(objective problem.Objective) float64 {
	switch value, maximised := v.find(objective); {
	case objective == problem.Cost:
		return value + v.Penalty + v.Regret
	case maximised:
		return -value
	default:
		return value
	}
}

// sum joins the results of all states and the costs of a design, and holds its measures against
// their bounds. Broken may be nil. It reports false if the cost or a measure is not a number.
func (v *Verdict) sum(
	p *problem.Problem, results []stateResult, stages problem.StageCosts, broken func(Violation),
) bool {
	v.Costs, v.Regret = p.Expected(stages), p.Regret(stages)
	var valued uint8
	for i := range results {
		r, state := &results[i], &p.States[i]
		v.Violation += r.violation
		v.Penalty += p.Stages[state.Stage].Probability * state.Chance * r.penalty
		for k := range limits.Each(uint64(r.valued)) {
			switch m := &v.measures.metered[k]; {
			case m.Summed || valued>>k&1 == 0:
				v.values[k] += r.values[k]
			case m.Maximised:
				v.values[k] = min(v.values[k], r.values[k])
			default:
				v.values[k] = max(v.values[k], r.values[k])
			}
		}
		valued |= r.valued
	}
	for i := range v.measures.all {
		if m := &v.measures.all[i]; m.Bound != nil {
			v.checkBound(m, broken)
		}
	}
	return !math.IsNaN(v.Costs.Total()) && !slices.ContainsFunc(v.values[:len(v.measures.metered)], math.IsNaN)
}

// checkBound counts a measure that is beyond its bound: in its own unit, or in per cent of a bound above 100.
func (v *Verdict) checkBound(m *problem.Measure, broken func(Violation)) {
	value, bound := v.Value(m.Name), *m.Bound
	if m.Maximised && !limits.Below(value, bound) || !m.Maximised && !limits.Above(value, bound) {
		return
	}
	v.Violation += math.Abs(value-bound) / max(1, bound/100)
	if broken != nil {
		broken(Violation{Limit: limits.Kind(measure.BoundKey(string(m.Name))), Value: value, Bound: bound})
	}
}

func usesOf(uses []problem.Use, results []stateResult) []problem.Use {
	uses = uses[:0]
	for i := range results {
		uses = append(uses, results[i].use)
	}
	return uses
}
