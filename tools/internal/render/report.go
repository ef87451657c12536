package render

import (
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
)

//go:embed page
var pageFiles embed.FS

// report is what the page's template takes.
type report struct {
	Title, Model, Caveat string
	Units                modelio.Units
	Chart                template.HTML // drawn by vgsvg, which escapes its text
	ChartHeight          float64
	HasIntervals         bool
	Data                 reportData
}

// reportData is what the page's script takes.
type reportData struct {
	*designMap
	Designs []reportedDesign `json:"designs"`
	Picked  int              `json:"picked"`
}

type reportedDesign struct {
	ID       string       `json:"id"`
	Feasible bool         `json:"feasible"`
	Places   [][2]float64 `json:"places"` // one on each chart that shows it
	Facts    []fact       `json:"facts"`
	Costs    []fact       `json:"costs"`
	Changes  []int        `json:"changes"` // positions in designMap.Changes
	Critical *marker      `json:"critical,omitempty"`
}

type fact struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Note  string `json:"note,omitempty"`
}

// reportChartWidth is the width of the front on the page.
const reportChartWidth = 560

// WriteReport writes one HTML page that needs no other file. Choosing a point
// of the front there shows that design on the map, with its changes and costs.
func (f Front) WriteReport(w io.Writer) error {
	if f.Network == nil {
		return errors.New("a report needs the network that the designs are for")
	}
	measures, err := f.measures()
	if err != nil {
		return err
	}
	m, err := newDesignMap(f.Network, f.Designs)
	if err != nil {
		return err
	}
	charts, bottom := f.tradeOffs(measures, 10, reportChartWidth-margin)
	r := report{
		Title: frontTitle(measures), Model: modelName(f.Network), Caveat: m.plan.caveat(), Units: m.units,
		ChartHeight: math.Ceil(bottom), HasIntervals: hasIntervals(charts), Data: reportData{designMap: m, Picked: -1},
	}
	if f.hasPick() {
		r.Data.Picked = f.Picked
	}
	r.Chart = template.HTML(svgShapes(reportChartWidth, r.ChartHeight, func(c canvas) {
		for i := range charts {
			f.drawTradeOff(c, &charts[i])
		}
	}))
	for i := range f.Designs {
		d := &f.Designs[i]
		reported := reportedDesign{ID: d.ID, Feasible: d.Feasible, Places: [][2]float64{}, Facts: f.factsOf(d, measures), Costs: costsOf(d)}
		if reported.Changes, err = m.addChanges(d.Decisions); err != nil {
			return fmt.Errorf("design %s: %w", d.ID, err)
		}
		for c := range charts {
			if charts[c].shows(i) {
				reported.Places = append(reported.Places, charts[c].places[i].rounded())
			}
		}
		reported.Critical = m.criticalNode(d)
		r.Data.Designs = append(r.Data.Designs, reported)
	}
	page, err := template.ParseFS(pageFiles, "page/report.html", "page/report.css", "page/report.js")
	if err != nil {
		return err
	}
	return page.Execute(w, r)
}

func (p point) rounded() [2]float64 {
	return [2]float64{math.Round(100*p.x) / 100, math.Round(100*p.y) / 100}
}

// factsOf lists a design's objectives, and the other measures that its record has.
func (f Front) factsOf(d *design.Design, measures []measure) []fact {
	facts := []fact{}
	for _, name := range [...]string{"cost", "robustness", "risk", "resilience", "min_pressure"} {
		if !slices.ContainsFunc(measures, func(m measure) bool { return m.objective == name }) {
			measures = append(slices.Clip(measures), measureOf(name, f.Network))
		}
	}
	for _, m := range measures {
		value := m.of(d)
		if math.IsNaN(value) && d.Get(m.objective, &value) {
			value *= m.factor
		}
		if !drawable(value) {
			continue
		}
		shown := fact{Name: capitalised(m.name), Value: m.text(value)}
		var node string
		if low, high, found := m.interval(d); found {
			shown.Note = "95% interval " + number(low, 4) + " to " + number(high, 4)
		} else if m.objective == "min_pressure" && d.Get("critical_node", &node) {
			shown.Note = "at node " + node
		}
		facts = append(facts, shown)
	}
	return facts
}

// costsOf lists the present costs by kind, unless pipes are all there is to pay for.
func costsOf(d *design.Design) []fact {
	var byKind map[string]float64
	d.Get("costs", &byKind)
	costs := []fact{}
	for _, kind := range [...]string{"pipes", "tanks", "pumps", "energy", "carbon"} {
		if byKind[kind] != 0 {
			costs = append(costs, fact{Name: kind, Value: fixedNumber(byKind[kind], 0)})
		}
	}
	if len(costs) == 1 && byKind["pipes"] != 0 {
		return []fact{}
	}
	return costs
}
