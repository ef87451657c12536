// Package backup designs networks that survive the failure of any one pipe, after
// Hayelom and Ostfeld, "Network subsystems for robust design optimization of
// water distribution systems" (Water 14, 2022).
//
// Two spanning trees reach every demand by independent paths, and each is sized
// to serve it alone. The looped network that they add up to shares its flows
// otherwise, so every design is then simulated with each pipe closed in turn.
// Every value is in the units of the network.
package backup

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/internal/suggest"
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

	offers   [][]problem.Size // by link; nil for one that stays as it is
	static   []float64        // the pressure on each link when no water flows
	heads    []float64        // by node, of the sources
	friction hydraulic.Friction
	scale    inp.Scale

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
		friction: hydraulic.NewFriction(&net.Options), scale: net.Options.Scale(),
	}
	if err := d.checkElements(); err != nil {
		return nil, p.Spec.Errorf("backup", "%w", err)
	}
	if err := d.checkPaths(); err != nil {
		return nil, p.Spec.Errorf("backup", "%w", err)
	}
	if len(p.Spec.Backup.Pressures) == 0 && !slices.ContainsFunc(d.limits.MinHead, func(head float64) bool { return !math.IsInf(head, 0) }) {
		return nil, p.Spec.Errorf("limits", "backup trees need a pressure to keep: give --min-pressure, min_pressure in [limits], or pressures in [backup]")
	}
	return d, d.readLoad()
}

// checkElements refuses whatever would make the flows in a tree depend on its heads.
func (d *designer) checkElements() error {
	refuse := func(format string, args ...any) error {
		return fmt.Errorf("backup trees are plain pipes between sources and demands, but "+format, args...)
	}
	for i := range d.net.Links {
		switch link := &d.net.Links[i]; {
		case link.Kind != inp.Pipe:
			return refuse("%s is a %s", link.ID, link.Kind)
		case link.CheckValve:
			return refuse("pipe %s has a check valve", link.ID)
		case link.LeakArea > 0 || link.LeakExpansion > 0:
			return refuse("pipe %s leaks", link.ID)
		case link.Tag == AddedTag && d.offers[i] == nil:
			return fmt.Errorf("no group sizes the new pipe %s: add a [[pipes]] table with tag = %q", link.ID, AddedTag)
		}
	}
	for i := range d.net.Nodes {
		if node := &d.net.Nodes[i]; node.Emitter > 0 {
			return refuse("junction %s has an emitter", node.ID)
		}
	}
	if len(d.net.Controls)+len(d.net.Rules) > 0 {
		return refuse("the network has controls or rules")
	}
	return nil
}

// checkPaths names the weak points, and proposes links that remove them.
func (d *designer) checkPaths() error {
	var names []string
	for _, v := range d.graph.Unreached() {
		names = append(names, d.net.Nodes[v].ID)
	}
	if names != nil {
		return fmt.Errorf("no open pipe leads from a source to %s", suggest.List(names))
	}
	trusted := trustedPipes(d.problem.Spec)
	for _, weak := range d.graph.WeakPoints(trusted) {
		name := fmt.Sprintf("%s (cuts off %s", d.net.Links[weak.Link].ID, d.net.Nodes[weak.Nearest].ID)
		if weak.Demands > 1 {
			name += fmt.Sprintf(" and %d more", weak.Demands-1)
		}
		names = append(names, name+")")
	}
	if names == nil {
		return nil
	}
	var links strings.Builder
	for _, p := range d.graph.Propose(trusted) {
		fmt.Fprintf(&links, "\n  [[backup.links]]\n  from = %q\n  to = %q\n  length = %g", d.net.Nodes[p.From].ID, d.net.Nodes[p.To].ID, p.Length)
	}
	return split.UnfitError(fmt.Sprintf("some demands have only one path. The weak pipes are %s.\n"+
		"List them in trusted, set add_proposed = true, or add links such as these to the problem file:%s", suggest.List(names), &links))
}

// readLoad has the solver work out the demands and the heads of the sources, whatever their patterns.
func (d *designer) readLoad() error {
	widest := d.net.Clone()
	widest.Options.PressureDriven = false
	for i, offer := range d.offers {
		if offer != nil {
			widest.Links[i].Diameter = offer[len(offer)-1].Diameter
		}
	}
	model, err := solver.Compile(widest)
	if err != nil {
		return err
	}
	run := model.NewSimulation()
	if err := run.Solve(); err != nil {
		return err
	}
	d.heads = make([]float64, len(d.net.Nodes))
	nominal, highest := make([]float64, d.net.Junctions()), math.Inf(-1)
	for i := range d.net.Nodes {
		if i >= len(nominal) {
			d.heads[i], highest = run.Head(i), max(highest, run.Head(i))
		} else if nominal[i] = run.Delivered(i); nominal[i] < 0 {
			return d.problem.Spec.Errorf("backup", "junction %s has a negative demand, but only reservoirs and tanks feed backup trees", d.net.Nodes[i].ID)
		}
	}
	index := d.net.NodeIndex()
	for _, pipe := range d.net.Links {
		d.static = append(d.static, max(d.limits.Pressure(index[pipe.From], highest), d.limits.Pressure(index[pipe.To], highest)))
	}
	d.demands, err = newDemands(d.problem.Inputs, d.net, nominal)
	return err
}

// loss returns the head that a link loses at a flow, if laid wholly in one size.
func (d *designer) loss(link int, diameter, roughness, flow float64) float64 {
	pipe := &d.net.Links[link]
	loss, _ := d.friction.Loss(d.friction.Pipe(pipe.Length, diameter, roughness, pipe.MinorLoss), flow/d.scale.Flow)
	return loss * d.scale.Length
}

// sizes returns the ways to lay a link that carries a flow at most, and is no narrower than given.
func (d *designer) sizes(link int, flow, narrowest float64) ([]split.Size, error) {
	pipe := &d.net.Links[link]
	if d.offers[link] == nil {
		return []split.Size{{Diameter: pipe.Diameter, Roughness: pipe.Roughness, Loss: d.loss(link, pipe.Diameter, pipe.Roughness, flow)}}, nil
	}
	duty := split.Duty{Pressure: d.static[link], Narrowest: max(narrowest, split.Narrowest(&d.net.Options, flow, d.limits.MaxVelocity))}
	return split.Sizes(pipe, d.offers[link], duty, func(s problem.Size) float64 { return d.loss(link, s.Diameter, s.Roughness, flow) })
}

// brief is what a pair of trees is sized for.
type brief struct {
	trees [2]topology.Tree
	omega float64
	// allowed is the head that each tree may lose on the way to each junction, and is infinite where that is free.
	allowed   [2][]float64
	narrowest []float64 // by link
}

// newBrief holds the trees to the minimum heads. A demand that has none needs a pressure of zero.
func (d *designer) newBrief(trees [2]topology.Tree, bounds *limits.Set, omega float64) *brief {
	b := &brief{trees: trees, omega: omega, narrowest: make([]float64, len(d.net.Links))}
	for t, tree := range trees {
		b.allowed[t] = slices.Repeat([]float64{math.Inf(1)}, len(tree.Link))
		for _, v := range tree.Order {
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
func (d *designer) unserved(b *brief, lost [2][]float64) error {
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

// along adds up a loss in each junction's feed along the paths of a tree.
func along(tree *topology.Tree, loss func(junction int) float64) []float64 {
	lost := make([]float64, len(tree.Link))
	for _, v := range tree.Order {
		if lost[v] = loss(v); tree.Parent[v] != none {
			lost[v] += lost[tree.Parent[v]]
		}
	}
	return lost
}
