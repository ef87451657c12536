package problem

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem/formula"
)

// PumpBank is a set of pumps, which may grow by copies of the first and be scheduled.
type PumpBank struct {
	IDs []Text `toml:"ids" json:"ids"`
	Add int    `toml:"add" json:"add,omitempty" max:"100"`
	// Cost of one pump is a formula in the flow Q and head H at the middle of its curve.
	Cost Text    `toml:"cost" json:"cost,omitempty"`
	Life float64 `toml:"life" json:"life,omitempty"` // years; zero is for ever
	PumpOperation
}

// bank is a compiled PumpBank, and the choice of how many pumps to add to it.
type bank struct {
	*PumpBank
	pumps []string // those there now, then those that may be added
	price float64
	added []int // by stage, the variable for how many have been added by then

	cycling Cycling
}

func (*PumpBank) actions() map[design.Action]action {
	describe := func(d *design.Decision) any { return "in parallel, as " + d.ID }
	return map[design.Action]action{
		design.AddPump: {apply: (*builder).addPump, describe: describe, account: onPumps},
		design.Schedule: {
			apply: (*builder).schedule, describe: describeSchedule, specify: specifySchedule, account: operation,
		},
	}
}

func (keys *PumpBank) compile(p *Problem, key string) error {
	b := &bank{PumpBank: keys}
	if len(b.IDs) == 0 {
		return p.Spec.Errorf(key, "a bank of pumps needs ids")
	}
	find := p.claimLink
	if !b.Schedule && b.Add == 0 && b.Life == 0 {
		find = p.link // the table only sets limits, and another may run the pumps
	}
	for _, id := range b.IDs {
		if _, err := find(key+".ids", id, inp.Pump); err != nil {
			return err
		}
		b.pumps = append(b.pumps, string(id))
	}
	for range b.Add {
		b.pumps = append(b.pumps, p.newLinkID(b.pumps[0]+"_dup"))
	}
	if err := cmp.Or(p.pricePump(b, key), p.checkLife(key, b.Life), p.readCycling(b, key)); err != nil {
		return err
	}
	schedules, err := p.newSchedules(b, key)
	if err != nil {
		return err
	}
	for stage := range p.Stages {
		b.added = append(b.added, p.addVariable(Variable{Stage: stage, Count: b.Add + 1}))
		for _, s := range schedules {
			s.addVariables(p, stage)
		}
	}
	p.choices = append(p.choices, b)
	for _, s := range schedules {
		p.choices = append(p.choices, s)
	}
	return nil
}

func (p *Problem) pricePump(b *bank, key string) error {
	if b.Cost == "" {
		if b.Add > 0 || b.Life > 0 {
			return p.Spec.Errorf(key, "pumps that are added or wear out need a cost")
		}
		return nil
	}
	cost, err := formula.Parse(string(b.Cost), "Q", "H")
	if err != nil {
		return p.Spec.Errorf(key+".cost", "%w", err)
	}
	duty := inp.Point{X: math.NaN(), Y: math.NaN()}
	for _, curve := range p.Base.Curves {
		if curve.ID == p.Base.Links[p.links[b.pumps[0]]].Curve && len(curve.Points) > 0 {
			duty = curve.Points[len(curve.Points)/2]
		}
	}
	b.price = cost([]float64{duty.X, duty.Y})
	if !isPrice(b.price) {
		return p.Spec.Errorf(key+".cost", "comes to %g for pump %q; Q and H need a head curve", b.price, b.pumps[0])
	}
	return nil
}

// installed returns the number of pumps at a stage, which may be -1. Pumps once added stay.
func (b *bank) installed(p *Problem, x []int, stage int) int {
	added := 0
	if stage >= 0 {
		for _, earlier := range p.Stages[stage].Path {
			added = max(added, x[b.added[earlier]])
		}
	}
	return len(b.IDs) + added
}

func (b *bank) decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision {
	for _, id := range b.pumps[b.installed(p, x, p.Stages[stage].Parent()):b.installed(p, x, stage)] {
		list = append(list, design.Decision{Action: design.AddPump, Link: b.pumps[0], ID: id, Cost: b.price})
	}
	return list
}

func (b *bank) adopt(x []int, _ *Problem, d *design.Decision, stage int) bool {
	if d.Action != design.AddPump || !slices.Contains(b.pumps, d.Link) {
		return false
	}
	x[b.added[stage]] = max(x[b.added[stage]], slices.Index(b.pumps, d.ID)+1-len(b.IDs))
	return true
}

// renewals returns the present cost of the pumps that wear out during a stage.
func (b *bank) renewals(p *Problem, stage int, decisions []design.Decision, _ []Use) (cost float64) {
	if b.Life == 0 {
		return 0
	}
	buy := func(count int, since float64) {
		for year := range p.purchases(stage, since+b.Life, b.Life) {
			cost += float64(count) * b.price * p.Discount(year)
		}
	}
	buy(len(b.IDs), 0)
	for k := range decisions {
		d := &decisions[k]
		if d.Action == design.AddPump && d.Link == b.pumps[0] && slices.Contains(p.Stages[stage].Path, p.stageOf(d)) {
			buy(1, p.Stages[p.stageOf(d)].Start)
		}
	}
	return cost
}

func (b *builder) addPump(d *design.Decision) error {
	pump, err := b.link(d.Link, inp.Pump)
	if err != nil {
		return err
	}
	twin := *pump
	twin.Drive, twin.Vertices, twin.Comment = new(*pump.Drive), nil, ""
	return b.addLink(twin, d.ID, d.Link+"_dup")
}
