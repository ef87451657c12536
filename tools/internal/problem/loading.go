package problem

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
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
	loadDemands(net, state)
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

// fireAt returns the flow that a state draws for fires at a junction.
func (s *State) fireAt(id string) float64 {
	if id == s.Hydrant {
		return s.Condition.Fire[id] + s.fireFlow
	}
	return s.Condition.Fire[id]
}

func loadDemands(net *inp.Network, state *State) {
	c, steady := state.Condition, ""
	if c.IgnorePatterns || len(c.Fire) > 0 || state.Hydrant != "" {
		steady = design.AddPattern(net, "steady", []float64{1})
	}
	factor, idle := valueOr(c.DemandFactor, 1), ""
	if factor == 0 { // a customer who draws nothing still has limits
		factor, idle = 1, design.AddPattern(net, "idle", []float64{0})
	}
	for i := range net.Junctions() {
		node := &net.Nodes[i]
		scaleDemands(node, factor)
		for k := range node.Demands {
			if demand := &node.Demands[k]; idle != "" && demand.Base > 0 {
				demand.Pattern = idle
			} else if c.IgnorePatterns {
				demand.Pattern = steady
			}
		}
		if flow := state.fireAt(node.ID); flow > 0 {
			base := flow / cmp.Or(net.Options.DemandMultiplier, 1)
			node.Demands = append(node.Demands, inp.Demand{Base: base, Pattern: steady, Category: fireCategory})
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

// bound overrides a load case's limits with those of its condition.
func (p *Problem) bound(loaded *LoadCase, state *State) {
	c, set := state.Condition, loaded.Limits
	set.MaxVelocity, set.TankRules = valueOr(c.MaxVelocity, set.MaxVelocity), p.tankRules(state)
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
		if customer := &loaded.Network.Nodes[node]; limits.IsCustomer(customer) && !p.Spec.Limits.Exempts(customer) {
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
