package evaluate

import (
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/problem"
)

// tooClose is the distance from a bound, in feet, within which the vector kernels cannot tell on which side a design lies.
const tooClose = 0.01

// lanes solves a block of designs of one sketch at once.
type lanes struct {
	*layout
	*judge
	block    *batch.Block
	compiled []float64 // the roughness that the block's multipliers apply to
	now      instant
	// Of a station that only lifts: the head that the sketch gives it, and all the demand.
	lifted, drawn float64
}

// onLanes returns, for each state, whether the vector kernels can solve its designs.
func onLanes(p *problem.Problem) []bool {
	fit := make([]bool, len(p.States))
	for i := range p.States {
		fit[i] = (p.OnlyPipes() || p.OnlyLifts()) && isSnapshot(p, &p.States[i]) && p.States[i].Condition.Hours == 0
	}
	if slices.Contains(fit, true) {
		if model, err := batch.Compile(p.Network, batch.Options{VaryDiameters: true}); err != nil || model.Obstacle() != "" {
			clear(fit)
		}
	}
	return fit
}

func newLanes(p *problem.Problem, x []int, state *problem.State) (*lanes, error) {
	scene, err := p.Superstructure(x, inService(state))
	if err != nil {
		return nil, err
	}
	net := scene.Network
	l := &lanes{layout: newLayout(p, net, state), judge: newJudge(p, scene)}
	l.now = instant{head: make([]float64, len(net.Nodes)), flow: make([]float64, len(net.Links))}
	for i := range net.Links {
		l.compiled = append(l.compiled, net.Links[i].Roughness)
	}
	if !p.OnlyPipes() {
		l.lifted = net.Nodes[len(net.Nodes)-1].Elevation - p.Base.Nodes[len(p.Base.Nodes)-1].Elevation
		for _, node := range net.Nodes {
			l.drawn += scene.Drawn(node.Demands, 0)
		}
	}
	options := batch.Options{VaryDiameters: true, VaryRoughness: l.changesRoughness(l.compiled), Flows: l.needsFlows()}
	model, err := batch.Compile(net, options)
	if err != nil {
		return nil, err
	}
	l.block = model.NewBlock()
	return l, nil
}

// solve sets a design in each lane, with a state's outage, and solves them.
func (l *lanes) solve(vectors [][]int, state *problem.State) batch.Outcome {
	b := l.block
	for lane, x := range vectors {
		l.size(x)
		for _, link := range l.varies {
			b.Diameter[link*batch.Lanes+lane] = l.diameters[link]
		}
		for i := 0; i < len(l.varies) && b.Roughness != nil; i++ {
			link := l.varies[i]
			b.Roughness[link*batch.Lanes+lane] = l.roughnesses[link] / l.compiled[link]
		}
	}
	if outage := l.outage(state); outage >= 0 {
		clear(b.Diameter[outage*batch.Lanes:][:batch.Lanes])
	}
	return b.Solve(len(vectors))
}

// restore puts a state's pipe back in service.
func (l *lanes) restore(state *problem.State) {
	for lane, outage := 0, l.outage(state); lane < batch.Lanes && outage >= 0; lane++ {
		l.block.Diameter[outage*batch.Lanes+lane] = l.diameters[outage]
	}
}

// read judges one solved lane.
func (l *lanes) read(lane int, x []int, state *problem.State) reading {
	l.begin()
	l.solves = 1
	for node := range l.now.head {
		l.now.head[node] = l.block.Head[node*batch.Lanes+lane] - l.lifted
	}
	if len(l.problem.Spec.Stations) > 0 {
		l.lift(x, state)
	}
	for link := 0; link < len(l.laid) && l.block.Flow != nil; link++ {
		if l.now.flow[link] = l.block.Flow[link*batch.Lanes+lane]; l.isPipe[link] {
			l.laid[link] = l.block.Diameter[link*batch.Lanes+lane]
		}
	}
	l.see(&l.now, 1)
	return l.end()
}

// readOnLanes reads a state for the vectors at the given positions. It returns
// the positions that it leaves to the general solver.
func (e *Evaluator) readOnLanes(vectors [][]int, positions []int, s int) (left []int, err error) {
	state := &e.states[s]
	if state.lanes == nil {
		e.makeRoom()
		if state.lanes, err = newLanes(e.problem, vectors[0], state.State); err != nil {
			return nil, err
		}
	}
	l, near := state.lanes, tooClose*e.problem.Base.Options.Scale().Length
	var block [batch.Lanes][]int
	for part := range slices.Chunk(positions, batch.Lanes) {
		for lane, i := range part {
			block[lane] = vectors[i]
		}
		outcome := l.solve(block[:len(part)], state.State)
		e.Solves += int64(len(part))
		for lane, i := range part {
			r := &e.readings[i][s]
			if *r = l.read(lane, vectors[i], state.State); (outcome.Unconverged|outcome.CutOff)>>lane&1 != 0 || r.margin < near && r.violation < 1 && !state.IsEstimate() || l.drawn < 0 {
				left = append(left, i)
			} else if r.pressure > 0 && e.problem.Spec.Constraints.MaxPressureViolation != nil {
				r.pressure += near // so that the ceiling holds in the exact solution too
			}
		}
		l.restore(state.State)
	}
	return left, nil
}
