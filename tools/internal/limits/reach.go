package limits

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/suggest"
)

// checkReach refuses limits that apply to nothing, since a network would pass them whatever it did.
func (s *Spec) checkReach(set *Set, net *inp.Network) error {
	const remedy = "name nodes in a limits file"
	customers, bound := 0, 0
	for i := range net.Nodes {
		if node := &net.Nodes[i]; IsCustomer(node) {
			customers++
			if !s.Exempts(node) {
				bound++
			}
		}
	}
	general := s.MinPressure != nil || s.MaxPressure != nil
	switch {
	case general && customers == 0:
		return errors.New("the limit on pressure applies to no node, since no junction has a demand or an emitter: " +
			remedy)
	case general && bound == 0:
		return errors.New("the limit on pressure applies to no node, since every junction with a demand is exempt")
	case s.MaxVelocity != nil && !slices.ContainsFunc(net.Links, func(l inp.Link) bool { return l.Kind == inp.Pipe }):
		return errors.New("the limit on velocity applies to nothing, since the network has no pipe")
	case s.MinPressureElsewhere != nil && set.IsEmpty():
		return errors.New("min_pressure_elsewhere applies to no node, since every junction draws water or is exempt")
	case len(s.Nodes) > 0 && set.IsEmpty():
		return errors.New("the limits name nodes, but give none of them a pressure or a head to keep")
	}
	return nil
}

// CheckTags refuses an exemption by a tag that no node has. It is for the whole network, of which
// a stage may be only a part.
func (s *Spec) CheckTags(net *inp.Network) error {
	for _, tag := range s.ExemptTags {
		if slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return hasTag(&n, tag) }) {
			continue
		}
		tags := map[string]bool{}
		for i := range net.Nodes {
			tags[net.Nodes[i].Tag] = true
		}
		delete(tags, "")
		return fmt.Errorf("no node has the exempt tag %q%s", tag, suggest.HintOf(tag, maps.Keys(tags)))
	}
	return nil
}

// CheckRobustness refuses a MinRobustness at a node that has no bound to keep.
func (s *Set) CheckRobustness(net *inp.Network) error {
	for node, p := range s.MinRobustness {
		if p > 0 && math.IsInf(s.MinHead[node], 0) && math.IsInf(s.MaxHead[node], 0) {
			return fmt.Errorf("node %q has a min_robustness, but no pressure or head to keep", net.Nodes[node].ID)
		}
	}
	return nil
}

// IsEmpty reports whether the set bounds nothing.
func (s *Set) IsEmpty() bool {
	isBound := func(head float64) bool { return !math.IsInf(head, 0) }
	return !slices.ContainsFunc(s.MinHead, isBound) && !slices.ContainsFunc(s.MaxHead, isBound) &&
		!s.LimitsVelocity() && (!s.LimitsTanks() || len(s.Tanks) == 0)
}
