package problem

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
)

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
	for _, node := range set.Nodes {
		if state.Isolates(loaded.Network.Nodes[node].ID) {
			set.MinHead[node], set.MaxHead[node] = math.Inf(-1), math.Inf(1)
		}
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

// HasDesired reports whether any condition states a desired pressure.
func (p *Problem) HasDesired() bool {
	return slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool { return c.hasDesired() })
}

// IsPressureDriven reports whether delivery follows pressure in any condition.
func (p *Problem) IsPressureDriven() bool {
	return p.Base.Options.PressureDriven ||
		slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool { return c.PressureDriven })
}

// HasLimits reports whether any pressure, velocity or tank is bounded, or a pressure desired.
func (p *Problem) HasLimits() bool {
	return !p.Spec.Limits.IsZero() || p.Base.Options.PressureDriven ||
		slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool { return c.hasLimits() })
}

func (c *Condition) hasLimits() bool {
	ofNode := slices.ContainsFunc(slices.Collect(maps.Values(c.Nodes)), func(own Pressures) bool {
		return own != Pressures{}
	})
	return c.Pressures != Pressures{} || c.MaxVelocity != nil || ofNode || c.LimitsTanks() || c.TankCycle != nil
}

// tankRules returns those in force in a state. One instant has none, and
// the problem's rule for the end of the period is not for the end of an event.
func (p *Problem) tankRules(state *State) limits.TankRules {
	if state.Duration == 0 {
		return limits.TankRules{}
	}
	own, general := state.Condition.TankRules, p.Spec.Limits.TankRules
	if state.Condition.Lasts != "" {
		general.TankEnd = ""
	}
	return limits.TankRules{
		TankEnd:      cmp.Or(own.TankEnd, general.TankEnd),
		TankMayEmpty: cmp.Or(own.TankMayEmpty, general.TankMayEmpty),
		TankMayFill:  cmp.Or(own.TankMayFill, general.TankMayFill),
	}
}

// checkTankRules refuses rules that no run can break.
func (p *Problem) checkTankRules() error {
	const noTanks = "the limits on tanks apply to nothing: they need a tank and a period"
	s, judged := p.Spec, false
	hasTanks := len(p.Limits.Tanks)+len(s.Tanks) > 0
	for state := range p.eachCondition() {
		c, rules := state.Condition, p.tankRules(state)
		if c.TankCycle != nil && !hasTanks {
			s.Remarkf("tank_cycle in condition %q applies to nothing, since there is no tank", c.Name)
		}
		if c.LimitsTanks() && (!hasTanks || state.Duration == 0) {
			return s.Errorf(p.keyOfCondition(c), "%s", noTanks)
		}
		judged = judged || hasTanks && rules.LimitsTanks()
	}
	if s.Limits.LimitsTanks() && !judged {
		return s.Errorf("limits", "%s", noTanks)
	}
	return nil
}

// checkBounds refuses a condition's limit that applies to nothing, and names the conditions in which little is judged.
func (p *Problem) checkBounds() error {
	s := p.Spec
	hasCustomers := slices.ContainsFunc(p.Base.Nodes, func(n inp.Node) bool {
		return limits.IsCustomer(&n) && !s.Limits.Exempts(&n)
	})
	hasPipes := slices.ContainsFunc(p.Base.Links, func(l inp.Link) bool { return l.Kind == inp.Pipe })
	weighed := s.Planning.ProbabilityFloor || p.wants(PressureViolation)
	for i := range s.Conditions {
		c := &s.Conditions[i]
		switch {
		case c.Pressures != Pressures{} && !hasCustomers && len(c.Fire) == 0 && !c.hasHydrants():
			return s.Errorf(p.keyOfCondition(c),
				"the limit on pressure applies to no node: no junction that is not exempt draws water")
		case c.MaxVelocity != nil && !hasPipes:
			return s.Errorf(p.keyOfCondition(c)+".max_velocity", "applies to nothing, since the network has no pipe")
		case c.hasDesired() && !c.PressureDriven && !weighed:
			s.Remarkf("the desired_pressure of condition %q is only reported: "+
				"no penalty, constraint or objective weighs it", c.Name)
		case p.HasLimits() && s.Limits.IsZero() && !c.hasLimits() && !p.Base.Options.PressureDriven && c.Hours == 0:
			s.Remarkf("condition %q has no limits, so it fails only if a customer is cut off", c.Name)
		}
	}
	if ids := p.overriddenEverywhere(); ids != nil {
		s.Remarkf("the limits of node %s are ignored, since every condition has its own: add a condition without any",
			ListIDs(ids))
	}
	return nil
}

// overriddenEverywhere lists the customers with a limit of their own that holds in no condition.
func (p *Problem) overriddenEverywhere() (ids []string) {
	s := p.Spec
	keepsMin := slices.ContainsFunc(s.Conditions, func(c Condition) bool { return c.MinPressure == nil })
	keepsMax := slices.ContainsFunc(s.Conditions, func(c Condition) bool { return c.MaxPressure == nil })
	for _, id := range slices.Sorted(maps.Keys(s.Limits.Nodes)) {
		own, node := s.Limits.Nodes[id], &p.Base.Nodes[p.nodes[id]]
		lost := !keepsMin && cmp.Or(own.MinPressure, own.MinHead) != nil || !keepsMax && own.MaxPressure != nil
		if lost && limits.IsCustomer(node) && !s.Limits.Exempts(node) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (p *Problem) keyOfCondition(c *Condition) string {
	return fmt.Sprint("conditions.", slices.IndexFunc(p.Spec.Conditions, func(other Condition) bool {
		return other.Name == c.Name
	}))
}
