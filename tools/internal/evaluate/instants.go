package evaluate

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// laneError is the distance from a bound, in feet,
// within which the vector kernels cannot tell on which side a design lies.
const laneError = 0.01

// instants solves a block of designs at once, in a state that is one demand-driven instant.
type instants struct {
	*assessor
	sizes *pipeSizes
	block *batch.Block
	step  limits.Step
	lift  *uniformLift // nil without a station
}

// suitsLanes reports whether the vector lanes give all that some measures read, and closely enough.
func suitsLanes(metered []problem.Measure) bool {
	return !slices.ContainsFunc(metered, func(m problem.Measure) bool {
		allowedFor := m.Name == problem.PressureViolation || m.Name == problem.DemandViolation
		return m.Reads != measure.Heads && m.Reads != measure.Flows || m.Bound != nil && !allowedFor
	})
}

// onLanes returns, for each state, whether it is an instant whose designs the vector kernels can solve.
func onLanes(p *problem.Problem) []bool {
	fit, suited := make([]bool, len(p.States)), (p.OnlyPipes() || p.OnlyLifts()) && suitsLanes(meteredOf(p))
	for i := range p.States {
		fit[i] = suited && isSnapshot(p, &p.States[i]) && !p.States[i].PaysForEnergy()
	}
	if slices.Contains(fit, true) {
		model, err := batch.Compile(p.Network, batch.Options{VaryDiameters: true})
		if err != nil || model.Obstacle() != "" {
			clear(fit)
		}
	}
	return fit
}

func newInstants(p *problem.Problem, x []int, state *problem.State, metered []problem.Measure) (*instants, error) {
	loaded, sizes, err := superstructure(p, x, state)
	if err != nil {
		return nil, err
	}
	net := loaded.Network
	b := &instants{sizes: sizes}
	if p.OnlyPipes() {
		dropUnreachableMaxima(loaded)
	} else {
		b.lift = newUniformLift(p, loaded)
	}
	b.assessor = newAssessor(p, loaded, state, metered, batch.Lanes)
	for lane := range b.runs {
		b.runs[lane].monitors = nil // the one station has its duty from the lift
	}
	options := batch.Options{VaryDiameters: true, VaryRoughness: sizes.changesRoughness(net), Flows: b.readsSizes()}
	model, err := batch.Compile(net, options)
	if err != nil {
		return nil, err
	}
	b.block = model.NewBlock()
	b.step = limits.Step{Time: make([]int64, batch.Lanes), Head: b.block.Head, Flow: b.block.Flow}
	if b.lift != nil {
		b.step.Head = make([]float64, len(b.block.Head))
	}
	return b, nil
}

// dropUnreachableMaxima lifts the maximum heads that gravity cannot exceed. Published
// limits often equal the highest source, and would otherwise always be too near to call.
func dropUnreachableMaxima(loaded *problem.LoadCase) {
	net, highest := loaded.Network, math.Inf(-1)
	for _, node := range net.Nodes {
		switch {
		case node.Kind == inp.Tank, node.HeadPattern != "", node.Emitter > 0,
			slices.ContainsFunc(node.Demands, func(d inp.Demand) bool { return d.Base < 0 }):
			return
		case node.Kind == inp.Reservoir:
			highest = max(highest, node.Elevation)
		}
	}
	reverses := func(p inp.Pattern) bool { return slices.ContainsFunc(p.Factors, math.Signbit) }
	if slices.ContainsFunc(net.Links, func(l inp.Link) bool { return l.Kind != inp.Pipe }) ||
		slices.ContainsFunc(net.Patterns, reverses) {
		return
	}
	for node, head := range loaded.Limits.MaxHead {
		if !limits.Below(head, highest) {
			loaded.Limits.MaxHead[node] = math.Inf(1)
		}
	}
}

// set puts a design in a lane, with a state's outage.
func (b *instants) set(lane int, x []int, state *problem.State) {
	sizes, block := b.sizes, b.block
	sizes.size(x, state)
	for _, link := range sizes.changed {
		block.Diameter[link*batch.Lanes+lane] = sizes.diameters[link]
	}
	for i := 0; i < len(sizes.changed) && block.Roughness != nil; i++ {
		link := sizes.changed[i]
		block.Roughness[link*batch.Lanes+lane] = sizes.roughnesses[link] / b.loaded.Network.Links[link].Roughness
	}
	for i := 0; i < len(sizes.changed) && block.Flow != nil; i++ {
		b.setDiameter(sizes.changed[i], lane, sizes.diameters[sizes.changed[i]])
	}
}

func (b *instants) judge(vectors [][]int, state *problem.State, results []*stateResult) (doubtful uint64, _ error) {
	for lane, x := range vectors {
		b.set(lane, x, state)
	}
	outcome := b.block.Solve(len(vectors))
	b.step.Lanes = 1<<len(vectors) - 1
	b.begin(b.step.Lanes)
	if b.lift != nil {
		for lane, x := range vectors {
			b.lift.apply(b.step.Head, b.block.Head, lane, x, state, &b.runs[lane].stateResult)
		}
	}
	doubtful = outcome.Unconverged | outcome.CutOff
	if b.lift != nil && b.lift.drawn < 0 {
		doubtful = b.step.Lanes
	}
	b.step.Lanes &^= doubtful
	b.see(&b.step, nil)
	near := laneError * b.loaded.Network.Options.Scale().Length
	for lane := range limits.Each(b.step.Lanes) {
		*results[lane] = *b.end(lane)
		results[lane].solves = 1
		if results[lane].violation < 1 && !state.IsEstimate() && b.Margin(lane) < near {
			doubtful |= 1 << lane
		}
	}
	if link := b.sizes.outage; link >= 0 {
		for lane := range batch.Lanes {
			b.block.Diameter[link*batch.Lanes+lane] = b.sizes.baseDiameters[link]
			b.setDiameter(link, lane, b.sizes.baseDiameters[link])
		}
	}
	return doubtful, nil
}
