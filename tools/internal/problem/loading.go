package problem

import (
	"cmp"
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
		if state.Closes(link) {
			design.Shut(net, link)
		}
	}
	for _, node := range net.Nodes[net.Junctions():] {
		if node.Kind == inp.Tank {
			loadTank(net, node.Storage, c)
		}
	}
}

// Closes reports whether a state takes a link of a designed network out of service.
func (s *State) Closes(link *inp.Link) bool {
	c := s.Condition
	if c.PowerFailure && link.Kind == inp.Pump && !hasStandby(link) && !slices.Contains(c.Standby, Text(link.ID)) {
		return true
	}
	return link.ID == s.Outage || slices.Contains(c.Closed, Text(link.ID))
}

// Isolates reports whether a state shuts a junction's customers off.
func (s *State) Isolates(id string) bool { return slices.Contains(s.Condition.Isolated, Text(id)) }

// FireAt returns the flow that a state draws for fires at a junction.
func (s *State) FireAt(id string) float64 {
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
		if state.Isolates(node.ID) {
			node.Demands, node.Emitter = nil, 0
		}
		for k := range node.Demands {
			if demand := &node.Demands[k]; idle != "" && demand.Base > 0 {
				demand.Pattern = idle
			} else if c.IgnorePatterns {
				demand.Pattern = steady
			}
		}
		if flow := state.FireAt(node.ID); flow > 0 {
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
