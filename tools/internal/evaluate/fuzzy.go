package evaluate

import (
	"cmp"
	"slices"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
)

// fuzzySettings fills in what a problem leaves unsaid.
func fuzzySettings(p *problem.Problem) problem.Fuzzy {
	f, scale := p.Spec.Fuzzy, p.Base.Options.Scale()
	const tankLevel, shortfall = 5, 25 // ft
	return problem.Fuzzy{
		SearchSamples: cmp.Or(f.SearchSamples, 10), Adaptations: cmp.Or(f.Adaptations, new(12)),
		TankLevel: cmp.Or(f.TankLevel, tankLevel*scale.Length),
		Shortfall: cmp.Or(f.Shortfall, shortfall*scale.Pressure),
		Nodes:     cmp.Or(f.Nodes, 4),
		Hours:     cmp.Or(f.Hours, 4),
	}
}

// membership is the declining S-curve: 1 at zero, a half midway and 0 from end on.
func membership(value, end float64) float64 {
	share := min(max(value/end, 0), 1)
	if share < 0.5 {
		return 1 - 2*share*share
	}
	return 2 * (1 - share) * (1 - share)
}

// fuzzy is the lower level of Farmani, Walters and Savić (2005): operators adapt
// the pump schedule to each sample, and what is still wrong is a matter of degree.
type fuzzy struct {
	problem.Fuzzy
	sampler           *sample.Sampler
	demand, roughness []float64 // one sample, in the order of the problem's inputs
	plan              []int
	results, trial    []deficiency
}

// Fuzzy returns the mean degree of feasibility of a vector over so many samples of a seed.
func (e *Evaluator) Fuzzy(x []int, samples int64, seed uint64) (float64, error) {
	if e.problem.Spec.Uncertainty.DemandNoise != "" {
		return 0, e.problem.Spec.Errorf("uncertainty",
			"fuzzy robustness holds each demand for the whole period, so it takes no demand_noise")
	}
	if p := e.problem; e.fuzzy == nil {
		e.fuzzy = &fuzzy{
			Fuzzy: fuzzySettings(p), sampler: p.Inputs.NewSampler(p.Inputs.Packed(), 1, 0),
			demand: make([]float64, p.Inputs.Demands), roughness: make([]float64, len(p.Inputs.List)-p.Inputs.Demands),
			results: make([]deficiency, len(e.states)), trial: make([]deficiency, len(e.states)),
		}
	}
	f, total := e.fuzzy, 0.0
	f.sampler.Reset(samples, seed)
	for i := range samples {
		f.sampler.Fill(i, 1, f.demand, f.roughness)
		f.plan = append(f.plan[:0], x...)
		if err := e.solveSample(f.results, func(*preparedState) bool { return true }); err != nil {
			return 0, err
		}
		if err := e.adapt(); err != nil {
			return 0, err
		}
		total += e.degree(f.results)
	}
	return total / float64(samples), nil
}

// degree is the mean of the four memberships.
func (e *Evaluator) degree(results []deficiency) float64 {
	var tankGap, shortfall, nodes, hours float64
	for s := range results {
		r := &results[s]
		if r.violation >= unsolvedWeight {
			return 0
		}
		tankGap, shortfall, nodes = tankGap+r.tankGap, shortfall+r.shortfall, nodes+float64(r.nodes)
		if r.nodes > 0 {
			// The earlier the first deficiency, the more of the period it spoils: an hour at least.
			hours = max(hours, 1, float64(e.states[s].Duration-r.failedAt)/3600)
		}
	}
	f := e.fuzzy
	return (membership(tankGap, f.TankLevel) + membership(shortfall, f.Shortfall) +
		membership(nodes, f.Nodes) + membership(hours, f.Hours)) / 4
}

// deficiency is what is wrong with one state under one sample.
type deficiency struct {
	stateResult
	shortfall float64 // of pressure from its minimum, each node at its worst
	nodes     int     // that fall short
}

// solveSample runs the chosen states under the sample and the plan at hand.
func (e *Evaluator) solveSample(results []deficiency, chosen func(*preparedState) bool) error {
	f := e.fuzzy
	var loadCases *problem.LoadCases
	for s := range e.states {
		state, result := &e.states[s], &results[s]
		if !chosen(state) {
			continue
		}
		sim, err := e.simulatorFor(f.plan, &loadCases, state, false)
		if err != nil {
			return err
		}
		*result = (deficiency{stateResult: unsolved})
		if sim != nil {
			sim.disturb(f.demand, f.roughness)
			result.stateResult = sim.exact(state.State)
			result.count(sim)
			sim.disturb(nil, nil)
		}
		e.Solves += result.solves
	}
	return nil
}

// count adds the nodes that fell short in the last run. One that was cut off lacks all its pressure.
func (d *deficiency) count(sim *simulator) {
	set := sim.loaded.Limits
	for v := range sim.Violations(0) {
		switch v.Kind {
		case limits.MinPressure:
			d.nodes++
			d.shortfall += v.Bound - v.Value
		case limits.CutOff:
			d.nodes++
			d.shortfall += max(set.Pressure(v.Element, set.MinHead[v.Element]), set.PressurePerHead)
		}
	}
}

// adapt improves the schedule of each stage whose scheduled conditions break a
// limit, a pump and a step at a time, within the allowed number of trials.
func (e *Evaluator) adapt() error {
	p, f := e.problem, e.fuzzy
	for stage := range p.Stages {
		scheduled := func(state *preparedState) bool { return state.Stage == stage && !state.Condition.AllPumps }
		fault := func(results []deficiency) (worst deficiency) {
			for s := range results {
				if r := &results[s]; scheduled(&e.states[s]) {
					worst.violation += r.violation
					if r.nodes > 0 && worst.nodes == 0 {
						worst.nodes, worst.failedAt = r.nodes, r.failedAt
					}
					worst.overfull = worst.overfull || r.overfull
				}
			}
			return worst
		}
		slots, tried := p.Slots(f.plan, stage), map[change]bool{}
		for range *f.Adaptations {
			now := fault(f.results)
			next, found := nextChange(slots, f.plan, &now, tried)
			if now.violation == 0 || !found {
				break
			}
			before := f.plan[next.variable]
			f.plan[next.variable], tried[next] = next.running, true
			copy(f.trial, f.results)
			if err := e.solveSample(f.trial, scheduled); err != nil {
				return err
			}
			if fault(f.trial).violation < now.violation && e.degree(f.trial) >= e.degree(f.results) {
				f.results, f.trial = f.trial, f.results
			} else {
				f.plan[next.variable] = before
			}
		}
	}
	return nil
}

// change sets how many pumps run in one step of a schedule.
type change struct{ variable, running int }

// nextChange does what an operator would try next. Low pressure calls for one more
// pump, at or before the time it sets in; tanks that stay too high call for one
// fewer, late in the day; tanks that stay too low call for one more, early in it.
func nextChange(slots []problem.Slot, plan []int, fault *deficiency, tried map[change]bool) (change, bool) {
	order, by := slices.Clone(slots), 1
	switch {
	case fault.nodes > 0:
		const day = 86400
		ago := func(s problem.Slot) int64 { return (fault.failedAt%day - s.Start + day) % day }
		slices.SortStableFunc(order, func(a, b problem.Slot) int { return cmp.Compare(ago(a), ago(b)) })
	case fault.overfull:
		slices.Reverse(order)
		by = -1
	}
	for _, slot := range order {
		next := change{slot.Variable, min(plan[slot.Variable], slot.Pumps) + by}
		if next.running >= 0 && next.running <= slot.Pumps && !tried[next] {
			return next, true
		}
	}
	return change{}, false
}

// disturb multiplies the demands and roughnesses of the design at hand by a
// sample of the problem's inputs. Nil takes the sample away.
func (s *simulator) disturb(demand, roughness []float64) {
	inputs := s.problem.Inputs
	if s.inputs == nil {
		s.inputs = placeInputs(inputs, s.loaded)
	}
	factor := func(sample []float64, k int) float64 {
		if sample == nil {
			return 1
		}
		return sample[k]
	}
	for k, at := range s.inputs {
		switch {
		case at < 0:
		case k < inputs.Demands:
			s.simulation.ScaleDemand(at, factor(demand, k))
		case s.sizes != nil:
			s.simulation.SetRoughness(at, s.sizes.roughnesses[at]*factor(roughness, k-inputs.Demands))
		default:
			s.simulation.SetRoughness(at, s.loaded.Network.Links[at].Roughness*factor(roughness, k-inputs.Demands))
		}
	}
}

// placeInputs returns the junction or pipe of each input in a load case, or -1.
func placeInputs(inputs *sample.Inputs, loaded *problem.LoadCase) []int {
	places := map[sample.Quantity]map[string]int{
		sample.Demand: loaded.Network.NodeIndex(), sample.Roughness: loaded.Network.LinkIndex(),
	}
	at := make([]int, len(inputs.List))
	for k, input := range inputs.List {
		id, found := input.ID, false
		if input.Quantity == sample.Demand {
			id = cmp.Or(loaded.Taps[id], id)
		}
		if at[k], found = places[input.Quantity][id]; !found {
			at[k] = -1
		}
	}
	return at
}
