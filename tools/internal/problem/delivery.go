package problem

import (
	"cmp"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/measure"
)

// IsPressureDriven reports whether the solver makes delivery follow the condition's pressures.
func (s *State) IsPressureDriven() bool { return s.Condition.PressureDriven && !s.inFull }

// IsEstimate reports whether the state is one of [Problem.DrawnInFull].
func (s *State) IsEstimate() bool { return s.inFull }

// DrawnInFull returns the problem in which every demand is drawn whatever the pressure, and what
// would go undelivered is read from that pressure. This overstates each shortfall, is exact where
// there is none, and suits the vector kernels. Vectors keep their meaning.
func (p *Problem) DrawnInFull() *Problem {
	estimated := *p
	estimated.States = slices.Clone(p.States)
	for i := range estimated.States {
		estimated.States[i].inFull = true
	}
	return &estimated
}

// deliveries lists the laws of a pressure-driven condition that the load case's network
// does not hold: those of all junctions if demands are drawn in full, and else of the
// junctions with a range of pressure of their own.
func (p *Problem) deliveries(loaded *LoadCase, state *State) (laws []measure.Delivery) {
	c, nodes := state.Condition, loaded.Network.Nodes
	isOther := func(d inp.Demand) bool { return d.Category == fireCategory || d.Base <= 0 }
	for node := 0; c.PressureDriven && node < loaded.Network.Junctions(); node++ {
		own, hasOwn := c.Nodes[nodes[node].ID]
		demands := slices.DeleteFunc(slices.Clone(nodes[node].Demands), isOther)
		if len(demands) == 0 || !hasOwn && !state.inFull {
			continue
		}
		law := measure.Delivery{Node: node, DrawnAt: node, Demands: demands}
		law.None = loaded.Limits.Head(node,
			valueOr(cmp.Or(own.MinPressure, c.MinPressure, p.Spec.Limits.MinPressure), 0))
		law.Full = loaded.Limits.Head(node, *cmp.Or(own.DesiredPressure, c.DesiredPressure))
		if tap, tapped := loaded.Taps[nodes[node].ID]; tapped {
			law.DrawnAt = slices.IndexFunc(nodes, func(n inp.Node) bool { return n.ID == tap })
		}
		laws = append(laws, law)
	}
	return laws
}

// smooth is the roughness of a smooth pipe under each law of head loss.
var smooth = [...]float64{inp.HazenWilliams: 150, inp.DarcyWeisbach: 0.01, inp.ChezyManning: 0.009}

// addTaps gives pressure-driven delivery the exceptions that EPANET's one law
// for all junctions lacks. A demand is drawn through a short, wide pipe at a
// junction of another height: a fire flow far below, so that it is always met,
// and a demand with its own desired pressure so that it is met in full there.
// The function returned moves the demands, once the limits have seen them in place.
func (p *Problem) addTaps(loaded *LoadCase, state *State) (move func()) {
	net, c := loaded.Network, state.Condition
	var moves []func()
	tap := func(at int, suffix string, rise float64, takes func(inp.Demand) bool) string {
		scale, site := net.Options.Scale(), net.Nodes[at]
		id := design.FreeID(site.ID+suffix, func(id string) bool {
			return slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return n.ID == id }) ||
				slices.ContainsFunc(net.Links, func(l inp.Link) bool { return l.ID == id })
		})
		position := net.Junctions()
		junction := inp.Node{ID: id, Elevation: site.Elevation + rise, Position: site.Position}
		net.Nodes = slices.Insert(net.Nodes, position, junction)
		net.Links = append(net.Links, inp.Link{
			ID: id, From: site.ID, To: id,
			Length: scale.Length, Diameter: 4 * scale.Diameter, Roughness: smooth[net.Options.HeadLoss],
		})
		moves = append(moves, func() {
			demands := net.Nodes[at].Demands
			net.Nodes[position].Demands = slices.DeleteFunc(slices.Clone(demands), func(d inp.Demand) bool {
				return !takes(d)
			})
			net.Nodes[at].Demands = slices.DeleteFunc(demands, takes)
		})
		return id
	}
	for i := 0; net.Options.PressureDriven && i < len(net.Nodes); i++ {
		id, scale := net.Nodes[i].ID, net.Options.Scale()
		if state.FireAt(id) > 0 {
			const depth = 1000 // ft
			tap(i, "_fire", -depth*scale.Length, func(d inp.Demand) bool { return d.Category == fireCategory })
		}
		if own := c.Nodes[id].DesiredPressure; own != nil && c.PressureDriven && *own != *c.DesiredPressure {
			if loaded.Taps == nil {
				loaded.Taps = map[string]string{}
			}
			rise := (*own - *c.DesiredPressure) * scale.Length / scale.Pressure
			loaded.Taps[id] = tap(i, "_tap", rise, func(inp.Demand) bool { return true })
		}
	}
	return func() {
		for _, move := range moves {
			move()
		}
	}
}
