package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// PumpModel is a pump that can be bought.
type PumpModel struct {
	Name  string       `toml:"name" json:"name"`
	Curve [][2]float64 `toml:"curve" json:"curve"` // flow and head
	// The efficiency in per cent, at any flow or by flow. With neither it is the network's.
	Efficiency      float64      `toml:"efficiency" json:"efficiency,omitempty" max:"100"`
	EfficiencyCurve [][2]float64 `toml:"efficiency_curve" json:"efficiency_curve,omitempty"`
	Power           float64      `toml:"power" json:"power,omitempty"` // rated kW, which a generator must supply
	Cost            float64      `toml:"cost" json:"cost"`
}

// NewPumps offers to replace pumps, and to add others beside them, from the problem's PumpModels.
type NewPumps struct {
	Replace []Text   `toml:"replace" json:"replace,omitempty"`
	Beside  []Text   `toml:"beside" json:"beside,omitempty"` // one pump may be added for each entry
	Models  []string `toml:"models" json:"models,omitempty"` // all if empty
}

// The actions of NewPumps, whose details are a PumpModel.
const (
	replacePump design.Action = "replace_pump" // pump Link is of another model
	newPump     design.Action = "new_pump"     // pump ID stands beside Link, and has its controls
)

// pumpSite is the choice of the model that one pump is, now. The first option changes nothing.
type pumpSite struct {
	id       string // of the pump
	like     int    // the pump of Base that it is, or stands beside
	likeID   string
	models   []*PumpModel
	variable int
}

func (*NewPumps) actions() map[design.Action]action {
	describe := func(d *design.Decision) any {
		model, _ := design.DetailsOf[PumpModel](d) // what could be read is shown
		if d.Action == newPump {
			return fmt.Sprintf("model %s in parallel, as %s", model.Name, d.ID)
		}
		return "model " + model.Name
	}
	return map[design.Action]action{
		replacePump: {apply: (*builder).installPump, describe: describe, account: onPumps},
		newPump:     {apply: (*builder).installPump, describe: describe, account: onPumps},
	}
}

func (g *NewPumps) compile(p *Problem, key string) error {
	if len(g.Replace)+len(g.Beside) == 0 {
		return p.Spec.Errorf(key, "name the pumps to replace, or those that a new one may stand beside")
	}
	models, err := p.pumpModels(key, g.Models)
	if err != nil {
		return err
	}
	for k, id := range slices.Concat(g.Replace, g.Beside) {
		site, listed := &pumpSite{id: string(id), likeID: string(id), models: models}, key+".replace"
		if k >= len(g.Replace) {
			site.id, listed = p.newLinkID(string(id)+"_new"), key+".beside"
		}
		if site.like, err = p.link(listed, id, inp.Pump); err != nil {
			return err
		}
		if !site.isAdded() && (p.pumpSiteOf(site.id) != nil || p.isPricedElsewhere(id)) {
			return p.Spec.Errorf(listed, "pump %q is listed twice, or is a station or a bank that has a cost", id)
		}
		site.variable = p.addVariable(Variable{Count: len(models) + 1, Unordered: true})
		for _, other := range choicesOf[*pumpSite](p) {
			if other.like == site.like {
				p.relate(site.variable, other.variable)
			}
		}
		p.choices = append(p.choices, site)
	}
	return nil
}

func (p *Problem) isPricedElsewhere(pump Text) bool {
	return slices.ContainsFunc(p.Spec.Stations, func(s Station) bool { return s.Pump == pump }) ||
		slices.ContainsFunc(p.Spec.Pumps, func(b PumpBank) bool { return b.Cost != "" && slices.Contains(b.IDs, pump) })
}

// checkPumpModels refuses a faulty catalogue, and names one that nothing draws on.
func (p *Problem) checkPumpModels() error {
	s, named := p.Spec, map[string]bool{"": true}
	for i := range s.PumpModels {
		model, key := &s.PumpModels[i], fmt.Sprint("pump_models.", i)
		if named[model.Name] {
			return s.Errorf(key+".name", "each model needs a name of its own")
		}
		named[model.Name] = true
		if err := model.check(); err != nil {
			return s.Errorf(key, "model %q: %w", model.Name, err)
		}
	}
	if len(s.PumpModels) > 0 && len(s.NewPumps)+len(s.Generators) == 0 {
		s.Remarkf("[[pump_models]] is ignored, since there is no [[new_pumps]]")
	}
	return nil
}

func (m *PumpModel) check() error {
	falls := len(m.Curve) > 1 || len(m.Curve) == 1 && m.Curve[0][0] > 0 && m.Curve[0][1] > 0
	for k := 1; k < len(m.Curve); k++ {
		falls = falls && m.Curve[k][0] > m.Curve[k-1][0] && m.Curve[k][1] < m.Curve[k-1][1]
	}
	if !falls {
		return errors.New("its curve needs pairs of flow and head, whose flows rise and whose heads fall")
	}
	for k, point := range m.EfficiencyCurve {
		if point[1] > 100 || k > 0 && point[0] <= m.EfficiencyCurve[k-1][0] {
			return errors.New("its efficiency_curve needs pairs of rising flow and efficiency in per cent")
		}
	}
	switch {
	case m.Efficiency > 0 && m.EfficiencyCurve != nil:
		return errors.New("give either efficiency or efficiency_curve, not both")
	case m.Efficiency > 0 && m.Efficiency <= 1:
		return fmt.Errorf("its efficiency is in per cent: write %g", Tidy(100*m.Efficiency))
	}
	return nil
}

// pumpModels returns those of some names, or else all.
func (p *Problem) pumpModels(key string, names []string) (models []*PumpModel, err error) {
	known := map[string]bool{}
	for i := range p.Spec.PumpModels {
		model := &p.Spec.PumpModels[i]
		known[model.Name] = true
		if names == nil || slices.Contains(names, model.Name) {
			models = append(models, model)
		}
	}
	for _, name := range names {
		if !known[name] {
			return nil, p.Spec.Errorf(key+".models", "no pump model %q%s", name, hint(name, known))
		}
	}
	if models == nil {
		return nil, p.Spec.Errorf(key, "there is nothing to choose from: list the pumps in [[pump_models]]")
	}
	return models, nil
}

// pumpSiteOf returns the site of a pump that may be replaced or added, or nil.
func (p *Problem) pumpSiteOf(id string) *pumpSite {
	for _, site := range choicesOf[*pumpSite](p) {
		if site.id == id {
			return site
		}
	}
	return nil
}

// addedPump is pumpSiteOf for the pumps that Base lacks.
func (p *Problem) addedPump(id string) *pumpSite {
	if !p.added[id] {
		return nil
	}
	return p.pumpSiteOf(id)
}

func (s *pumpSite) isAdded() bool { return s.id != s.likeID }

// model returns the one that a vector buys, or nil.
func (s *pumpSite) model(x []int) *PumpModel {
	if x[s.variable] == 0 {
		return nil
	}
	return s.models[x[s.variable]-1]
}

func (s *pumpSite) decision(model *PumpModel) design.Decision {
	d := design.Decision{Action: replacePump, Link: s.likeID, Details: *model, Cost: model.Cost}
	if s.isAdded() {
		d.Action, d.ID = newPump, s.id
	}
	return d
}

func (s *pumpSite) decide(list []design.Decision, _ *Problem, x []int, stage int) []design.Decision {
	if model := s.model(x); model != nil && stage == 0 {
		list = append(list, s.decision(model))
	}
	return list
}

func (s *pumpSite) adopt(x []int, _ *Problem, d *design.Decision, _ int) bool {
	if d.Action != replacePump && d.Action != newPump || cmp.Or(d.ID, d.Link) != s.id {
		return false
	}
	given, err := design.DetailsOf[PumpModel](d)
	x[s.variable] = 1 + slices.IndexFunc(s.models, func(m *PumpModel) bool { return m.Name == given.Name })
	return err == nil && x[s.variable] > 0
}

// edits knows a model by its curve, and a pump that is new by a change of its curve or its efficiency.
func (s *pumpSite) edits(list []design.Decision, p *Problem, edited *editedModel) []design.Decision {
	old, pump := &p.Base.Links[s.like], edited.link(s.id)
	if s.isAdded() {
		pump = edited.takeParallel(p, old, s.id)
	}
	if pump == nil || pump.Kind != inp.Pump {
		return list
	}
	curve := curveOf(edited.Network, pump.Curve)
	isOld := !s.isAdded() && slices.Equal(curve, curveOf(p.Base, old.Curve))
	for _, model := range s.models {
		if slices.Equal(curve, model.Curve) &&
			(!isOld || model.isAsEfficientAs(curveOf(edited.Network, pump.Drive.EfficiencyCurve))) {
			edited.built[pump.ID] = true
			return append(list, s.decision(model))
		}
	}
	return list
}

func (m *PumpModel) isAsEfficientAs(curve [][2]float64) bool {
	differs := func(point [2]float64) bool { return point[1] != m.Efficiency }
	return curve != nil && (slices.Equal(curve, m.EfficiencyCurve) || !slices.ContainsFunc(curve, differs))
}

// curveOf returns the points of a curve, or nil.
func curveOf(net *inp.Network, id string) (pairs [][2]float64) {
	for _, curve := range net.Curves {
		for i := 0; i < len(curve.Points) && curve.ID == id; i++ {
			pairs = append(pairs, [2]float64{curve.Points[i].X, curve.Points[i].Y})
		}
	}
	return pairs
}
