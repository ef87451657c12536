// Package works restates a design as what there is to build: a list of works,
// their bill of quantities, and the reason for each.
//
// It knows no kind of decision. Package problem gives each one's form and description.
package works

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

// Work is one decision that changes the network or its operation.
type Work struct {
	*design.Decision
	Position int // among the design's decisions
	Form     problem.Form
	At       Site
	Period   int // the position of its stage

	OldDiameter float64          // of the pipe that is there before, or zero
	Pipes       []design.Segment // that are laid or lined, each with its cost
	Description string           // what the other fields do not say
	Reason      Reason           // see [Analysis.Explain]
}

// Site is where a work lies in the model: along a link, at a node, or between two nodes.
type Site struct {
	Link, Node string
	From, To   string // also of a link
}

// Length returns that of the pipes.
func (w *Work) Length() (length float64) {
	for _, pipe := range w.Pipes {
		length += pipe.Length
	}
	return length
}

// Lister lists the works of the designs of one network.
type Lister struct {
	Net    *inp.Network
	Stages Stages
	Units  modelio.Units
	// Candidates holds the links that the model shows only as places for pipes: it has them closed,
	// and a design that was listed builds or omits them. To omit one is no work.
	Candidates map[string]bool

	nodes, links map[string]int
}

// NewLister takes the problem that the designs answer, which may be nil if it is unknown or has no stages.
func NewLister(net *inp.Network, p *problem.Problem) *Lister {
	return &Lister{
		Net: net, Stages: stagesOf(p), Units: modelio.UnitsOf(&net.Options), Candidates: map[string]bool{},
		nodes: net.NodeIndex(), links: net.LinkIndex(),
	}
}

// List returns a design's works, stage by stage. A stage that the lister does not know is added, after the first.
func (l *Lister) List(d *design.Design) ([]Work, error) {
	var list []Work
	added := map[string]Site{}      // by the ID of each new element
	earlier := map[string][]*Work{} // by link: what was laid in its place
	for i := range d.Decisions {
		decision := &d.Decisions[i]
		form, err := problem.FormOf(decision)
		if l.isCandidate(decision.Link, form) {
			l.Candidates[decision.Link] = true
		}
		if form == problem.Unchanged || form == problem.Omitted && l.Candidates[decision.Link] {
			continue
		}
		w := Work{Decision: decision, Position: i, Form: form, Period: l.Stages.include(decision.Stage)}
		if err == nil {
			w.At, err = l.siteOf(decision, added)
		}
		if err != nil {
			return nil, fmt.Errorf("design %s: %s %s: %w", d.ID, decision.Action, decision.Element(), err)
		}
		if decision.ID != "" {
			added[decision.ID] = w.At
		}
		l.measure(&w, earlier[w.Link])
		if form == problem.NewPipe || form == problem.Relaid {
			earlier[w.Link] = append(earlier[w.Link], &w)
		}
		list = append(list, w)
	}
	slices.SortStableFunc(list, func(a, b Work) int { return cmp.Compare(a.Period, b.Period) })
	return list, nil
}

func (l *Lister) isCandidate(id string, form problem.Form) bool {
	link, found := l.links[id]
	isChosen := form == problem.NewPipe || form == problem.Omitted
	return found && isChosen && problem.IsClosedForGood(l.Net, &l.Net.Links[link])
}

// siteOf puts a decision on an element that an earlier one added at the site of that one.
func (l *Lister) siteOf(d *design.Decision, added map[string]Site) (Site, error) {
	if link, found := l.links[d.Link]; found {
		return Site{Link: d.Link, From: l.Net.Links[link].From, To: l.Net.Links[link].To}, nil
	}
	if _, found := l.nodes[d.Node]; found && d.Link == "" {
		return Site{Node: d.Node}, nil
	}
	if site, found := added[cmp.Or(d.Link, d.Node)]; found {
		return site, nil
	}
	if d.Link != "" {
		return Site{}, fmt.Errorf("the network has no link %q", d.Link)
	}
	for _, id := range []string{cmp.Or(d.Node, d.From), d.To} {
		if _, found := l.nodes[id]; !found {
			return Site{}, fmt.Errorf("the network has no node %q", id)
		}
	}
	return Site{From: d.From, To: d.To}, nil
}

// measure fills in a work's sizes and description, given what was laid in place of its link before.
func (l *Lister) measure(w *Work, earlier []*Work) {
	w.Description = l.describe(w)
	if !w.Form.IsPipe() {
		return
	}
	length := w.Decision.Length
	if link, found := l.links[w.At.Link]; found {
		length = cmp.Or(length, l.Net.Links[link].Length)
		if !l.Candidates[w.At.Link] {
			w.OldDiameter = l.Net.Links[link].Diameter
		}
		for _, before := range earlier {
			if l.Stages.leadsTo(before.Period, w.Period) {
				w.OldDiameter = before.Diameter
			}
		}
	}
	switch {
	case w.Form == problem.Omitted:
	case len(w.Segments) > 0:
		w.Pipes = pricedSegments(w.Segments, w.Cost)
	case w.Form == problem.Lined:
		w.Pipes = []design.Segment{{Length: length, Diameter: w.OldDiameter, Cost: w.Cost}}
	default:
		w.Pipes = []design.Segment{{Length: length, Diameter: w.Diameter, Cost: w.Cost}}
	}
}

// describe returns the kind's own words, and the quantities of a work that is no pipe.
func (l *Lister) describe(w *Work) string {
	var parts []string
	for _, s := range w.Segments {
		size := cmp.Or(s.Name, figure(s.Diameter)+" "+l.Units.Diameter)
		parts = append(parts, figure(s.Length)+" "+l.Units.Length+" of "+size)
	}
	if words := problem.Specification(w.Decision, l.Net); words != "" && parts == nil && w.Form != problem.Omitted {
		parts = append(parts, words)
	}
	diameter := figure(w.Diameter) + " " + l.Units.Diameter
	switch {
	case w.Form.IsPipe() || w.Diameter == 0:
	case w.Decision.Length > 0:
		parts = append(parts, fmt.Sprintf("with %s %s of %s pipe", figure(w.Decision.Length), l.Units.Length, diameter))
	default:
		parts = append(parts, diameter)
	}
	return strings.Join(parts, ", ")
}

// pricedSegments shares out by length whatever part of a cost the segments do not bear themselves.
func pricedSegments(segments []design.Segment, cost float64) []design.Segment {
	length := 0.0
	for _, s := range segments {
		length, cost = length+s.Length, cost-s.Cost
	}
	segments = slices.Clone(segments)
	for i := range segments {
		segments[i].Cost += cost * segments[i].Length / cmp.Or(length, 1)
	}
	return segments
}
