package sample

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/internal/suggest"
)

// Quantity is what a multiplier scales.
type Quantity uint8

// The uncertain quantities.
const (
	Demand    Quantity = iota // every demand category of a junction
	Roughness                 // of a pipe
)

// leastRoughness is where the multiplier of a roughness is cut off: zero has no hydraulic meaning.
const leastRoughness = 0.01

// maxFaults bounds the unknown IDs that one error lists.
const maxFaults = 10

func (q Quantity) String() string { return [...]string{"demand", "roughness"}[q] }

// Element returns "junction" or "pipe".
func (q Quantity) Element() string { return [...]string{"junction", "pipe"}[q] }

// parse reads a distribution of this quantity.
func (q Quantity) parse(text string) (Distribution, error) {
	d, err := ParseDistribution(text)
	if err != nil {
		return d, fmt.Errorf("%s: %w", q, err)
	}
	if q == Roughness {
		if d.Family == Bernoulli || (d.Family == Uniform || d.Family == Triangular) && d.Low <= 0 {
			return d, fmt.Errorf("roughness: %q reaches zero, which no roughness can", text)
		}
		d.Floor = leastRoughness
	}
	return d, nil
}

// positions returns a map from the ID of each junction or pipe to its place in the network.
func (q Quantity) positions(net *inp.Network) map[string]int {
	if q == Demand {
		index := net.NodeIndex()
		maps.DeleteFunc(index, func(_ string, i int) bool { return net.Nodes[i].Kind != inp.Junction })
		return index
	}
	index := net.LinkIndex()
	maps.DeleteFunc(index, func(_ string, i int) bool { return net.Links[i].Kind != inp.Pipe })
	return index
}

// locate returns the places in the network of the junctions or pipes with these IDs.
func (q Quantity) locate(net *inp.Network, ids []string) ([]int32, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	index, places := q.positions(net), make([]int32, len(ids))
	for k, id := range ids {
		place, found := index[id]
		if !found {
			return nil, fmt.Errorf("no %s %q in the network%s", q.Element(), id, suggest.HintOf(id, maps.Keys(index)))
		}
		places[k] = int32(place)
	}
	return places, nil
}

// Inputs is everything that is uncertain in one network. It never changes, so threads can share it.
type Inputs struct {
	Spec Spec
	// List holds the demands and then the roughnesses, each in the network's order.
	List    []Input
	Demands int // how many of List are demands

	dependence *dependence  // of their own factors, or nil
	common     Distribution // of those that have it
	// By input, the terms of covarianceTerms. They are nil if no input has more than its own factor.
	own, shared []float64
}

// Layout says where multipliers go: the k-th demand of an [Inputs] to row
// Junctions[k] of an array of demands, and the k-th roughness to row Pipes[k] of another.
type Layout struct{ Junctions, Pipes []int32 }

// Compile binds a loaded Spec to a network. A Spec that IsZero gives no inputs.
func (s *Spec) Compile(net *inp.Network) (*Inputs, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.File != "" || s.CorrelationFile != "" {
		return nil, errors.New("the files of the uncertainty have not been loaded")
	}
	demands, demandErr := s.overrides(Demand, s.Nodes, net)
	roughnesses, roughnessErr := s.overrides(Roughness, s.Pipes, net)
	if err := errors.Join(demandErr, roughnessErr); err != nil {
		return nil, err
	}
	in := &Inputs{Spec: *s}
	add := func(input Input, overrides map[string]Distribution) {
		if override, found := overrides[input.ID]; found {
			input.Distribution = override
		}
		if input.Family != Certain || input.isCompound() {
			in.List = append(in.List, input)
		}
	}
	demand, _ := Demand.parse(s.Demand) // Check has read all four
	roughness, _ := Roughness.parse(s.Roughness)
	common, noise, _ := s.sharedFactors()
	for _, node := range net.Nodes[:net.Junctions()] {
		input := Input{Quantity: Demand, ID: node.ID}
		if slices.ContainsFunc(node.Demands, func(d inp.Demand) bool { return d.Base != 0 }) {
			input.Distribution = demand
		}
		_, listed := s.Nodes[node.ID]
		if (listed || !s.OnlyNodes) &&
			slices.ContainsFunc(node.Demands, func(d inp.Demand) bool { return d.Base > 0 }) {
			input.Common, input.Noise, in.common = common, noise, common
		}
		add(input, demands)
	}
	in.Demands = len(in.List)
	for i := range net.Links {
		if net.Links[i].Kind == inp.Pipe {
			add(Input{Quantity: Roughness, ID: net.Links[i].ID, Distribution: roughness}, roughnesses)
		}
	}
	for i := 0; i < len(in.List) && (common.Family != Certain || noise.Family != Certain); i++ {
		own, shared := in.List[i].covarianceTerms()
		in.own, in.shared = append(in.own, own), append(in.shared, shared)
	}
	var err error
	if in.dependence, err = in.compileDependence(); err != nil {
		return nil, err
	}
	return in, nil
}

// overrides reads the distributions of single elements and checks their IDs.
func (s *Spec) overrides(
	quantity Quantity, texts map[string]string, net *inp.Network,
) (map[string]Distribution, error) {
	if len(texts) == 0 {
		return nil, nil
	}
	index, laws := quantity.positions(net), make(map[string]Distribution, len(texts))
	var faults []error
	for _, id := range slices.Sorted(maps.Keys(texts)) {
		law, err := quantity.parse(texts[id])
		if _, found := index[id]; !found {
			err = fmt.Errorf("not in the network%s", suggest.HintOf(id, maps.Keys(index)))
		}
		laws[id] = law
		if err == nil {
			continue
		}
		origin, fromFile := s.origins[element{quantity, id}]
		if !fromFile {
			origin = "uncertainty"
		}
		faults = append(faults, fmt.Errorf("%s: %s %q: %w", origin, quantity.Element(), id, err))
		if len(faults) == maxFaults {
			break
		}
	}
	return laws, errors.Join(faults...)
}

// Idle names each general distribution that applies to no element of the network.
func (in *Inputs) Idle() (remarks []string) {
	s := &in.Spec
	for _, general := range []struct {
		text, remark string
		applies      func(Input) bool
	}{
		{
			s.Demand, "of demand applies to nothing, since no junction has one",
			func(i Input) bool { return i.Quantity == Demand },
		},
		{s.Roughness, "of roughness applies to no pipe", func(i Input) bool { return i.Quantity == Roughness }},
		{
			s.CommonDemand, "of the common factor applies to no junction",
			func(i Input) bool { return i.Common.Family != Certain },
		},
		{s.DemandNoise, "of the noise applies to no junction", func(i Input) bool { return i.Noise.Family != Certain }},
	} {
		law, _ := ParseDistribution(general.text)
		if law.Family != Certain && !slices.ContainsFunc(in.List, general.applies) {
			remarks = append(remarks, "the distribution "+general.remark)
		}
	}
	return remarks
}

// IDs returns the junctions or the pipes that are uncertain.
func (in *Inputs) IDs(quantity Quantity) []string {
	ids := []string{}
	for i := range in.List {
		if in.List[i].Quantity == quantity {
			ids = append(ids, in.List[i].ID)
		}
	}
	return ids
}

// Layout sends each input to its element's place in net, which may be the
// network it was compiled for or a design made from that.
func (in *Inputs) Layout(net *inp.Network) (Layout, error) {
	return locateBoth(net, in.IDs(Demand), in.IDs(Roughness))
}

func locateBoth(net *inp.Network, junctionIDs, pipeIDs []string) (Layout, error) {
	junctions, junctionErr := Demand.locate(net, junctionIDs)
	pipes, pipeErr := Roughness.locate(net, pipeIDs)
	return Layout{junctions, pipes}, errors.Join(junctionErr, pipeErr)
}

// Packed returns the layout without gaps, in the order of List.
func (in *Inputs) Packed() Layout {
	rows := make([]int32, len(in.List))
	for i := range rows {
		rows[i] = int32(i)
	}
	return Layout{rows[:in.Demands], rows[:len(rows)-in.Demands]}
}
