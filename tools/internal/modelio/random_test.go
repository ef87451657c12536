package modelio_test

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"

	"pipewright/inp"
	"pipewright/internal/netgen"
)

// randomModel draws a network with pumps, valves, tanks and controls, and gives it
// awkward IDs, free text, numbers of any size and all the parts that do not affect a solve.
func randomModel(t *rapid.T) *inp.Network {
	net := netgen.Random(rapid.Uint64().Draw(t, "seed"))
	d := drawer{t}
	d.rename(net)
	for range d.upTo(3) {
		net.Title = append(net.Title, d.text(textRunes, 1))
	}
	for i := range net.Nodes {
		d.annotateNode(&net.Nodes[i])
	}
	for i := range net.Links {
		d.annotateLink(&net.Links[i])
	}
	for i := range net.Controls {
		net.Controls[i].Comment, net.Controls[i].Disabled = d.text(textRunes, 0), d.often()
	}
	for i := range net.Rules {
		net.Rules[i].Comment, net.Rules[i].Disabled = d.text(textRunes, 0), d.often()
	}
	for range d.upTo(2) {
		net.Labels = append(net.Labels, inp.Label{At: d.point(), Text: d.text(idRunes, 0), Anchor: net.Nodes[0].ID})
		net.Extra = append(net.Extra, inp.Section{Name: "NOTES", Lines: []string{"seen " + d.text(textRunes, 1)}})
	}
	net.Reactions.Bulk, net.Reactions.BulkOrder = d.number(), d.number()
	net.Options.PressureUnits = net.Options.Pressure()
	net.Times.PatternStart, net.Times.Statistic = int64(d.upTo(1e6)), inp.Statistic(d.upTo(int(inp.Range)))
	return net
}

const (
	idRunes   = "aZ09 ;[]*-_.,:=<>&'\\/é水\u00a0"
	textRunes = idRunes + "\"\t"
)

type drawer struct{ t *rapid.T }

func (d drawer) upTo(most int) int { return rapid.IntRange(0, most).Draw(d.t, "") }
func (d drawer) often() bool       { return rapid.Bool().Draw(d.t, "") }
func (d drawer) number() float64   { return rapid.Float64Range(-1e30, 1e30).Draw(d.t, "") }
func (d drawer) point() inp.Point  { return inp.Point{X: d.number(), Y: d.number()} }

// text has no blanks at its ends, which a file does not keep.
func (d drawer) text(runes string, least int) string {
	text := strings.Trim(rapid.StringOfN(rapid.RuneFrom([]rune(runes)), least, 12, -1).Draw(d.t, ""), " \t")
	return text + strings.Repeat("x", max(0, least-len(text)))
}

func (d drawer) rename(net *inp.Network) {
	prefix := d.text(idRunes, 0)
	rename := func(ids ...*string) {
		for _, id := range ids {
			if *id != "" {
				*id = fmt.Sprint(prefix, *id)
			}
		}
	}
	rename(&net.Options.TraceNode)
	for i := range net.Nodes {
		rename(&net.Nodes[i].ID)
	}
	for i := range net.Links {
		rename(&net.Links[i].ID, &net.Links[i].From, &net.Links[i].To)
	}
	for i := range net.Controls {
		rename(&net.Controls[i].Node, &net.Controls[i].Action.Link)
	}
	for i := range net.Rules {
		rule := &net.Rules[i]
		rename(&rule.ID)
		for p := range rule.Premises {
			rename(&rule.Premises[p].ID)
		}
		for _, actions := range [][]inp.Action{rule.Then, rule.Else} {
			for a := range actions {
				rename(&actions[a].Link)
			}
		}
	}
}

func (d drawer) annotateNode(node *inp.Node) {
	if node.Kind == inp.Junction && node.Demands == nil {
		node.Demands = make([]inp.Demand, 1)
	}
	if d.often() {
		return
	}
	node.Tag, node.Comment, node.Position = d.text(idRunes, 0), d.text(textRunes, 0), new(d.point())
	node.Source = &inp.Source{Kind: inp.SourceKind(d.upTo(3)), Strength: d.number()}
	if node.Kind == inp.Junction {
		node.Demands = append(node.Demands[:d.upTo(1)], inp.Demand{Base: d.number(), Category: d.text(textRunes, 0)})
	}
	if node.Kind == inp.Tank {
		node.Storage.Mixing, node.Storage.Bulk = inp.Mixing(d.upTo(3)), new(d.number())
	}
}

func (d drawer) annotateLink(link *inp.Link) {
	if d.often() {
		return
	}
	link.Tag, link.Comment, link.Vertices = d.text(idRunes, 0), d.text(textRunes, 0), []inp.Point{d.point(), d.point()}
	if link.Kind == inp.Pipe {
		link.Bulk, link.Wall = new(d.number()), new(d.number())
	}
}
