package report

import (
	"fmt"
	"math"
	"strconv"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/toolkit/internal/outfile"
)

const idWidth, cellWidth = 15, 10

var (
	nodeKindNames  = [...]string{"Junction", "Reservoir", "Tank"}
	linkTypeNames  = [...]string{"CV", "Pipe", "Pump", "PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"}
	statisticNames = [...]string{
		inp.Average: "AVERAGE", inp.Minimum: "MINIMUM", inp.Maximum: "MAXIMUM", inp.Range: "DIFFERENTIAL",
	}
)

func linkType(l *inp.Link) string { return linkTypeNames[epanet.LinkCode(l)] }

func continued(title string, again bool) string {
	if again {
		return title + " (continued)"
	}
	return title
}

// WriteEnergy writes the table of the pumps' energy use.
func (w *Writer) WriteEnergy(net *inp.Network, energy *outfile.Energy) {
	if len(energy.Pumps) == 0 {
		return
	}
	const width = 64
	volume := "/Mgal"
	if net.Options.FlowUnits.IsSI() {
		volume = "/m3"
	}
	heading := func(again bool) {
		w.startBlock()
		w.Line(continued("Energy Usage:", again))
		w.rule(width)
		w.Linef("%-9s%7s%7s%10s%10s%10s%10s", "", "Usage", "Avg.", "Kw-hr", "Avg.", "Peak", "Cost")
		w.Linef("%-9s%7s%7s%10s%10s%10s%10s", "Pump", "Factor", "Effic.", volume, "Kw", "Kw", "/day")
		w.rule(width)
	}
	w.blank()
	heading(false)
	total := energy.DemandCharge
	for _, p := range energy.Pumps {
		if w.pageIsFull() {
			heading(true)
		}
		w.Linef("%-8s  %6.2f %6.2f %9.2f %9.2f %9.2f %9.2f",
			net.Links[p.Link].ID, p.Usage, p.Efficiency, p.PerVolume, p.MeanPower, p.PeakPower, p.DailyCost)
		total += p.DailyCost
	}
	w.rule(width)
	w.Linef("%39s%-14s %9.2f", "", "Demand Charge:", energy.DemandCharge)
	w.Linef("%39s%-14s %9.2f", "", "Total Cost:", total)
	w.blank()
}

// table writes the rows of the nodes or of the links at one time.
type table struct {
	*Writer
	title, names, units string
	first, last         int // columns
	values              [columnCount]float64
	text                []byte
}

func (w *Writer) newTable(net *inp.Network, kind string, first, last int, time int64) *table {
	t := &table{Writer: w, first: first, last: last}
	switch times := &net.Times; {
	case times.Statistic != inp.Series:
		t.title = statisticNames[times.Statistic] + " " + kind + " Results:"
	case times.Duration == 0:
		t.title = kind + " Results:"
	default:
		t.title = kind + " Results at " + hydraulic.Clock(time) + " hrs:"
	}
	names, units := columnNames, columnUnits(&net.Options)
	names[nodeQuality], units[nodeQuality] = epanet.QualityHeading(&net.Options)
	t.names, t.units = fmt.Sprintf("%-*s", idWidth, ""), fmt.Sprintf("%-*s", idWidth, kind)
	for i := first; i <= last; i++ {
		if w.columns[i].shown {
			t.names += fmt.Sprintf("%*s", cellWidth, names[i])
			t.units += fmt.Sprintf("%*s", cellWidth, units[i])
		}
	}
	return t
}

func (t *table) shownColumns() (count int) {
	for _, c := range t.columns[t.first : t.last+1] {
		if c.shown {
			count++
		}
	}
	return count
}

func (t *table) heading(again bool) {
	width := idWidth + cellWidth*t.shownColumns() + 1
	t.startBlock()
	t.Line(continued(t.title, again))
	t.rule(width)
	t.Line(t.names)
	t.Line(t.units)
	t.rule(width)
}

// row writes t.values, unless one of them lies outside its limits.
func (t *table) row(id, kind string) {
	for i := t.first; i <= t.last; i++ {
		if t.values[i] > t.columns[i].below || t.values[i] < t.columns[i].above {
			return
		}
	}
	if t.pageIsFull() {
		t.heading(true)
	}
	text := pad(append(t.text[:0], id...), idWidth-len(id))
	for i := t.first; i <= t.last; i++ {
		if !t.columns[i].shown {
			continue
		}
		var buffer [32]byte
		cell := buffer[:0]
		switch x := t.values[i]; {
		case i == state:
			cell = append(cell, hydraulic.Status(x).Plain().String()...)
		case math.Abs(x) > 1e6:
			cell = strconv.AppendFloat(cell, x, 'e', 2, 64)
		default:
			cell = strconv.AppendFloat(cell, x, 'f', t.columns[i].precision, 64)
		}
		text = append(pad(text, cellWidth-len(cell)), cell...)
	}
	if kind != "" {
		text = append(pad(text, 2), kind...)
	}
	t.text = text
	addLine(t.Writer, text)
}

func pad(text []byte, spaces int) []byte {
	for range spaces {
		text = append(text, ' ')
	}
	return text
}

// WriteTables writes the chosen nodes and links at one report time.
func (w *Writer) WriteTables(net *inp.Network, p *outfile.Period, time int64) {
	if t := w.newTable(net, "Node", elevation, nodeQuality, time); w.Nodes.any() && t.shownColumns() > 0 {
		t.heading(false)
		for i := range net.Nodes {
			if n := &net.Nodes[i]; w.Nodes.has(n.ID) {
				t.load(i, demand, p.Demand, p.Head, p.Pressure, p.Quality)
				t.values[elevation] = n.Elevation
				t.row(n.ID, textIf(n.Kind != inp.Junction, nodeKindNames[n.Kind]))
			}
		}
		w.blank()
	}
	if t := w.newTable(net, "Link", length, friction, time); w.Links.any() && t.shownColumns() > 0 {
		t.heading(false)
		for i := range net.Links {
			if l := &net.Links[i]; w.Links.has(l.ID) {
				t.load(i, flow, p.Flow, p.Velocity, p.HeadLoss, p.LinkQuality,
					p.Status, p.Setting, p.Reaction, p.Friction)
				t.values[length], t.values[diameter] = l.Length, l.Diameter
				t.row(l.ID, textIf(l.Kind != inp.Pipe, linkType(l)))
			}
		}
		w.blank()
	}
}

// load takes the values of one element from consecutive columns.
func (t *table) load(element, first int, columns ...[]float32) {
	for i, values := range columns {
		t.values[first+i] = float64(values[element])
	}
}

func textIf(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
