package report

import (
	"encoding/json"
	"fmt"
	"strings"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/works"
)

// data is what the page's script takes. It holds each work once, however many designs have it.
type data struct {
	Map          *render.Layout    `json:"map"`
	Units        map[string]string `json:"units"`
	Sites        []site            `json:"sites"`
	Stages       []stage           `json:"stages"`
	Works        []work            `json:"works"`
	Designs      []shownDesign     `json:"designs"`
	Picked       int               `json:"picked"`
	HasIntervals bool              `json:"hasIntervals"`
	Command      []string          `json:"command"`
}

type stage struct {
	Name   string `json:"name"`
	Parent int    `json:"parent"`
	Note   string `json:"note,omitempty"`
	Absent []int  `json:"absent"` // positions of nodes
}

type work struct {
	render.Marks
	Stage   int    `json:"stage"`
	Site    string `json:"site"`           // its key
	Adds    string `json:"adds,omitempty"` // the ID of a new element
	Action  string `json:"action"`
	Size    string `json:"size,omitempty"`
	Details string `json:"details,omitempty"`
	InPlace bool   `json:"inPlace,omitempty"` // it takes the place of its link
	IsNew   bool   `json:"isNew,omitempty"`   // until then there is no such link

	OldDiameter float64 `json:"oldDiameter,omitempty"`
	Diameter    float64 `json:"diameter,omitempty"`
	Length      float64 `json:"length,omitempty"`
	Cost        float64 `json:"cost"`
}

type shownDesign struct {
	ID       string        `json:"id"`
	Feasible bool          `json:"feasible"`
	Places   []any         `json:"places"` // for each of chartWidths
	Facts    []render.Fact `json:"facts"`
	Costs    string        `json:"costs,omitempty"`
	Works    []int         `json:"works"`              // positions in data.Works
	Reasons  []string      `json:"reasons,omitempty"`  // for each of them
	Critical string        `json:"critical,omitempty"` // the node of the lowest pressure
	Lowest   [][]*float64  `json:"lowest,omitempty"`   // the pressure, by stage and node
}

func (r *Report) gather(charts []chart) (*data, error) {
	lister := works.NewLister(r.Network, r.problemOf(max(r.Picked, 0)))
	page := &data{Picked: r.Picked, HasIntervals: charts[0].HasIntervals, Command: r.Command, Works: []work{}}
	page.Units = map[string]string{
		"length": lister.Units.Length, "diameter": lister.Units.Diameter, "pressure": lister.Units.Pressure,
	}

	var distinct distinctWorks
	for i := range r.Designs {
		d := &r.Designs[i]
		shown := shownDesign{ID: d.ID, Feasible: d.Feasible, Facts: r.Facts(d), Costs: costsOf(d)}
		list, err := lister.List(d)
		if err == nil {
			shown.Works, err = distinct.include(list)
		}
		if err != nil {
			return nil, err
		}
		for _, c := range charts {
			shown.Places = append(shown.Places, c.Places[i])
		}
		d.Get("critical_node", &shown.Critical)
		page.Designs = append(page.Designs, shown)
	}
	page.Designs[r.Explained].Reasons = r.Reasons

	var err error
	if page.Map, err = render.NewLayout(r.Network, distinct.list); err != nil {
		return nil, err
	}
	sites := newSites(lister, page.Map)
	for i := range distinct.list {
		w := &distinct.list[i]
		page.Works = append(page.Works, newWork(w, page.Map.Marks(w), sites.include(w), lister.Units.Diameter))
	}
	page.Sites, page.Stages = sites.list, stagesOf(lister)
	r.addPressures(page)
	return page, nil
}

type distinctWorks struct {
	list      []works.Work
	positions map[string]int
}

// include returns the positions of some works, and adds those that are new.
func (d *distinctWorks) include(list []works.Work) ([]int, error) {
	if d.positions == nil {
		d.positions = map[string]int{}
	}
	positions := make([]int, len(list))
	for i, w := range list {
		key, err := json.Marshal([]any{w.Decision, w.OldDiameter})
		if err != nil {
			return nil, err
		}
		position, found := d.positions[string(key)]
		if !found {
			position = len(d.list)
			d.positions[string(key)], d.list = position, append(d.list, w)
		}
		positions[i] = position
	}
	return positions, nil
}

func newWork(w *works.Work, marks render.Marks, site, unit string) work {
	shown := work{
		Marks: marks, Stage: w.Period, Site: site, Adds: w.ID, Action: string(w.Action), Details: w.Description,
		InPlace: w.Form.IsInPlace(), IsNew: w.Form == problem.NewPipe,
		OldDiameter: w.OldDiameter, Length: w.Length(), Cost: w.Cost,
	}
	if len(w.Pipes) != 1 {
		return shown
	}
	shown.Diameter = w.Pipes[0].Diameter
	shown.Size = render.Quantity(shown.Diameter, unit)
	relations := map[problem.Form]string{problem.Relaid: "in place of", problem.Parallel: "beside"}
	if relation, found := relations[w.Form]; found {
		shown.Details = strings.TrimSuffix(relation+" "+render.Quantity(w.OldDiameter, unit)+", "+w.Description, ", ")
	}
	return shown
}

func stagesOf(lister *works.Lister) (stages []stage) {
	nodes := lister.Net.NodeIndex()
	for _, s := range lister.Stages {
		shown := stage{Name: s.Name, Parent: s.Parent, Absent: []int{}}
		if s.Parent >= 0 && s.Year > 0 {
			shown.Note = fmt.Sprintf("year %g, probability %.3g", s.Year, s.Probability)
		}
		for _, id := range s.Absent {
			shown.Absent = append(shown.Absent, nodes[id])
		}
		stages = append(stages, shown)
	}
	return stages
}

// costsOf lists the present costs by account, unless pipes are all there is to pay for.
func costsOf(d *design.Design) string {
	var byAccount map[string]float64
	d.Get("costs", &byAccount)
	var costs []string
	for _, account := range [...]string{"pipes", "tanks", "pumps", "energy", "maintenance", "carbon"} {
		if byAccount[account] != 0 {
			costs = append(costs, account+" "+stream.Fixed{Value: byAccount[account]}.String())
		}
	}
	if len(costs) == 1 && byAccount["pipes"] != 0 {
		return ""
	}
	return strings.Join(costs, ", ")
}
