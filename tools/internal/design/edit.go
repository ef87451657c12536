package design

import (
	"slices"
	"strconv"

	"pipewright/inp"
)

// FreeID returns want, or want with a number added if that is taken. The
// result fits the 31 bytes that EPANET allows.
func FreeID(want string, taken func(id string) bool) string {
	const longest = 31
	for n := 1; ; n++ {
		stem, suffix := []rune(want), ""
		if n > 1 {
			suffix = strconv.Itoa(n)
		}
		for len(string(stem))+len(suffix) > longest {
			stem = stem[:len(stem)-1]
		}
		if id := string(stem) + suffix; !taken(id) {
			return id
		}
	}
}

// AddPattern adds a pattern under a free ID like want, and returns that ID.
func AddPattern(net *inp.Network, want string, factors []float64) string {
	id := FreeID(want, func(id string) bool {
		return id == net.Options.DefaultPattern ||
			slices.ContainsFunc(net.Patterns, func(p inp.Pattern) bool { return p.ID == id })
	})
	net.Patterns = append(net.Patterns, inp.Pattern{ID: id, Factors: factors})
	return id
}

// AddCurve adds a curve under a free ID like want, and returns that ID.
func AddCurve(net *inp.Network, want string, kind inp.CurveKind, points []inp.Point) string {
	id := FreeID(want, func(id string) bool {
		return slices.ContainsFunc(net.Curves, func(c inp.Curve) bool { return c.ID == id })
	})
	net.Curves = append(net.Curves, inp.Curve{ID: id, Kind: kind, Points: points})
	return id
}

// Shut takes a link of net out of service for good.
func Shut(net *inp.Network, link *inp.Link) {
	link.Status, link.CheckValve = inp.Closed, false
	if link.Kind == inp.Pump {
		link.Drive.SpeedPattern = ""
	}
	Release(net, link.ID)
}

// IsWorked reports whether a control or a rule acts on a link.
func IsWorked(net *inp.Network, link string) bool {
	works := func(a inp.Action) bool { return a.Link == link }
	return slices.ContainsFunc(net.Controls, func(c inp.Control) bool { return works(c.Action) }) ||
		slices.ContainsFunc(net.Rules, func(r inp.Rule) bool {
			return slices.ContainsFunc(r.Then, works) || slices.ContainsFunc(r.Else, works)
		})
}

// Release removes the controls and rule actions that work a link, so that it
// stays as it is set.
func Release(net *inp.Network, link string) {
	works := func(a inp.Action) bool { return a.Link == link }
	net.Controls = slices.DeleteFunc(net.Controls, func(c inp.Control) bool { return works(c.Action) })
	for i := range net.Rules {
		rule := &net.Rules[i]
		rule.Then, rule.Else = slices.DeleteFunc(rule.Then, works), slices.DeleteFunc(rule.Else, works)
		if len(rule.Then) == 0 && len(rule.Else) > 0 {
			// A rule needs a THEN; restating the link's own state changes nothing.
			rule.Then = []inp.Action{{Link: link, Status: net.Links[net.LinkIndex()[link]].Status}}
		}
	}
	net.Rules = slices.DeleteFunc(net.Rules, func(r inp.Rule) bool { return len(r.Then) == 0 })
}
