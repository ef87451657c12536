package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
)

// ValveGroup makes the setting of each of some valves a decision, in place of its controls.
type ValveGroup struct {
	IDs []Text `toml:"ids" json:"ids"`
	// The settings to choose from run from MinSetting to MaxSetting, a SettingStep apart.
	MinSetting  float64 `toml:"min_setting" json:"min_setting,omitempty"`
	MaxSetting  float64 `toml:"max_setting" json:"max_setting"`
	SettingStep float64 `toml:"setting_step" json:"setting_step,omitempty"`
	// Step gives each part of the day of this length a setting of its own.
	Step Text `toml:"step" json:"step,omitempty"`
	// With a Price in its diameter D, or in that of a Pipe, a valve is yet to be bought, and may not be.
	Price
	Pipe Text `toml:"pipe" json:"pipe,omitempty"`
}

// setValve gives valve Link the settings of its valveDetails, each for Step.
const setValve design.Action = "setting"

type valveDetails struct {
	Settings []float64 `json:"settings"`
}

var settableValves = []inp.LinkKind{inp.PRV, inp.PSV, inp.PBV, inp.FCV, inp.TCV, inp.PCV}

// valve is the choice of one valve's settings.
type valve struct {
	id        string
	step      int64
	options   []float64
	variables [][]int // by stage and step of the day
	fitting   *fitting
}

func (*ValveGroup) actions() map[design.Action]action {
	all := fittingActions()
	all[setValve] = action{
		apply: (*builder).setValve, describe: describeValve, specify: specifyValve, account: operation,
	}
	return all
}

func (g *ValveGroup) compile(p *Problem, key string) error {
	g.SettingStep = cmp.Or(g.SettingStep, 1)
	switch {
	case len(g.IDs) == 0:
		return p.Spec.Errorf(key, "a group of valves needs ids")
	case g.MaxSetting == 0 || g.MaxSetting < g.MinSetting:
		return p.Spec.Errorf(key+".max_setting", "must be above zero and no less than min_setting")
	case (g.MaxSetting-g.MinSetting)/g.SettingStep > maxOptions:
		return p.Spec.Errorf(key+".setting_step", "gives more than the limit of %d settings", maxOptions)
	}
	step, err := p.stepOfDay(key+".step", cmp.Or(g.Step, "24"))
	if err != nil {
		return err
	}
	options, steps := evenlySpaced(g.MinSetting, g.MaxSetting, g.SettingStep), int(day/step)
	for _, id := range g.IDs {
		link, err := p.claimLink(key+".ids", id, settableValves...)
		if err := cmp.Or(err, p.roomFor(key, steps*len(p.Stages))); err != nil {
			return err
		}
		if design.IsWorked(p.Base, string(id)) {
			p.Spec.Remarkf("the settings that are chosen for valve %s take the place of its controls", id)
		}
		v := &valve{id: string(id), step: step, options: options}
		if v.fitting, err = g.newFitting(p, key, &p.Base.Links[link]); err != nil {
			return err
		}
		present := nearest(options, p.Base.Links[link].Setting)
		for stage := range p.Stages {
			series := p.addSeries(Variable{Role: Scheduling, Stage: stage, Count: len(options), Present: present},
				steps)
			v.variables = append(v.variables, series)
		}
		p.choices = append(p.choices, v)
	}
	return nil
}

func (v *valve) values(x []int, stage int) (values []float64) {
	for _, variable := range v.variables[stage] {
		values = append(values, v.options[x[variable]])
	}
	return values
}

func (v *valve) settings(list []Setting, _ *Problem, x []int, state *State) []Setting {
	if !v.fitting.isFitted(x) {
		return list
	}
	return append(list, Setting{v.id, v.step, v.values(x, state.Stage)})
}

func (v *valve) decide(list []design.Decision, _ *Problem, x []int, stage int) []design.Decision {
	if !v.fitting.isFitted(x) {
		return list
	}
	details := valveDetails{v.values(x, stage)}
	return append(list, design.Decision{Action: setValve, Link: v.id, Step: v.step, Details: details})
}

func (v *valve) adopt(x []int, _ *Problem, d *design.Decision, stage int) bool {
	if d.Action != setValve || d.Link != v.id {
		return false
	}
	given, err := valveSetting(d)
	if err != nil {
		return false
	}
	for k, variable := range v.variables[stage] {
		x[variable] = nearest(v.options, given.At(int64(k)*v.step))
	}
	return true
}

// edits reads a fixed setting.
func (v *valve) edits(list []design.Decision, _ *Problem, edited *editedModel) []design.Decision {
	link := edited.link(v.id)
	if link == nil || link.Status != inp.Active || design.IsWorked(edited.Network, v.id) {
		return list
	}
	edited.operated[v.id] = true
	return append(list, design.Decision{
		Action: setValve, Link: v.id, Step: day, Details: valveDetails{[]float64{link.Setting}},
	})
}

func valveSetting(d *design.Decision) (Setting, error) {
	details, err := design.DetailsOf[valveDetails](d)
	values := details.Settings
	if err == nil && (d.Step <= 0 || d.Step > day || d.Step*int64(len(values)) != day || slices.Min(values) < 0) {
		err = errors.New("a valve needs settings of zero or more, whose steps make up a day")
	}
	return Setting{d.Link, d.Step, values}, err
}

// setValve starts a valve at its first setting, and adds a control on the clock for each change.
func (b *builder) setValve(d *design.Decision) error {
	link, err := b.link(d.Link, settableValves...)
	if err != nil {
		return err
	}
	s, err := valveSetting(d)
	if err != nil {
		return err
	}
	design.Release(b.net, d.Link)
	link.Status, link.Setting = inp.Active, s.At(0)
	for time := int64(0); time < day; time += s.Step {
		if value := s.At(time); value != s.At(time+day-s.Step) {
			b.net.Controls = append(b.net.Controls, inp.Control{
				Action:  inp.Action{Link: d.Link, Setting: &value},
				Trigger: inp.AtClockTime, Time: (b.net.Times.StartClock + time) % day,
			})
		}
	}
	return nil
}

func specifyValve(d *design.Decision, net *inp.Network) string {
	words, units := fmt.Sprint(describeValve(d)), modelio.UnitsOf(&net.Options)
	if link, found := net.LinkIndex()[d.Link]; found {
		switch net.Links[link].Kind {
		case inp.PRV, inp.PSV, inp.PBV:
			words += " " + units.Pressure
		case inp.FCV:
			words += " " + units.Flow
		}
	}
	if d.Step < day {
		words += ", each for " + inp.FormatTime(d.Step)
	}
	return words
}

func describeValve(d *design.Decision) any {
	s, _ := valveSetting(d) // what could be read is shown
	return strings.Trim(fmt.Sprint(s.Values), "[]")
}
