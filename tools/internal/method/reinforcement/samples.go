package reinforcement

import (
	"cmp"
	"math"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/sample"
)

// samples names the draws of the uncertain inputs that every design of a run is ranked on.
type samples struct {
	count int // a multiple of the lanes
	seed  uint64
}

// samplerOf returns the sampler of a state, or nil after an error.
func (w *worker) samplerOf(state *compiledState) *sample.Sampler {
	if state.sampler != nil {
		return state.sampler
	}
	inputs, err := w.problem.InputsOf(state.loaded)
	if !w.succeeded(err) {
		return nil
	}
	layout, err := inputs.Layout(state.loaded.Network)
	if !w.succeeded(err) {
		return nil
	}
	if state.survey, err = state.NewSurvey(len(layout.Pipes) > 0); w.succeeded(err) {
		state.sampler = inputs.NewSampler(layout, int64(w.samples.count), w.samples.seed)
	}
	return state.sampler
}

// loading returns the multipliers of a sample, counted from one, or none for zero.
func (w *worker) loading(state *compiledState, number int) (loading forecast.Loading) {
	if number == 0 || w.samplerOf(state) == nil {
		return loading
	}
	demand, roughness := state.survey.Multipliers()
	lane := (number - 1) % batch.Lanes
	state.sampler.Fill(int64(number-1-lane), batch.Lanes, demand, roughness)
	for at := lane; at < len(demand); at += batch.Lanes {
		loading.Demand = append(loading.Demand, demand[at])
	}
	for at := lane; at < len(roughness); at += batch.Lanes {
		loading.Roughness = append(loading.Roughness, roughness[at])
	}
	return loading
}

// ranking holds, by state, how each sample fares with a design. It is nil for a state that is far from failing.
type ranking [][]forecast.Worst

// survey runs the samples on a design. It returns nil if it was halted.
func (w *worker) survey(x []int) ranking {
	const pilot = 3 * batch.Lanes
	w.remember()
	ranks := make(ranking, len(w.problem.States))
	for s := range ranks {
		if w.problem.IsVoid(x, &w.problem.States[s]) {
			continue
		}
		w.makeRoom()
		state := w.stateFor(x, s)
		if state == nil || w.samplerOf(state) == nil {
			return nil
		}
		state.survey.Lay(x)
		demand, roughness := state.survey.Multipliers()
		for first := 0; first < w.samples.count; first += batch.Lanes {
			if w.halted() {
				return nil
			}
			// Over an ordinary period a tank may run empty in a sample, however far the others are from failing.
			if first == pilot && (!state.IsPeriod() || !state.loaded.Ordinary) && isFarFromFailing(ranks[s]) {
				ranks[s] = nil
				break
			}
			state.sampler.Fill(int64(first), batch.Lanes, demand, roughness)
			worst := state.survey.Run(&w.work)
			ranks[s] = append(ranks[s], worst[:]...)
		}
	}
	return ranks
}

// isFarFromFailing reports whether the least slack of some samples is more than their whole range.
func isFarFromFailing(samples []forecast.Worst) bool {
	least, most := math.Inf(1), math.Inf(-1)
	for _, sample := range samples {
		least, most = min(least, sample.Slack), max(most, sample.Slack)
	}
	return least > most-least
}

// failing returns the share of the samples that fail in the worst state. Where none does, it extrapolates their tail.
func (r ranking) failing() (share float64) {
	for _, samples := range r {
		if samples == nil {
			continue
		}
		count := 0.0
		for _, sample := range samples {
			if sample.Slack < 0 {
				count++
			}
		}
		if least, scale := tailOf(samples); count == 0 && scale > 0 {
			count = math.Exp(-least / scale)
		}
		share = max(share, count/float64(len(samples)))
	}
	return share
}

// tailOf returns the least slack of some samples, and the scale of an exponential tail through the worst few.
func tailOf(samples []forecast.Worst) (least, scale float64) {
	const few = 16
	slacks := make([]float64, len(samples))
	for i, sample := range samples {
		slacks[i] = sample.Slack
	}
	slices.Sort(slacks)
	worst := slacks[:min(few, len(slacks)-1)]
	for _, slack := range worst {
		scale += (slacks[len(worst)] - slack) / float64(len(worst))
	}
	return slacks[0], scale
}

// loadsFor returns the loads that bring the share of failing samples to what is allowed. In each state it gives up
// the worst samples, and takes a few of the worst that are left. That is the scenario approach with discarding
// (Campi and Garatti, 2011). They must keep a margin, and more if less than one sample may fail. Each bound's
// slack is shifted at random, by up to a share of the spread, so that risk can move from one to another.
func (w *worker) loadsFor(ranks ranking, allowed, margin, shift float64) []load {
	const mostNew, mostSteady, mostInPeriod = 3, 10, 6
	loads := slices.DeleteFunc(slices.Clone(w.loads), func(l load) bool { return l.Sample > 0 })
	for state, samples := range ranks {
		if samples == nil {
			continue
		}
		first, order := len(loads), w.rank(samples, shift)
		order = order[min(int(allowed*float64(len(order))), len(order)-1):]
		room := mostSteady
		if w.problem.States[state].Duration > 0 {
			room = mostInPeriod
		}
		var bounds []int // of the new loads
		for place, number := range order {
			known := slices.IndexFunc(w.loads, func(l load) bool { return l.State == state && l.Sample == number+1 })
			sample := samples[number]
			isNew := len(bounds) < mostNew && (place == 0 || sample.Slack < 0) && !slices.Contains(bounds, sample.Bound)
			switch {
			case known >= 0:
				loads = append(loads, w.loads[known])
			case isNew:
				loads, bounds = append(loads, load{State: state, Sample: number + 1}), append(bounds, sample.Bound)
			default:
				continue
			}
			if room--; room == 0 {
				break
			}
		}
		for beyond := tailMargin(samples, allowed); first < len(loads); first++ {
			loads[first].Margin = margin + beyond
		}
	}
	return loads
}

// tailMargin returns the slack that the worst of some samples must keep, if the share that may fail is less than
// one of them. It is zero as long as some fail by much, since their tail may then be that of a tank which runs
// empty.
func tailMargin(samples []forecast.Worst, allowed float64) float64 {
	const fewest = 0.02 // failures
	failures := allowed * float64(len(samples))
	if least, scale := tailOf(samples); failures < 1 && least > -scale {
		return -scale * math.Log(max(failures, fewest))
	}
	return 0
}

// rank returns the numbers of some samples, the worst first.
func (w *worker) rank(samples []forecast.Worst, shift float64) []int {
	order, shifts := make([]int, len(samples)), map[int]float64{}
	for i := range order {
		order[i] = i
	}
	slack := func(i int) float64 { return samples[i].Slack + shifts[samples[i].Bound] }
	bySlack := func(a, b int) int { return cmp.Or(cmp.Compare(slack(a), slack(b)), a-b) }
	if slices.SortFunc(order, bySlack); shift == 0 {
		return order
	}
	spread := slack(order[3*len(order)/4]) - slack(order[len(order)/4])
	for _, sample := range samples {
		if _, drawn := shifts[sample.Bound]; !drawn {
			shifts[sample.Bound] = shift * spread * (2*w.rng.Float64() - 1)
		}
	}
	slices.SortFunc(order, bySlack)
	return order
}
