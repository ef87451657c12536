package solver

import (
	"fmt"
	"strings"

	"pipewright/solver/internal/hydraulic"
)

// WarningKind names what is wrong with a solution. Later releases may add kinds.
type WarningKind string

// The kinds of warning, with the elements that each names.
const (
	Unbalanced         WarningKind = "unbalanced"           // the link or node whose flow still changed most
	Unstable           WarningKind = "unstable"             // none: flows settled but statuses kept switching
	CutOff             WarningKind = "cut_off"              // junctions with a demand, and the closed links before them
	Surplus            WarningKind = "surplus"              // junctions whose inflow has no way out, and is cut back
	NegativePressure   WarningKind = "negative_pressure"    // junctions that draw water
	PumpCannotLift     WarningKind = "pump_cannot_lift"     // pumps that face more than their shutoff head
	PumpBeyondCurve    WarningKind = "pump_beyond_curve"    // pumps that pass more than their greatest flow
	ValveCannotDeliver WarningKind = "valve_cannot_deliver" // valves that cannot keep to their setting
	PumpRestarted      WarningKind = "pump_restarted"       // pumps of constant power that run after they had no flow
)

var troubles = [...]struct {
	kind         WarningKind
	text         string
	nodes, links string // words that lead the lists
}{
	hydraulic.Unbalanced:         {Unbalanced, "no convergence", "; flow changes most at", "; flow changes most in"},
	hydraulic.Unstable:           {Unstable, "statuses keep switching, so the solution may be unstable", "", ""},
	hydraulic.NodeCutOff:         {CutOff, "cut off from every source and not served", ":", "; behind closed"},
	hydraulic.LinkCutsOff:        {kind: CutOff},
	hydraulic.Surplus:            {Surplus, "a surplus of inflow has nowhere to go and is left out", " at", ""},
	hydraulic.NegativePressure:   {NegativePressure, "negative pressure", " at", ""},
	hydraulic.PumpCannotLift:     {PumpCannotLift, "pump cannot deliver the head", "", ":"},
	hydraulic.PumpBeyondCurve:    {PumpBeyondCurve, "pump runs beyond its curve", "", ":"},
	hydraulic.ValveCannotDeliver: {ValveCannotDeliver, "valve cannot keep to its setting", "", ":"},
	hydraulic.PumpRestarted: {
		PumpRestarted, "constant-power pump starts from rest, where EPANET may leave it closed", "",
		":",
	},
}

// Warning is one kind of trouble at one time, with the IDs of all that it affects.
type Warning struct {
	Kind         WarningKind
	Time         int64
	Nodes, Links []string
}

// Warnings returns what is wrong with the last solution, the gravest first.
func (s *Simulation) Warnings() []Warning {
	var warnings []Warning
	e := s.engine
	for _, finding := range e.Findings() {
		kind := troubles[finding.Trouble].kind
		if len(warnings) == 0 || warnings[len(warnings)-1].Kind != kind {
			warnings = append(warnings, Warning{Kind: kind, Time: e.Time})
		}
		w := &warnings[len(warnings)-1]
		if finding.Node >= 0 {
			w.Nodes = append(w.Nodes, e.NodeIDs[finding.Node])
		}
		if finding.Link >= 0 {
			w.Links = append(w.Links, e.LinkIDs[finding.Link])
		}
	}
	return warnings
}

// String gives the time, the trouble and the first few of its elements.
func (w Warning) String() string {
	text := string(w.Kind)
	for _, t := range troubles {
		if t.kind == w.Kind {
			text = t.text + listed(t.nodes, "node", w.Nodes) + listed(t.links, "link", w.Links)
			break
		}
	}
	return "at " + hydraulic.Clock(w.Time) + ", " + text
}

func listed(lead, noun string, ids []string) string {
	const most = 10
	switch {
	case len(ids) == 0:
		return ""
	case len(ids) == 1:
		return fmt.Sprintf("%s %s %s", lead, noun, ids[0])
	case len(ids) <= most:
		return fmt.Sprintf("%s %ss %s", lead, noun, strings.Join(ids, ", "))
	}
	return fmt.Sprintf("%s %ss %s and %d more", lead, noun, strings.Join(ids[:most], ", "), len(ids)-most)
}
