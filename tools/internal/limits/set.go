package limits

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"pipewright/inp"
	"pipewright/internal/suggest"
)

// maxFaults bounds the faults that one error lists.
const maxFaults = 10

// Set is the limits of one network, in its units. The slices run over all its nodes.
type Set struct {
	// Nodes lists the customers and the nodes that have a bound, and Tanks all tanks, in rising order.
	Nodes, Tanks []int
	TankRules

	MinHead, MaxHead []float64 // infinite where there is no bound
	MaxVelocity      float64   // infinite if there is none

	// Weight is a node's share of all base demand: the consequence of its failure in Savić's risk.
	Weight []float64
	// MinRobustness is the probability with which a node must keep its bounds, or 0.
	MinRobustness []float64

	Elevation       []float64
	PressurePerHead float64
}

// LimitsVelocity reports whether there is a limit on velocity.
func (s *Set) LimitsVelocity() bool { return !math.IsInf(s.MaxVelocity, 1) }

// Pressure converts a head at a node.
func (s *Set) Pressure(node int, head float64) float64 {
	return (head - s.Elevation[node]) * s.PressurePerHead
}

// Head converts a pressure at a node.
func (s *Set) Head(node int, pressure float64) float64 {
	return s.Elevation[node] + pressure/s.PressurePerHead
}

// BaseDemand returns what a node's consumers draw before patterns. Inflows do not count.
func BaseDemand(node *inp.Node) float64 {
	total := 0.0
	for _, demand := range node.Demands {
		total += max(0, demand.Base)
	}
	return total
}

// IsCustomer reports whether a node draws water, by a demand or through an emitter.
func IsCustomer(node *inp.Node) bool { return node.Emitter > 0 || BaseDemand(node) > 0 }

// Compile binds a loaded Spec to a network. In a pressure-driven model, a junction with a demand
// and no minimum must reach the pressure that delivers it in full. A limit that applies to nothing is an error.
func (s *Spec) Compile(net *inp.Network) (*Set, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.File != "" {
		return nil, fmt.Errorf("%s: the limits have not been loaded", s.File)
	}
	set := s.general(net)
	if err := cmp.Or(s.override(set, net), s.checkReach(set, net)); err != nil {
		return nil, err
	}
	set.weigh(net)
	for i := range net.Nodes {
		if set.Weight[i] > 0 || !math.IsInf(set.MinHead[i], 0) || !math.IsInf(set.MaxHead[i], 0) {
			set.Nodes = append(set.Nodes, i)
		}
	}
	return set, nil
}

// Check finds the faults of the general limits.
func (s *Spec) Check() error {
	switch {
	case !finite(s.MinPressure, s.MaxPressure, s.MaxVelocity, s.MinPressureElsewhere):
		return errors.New("limits must be finite numbers")
	case s.MaxVelocity != nil && *s.MaxVelocity <= 0:
		return fmt.Errorf("the maximum velocity, %g, must be above zero", *s.MaxVelocity)
	case s.MinPressure != nil && s.MaxPressure != nil && *s.MinPressure > *s.MaxPressure:
		return fmt.Errorf("the minimum pressure, %g, is above the maximum, %g", *s.MinPressure, *s.MaxPressure)
	}
	return s.check()
}

func finite(values ...*float64) bool {
	return !slices.ContainsFunc(values, func(x *float64) bool {
		return x != nil && (math.IsNaN(*x) || math.IsInf(*x, 0))
	})
}

func valueOr(x *float64, otherwise float64) float64 {
	if x == nil {
		return otherwise
	}
	return *x
}

// general applies the limits that name no node.
func (s *Spec) general(net *inp.Network) *Set {
	n, scale := len(net.Nodes), net.Options.Scale()
	set := &Set{
		MinHead: make([]float64, n), MaxHead: make([]float64, n), MaxVelocity: valueOr(s.MaxVelocity, math.Inf(1)),
		Tanks: tanksOf(net), TankRules: s.TankRules,
		Weight: make([]float64, n), MinRobustness: make([]float64, n),
		Elevation: make([]float64, n), PressurePerHead: scale.Pressure / scale.Length,
	}
	for i := range net.Nodes {
		node := &net.Nodes[i]
		set.Elevation[i], set.MinHead[i], set.MaxHead[i] = node.Elevation, math.Inf(-1), math.Inf(1)
		if node.Kind == inp.Junction && !IsCustomer(node) && !s.Exempts(node) {
			set.MinHead[i] = set.Head(i, valueOr(s.MinPressureElsewhere, math.Inf(-1)))
		}
		if !IsCustomer(node) || s.Exempts(node) {
			continue
		}
		least := math.Inf(-1)
		if net.Options.PressureDriven && BaseDemand(node) > 0 {
			least = net.Options.RequiredPressure
		}
		set.MinHead[i] = set.Head(i, valueOr(s.MinPressure, least))
		set.MaxHead[i] = set.Head(i, valueOr(s.MaxPressure, math.Inf(1)))
	}
	return set
}

// Exempts reports whether a node is free from the general limits on pressure.
func (s *Spec) Exempts(node *inp.Node) bool {
	return s.Nodes[node.ID].Exempt ||
		slices.ContainsFunc(s.ExemptTags, func(tag string) bool { return hasTag(node, tag) })
}

func hasTag(node *inp.Node, tag string) bool {
	return node.Tag != "" && strings.EqualFold(node.Tag, tag)
}

// weigh shares out the demand. An emitter counts with its flow at its minimum pressure, or at least at unit pressure.
func (s *Set) weigh(net *inp.Network) {
	for i := range net.Nodes {
		node := &net.Nodes[i]
		s.Weight[i] = BaseDemand(node)
		if node.Emitter > 0 {
			s.Weight[i] += node.Emitter * math.Pow(max(1, s.Pressure(i, s.MinHead[i])), net.Options.EmitterExponent)
		}
	}
	total := cmp.Or(floats.Sum(s.Weight), 1)
	for i := range s.Weight {
		s.Weight[i] /= total
	}
}

// override applies the limits of single nodes.
func (s *Spec) override(set *Set, net *inp.Network) error {
	if len(s.Nodes) == 0 {
		return nil
	}
	index := net.NodeIndex()
	var faults []error
	for _, id := range slices.Sorted(maps.Keys(s.Nodes)) {
		bounds := s.Nodes[id]
		var err error
		if node, found := index[id]; found {
			err = bounds.apply(set, node, net.Options)
		} else {
			err = fmt.Errorf("not in the network%s", suggest.HintOf(id, maps.Keys(index)))
		}
		if err == nil {
			continue
		}
		faults = append(faults, fmt.Errorf("%s: node %q: %w", cmp.Or(bounds.origin, "limits"), id, err))
		if len(faults) == maxFaults {
			break
		}
	}
	return errors.Join(faults...)
}

func (b *Bounds) apply(set *Set, node int, options inp.Options) error {
	if !finite(b.MinPressure, b.MaxPressure, b.MinHead, b.MinRobustness) {
		return errors.New("limits must be finite numbers")
	}
	pressure, head := headPer(b.PressureUnit, options, 1/set.PressurePerHead), headPer(b.HeadUnit, options, 1)
	if b.MinPressure != nil || b.MinHead != nil {
		set.MinHead[node] = max(set.Elevation[node]+valueOr(b.MinPressure, math.Inf(-1))*pressure,
			valueOr(b.MinHead, math.Inf(-1))*head)
	}
	if b.MaxPressure != nil {
		set.MaxHead[node] = set.Elevation[node] + *b.MaxPressure*pressure
	}
	set.MinRobustness[node] = valueOr(b.MinRobustness, 0)
	if p := set.MinRobustness[node]; p < 0 || p > 1 {
		return fmt.Errorf("min_robustness is %g, but a probability is from 0 to 1", p)
	}
	if set.MinHead[node] > set.MaxHead[node] {
		return fmt.Errorf("its minimum pressure, %.6g, is above its maximum, %.6g",
			set.Pressure(node, set.MinHead[node]), set.Pressure(node, set.MaxHead[node]))
	}
	return nil
}

// headPer returns the head, in the network's length unit, of one of the named unit.
func headPer(unit string, options inp.Options, unnamed float64) float64 {
	known, found := pressureUnits[unit]
	if !found {
		return unnamed
	}
	options.PressureUnits = known
	scale := options.Scale()
	return scale.Length / scale.Pressure
}
