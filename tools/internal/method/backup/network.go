package backup

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/solver"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/problem"
)

// otherWay ends each message about a network that trees cannot model.
const otherWay = "The default search takes any network: leave out [backup] and its flags, " +
	"and give a [[conditions]] table with each_pipe_closed = true"

// checkElements refuses whatever would make the flows in a tree depend on its heads.
func (d *designer) checkElements() error {
	refuse := func(format string, args ...any) error {
		return fmt.Errorf("backup trees are made of pipes, pumps and PRVs, but %s.\n%s",
			fmt.Sprintf(format, args...), otherWay)
	}
	for i := range d.net.Links {
		switch link := &d.net.Links[i]; {
		case link.Kind != inp.Pipe && link.Kind != inp.Pump && link.Kind != inp.PRV:
			return refuse("%s is a %s", link.ID, link.Kind)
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
		from, to := d.net.Nodes[p.From].ID, d.net.Nodes[p.To].ID
		fmt.Fprintf(&links, "\n  [[backup.links]]\n  from = %q\n  to = %q\n  length = %g", from, to, p.Length)
	}
	return split.UnfitError(fmt.Sprintf("some demands have only one path. The weak pipes are %s.\n"+
		"List them in trusted, set add_proposed = true, or add links such as these to the problem file:%s",
		suggest.List(names), &links))
}

// readLoad solves the network with its widest pipes. That gives the demands and the heads of
// the sources whatever their patterns, and the head of each pump for which the problem states none.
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
	nominal := make([]float64, d.net.Junctions())
	d.heads, d.highest = make([]float64, len(d.net.Nodes)), math.Inf(-1)
	for i := range d.net.Nodes {
		d.heads[i] = run.Head(i)
		d.highest = max(d.highest, d.heads[i])
	}
	for i := range nominal {
		nominal[i] = run.Delivered(i)
		if nominal[i] < 0 {
			return d.problem.Spec.Errorf("backup", "junction %s has a negative demand, "+
				"but only reservoirs and tanks feed backup trees.\n%s", d.net.Nodes[i].ID, otherWay)
		}
	}
	index := d.net.NodeIndex()
	d.gains, d.outletHeads = make([]float64, len(d.net.Links)), slices.Repeat([]float64{math.Inf(1)}, len(d.net.Links))
	for k := range d.net.Links {
		link := &d.net.Links[k]
		from, to := index[link.From], index[link.To]
		d.static = append(d.static, max(d.limits.Pressure(from, d.highest), d.limits.Pressure(to, d.highest)))
		switch {
		case link.Kind == inp.Pump:
			d.gains[k] = max(0, -run.HeadLoss(k))
		case link.Kind == inp.PRV && link.Status != inp.Open:
			d.outletHeads[k] = d.limits.Head(to, link.Setting)
		}
	}
	if err := d.readPumpHeads(d.problem.Spec); err != nil {
		return err
	}
	d.demands, err = newDemands(d.problem.Inputs, d.net, nominal)
	return err
}

func (d *designer) readPumpHeads(spec *problem.Spec) error {
	index := d.net.LinkIndex()
	for _, id := range slices.Sorted(maps.Keys(spec.Backup.PumpHeads)) {
		link, found := index[id]
		if !found || d.net.Links[link].Kind != inp.Pump {
			return spec.Errorf("backup.pump_heads", "the network has no pump %q", id)
		}
		d.gains[link] = spec.Backup.PumpHeads[id]
	}
	return nil
}

// checkDirections refuses trees that send water backwards through a pump, a PRV or a check valve.
func (d *designer) checkDirections(r *requirements) error {
	for _, tree := range r.trees {
		for _, v := range tree.Order {
			link := &d.net.Links[tree.Link[v]]
			if (link.Kind != inp.Pipe || link.CheckValve) && link.To != d.net.Nodes[v].ID {
				return split.UnfitError(fmt.Sprintf(
					"no pair of trees was found that respects the direction of %s %s.\n%s",
					link.Kind, link.ID, otherWay))
			}
		}
	}
	return nil
}
