// Package backup designs networks that survive the failure of any one pipe, after
// Hayelom and Ostfeld, "Network subsystems for robust design optimization of
// water distribution systems" (Water 14, 2022).
//
// Two spanning trees reach every demand by independent paths, and each is sized
// to serve it alone. The looped network that they add up to shares its flows
// otherwise, so every design is then simulated with each pipe closed in turn,
// and the sizing search takes away what the loops make needless.
// Every value is in the units of the network.
package backup

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/method/backup/topology"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

const none = topology.None

// designer holds what every design of a problem shares. Threads may share it.
type designer struct {
	problem *problem.Problem
	net     *inp.Network // during an outage, with every pipe open
	graph   *topology.Graph
	limits  *limits.Set

	offers      [][]problem.Size // by link; nil for one that stays as it is
	static      []float64        // the pressure on each link when no water flows
	gains       []float64        // by link: the head that a pump adds
	outletHeads []float64        // by link: the most that a PRV lets through, and else infinite
	heads       []float64        // by node, with the widest pipes
	highest     float64          // of those
	friction    *solver.Friction

	demands
}

func newDesigner(p *problem.Problem) (*designer, error) {
	linear, err := split.NewLinear(p, "backup", outageState(p))
	if err != nil {
		return nil, err
	}
	net := linear.Network
	d := &designer{
		problem: p, net: net, graph: topology.New(net), limits: linear.Limits, offers: linear.Offers,
		friction: solver.NewFriction(&net.Options),
	}
	if err := d.checkElements(); err != nil {
		return nil, p.Spec.Errorf("backup", "%w", err)
	}
	if err := d.checkPaths(); err != nil {
		return nil, p.Spec.Errorf("backup", "%w", err)
	}
	if len(p.Spec.Backup.Pressures) == 0 &&
		!slices.ContainsFunc(d.limits.MinHead, func(head float64) bool { return !math.IsInf(head, 0) }) {
		return nil, p.Spec.Errorf("limits", "backup trees need a pressure to keep: "+
			"give --min-pressure, min_pressure in [limits], or pressures in [backup]")
	}
	return d, d.readLoad()
}

// loss returns the head that a link loses at a flow, if laid wholly in one size. An open PRV loses none.
func (d *designer) loss(link int, diameter, roughness, flow float64) float64 {
	pipe := &d.net.Links[link]
	if pipe.Kind != inp.Pipe {
		return -d.gains[link]
	}
	law := d.friction.Pipe(pipe.Length, diameter, roughness, pipe.MinorLoss)
	loss, _ := law.Loss(flow)
	return loss
}

// sizes returns the ways to lay a link that carries a flow at most, and is no narrower than given.
func (d *designer) sizes(link int, flow, narrowest float64) ([]split.Size, error) {
	pipe := &d.net.Links[link]
	if d.offers[link] == nil {
		return []split.Size{
			{
				Diameter:  pipe.Diameter,
				Roughness: pipe.Roughness,
				Loss:      d.loss(link, pipe.Diameter, pipe.Roughness, flow),
			},
		}, nil
	}
	duty := split.Duty{
		Pressure:  d.static[link],
		Narrowest: max(narrowest, split.Narrowest(&d.net.Options, flow, d.limits.MaxVelocity)),
	}
	return split.Sizes(pipe, d.offers[link], duty, func(s problem.Size) float64 {
		return d.loss(link, s.Diameter, s.Roughness, flow)
	})
}

// requirements are what a pair of trees is sized for.
type requirements struct {
	trees [2]topology.Tree
	omega float64
	// allowed is the head that each tree may lose on the way to each junction, and is infinite where that is free.
	allowed [2][]float64
	// leastLost is the head that is lost on the way to a junction at the least, if a PRV feeds it.
	leastLost [2][]float64
	narrowest []float64 // by link
}

// newRequirements holds the trees to the minimum heads. A demand that has none needs a pressure of zero.
func (d *designer) newRequirements(trees [2]topology.Tree, bounds *limits.Set, omega float64) *requirements {
	b := &requirements{trees: trees, omega: omega, narrowest: make([]float64, len(d.net.Links))}
	for t, tree := range trees {
		b.allowed[t] = slices.Repeat([]float64{math.Inf(1)}, len(tree.Link))
		b.leastLost[t] = make([]float64, len(tree.Link))
		for _, v := range tree.Order {
			b.leastLost[t][v] = d.heads[tree.Source[v]] - d.outletHeads[tree.Link[v]]
			least := bounds.MinHead[v]
			if math.IsInf(least, 0) && d.mean[v]+d.deviation[v] > 0 {
				least = bounds.Elevation[v]
			}
			b.allowed[t][v] = d.heads[tree.Source[v]] - least
		}
	}
	return b
}

// unserved names the junctions to which a tree loses more head than it may, or is nil.
func (d *designer) unserved(b *requirements, lost [2][]float64) error {
	var shortages []split.Shortage
	for v := range lost[0] {
		if head := max(lost[0][v]-b.allowed[0][v], lost[1][v]-b.allowed[1][v]); head > 0 {
			shortages = append(shortages, split.Shortage{Node: d.net.Nodes[v].ID, Head: head})
		}
	}
	if shortages == nil {
		return nil
	}
	return &split.UnservedError{Shortages: shortages, Unit: modelio.UnitsOf(&d.net.Options).Length}
}

// lostAlong adds up the loss in each junction's feed along the paths of tree t.
func (b *requirements) lostAlong(t int, loss func(junction int) float64) []float64 {
	tree := &b.trees[t]
	lost := make([]float64, len(tree.Link))
	for _, v := range tree.Order {
		lost[v] = loss(v)
		if tree.Parent[v] != none {
			lost[v] += lost[tree.Parent[v]]
		}
		lost[v] = max(lost[v], b.leastLost[t][v])
	}
	return lost
}
