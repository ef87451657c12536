package report

import (
	"slices"

	"pipewright/solver/internal/hydraulic"
)

// mostCutOff is how many cut-off nodes a warning names.
const mostCutOff = 10

// Warn writes the findings of a solve in EPANET's order, and then what is cut off.
func (l *Log) Warn(findings []hydraulic.Finding) {
	if !l.w.Messages {
		return
	}
	var found [hydraulic.Troubles][]hydraulic.Finding
	group(found[:], findings)
	group(found[:], l.engine.Disconnections())
	e, time := l.engine, hydraulic.Clock(l.engine.Time)
	cutOff := found[hydraulic.NodeCutOff]
	if found[hydraulic.Unstable] != nil {
		l.w.Linef("WARNING: Maximum trials exceeded at %s hrs. Statuses kept switching, so the solution is unstable.", time)
	}
	if found[hydraulic.NegativePressure] != nil {
		l.w.Linef("WARNING: Negative pressures at %s hrs.", time)
	}
	for _, f := range found[hydraulic.ValveCannotDeliver] {
		l.w.Linef("WARNING: %s %s at %s hrs.", l.link(f.Link), statusNames[e.Status[f.Link]], time)
	}
	for _, f := range slices.Concat(found[hydraulic.PumpCannotLift], found[hydraulic.PumpBeyondCurve]) {
		l.w.Linef("WARNING: %s %s at %s hrs.", l.link(f.Link), statusNames[e.PumpState(f.Link)], time)
	}
	if found[hydraulic.Unbalanced] != nil {
		l.w.Linef("WARNING: System unbalanced at %s hrs.%s", time, textIf(e.Options.ExtraTrials < 0, " EXECUTION HALTED."))
	}
	for _, f := range cutOff[:min(len(cutOff), mostCutOff)] {
		l.w.Linef("WARNING: Node %s disconnected at %s hrs", e.NodeIDs[f.Node], time)
	}
	if len(cutOff) > mostCutOff {
		l.w.Linef("WARNING: %d additional nodes disconnected at %s hrs", len(cutOff)-mostCutOff, time)
	}
	if links := found[hydraulic.LinkCutsOff]; links != nil {
		l.w.Linef("WARNING: System disconnected because of Link %s", e.LinkIDs[links[len(links)-1].Link])
	}
	l.w.blank()
}

// group sorts findings, which are in the order of their troubles, by trouble.
func group(found [][]hydraulic.Finding, findings []hydraulic.Finding) {
	start := 0
	for i, f := range findings {
		if f.Trouble != findings[start].Trouble {
			start = i
		}
		found[f.Trouble] = findings[start : i+1]
	}
}
