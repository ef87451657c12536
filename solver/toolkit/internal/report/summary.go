package report

import (
	"fmt"
	"math"
	"strings"

	"pipewright/inp"
	"pipewright/internal/epanet"
)

var (
	flowUnitNames = [...]string{
		inp.GPM: "gpm", inp.CFS: "cfs", inp.MGD: "mgd", inp.IMGD: "Imgd", inp.AFD: "a-f/d",
		inp.LPS: "L/s", inp.LPM: "Lpm", inp.MLD: "ML/d", inp.CMH: "m3/h", inp.CMD: "m3/d", inp.CMS: "m3/s",
	}
	formulaNames = [...]string{"Hazen-Williams", "Darcy-Weisbach", "Chezy-Manning"}
)

// columnUnits returns the unit of each column.
func columnUnits(o *inp.Options) [columnCount]string {
	long, short, speed := "ft", "in", "fps"
	if o.FlowUnits.IsSI() {
		long, short, speed = "m", "mm", "m/s"
	}
	units := [columnCount]string{
		elevation: long, head: long, length: long, diameter: short, velocity: speed, headLoss: "/1000" + long,
		demand: flowUnitNames[o.FlowUnits], flow: flowUnitNames[o.FlowUnits],
		pressure: o.Pressure().String(), nodeQuality: epanet.QualityUnits(o),
	}
	if o.Quality == inp.Chemical {
		units[reaction] = o.ChemicalUnits + "/day"
	}
	return units
}

// entry writes a line of the summary: a label, a row of dots and a value.
func (w *Writer) entry(label, format string, a ...any) {
	w.Linef("    %s%s %s", label, strings.Repeat(".", 35-len(label)), fmt.Sprintf(format, a...))
}

// WriteSummary describes a network that was read from inputPath.
func (w *Writer) WriteSummary(net *inp.Network, inputPath string) {
	o, census, units := &net.Options, epanet.Count(net), columnUnits(&net.Options)
	timeUnit, seconds := "hrs", 3600.0
	if net.Times.HydraulicStep < 1800 {
		timeUnit, seconds = "min", 60
	}
	for _, line := range epanet.Title(net) {
		if line != "" {
			w.Line(epanet.Clip(line, 70))
		}
	}
	w.blank()
	w.entry("Input Data File ", "%s", inputPath)
	w.entry("Number of Junctions", "%d", census.Junctions)
	w.entry("Number of Reservoirs", "%d", census.Reservoirs)
	w.entry("Number of Tanks ", "%d", census.Tanks)
	w.entry("Number of Pipes ", "%d", census.Pipes)
	w.entry("Number of Pumps ", "%d", census.Pumps)
	w.entry("Number of Valves ", "%d", census.Valves)
	w.entry("Headloss Formula ", "%s", formulaNames[o.HeadLoss])
	w.entry("Nodal Demand Model ", "%s", map[bool]string{false: "DDA", true: "PDA"}[o.PressureDriven])
	w.entry("Hydraulic Timestep ", "%.2f %s", float64(net.Times.HydraulicStep)/seconds, timeUnit)
	w.entry("Hydraulic Accuracy ", "%.6f", o.Accuracy)
	if o.HeadError > 0 {
		w.entry("Headloss Error Limit ", "%.6f %s", o.HeadError, units[head])
	}
	if o.FlowChange > 0 {
		w.entry("Flow Change Limit ", "%.6f %s", o.FlowChange, units[flow])
	}
	w.entry("Status Check Frequency ", "%d", o.CheckFrequency)
	w.entry("Maximum Trials Checked ", "%d", o.MaxCheck)
	w.entry("Damping Limit Threshold ", "%.6f", o.DampLimit)
	w.entry("Maximum Trials ", "%d", o.Trials)
	if o.Quality == inp.NoQuality || net.Times.Duration == 0 {
		w.entry("Quality Analysis ", "None")
	} else {
		analysis := [...]string{
			inp.Chemical: o.ChemicalName, inp.Age: "Age", inp.Trace: "Trace From Node " + o.TraceNode,
		}
		w.entry("Quality Analysis ", "%s", analysis[o.Quality])
		w.entry("Water Quality Time Step ", "%.2f min", float64(net.Times.QualityStep)/60)
		w.entry("Water Quality Tolerance ", "%.2f %s", o.QualityTolerance, units[nodeQuality])
	}
	w.entry("Specific Gravity ", "%.2f", o.SpecificGravity)
	w.entry("Relative Kinematic Viscosity ", "%.2f", epanet.RelativeViscosity(o))
	w.entry("Relative Chemical Diffusivity ", "%.2f", epanet.RelativeDiffusivity(o))
	w.entry("Demand Multiplier ", "%.2f", o.DemandMultiplier)
	w.entry("Total Duration ", "%.2f %s", float64(net.Times.Duration)/seconds, timeUnit)
	w.Line("    Reporting Criteria:")
	w.criteria("Nodes", &w.Nodes, demand, nodeQuality, &units)
	w.criteria("Links", &w.Links, diameter, headLoss, &units)
	w.blank()
}

func (w *Writer) criteria(kind string, chosen *Selection, first, last int, units *[columnCount]string) {
	which := "No"
	if chosen.All {
		which = "All"
	} else if chosen.listed {
		which = "Selected"
	}
	w.Linef("       %s %s", which, kind)
	for i := first; i <= last; i++ {
		if limit := w.columns[i].below; !math.IsInf(limit, 0) {
			w.Linef("       with %s below %.2f %s", columnNames[i], limit, units[i])
		}
		if limit := w.columns[i].above; !math.IsInf(limit, 0) {
			w.Linef("       with %s above %.2f %s", columnNames[i], limit, units[i])
		}
	}
}
