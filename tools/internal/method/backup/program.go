package backup

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/split"
)

// pipeSizes is the size of every pipe, for a pair of trees.
type pipeSizes struct {
	mixes []split.Mix // by link
	cost  float64
	lost  [2][]float64 // on the way to each junction in each tree, at worst
}

// pipeTerms is a link as the program sees it. Its variable is its loss at the
// higher of its two flows, and its loss in a tree is at most offset + ratio times that.
// Without minor losses, and under Hazen-Williams or Chezy-Manning, it is exactly that.
type pipeTerms struct {
	hull          split.Hull
	flow          float64
	ratio, offset [2]float64
	loss          lp.Variable
	isPlant       bool // a pump or a PRV, whose loss is its offset
}

// program is the linear program (1) that sizes both trees together, for demands raised by ω.
type program struct {
	lp.Program
	pipes     []pipeTerms
	fixedCost float64 // of the pipes that neither tree needs
}

// newProgram fails with [split.ErrNoDesign] if the program would be infeasible.
func (d *designer) newProgram(b *requirements) (*program, error) {
	if err := d.checkDirections(b); err != nil {
		return nil, err
	}
	p := &program{pipes: make([]pipeTerms, len(d.net.Links))}
	demand := d.raised(b.omega)
	flows, ceiling := make([][2]float64, len(p.pipes)), 0.0
	for t := range b.trees {
		carried := b.trees[t].Accumulate(demand)
		for _, v := range b.trees[t].Order {
			flows[b.trees[t].Link[v]][t] = carried[v]
			if demand[v] > 0 {
				ceiling = max(ceiling, b.allowed[t][v])
			}
		}
	}
	ceiling += floats.Sum(d.gains) // no pipe can lose more
	for link := range p.pipes {
		if err := d.price(&p.pipes[link], link, flows[link], b.narrowest[link], ceiling); err != nil {
			return nil, err
		}
	}
	if err := d.unserved(b, p.lost(b, func(link int) float64 { return p.pipes[link].hull[0].Loss })); err != nil {
		return nil, err
	}
	for link := range p.pipes {
		if pipe := &p.pipes[link]; pipe.flow > 0 {
			pipe.loss = pipe.hull.Add(&p.Program, ceiling)
		} else {
			p.fixedCost += pipe.hull[0].Cost
		}
	}
	for t := range b.trees {
		p.addTree(b, t)
	}
	return p, nil
}

// price fills in the terms of a link. The ratio is that of the sizes whose loss matters beside the ceiling.
func (d *designer) price(pipe *pipeTerms, link int, flows [2]float64, narrowest, ceiling float64) error {
	const matters = 0.01
	if d.net.Links[link].Kind != inp.Pipe {
		*pipe = pipeTerms{hull: split.Hull{{}}, offset: [2]float64{-d.gains[link], -d.gains[link]}, isPlant: true}
		return nil
	}
	pipe.flow = max(flows[0], flows[1])
	sizes, err := d.sizes(link, pipe.flow, narrowest)
	if err != nil {
		return err
	}
	pipe.hull = split.NewHull(sizes)
	for t, flow := range flows {
		if flow == 0 {
			continue
		}
		if flow == pipe.flow {
			pipe.ratio[t] = 1
			continue
		}
		for i, size := range slices.Backward(pipe.hull) {
			loss := d.loss(link, size.Diameter, size.Roughness, flow)
			if size.Loss > matters*ceiling || i == len(pipe.hull)-1 {
				pipe.ratio[t] = max(pipe.ratio[t], loss/size.Loss)
			}
			pipe.offset[t] = max(pipe.offset[t], loss-pipe.ratio[t]*size.Loss)
		}
	}
	return nil
}

// addTree bounds the head lost to each junction. Where no water flows, that is the loss to its parent.
func (p *program) addTree(b *requirements, t int) {
	tree := &b.trees[t]
	lost := slices.Repeat([]lp.Variable{none}, len(tree.Link))
	for _, v := range tree.Order {
		if tree.Parent[v] != none {
			lost[v] = lost[tree.Parent[v]]
		}
		if pipe := &p.pipes[tree.Link[v]]; pipe.ratio[t] > 0 || pipe.isPlant {
			terms := []lp.Term{p.Variable(0).Times(1), pipe.loss.Times(-pipe.ratio[t])}
			if lost[v] != none {
				terms = append(terms, lost[v].Times(-1))
			}
			lost[v] = terms[0].Variable
			p.AtLeast(pipe.offset[t], terms...)
			if least := b.leastLost[t][v]; !math.IsInf(least, 0) {
				p.AtLeast(least, lost[v].Times(1))
			}
		}
		if lost[v] != none && !math.IsInf(b.allowed[t][v], 0) {
			p.AtMost(b.allowed[t][v], lost[v].Times(1))
		}
	}
}

// lost returns the head lost to each junction, given the variable of each link.
func (p *program) lost(b *requirements, loss func(link int) float64) (lost [2][]float64) {
	for t := range b.trees {
		lost[t] = b.lostAlong(t, func(v int) float64 {
			link := b.trees[t].Link[v]
			return p.pipes[link].offset[t] + p.pipes[link].ratio[t]*loss(link)
		})
	}
	return lost
}

// sizeLinearly solves the uncorrelated robust counterpart (9).
func (d *designer) sizeLinearly(ctx context.Context, b *requirements) (*pipeSizes, error) {
	p, err := d.newProgram(b)
	if err != nil {
		return nil, err
	}
	solution, err := p.Solve(ctx)
	if err != nil {
		return nil, err
	}
	l := &pipeSizes{mixes: make([]split.Mix, len(p.pipes)), cost: solution.Cost + p.fixedCost}
	for link, pipe := range p.pipes {
		l.mixes[link] = split.Whole(pipe.hull[0])
		if pipe.flow > 0 {
			l.mixes[link] = pipe.hull.Mix(solution.Values[pipe.loss])
		}
	}
	l.lost = p.lost(b, func(link int) float64 { return l.mixes[link].Loss() })
	return l, nil
}

// decisions lays the pipes, each with its wide part upstream in the first tree that uses it.
func (d *designer) decisions(b *requirements, l *pipeSizes) (decisions []design.Decision) {
	mixes, upstream := slices.Clone(l.mixes), make([]string, len(l.mixes))
	for _, tree := range slices.Backward(b.trees[:]) {
		for _, v := range tree.Order {
			upstream[tree.Link[v]] = d.net.Nodes[d.graph.NodeAcross(tree.Link[v], v)].ID
		}
	}
	for _, run := range d.runs(b) {
		stretches := make([]split.Stretch, len(run))
		for i, link := range run {
			stretches[i] = split.Stretch{Mix: &mixes[link], Pipe: &d.net.Links[link]}
		}
		split.MoveWideParts(stretches)
	}
	for link, mix := range mixes {
		if d.offers[link] != nil {
			decisions = append(decisions, mix.Decision(&d.net.Links[link], upstream[link]))
		}
	}
	return decisions
}

// runs returns the series of pipes that meet at junctions with no demand, no limit and no third pipe.
func (d *designer) runs(b *requirements) (runs [][]int) {
	passes := func(v int) bool {
		if v >= len(d.mean) || !math.IsInf(b.allowed[0][v], 0) {
			return false
		}
		links := d.graph.LinksAt(v)
		return len(links) == 2 && d.net.Links[links[0]].Kind == inp.Pipe && d.net.Links[links[1]].Kind == inp.Pipe
	}
	taken := make([]bool, len(d.net.Links))
	var extend func(run []int, v int) []int
	extend = func(run []int, v int) []int {
		if passes(v) {
			for _, link := range d.graph.LinksAt(v) {
				if !taken[link] {
					taken[link] = true
					run = extend(append(run, link), d.graph.NodeAcross(link, v))
				}
			}
		}
		return run
	}
	for _, v := range b.trees[0].Order {
		if run := extend(nil, v); run != nil {
			runs = append(runs, run)
		}
	}
	return runs
}
