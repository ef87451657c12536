package wsolve

import (
	"maps"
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
}

func newSelection(c *cli.Context, net *inp.Network, hasHistory bool) (s *selection, err error) {
	s = &selection{nodeIDs: []string{}, linkIDs: []string{}}
	if s.fields, err = chooseFields(c, net, hasHistory); err != nil {
		return nil, err
	}
	// Naming only nodes leaves out the links, unless fields of theirs are named too; and the reverse.
	if s.fields&stream.NodeFields != 0 && (c.IsSet("nodes") || c.IsSet("fields") || !c.IsSet("links")) {
		if s.nodes, err = chooseElements(c, "node", len(net.Nodes), net.NodeIndex); err != nil {
			return nil, err
		}
	}
	if s.fields&stream.LinkFields != 0 && (c.IsSet("links") || c.IsSet("fields") || !c.IsSet("nodes")) {
		if s.links, err = chooseElements(c, "link", len(net.Links), net.LinkIndex); err != nil {
			return nil, err
		}
	}
	for _, node := range s.nodes {
		s.nodeIDs = append(s.nodeIDs, net.Nodes[node].ID)
	}
	for _, link := range s.links {
		s.linkIDs = append(s.linkIDs, net.Links[link].ID)
	}
	if len(s.nodes) == 0 {
		s.fields &^= stream.NodeFields
	}
	if len(s.links) == 0 {
		s.fields &^= stream.LinkFields
	}
	return s, nil
}

func chooseFields(c *cli.Context, net *inp.Network, hasHistory bool) (fields stream.Field, err error) {
	available := stream.NodeFields | stream.LinkFields
	if net.Options.Quality == inp.NoQuality || !hasHistory {
		available &^= stream.Quality
	}
	if !c.IsSet("fields") {
		return available, nil
	}
	for name := range strings.SplitSeq(strings.Join(c.StringSlice("fields"), ","), ",") {
		name = strings.ToLower(strings.TrimSpace(name))
		i := slices.Index(stream.FieldNames[:], name)
		if i < 0 {
			return 0, cli.Usagef("--fields: no field %q%s", name, suggest.Hint(name, stream.FieldNames[:]))
		}
		fields |= 1 << i
	}
	if fields&^available != 0 && !hasHistory {
		return 0, cli.Usagef("--fields quality needs each scenario's whole run: leave out --at")
	}
	if fields&^available != 0 {
		return 0, cli.Usagef("--fields quality: the model has no Quality option")
	}
	return fields, nil
}

// chooseElements returns the positions that --nodes or --links names, or all of them.
func chooseElements(c *cli.Context, kind string, count int, newIndex func() map[string]int) ([]int, error) {
	var chosen []int
	flag := kind + "s"
	if !c.IsSet(flag) {
		for i := range count {
			chosen = append(chosen, i)
		}
		return chosen, nil
	}
	index := newIndex()
	for _, value := range c.StringSlice(flag) {
		ids := strings.Split(value, ",")
		if _, isOneID := index[value]; isOneID {
			ids = []string{value}
		}
		for _, id := range ids {
			i, found := index[strings.TrimSpace(id)]
			if !found {
				return nil, cli.Usagef("--%s: the network has no %s %q%s", flag, kind, id, suggest.HintOf(id, maps.Keys(index)))
			}
			chosen = append(chosen, i)
		}
	}
	return chosen, nil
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
	sources := [...]func(int) float64{sim.Head, sim.Pressure, sim.Demand, sim.Quality, sim.Flow, sim.Velocity, sim.HeadLoss}
	for i, values := range r.Numbers() {
		elements := s.elements(1 << i)
		for row := range *values {
			(*values)[row] = sources[i](elements[row])
		}
	}
	for row := range r.Status {
		r.Status[row] = sim.Status(s.links[row])
	}
}

// elements returns the positions that a field has values for.
func (s *selection) elements(field stream.Field) []int {
	if field&stream.NodeFields != 0 {
		return s.nodes
	}
	return s.links
}
