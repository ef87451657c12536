package report

import (
	"strings"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/quality"
)

// Flows is where the water of a network comes from and goes to, in cfs.
type Flows struct {
	in, out                            float64
	consumed, missing, emitted, leaked float64
	stored                             float64
	seconds                            float64 // that the sums above span
}

// FlowsOf returns the flows of a solved instant.
func FlowsOf(net *inp.Network, e *hydraulic.Engine) (f Flows) {
	for i, delivered := range e.Delivered[:e.Junctions] {
		if delivered < 0 {
			f.in -= delivered
		} else {
			f.consumed += delivered
		}
		if short := e.Required[i] - delivered; short > 0 {
			f.missing += short
		}
		f.emitted += e.EmitterFlow[i]
		f.leaked += e.LeakFlow[i]
	}
	f.out = f.consumed + f.emitted + f.leaked
	for i := e.Junctions; i < len(net.Nodes); i++ {
		if flow := e.Outflow[i]; net.Nodes[i].Kind == inp.Tank {
			f.stored += flow
		} else {
			f.in, f.out = f.in+max(-flow, 0), f.out+max(flow, 0)
		}
	}
	return f
}

// Add sums up the flows of an instant that lasts for some seconds.
func (f *Flows) Add(now Flows, seconds float64) {
	f.in += now.in * seconds
	f.out += now.out * seconds
	f.consumed += now.consumed * seconds
	f.missing += now.missing * seconds
	f.emitted += now.emitted * seconds
	f.leaked += now.leaked * seconds
	f.stored += now.stored * seconds
	f.seconds += seconds
}

func (f *Flows) supplied() float64 { return f.in + max(-f.stored, 0) }

// LeakagePercent returns the share of the supply that leaks.
func (f *Flows) LeakagePercent() float64 {
	if f.supplied() <= 0 {
		return 0
	}
	return 100 * f.leaked / f.supplied()
}

func (f *Flows) ratio() float64 {
	switch in, out := f.supplied(), f.out+max(f.stored, 0); {
	case in == out:
		return 1
	case in > 0:
		return out / in
	}
	return 0
}

type balanceEntry struct {
	label, format string
	value         any
}

func (w *Writer) writeBalance(title string, entries []balanceEntry) {
	border := strings.Repeat("=", 32)
	w.Line(title)
	w.Line(border)
	for _, entry := range entries {
		w.Linef("%-19s"+entry.format, entry.label+":", entry.value)
	}
	w.Line(border + "\n")
}

// WriteFlowBalance writes the mean flows of a run.
func (w *Writer) WriteFlowBalance(o *inp.Options, total *Flows) {
	const fixed = "%12.3f"
	mean := o.Scale().Flow / max(total.seconds, 1)
	w.writeBalance("Hydraulic Flow Balance ("+flowUnitNames[o.FlowUnits]+")", []balanceEntry{
		{"Total Inflow", fixed, total.in * mean},
		{"Consumer Demand", fixed, total.consumed * mean},
		{"Demand Deficit", fixed, total.missing * mean},
		{"Emitter Flow", fixed, total.emitted * mean},
		{"Leakage Flow", fixed, total.leaked * mean},
		{"Total Outflow", fixed, total.out * mean},
		{"Storage Flow", fixed, total.stored * mean},
		{"Flow Ratio", fixed, total.ratio()},
	})
}

// WriteMassBalance writes where the mass of a water quality run has gone.
func (w *Writer) WriteMassBalance(o *inp.Options, b quality.Balance) {
	const scientific = "%12.5e"
	unit := ""
	switch {
	case o.Quality == inp.Age:
		unit = " (hrs)"
	case o.Quality == inp.Trace || starts(o.ChemicalUnits, "mg"):
		unit = " (mg)"
	case starts(o.ChemicalUnits, "ug"):
		unit = " (ug)"
	}
	w.writeBalance("Water Quality Mass Balance"+unit, []balanceEntry{
		{"Initial Mass", scientific, b.Initial},
		{"Mass Inflow", scientific, b.Inflow},
		{"Mass Outflow", scientific, b.Outflow},
		{"Mass Reacted", scientific, b.Reacted},
		{"Final Mass", scientific, b.Final},
		{"Mass Ratio", " %.5f", b.Ratio()},
		{"Total Segments", " %d", b.Parcels},
	})
}
