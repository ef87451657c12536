package problem

import (
	"cmp"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// TriggerGroup makes the tank levels at which some links switch a decision, in place of their controls.
type TriggerGroup struct {
	// Without IDs, the group takes each link that no other table runs and whose controls read a tank.
	IDs  []Text `toml:"ids" json:"ids,omitempty"`
	Tank Text   `toml:"tank" json:"tank,omitempty"` // by default the first that a link's controls read
	// The levels to choose from, within the tank's own range.
	MinLevel  float64 `toml:"min_level" json:"min_level,omitempty"`
	MaxLevel  float64 `toml:"max_level" json:"max_level,omitempty"`
	LevelStep float64 `toml:"level_step" json:"level_step,omitempty"`
	// ByTariff gives each price of energy a pair of levels of its own.
	ByTariff bool `toml:"by_tariff" json:"by_tariff,omitempty"`
}

// setTriggers has Link switch at the levels of tank Node that its triggerDetails give.
const setTriggers design.Action = "triggers"

var switchable = append([]inp.LinkKind{inp.Pump, inp.GPV}, settableValves...)

// Trigger is the choice of one link's levels.
type Trigger struct {
	Link, Tank string
	Levels     []float64 // by option. The high level is always at least one above the low one.
	Prices     []float64 // of each tariff period, rising; one without by_tariff
	// The variables, by stage. Initial is 1 for a link that starts as if the tank had been low.
	Low, High [][]int // and by tariff period
	Initial   []int

	details triggerDetails // all but the levels
	step    int64
	site    *pumpSite // of a pump that may be added, or nil
}

// Triggers lists the links whose trigger levels are decisions.
func (p *Problem) Triggers() []*Trigger { return choicesOf[*Trigger](p) }

func (*TriggerGroup) actions() map[design.Action]action {
	return map[design.Action]action{
		setTriggers: {
			apply: (*builder).setTriggers, describe: describeTriggers, specify: specifyTriggers, account: operation,
		},
	}
}

func (g *TriggerGroup) compile(p *Problem, key string) error {
	ids := g.IDs
	if ids == nil {
		ids = p.unclaimedOnLevels()
		if ids == nil {
			return p.Spec.Errorf(key, "no pump or valve is left whose controls read a tank: give ids and tank")
		}
	}
	for _, id := range ids {
		t, err := p.newTrigger(g, key, string(id))
		if err != nil {
			return err
		}
		p.choices = append(p.choices, t)
	}
	return nil
}

// unclaimedOnLevels lists the pumps, valves and added pumps that a tank's level works and no table names.
func (p *Problem) unclaimedOnLevels() (ids []Text) {
	take := func(id string, like *inp.Link) {
		named := slices.ContainsFunc(p.Spec.Triggers, func(g TriggerGroup) bool {
			return slices.Contains(g.IDs, Text(id))
		})
		if !named && like.Kind != inp.Pipe &&
			p.levelControls(p.Base, like.ID, "").tank != "" && p.triggerOf(id) == nil {
			ids = append(ids, Text(id))
		}
	}
	for i := range p.Base.Links {
		if link := &p.Base.Links[i]; p.claimed[i] == "" {
			take(link.ID, link)
		}
	}
	for _, site := range choicesOf[*pumpSite](p) {
		if site.isAdded() {
			take(site.id, &p.Base.Links[site.like])
		}
	}
	return ids
}

func (p *Problem) triggerOf(link string) *Trigger {
	for _, t := range p.Triggers() {
		if t.Link == link {
			return t
		}
	}
	return nil
}

func (p *Problem) newTrigger(g *TriggerGroup, key, id string) (*Trigger, error) {
	t := &Trigger{Link: id, site: p.addedPump(id)}
	like, err := p.claimTriggered(t, key+".ids")
	if err != nil {
		return nil, err
	}
	present := p.levelControls(p.Base, like.ID, string(g.Tank))
	t.Tank = present.tank
	if t.Tank == "" {
		return nil, p.Spec.Errorf(key+".ids", "no control or rule of %s %q reads a tank: name one as tank",
			like.Kind, id)
	}
	node, err := p.node(key+".tank", Text(t.Tank), inp.Tank)
	if err != nil {
		return nil, err
	}
	if t.Levels, err = g.levelsOf(p, key, &p.Base.Nodes[node]); err != nil {
		return nil, err
	}
	if present.others {
		p.Spec.Remarkf("the levels of tank %s that are chosen for %s take the place of all its controls and rules",
			t.Tank, id)
	}
	t.details, t.Prices = present.switches(like), []float64{0}
	if g.ByTariff {
		if t.Prices, t.details.Periods, t.step, err = p.tariffPeriods(like); err != nil {
			return nil, p.Spec.Errorf(key+".by_tariff", "%w for %s", err, id)
		}
	}
	if err := p.roomFor(key, (2*len(t.Prices)+1)*len(p.Stages)); err != nil {
		return nil, err
	}
	t.addVariables(p, present, like)
	return t, nil
}

// claimTriggered returns the link of Base that a trigger's link is, or is added beside.
func (p *Problem) claimTriggered(t *Trigger, key string) (*inp.Link, error) {
	if t.site == nil {
		link, err := p.claimLink(key, Text(t.Link), switchable...)
		if err != nil {
			return nil, err
		}
		return &p.Base.Links[link], nil
	}
	if p.triggerOf(t.Link) != nil {
		return nil, p.Spec.Errorf(key, "pump %q is listed twice", t.Link)
	}
	return &p.Base.Links[t.site.like], nil
}

func (g *TriggerGroup) levelsOf(p *Problem, key string, tank *inp.Node) ([]float64, error) {
	const steps = 50
	low := max(g.MinLevel, tank.Storage.MinLevel)
	high := min(cmp.Or(g.MaxLevel, tank.Storage.MaxLevel), tank.Storage.MaxLevel)
	step := cmp.Or(g.LevelStep, (high-low)/steps)
	switch {
	case high <= low || high-low < step:
		return nil, p.Spec.Errorf(key, "fewer than two levels lie within the range of tank %q", tank.ID)
	case (high-low)/step > maxOptions:
		return nil, p.Spec.Errorf(key+".level_step", "gives more than the limit of %d levels", maxOptions)
	}
	return evenlySpaced(low, high, step), nil
}

func (t *Trigger) addVariables(p *Problem, present levelControls, link *inp.Link) {
	top := len(t.Levels) - 1
	low := Variable{Role: Controlling, Count: top, Present: top / 4}
	high, initial := low, low
	high.Count, high.Present, initial.Count, initial.Present = top+1, top-top/4, 2, 0
	if present.below != nil {
		low.Present = nearest(t.Levels[:top], present.below.Level)
	}
	if present.above != nil {
		high.Present = nearest(t.Levels, present.above.Level)
	}
	if t.details.startsLow(link) {
		initial.Present = 1
	}
	for stage := range p.Stages {
		low.Stage, high.Stage, initial.Stage = stage, stage, stage
		lows, highs := p.addSeries(low, len(t.Prices)), p.addSeries(high, len(t.Prices))
		for period := range lows {
			p.relate(lows[period], highs[period])
		}
		t.Low, t.High, t.Initial = append(t.Low, lows), append(t.High, highs), append(t.Initial, p.addVariable(initial))
	}
}

// IsInstalled reports whether the link exists in a design.
func (t *Trigger) IsInstalled(x []int) bool { return t.site == nil || t.site.model(x) != nil }

func (t *Trigger) decide(list []design.Decision, _ *Problem, x []int, stage int) []design.Decision {
	if !t.IsInstalled(x) {
		return list
	}
	details := t.details
	details.StartsLow = x[t.Initial[stage]] == 1
	for period, low := range t.Low[stage] {
		details.Low = append(details.Low, t.Levels[x[low]])
		details.High = append(details.High, t.Levels[max(x[t.High[stage][period]], x[low]+1)])
	}
	return append(list, design.Decision{
		Action: setTriggers, Link: t.Link, Node: t.Tank, Step: t.step, Details: details,
	})
}

func (t *Trigger) adopt(x []int, _ *Problem, d *design.Decision, stage int) bool {
	if d.Action != setTriggers || d.Link != t.Link || d.Node != t.Tank {
		return false
	}
	given, err := triggersOf(d)
	if err != nil {
		return false
	}
	for period, low := range t.Low[stage] {
		k := min(period, len(given.Low)-1)
		x[low] = nearest(t.Levels[:len(t.Levels)-1], given.Low[k])
		x[t.High[stage][period]] = nearest(t.Levels, given.High[k])
	}
	x[t.Initial[stage]] = 0
	if given.StartsLow {
		x[t.Initial[stage]] = 1
	}
	return true
}

// edits reads a pair of simple controls on the trigger's tank, if nothing else works the link.
func (t *Trigger) edits(list []design.Decision, p *Problem, edited *editedModel) []design.Decision {
	link := edited.link(t.Link)
	if link == nil {
		return list
	}
	c := p.levelControls(edited.Network, link.ID, t.Tank)
	if c.below == nil || c.above == nil || c.below.Level >= c.above.Level {
		return list
	}
	details := c.switches(link)
	details.Low = []float64{c.below.Level}
	details.High = []float64{c.above.Level}
	details.StartsLow = details.startsLow(link)
	if !c.others && details.Below == t.details.Below && details.Above == t.details.Above {
		edited.operated[link.ID] = true
	}
	return append(list, design.Decision{Action: setTriggers, Link: t.Link, Node: t.Tank, Details: details})
}
