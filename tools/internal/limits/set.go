package limits

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/suggest"
)

// maxFaults bounds the faults that one error lists.
const maxFaults = 10

// Set is the limits of one network, in its units. The slices run over all its nodes.
type Set struct {
	// Nodes lists the nodes that have a bound or a demand, in rising order.
	Nodes []int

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

// Compile binds a loaded Spec to a network. In a pressure-driven model, a
// junction with a demand and no minimum must reach the pressure that delivers it in full.
func (s *Spec) Compile(net *inp.Network) (*Set, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.File != "" {
		return nil, fmt.Errorf("%s: the limits have not been loaded", s.File)
	}
	set := s.general(net)
	if err := s.override(set, net); err != nil {
		return nil, err
	}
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
	case !finite(s.MinPressure, s.MaxPressure, s.MaxVelocity):
		return errors.New("limits must be finite numbers")
	case s.MaxVelocity != nil && *s.MaxVelocity <= 0:
		return fmt.Errorf("the maximum velocity, %g, must be above zero", *s.MaxVelocity)
	case s.MinPressure != nil && s.MaxPressure != nil && *s.MinPressure > *s.MaxPressure:
		return fmt.Errorf("the minimum pressure, %g, is above the maximum, %g", *s.MinPressure, *s.MaxPressure)
	}
	return nil
}

func finite(values ...*float64) bool {
	return !slices.ContainsFunc(values, func(x *float64) bool { return x != nil && (math.IsNaN(*x) || math.IsInf(*x, 0)) })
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
		Weight: make([]float64, n), MinRobustness: make([]float64, n),
		Elevation: make([]float64, n), PressurePerHead: scale.Pressure / scale.Length,
	}
	least, most := math.Inf(-1), valueOr(s.MaxPressure, math.Inf(1))
	if net.Options.PressureDriven {
		least = net.Options.RequiredPressure
	}
	least = valueOr(s.MinPressure, least)
	total := 0.0
	for i := range net.Nodes {
		set.Elevation[i], set.Weight[i] = net.Nodes[i].Elevation, BaseDemand(&net.Nodes[i])
		set.MinHead[i], set.MaxHead[i] = math.Inf(-1), math.Inf(1)
		if set.Weight[i] > 0 {
			set.MinHead[i], set.MaxHead[i] = set.Head(i, least), set.Head(i, most)
			total += set.Weight[i]
		}
	}
	for i := range set.Weight {
		set.Weight[i] /= cmp.Or(total, 1)
	}
	return set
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
		if faults = append(faults, fmt.Errorf("%s: node %q: %w", cmp.Or(bounds.origin, "limits"), id, err)); len(faults) == maxFaults {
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
		set.MinHead[node] = max(set.Elevation[node]+valueOr(b.MinPressure, math.Inf(-1))*pressure, valueOr(b.MinHead, math.Inf(-1))*head)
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
