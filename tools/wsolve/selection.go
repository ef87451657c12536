package wsolve

import (
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/solver"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/stream"
)

// selection is the nodes, links and fields to report.
type selection struct {
	nodes, links     []int
	nodeIDs, linkIDs []string
	fields           stream.Field
	columns          []stream.Field // the same, in the order of a table
	pumpRows         map[int][]int  // by link
}

// columnOrder is that of CSV and tables. New fields go last, since scripts count columns.
var columnOrder = []stream.Field{
	stream.Head, stream.Pressure, stream.Demand, stream.Quality,
	stream.Flow, stream.Velocity, stream.HeadLoss, stream.Status,
	stream.Leakage, stream.Power, stream.Energy,
}

// pumpFields are reported on request, and are zero for other links.
const pumpFields = stream.Power | stream.Energy

func newSelection(c *cli.Context, net *inp.Network, hasHistory bool) (s *selection, err error) {
	s = &selection{nodeIDs: []string{}, linkIDs: []string{}, pumpRows: map[int][]int{}}
	if s.fields, err = chooseFields(c, net, hasHistory); err != nil {
		return nil, err
	}
	// Naming only nodes leaves out the links, unless fields of theirs are named too; and the reverse.
	if s.fields&stream.NodeFields != 0 && (c.IsSet("nodes") || c.IsSet("fields") || !c.IsSet("links")) {
		if s.nodes, err = c.Elements("node", len(net.Nodes), net.NodeIndex); err != nil {
			return nil, err
		}
	}
	if s.fields&stream.LinkFields != 0 && (c.IsSet("links") || c.IsSet("fields") || !c.IsSet("nodes")) {
		if s.links, err = c.Elements("link", len(net.Links), net.LinkIndex); err != nil {
			return nil, err
		}
	}
	if !c.IsSet("links") && s.fields&stream.LinkFields&^pumpFields == 0 {
		s.links = slices.DeleteFunc(s.links, func(link int) bool { return net.Links[link].Kind != inp.Pump })
	}
	for _, node := range s.nodes {
		s.nodeIDs = append(s.nodeIDs, net.Nodes[node].ID)
	}
	for row, link := range s.links {
		s.linkIDs = append(s.linkIDs, net.Links[link].ID)
		if net.Links[link].Kind == inp.Pump {
			s.pumpRows[link] = append(s.pumpRows[link], row)
		}
	}
	if len(s.nodes) == 0 {
		s.fields &^= stream.NodeFields
	}
	if len(s.links) == 0 {
		s.fields &^= stream.LinkFields
	}
	s.columns = slices.DeleteFunc(slices.Clone(columnOrder), func(f stream.Field) bool { return s.fields&f == 0 })
	return s, nil
}

// usualFields returns what is reported without --fields.
func usualFields(net *inp.Network, hasHistory bool) stream.Field {
	fields := (stream.NodeFields | stream.LinkFields) &^ pumpFields
	if net.Options.Quality == inp.NoQuality || !hasHistory {
		fields &^= stream.Quality
	}
	if !slices.ContainsFunc(net.Links, leaks) {
		fields &^= stream.Leakage
	}
	return fields
}

func leaks(link inp.Link) bool { return link.LeakArea != 0 || link.LeakExpansion != 0 }

func hasPumps(net *inp.Network) bool {
	return slices.ContainsFunc(net.Links, func(link inp.Link) bool { return link.Kind == inp.Pump })
}

func chooseFields(c *cli.Context, net *inp.Network, hasHistory bool) (fields stream.Field, err error) {
	if !c.IsSet("fields") {
		return usualFields(net, hasHistory), nil
	}
	for name := range strings.SplitSeq(strings.Join(c.StringSlice("fields"), ","), ",") {
		name = strings.ToLower(strings.TrimSpace(name))
		i := slices.Index(stream.FieldNames[:], name)
		if i < 0 {
			return 0, cli.Usagef("--fields: no field %q%s", name, suggest.Hint(name, stream.FieldNames[:]))
		}
		fields |= 1 << i
	}
	nameOf := func(set stream.Field) string { return stream.FieldNames[(fields & set).Index()] }
	switch cumulative := stream.Quality | stream.Energy; {
	case fields&cumulative != 0 && !hasHistory:
		return 0, cli.Usagef("--fields %s needs each scenario's whole run: leave out --at", nameOf(cumulative))
	case fields&stream.Quality != 0 && net.Options.Quality == inp.NoQuality:
		return 0, cli.Usagef("--fields quality: the model has no Quality option")
	case fields&pumpFields != 0 && !hasPumps(net):
		return 0, cli.Usagef("--fields %s: the model has no pump", nameOf(pumpFields))
	}
	return fields, nil
}

// newResult returns a result with room for the selection.
func (s *selection) newResult() *stream.Result {
	r := &stream.Result{Scenario: stream.NoScenario}
	for i, values := range r.Numbers() {
		if field := s.fields & (1 << i); field != 0 {
			*values = make([]float64, len(s.elements(field)))
		}
	}
	if s.fields&stream.Status != 0 {
		r.Status = make([]inp.Status, len(s.links))
	}
	return r
}

// collect fills the arrays of a result from newResult.
func (s *selection) collect(r *stream.Result, sim *solver.Simulation) {
	sources := [...]func(int) float64{ // in the order of stream.FieldNames
		sim.Head, sim.Pressure, sim.Demand, sim.Quality, sim.Flow, sim.Velocity, sim.HeadLoss, sim.Leakage,
	}
	arrays := r.Numbers()
	for i, source := range sources {
		elements, values := s.elements(1<<i), *arrays[i]
		for row := range values {
			values[row] = source(elements[row])
		}
	}
	if s.fields&pumpFields != 0 {
		s.collectPumps(r, sim)
	}
	for row := range r.Status {
		r.Status[row] = sim.Status(s.links[row])
	}
}

func (s *selection) collectPumps(r *stream.Result, sim *solver.Simulation) {
	clear(r.Power)
	clear(r.Energy)
	for _, pump := range sim.Energy().Pumps {
		for _, row := range s.pumpRows[pump.Link] {
			if s.fields&stream.Power != 0 {
				r.Power[row] = sim.Power(pump.Link)
			}
			if s.fields&stream.Energy != 0 {
				r.Energy[row] = pump.KilowattHours
			}
		}
	}
}

// elements returns the positions that a field has values for.
func (s *selection) elements(field stream.Field) []int {
	if field&stream.NodeFields != 0 {
		return s.nodes
	}
	return s.links
}
