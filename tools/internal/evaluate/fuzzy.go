package evaluate

import (
	"cmp"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
)

// fuzzySettings fills in what a problem leaves unsaid.
func fuzzySettings(p *problem.Problem) problem.Fuzzy {
	f, scale := p.Spec.Fuzzy, p.Base.Options.Scale()
	const tankLevel, shortfall = 5, 25 // ft
	return problem.Fuzzy{
		SearchSamples: cmp.Or(f.SearchSamples, 10), Adaptations: cmp.Or(f.Adaptations, new(12)),
		TankLevel: cmp.Or(f.TankLevel, tankLevel*scale.Length), Shortfall: cmp.Or(f.Shortfall, shortfall*scale.Pressure),
		Nodes: cmp.Or(f.Nodes, 4), Hours: cmp.Or(f.Hours, 4),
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
	readings, trial   []reading
}

// Fuzzy returns the mean degree of feasibility of a vector over so many samples of a seed.
func (e *Evaluator) Fuzzy(x []int, samples int64, seed uint64) (float64, error) {
	if p := e.problem; e.fuzzy == nil {
		e.fuzzy = &fuzzy{
			Fuzzy: fuzzySettings(p), sampler: p.Inputs.NewSampler(p.Inputs.Packed(), 1, 0),
			demand: make([]float64, p.Inputs.Demands), roughness: make([]float64, len(p.Inputs.List)-p.Inputs.Demands),
			readings: make([]reading, len(e.states)), trial: make([]reading, len(e.states)),
		}
	}
	f, total := e.fuzzy, 0.0
	f.sampler.Reset(samples, seed)
	for i := range samples {
		f.sampler.Fill(i, 1, f.demand, f.roughness)
		f.plan = append(f.plan[:0], x...)
		if err := e.readSample(f.readings, func(*stateWork) bool { return true }); err != nil {
			return 0, err
		}
		if err := e.adapt(); err != nil {
			return 0, err
		}
		total += e.degree(f.readings)
	}
	return total / float64(samples), nil
}

// degree is the mean of the four memberships.
func (e *Evaluator) degree(readings []reading) float64 {
	var tankGap, shortfall, nodes, hours float64
	for s := range readings {
		r := &readings[s]
		if r.violation >= unsolvedWeight {
			return 0
		}
		tankGap, shortfall, nodes = tankGap+r.tankGap, shortfall+r.shortfall, nodes+float64(r.deficient)
		if r.deficient > 0 {
			// The earlier the first deficiency, the more of the period it spoils: an hour at least.
			hours = max(hours, 1, float64(e.states[s].Duration-r.firstAt)/3600)
		}
	}
	f := e.fuzzy
	return (membership(tankGap, f.TankLevel) + membership(shortfall, f.Shortfall) + membership(nodes, f.Nodes) + membership(hours, f.Hours)) / 4
}

// readSample runs the chosen states under the sample and the plan at hand.
func (e *Evaluator) readSample(readings []reading, chosen func(*stateWork) bool) error {
	f := e.fuzzy
	for s := range e.states {
		if state := &e.states[s]; chosen(state) {
			bench, err := e.benchFor(f.plan, state)
			if err != nil {
				return err
			}
			bench.disturb(f.demand, f.roughness)
			readings[s] = e.run(bench, state)
			bench.disturb(nil, nil)
		}
	}
	return nil
}

// adapt improves the schedule of each stage whose scheduled conditions break a
// limit, a pump and a step at a time, within the allowed number of trials.
func (e *Evaluator) adapt() error {
	p, f := e.problem, e.fuzzy
	for stage := range p.Stages {
		scheduled := func(state *stateWork) bool { return state.Stage == stage && !state.Condition.AllPumps }
		trouble := func(readings []reading) (worst reading) {
			for s := range readings {
				if r := &readings[s]; scheduled(&e.states[s]) {
					if worst.violation += r.violation; r.deficient > 0 && worst.deficient == 0 {
						worst.deficient, worst.firstAt = r.deficient, r.firstAt
					}
					worst.overfull = worst.overfull || r.overfull
				}
			}
			return worst
		}
		slots, tried := p.Slots(f.plan, stage), map[change]bool{}
		for range *f.Adaptations {
			now := trouble(f.readings)
			next, found := nextChange(slots, f.plan, &now, tried)
			if now.violation == 0 || !found {
				break
			}
			before := f.plan[next.variable]
			f.plan[next.variable], tried[next] = next.running, true
			copy(f.trial, f.readings)
			if err := e.readSample(f.trial, scheduled); err != nil {
				return err
			}
			if trouble(f.trial).violation < now.violation && e.degree(f.trial) >= e.degree(f.readings) {
				f.readings, f.trial = f.trial, f.readings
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
func nextChange(slots []problem.Slot, plan []int, trouble *reading, tried map[change]bool) (change, bool) {
	order, by := slices.Clone(slots), 1
	switch {
	case trouble.deficient > 0:
		const day = 86400
		ago := func(s problem.Slot) int64 { return (trouble.firstAt%day - s.Start + day) % day }
		slices.SortStableFunc(order, func(a, b problem.Slot) int { return cmp.Compare(ago(a), ago(b)) })
	case trouble.overfull:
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

// disturb multiplies the demands and roughnesses of the design on the bench by a
// sample of the problem's inputs. Nil takes the sample away.
func (b *bench) disturb(demand, roughness []float64) {
	inputs := b.rig.problem.Inputs
	if b.uncertain == nil {
		b.uncertain = placeInputs(inputs, b.scene)
	}
	for k, at := range b.uncertain {
		factor := 1.0
		switch {
		case at < 0:
		case k < inputs.Demands:
			if demand != nil {
				factor = demand[k]
			}
			b.engine.DemandScale[at] = factor
		default:
			if roughness != nil {
				factor = roughness[k-inputs.Demands]
			}
			b.engine.SetRoughness(at, b.roughnesses[at]*factor)
		}
	}
}

// placeInputs returns the junction or pipe of each input in a scene, or -1.
func placeInputs(inputs *sample.Inputs, scene *problem.LoadCase) []int {
	places := map[sample.Quantity]map[string]int{sample.Demand: scene.Network.NodeIndex(), sample.Roughness: scene.Network.LinkIndex()}
	at := make([]int, len(inputs.List))
	for k, input := range inputs.List {
		id, found := input.ID, false
		if input.Quantity == sample.Demand {
			id = cmp.Or(scene.Taps[id], id)
		}
		if at[k], found = places[input.Quantity][id]; !found {
			at[k] = -1
		}
	}
	return at
}
