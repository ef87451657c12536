package problem

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// fireCategory marks the demand that a fire adds to a junction.
const fireCategory = "fire"

// load puts a network under the loading condition of a state.
func (p *Problem) load(net *inp.Network, state *State) {
	c := state.Condition
	net.Times.Duration = max(state.Duration, state.At)
	if state.At > 0 || state.Duration < net.Times.ReportStart {
		net.Times.ReportStart = state.At
	}
	loadDemands(net, c)
	if state.IsPressureDriven() {
		net.Options.PressureDriven, net.Options.RequiredPressure = true, *c.DesiredPressure
		net.Options.MinimumPressure = valueOr(cmp.Or(c.MinPressure, p.Spec.Limits.MinPressure), 0)
	}
	if price := p.Spec.Economics.EnergyPrice; price != nil {
		net.Energy.Price = *price
	}
	for i := range net.Links {
		link := &net.Links[i]
		if link.Kind == inp.Pump && p.Spec.Economics.EnergyPrice != nil {
			link.Drive.Price = 0
		}
		if link.Kind == inp.Pump && c.AllPumps {
			link.Status, link.Setting, link.Drive.SpeedPattern = inp.Open, 1, ""
			design.Release(net, link.ID)
		}
		if link.ID == state.Outage || slices.Contains(c.Closed, Text(link.ID)) {
			design.Shut(net, link)
		}
	}
	for _, node := range net.Nodes[net.Junctions():] {
		if node.Kind == inp.Tank {
			loadTank(net, node.Storage, c)
		}
	}
}

func loadDemands(net *inp.Network, c *Condition) {
	steady := ""
	if c.IgnorePatterns || len(c.Fire) > 0 {
		steady = design.AddPattern(net, "steady", []float64{1})
	}
	for i := range net.Junctions() {
		node := &net.Nodes[i]
		scaleDemands(node, valueOr(c.DemandFactor, 1))
		for k := 0; k < len(node.Demands) && c.IgnorePatterns; k++ {
			node.Demands[k].Pattern = steady
		}
		if flow := c.Fire[node.ID]; flow > 0 {
			node.Demands = append(node.Demands, inp.Demand{Base: flow / cmp.Or(net.Options.DemandMultiplier, 1), Pattern: steady, Category: fireCategory})
		}
	}
}

func loadTank(net *inp.Network, tank *inp.Storage, c *Condition) {
	switch c.TankLevels {
	case "lowest":
		tank.InitialLevel = tank.MinLevel
	case "highest":
		tank.InitialLevel = tank.MaxLevel
	}
	if !c.UseReserve {
		return
	}
	tank.MinLevel, tank.MinVolume = 0, 0
	for _, curve := range net.Curves {
		if curve.ID == tank.VolumeCurve && len(curve.Points) > 0 {
			tank.MinLevel = curve.Points[0].X
		}
	}
}

// addTaps gives pressure-driven delivery the exceptions that EPANET's one law
// for all junctions lacks. A demand is drawn through a short, wide pipe at a
// junction of another height: a fire flow far below, so that it is always met,
// and a demand with its own desired pressure so that it is met in full there.
// The function returned moves the demands, once the limits have seen them in place.
func (p *Problem) addTaps(loaded *LoadCase, c *Condition) (move func()) {
	net := loaded.Network
	var moves []func()
	tap := func(at int, suffix string, rise float64, takes func(inp.Demand) bool) string {
		scale, site := net.Options.Scale(), net.Nodes[at]
		id := design.FreeID(site.ID+suffix, func(id string) bool {
			return slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return n.ID == id }) ||
				slices.ContainsFunc(net.Links, func(l inp.Link) bool { return l.ID == id })
		})
		position := net.Junctions()
		net.Nodes = slices.Insert(net.Nodes, position, inp.Node{ID: id, Elevation: site.Elevation + rise, Position: site.Position})
		smooth := [...]float64{inp.HazenWilliams: 150, inp.DarcyWeisbach: 0.01, inp.ChezyManning: 0.009}[net.Options.HeadLoss]
		net.Links = append(net.Links, inp.Link{ID: id, From: site.ID, To: id, Length: scale.Length, Diameter: 4 * scale.Diameter, Roughness: smooth})
		moves = append(moves, func() {
			demands := net.Nodes[at].Demands
			net.Nodes[position].Demands = slices.DeleteFunc(slices.Clone(demands), func(d inp.Demand) bool { return !takes(d) })
			net.Nodes[at].Demands = slices.DeleteFunc(demands, takes)
		})
		return id
	}
	for i := 0; net.Options.PressureDriven && i < len(net.Nodes); i++ {
		id, scale := net.Nodes[i].ID, net.Options.Scale()
		if c.Fire[id] > 0 {
			const depth = 1000 // ft
			tap(i, "_fire", -depth*scale.Length, func(d inp.Demand) bool { return d.Category == fireCategory })
		}
		if own := c.Nodes[id].DesiredPressure; own != nil && c.PressureDriven && *own != *c.DesiredPressure {
			if loaded.Taps == nil {
				loaded.Taps = map[string]string{}
			}
			loaded.Taps[id] = tap(i, "_tap", (*own-*c.DesiredPressure)*scale.Length/scale.Pressure, func(inp.Demand) bool { return true })
		}
	}
	return func() {
		for _, move := range moves {
			move()
		}
	}
}

// bound overrides a load case's limits with those of its condition.
func (p *Problem) bound(loaded *LoadCase, state *State) {
	c, set := state.Condition, loaded.Limits
	set.MaxVelocity = valueOr(c.MaxVelocity, set.MaxVelocity)
	if c.hasDesired() {
		loaded.Desired = slices.Repeat([]float64{math.Inf(-1)}, len(set.MinHead))
	}
	apply := func(node int, b Pressures) {
		if b.MinPressure != nil {
			set.MinHead[node] = set.Head(node, *b.MinPressure)
		}
		if b.MaxPressure != nil {
			set.MaxHead[node] = set.Head(node, *b.MaxPressure)
		}
		if b.DesiredPressure != nil {
			loaded.Desired[node] = set.Head(node, *b.DesiredPressure)
		}
	}
	general := c.Pressures
	if c.PressureDriven && p.Spec.Limits.MinPressure == nil {
		general.MinPressure = cmp.Or(c.MinPressure, new(0.0)) // a shortfall is priced here, not forbidden
	}
	for _, node := range set.Nodes {
		if set.Weight[node] > 0 {
			apply(node, general)
		}
	}
	if len(c.Nodes) > 0 {
		index := loaded.Network.NodeIndex()
		for id := range maps.Keys(c.Nodes) {
			if node, present := index[id]; present {
				apply(node, c.Nodes[id])
				set.Nodes = append(set.Nodes, node)
			}
		}
		slices.Sort(set.Nodes)
		set.Nodes = slices.Compact(set.Nodes)
	}
	if p.Spec.Planning.ProbabilityFloor {
		// Equation 7.7 of Marques: the likelier the stage, the nearer the floor to the desired pressure.
		for node, desired := range loaded.Desired {
			if floor := set.MinHead[node]; desired > floor && !math.IsInf(floor, 0) {
				set.MinHead[node] += state.likelihood * (desired - floor)
			}
		}
	}
}
