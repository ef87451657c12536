package report

import (
	"cmp"
	"fmt"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/works"
)

// site is a place on the map that can be found and pinned: a node, a link, or a pipe that only designs have.
type site struct {
	render.Outline
	Key   string `json:"key"` // since a node and a link may share an ID
	Kind  string `json:"kind"`
	ID    string `json:"id"`
	Facts string `json:"facts,omitempty"`
	Ends  []int  `json:"ends,omitempty"` // of a link: positions of nodes
	// IsCandidate marks a link that is not there unless a design builds it.
	IsCandidate bool `json:"isCandidate,omitempty"`
}

// sites lists the nodes, then the links, and then the new pipes.
type sites struct {
	list   []site
	net    *inp.Network
	units  modelio.Units
	layout *render.Layout
	links  map[string]int
	added  map[works.Site]string // the keys of the new pipes
}

func newSites(lister *works.Lister, layout *render.Layout) *sites {
	net := lister.Net
	s := &sites{net: net, units: lister.Units, layout: layout, links: net.LinkIndex(), added: map[works.Site]string{}}
	nodes, outlines := net.NodeIndex(), layout.Outlines()
	for i := range net.Nodes {
		node := &net.Nodes[i]
		s.list = append(s.list, site{
			Outline: outlines[i], Key: "node:" + node.ID, Kind: node.Kind.String(), ID: node.ID,
			Facts: s.nodeFacts(node),
		})
	}
	for i := range net.Links {
		link := &net.Links[i]
		isCandidate := lister.Candidates[link.ID]
		s.list = append(s.list, site{
			Outline: outlines[len(net.Nodes)+i], Key: "link:" + link.ID, Kind: link.Kind.String(), ID: link.ID,
			Facts: s.linkFacts(link, !isCandidate), Ends: []int{nodes[link.From], nodes[link.To]},
			IsCandidate: isCandidate,
		})
	}
	return s
}

func (s *sites) nodeFacts(node *inp.Node) string {
	length := func(value float64) string { return render.Quantity(value, s.units.Length) }
	switch node.Kind {
	case inp.Reservoir:
		return "head " + length(node.Elevation)
	case inp.Tank:
		return fmt.Sprintf("floor at %s, levels from %s to %s",
			length(node.Elevation), length(node.Storage.MinLevel), length(node.Storage.MaxLevel))
	}
	demand := render.Quantity(limits.BaseDemand(node), s.units.Flow)
	return fmt.Sprintf("elevation %s, base demand %s", length(node.Elevation), demand)
}

func (s *sites) linkFacts(link *inp.Link, withDiameter bool) string {
	facts := fmt.Sprintf("from %s to %s", link.From, link.To)
	if link.Kind == inp.Pipe {
		facts += ", " + render.Quantity(link.Length, s.units.Length)
	}
	if link.Kind != inp.Pump && withDiameter {
		facts += ", " + render.Quantity(link.Diameter, s.units.Diameter) + " in the model"
	}
	return facts
}

// include returns the key of a work's site, and adds that of a new pipe.
func (s *sites) include(w *works.Work) string {
	switch {
	case w.At.Node != "":
		return "node:" + w.At.Node
	case w.At.Link != "":
		if link := s.links[w.At.Link]; w.Form == problem.NewPipe { // the model's diameter is only a stand-in
			s.list[len(s.net.Nodes)+link].Facts = s.linkFacts(&s.net.Links[link], false)
		}
		return "link:" + w.At.Link
	}
	if s.added[w.At] == "" {
		s.added[w.At] = "new:" + w.At.From + " " + w.At.To
		s.list = append(s.list, site{
			Outline: s.layout.Site(w.At), Key: s.added[w.At], Kind: "new pipe", ID: cmp.Or(w.ID, w.At.From+"-"+w.At.To),
			Facts: fmt.Sprintf("from %s to %s", w.At.From, w.At.To),
		})
	}
	return s.added[w.At]
}
