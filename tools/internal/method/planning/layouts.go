package planning

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// layouts proposes rough designs that differ in the sites of their tanks and in the mains that feed them.
// An annealing seldom changes either, since each pays only once the rest has been fitted to it.
type layouts struct {
	problem *problem.Problem
	tanks   []problem.NewTank
	network graph.Graph[int]
	sizing  map[int]int // the variable of each link that has one
	ranked  [][]int     // the sites of each tank, the likeliest first
	rng     *rand.Rand
}

func newLayouts(p *problem.Problem, seed uint64) *layouts {
	l := &layouts{problem: p, tanks: p.NewTanks(), sizing: map[int]int{}, rng: rand.New(rand.NewPCG(seed, 0))}
	nodes := p.Base.NodeIndex()
	var from, to []int
	for _, link := range p.Base.Links {
		from, to = append(from, nodes[link.From]), append(to, nodes[link.To])
	}
	l.network = graph.New(len(p.Base.Nodes), from, to, nil)
	for i := range p.Variables {
		if v := &p.Variables[i]; v.IsPipe() && v.Stage == 0 {
			l.sizing[v.Link] = i
		}
	}
	return l
}

// bare returns the network as it is, with modest sizes for the pipes that must be laid.
func (l *layouts) bare() []int {
	x := l.problem.InitialGuess()
	for i := range x {
		switch v := &l.problem.Variables[i]; {
		case v.Role == problem.Building:
			x[i] = v.Present
		case v.IsPipe():
			if x[i] = slices.IndexFunc(v.Options, isLeftAlone); x[i] < 0 {
				x[i] = v.Count / 3
			}
		}
	}
	return x
}

// rankSites orders the sites of each tank by their lowest pressure in a design that has lost its new tanks.
func (l *layouts) rankSites(x []int) error {
	p, x := l.problem, slices.Clone(x)
	for _, t := range l.tanks {
		x[t.Volume] = 0
	}
	pressures, err := evaluate.LowestPressures(p, p.Decisions(x))
	l.ranked = l.ranked[:0]
	for _, t := range l.tanks {
		pressure := func(site int) float64 {
			if lowest, known := pressures[p.Stages[0].Name][p.Base.Nodes[t.Nodes[site]].ID]; known {
				return lowest
			}
			return math.Inf(1)
		}
		sites := l.rng.Perm(len(t.Nodes))
		slices.SortStableFunc(sites, func(a, b int) int { return cmp.Compare(pressure(a), pressure(b)) })
		l.ranked = append(l.ranked, sites)
	}
	return err
}

// drawSite returns a site for a tank, with a chance that falls roughly as one over its rank.
func (l *layouts) drawSite(tank int) int {
	sites := l.ranked[tank]
	return sites[int(2*math.Pow(float64(len(sites)+2)/2, l.rng.Float64()))-2]
}

// fresh returns so many bare designs, each with the largest tanks and with one large main to one of them.
// An annealing builds up from there, and so keeps to few large works, which economies of scale favour.
func (l *layouts) fresh(count int, otherPlant bool) (designs [][]int, err error) {
	variables, bare := l.problem.Variables, l.bare()
	if err := l.rankSites(bare); err != nil {
		return nil, err
	}
	for range count {
		x := slices.Clone(bare)
		for i := range x {
			if otherPlant && variables[i].Role == problem.Building {
				x[i] = l.rng.IntN(variables[i].Count)
			}
		}
		for k, t := range l.tanks {
			floors := variables[t.Elevation].Count
			x[t.Site], x[t.Elevation] = l.drawSite(k), (floors+2)/4+l.rng.IntN(max(1, floors/2))
			x[t.Volume], x[t.Riser] = variables[t.Volume].Count-1, variables[t.Riser].Count/2
		}
		l.layMain(x)
		designs = append(designs, x)
	}
	return designs, nil
}

// layMain gives one of the largest sizes to the pipes from a reservoir to one of a design's new tanks.
func (l *layouts) layMain(x []int) {
	fed, belowLargest := l.tanks[l.rng.IntN(len(l.tanks))], l.rng.Float64()/4
	for _, link := range l.routeFromSource(fed.Nodes[x[fed.Site]]) {
		if v, isSized := l.sizing[link]; isSized {
			count := l.problem.Variables[v].Count
			x[v] = count - 1 - int(belowLargest*float64(count))
		}
	}
}

// refitted returns so many designs with the plant and the operation of the first few known layouts, in turn. Half keep
// their pipes, and half take those of any known design. Each loses some works, for an annealing to replace by others.
func (l *layouts) refitted(known [][]int, count int) (designs [][]int) {
	const leading, mostDropped = 3, 0.5 // layouts, and the share of the works
	var leaders [][]int
	for _, x := range known {
		isAlike := func(other []int) bool { return slices.Equal(l.sitesOf(other), l.sitesOf(x)) }
		if len(leaders) < leading && !slices.ContainsFunc(leaders, isAlike) {
			leaders = append(leaders, x)
		}
	}
	bare := l.bare()
	for k := range count {
		donor, dropped := leaders[k/2%len(leaders)], l.rng.Float64()*mostDropped
		x := slices.Clone(donor)
		if k%2 == 1 {
			donor = search.Pick(known, l.rng)
		}
		for i := range x {
			if !l.problem.Variables[i].IsPipe() {
				continue
			}
			if x[i] = donor[i]; l.rng.Float64() < dropped {
				x[i] = bare[i]
			}
		}
		designs = append(designs, x)
	}
	return designs
}

func isLeftAlone(o problem.Option) bool { return o.Action == design.Leave }

// routeFromSource returns the links of the shortest route from a reservoir to a node, by randomly disturbed lengths.
// It is empty if there is none.
func (l *layouts) routeFromSource(node int) (route []int) {
	const disturbance = 0.3 // the standard deviation of a length's logarithm
	net := l.problem.Base
	lengths := make([]float64, len(net.Links))
	for k := range lengths {
		lengths[k] = net.Links[k].Length * math.Exp(disturbance*l.rng.NormFloat64())
	}
	distance, via := slices.Repeat([]float64{math.Inf(1)}, len(net.Nodes)), slices.Repeat([]int{-1}, len(net.Nodes))
	var sources []int
	for i := range net.Nodes {
		if net.Nodes[i].Kind == inp.Reservoir {
			sources, distance[i] = append(sources, i), 0
		}
	}
	l.network.Spread(sources, func(link, from, to int) bool {
		isShorter := distance[from]+lengths[link] < distance[to]
		if isShorter {
			distance[to], via[to] = distance[from]+lengths[link], link
		}
		return isShorter
	})
	for ; via[node] >= 0; node = l.network.Across(via[node], node) {
		route = append(route, via[node])
	}
	return route
}

// moved returns a design with one or two of its tanks moved, to up to so many other layouts.
// Each layout is given at several elevations, since the right ones depend on the sites.
func (l *layouts) moved(x []int, count int) (designs [][]int, err error) {
	const drawsEach, elevationsEach = 10, 16
	if err := l.rankSites(x); err != nil {
		return nil, err
	}
	variables, seen := l.problem.Variables, [][]int{l.sitesOf(x)}
	for draw := 0; draw < drawsEach*count && len(seen) <= count; draw++ {
		y, moving := slices.Clone(x), l.rng.Perm(len(l.tanks))[:1+l.rng.IntN(min(2, len(l.tanks)))]
		for _, k := range moving {
			t := l.tanks[k]
			y[t.Site], y[t.Volume] = l.drawSite(k), cmp.Or(y[t.Volume], variables[t.Volume].Count/2)
		}
		sites := l.sitesOf(y)
		if slices.ContainsFunc(seen, func(other []int) bool { return slices.Equal(other, sites) }) {
			continue
		}
		seen = append(seen, sites)
		for range elevationsEach {
			designs = append(designs, slices.Clone(y))
			for _, k := range moving {
				floor := l.tanks[k].Elevation
				y[floor] = l.rng.IntN(variables[floor].Count)
			}
		}
	}
	return designs, nil
}

// sitesOf returns the nodes at which a design builds tanks, in rising order.
func (l *layouts) sitesOf(x []int) (nodes []int) {
	for _, t := range l.tanks {
		if x[t.Volume] > 0 {
			nodes = append(nodes, t.Nodes[x[t.Site]])
		}
	}
	slices.Sort(nodes)
	return nodes
}
