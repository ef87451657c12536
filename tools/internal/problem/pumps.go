package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem/formula"
)

const day = 86400

// bank is a compiled PumpBank.
type bank struct {
	*PumpBank
	pumps   []string // those there now, then those that may be added
	price   float64
	step    int64
	added   []int   // by stage, the variable for how many have been added by then
	running [][]int // by stage and step of the day, the variable for how many run
}

func (p *Problem) compilePumps() error {
	taken := map[Text]bool{}
	for i := range p.Spec.Pumps {
		b, key := bank{PumpBank: &p.Spec.Pumps[i]}, fmt.Sprint("pumps.", i)
		if len(b.IDs) == 0 {
			return p.Spec.Errorf(key, "a bank of pumps needs ids")
		}
		for _, id := range b.IDs {
			if _, err := p.link(key+".ids", id, inp.Pump); err != nil {
				return err
			}
			if taken[id] {
				return p.Spec.Errorf(key+".ids", "pump %q is listed twice", id)
			}
			b.pumps, taken[id] = append(b.pumps, string(id)), true
		}
		for range b.Add {
			b.pumps = append(b.pumps, p.newLinkID(b.pumps[0]+"_dup"))
		}
		if err := cmp.Or(p.pricePump(&b, key), p.checkLife(key, b.Life), p.addPumpVariables(&b, key)); err != nil {
			return err
		}
		p.banks = append(p.banks, b)
	}
	return nil
}

func (p *Problem) checkLife(key string, life float64) error {
	if life > 0 && life < 1 {
		return p.Spec.Errorf(key+".life", "must be a year or more")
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
	if b.price = cost([]float64{duty.X, duty.Y}); !isPrice(b.price) {
		return p.Spec.Errorf(key+".cost", "comes to %g for pump %q; Q and H need a head curve", b.price, b.pumps[0])
	}
	return nil
}

func (p *Problem) addPumpVariables(b *bank, key string) (err error) {
	if b.step, err = p.seconds(key+".step", cmp.Or(b.Step, "1")); err != nil {
		return err
	}
	if b.step < 60 || day%b.step != 0 {
		return p.Spec.Errorf(key+".step", "must be a minute or more, and divide the day evenly")
	}
	slots := 0
	if b.Schedule {
		slots = int(day / b.step)
	}
	if err := p.roomFor(key, (1+slots)*len(p.Stages)); err != nil {
		return err
	}
	for stage := range p.Stages {
		b.added = append(b.added, p.addVariable(Variable{Kind: PumpsAdded, Stage: stage, Count: b.Add + 1}))
		running := make([]int, slots)
		for slot := range running {
			running[slot] = p.addVariable(Variable{Kind: PumpsRunning, Stage: stage, Count: len(b.pumps) + 1})
			p.relate(running[slot], running[max(0, slot-1)])
			p.relate(running[slot], running[max(0, slot-2)])
		}
		b.running = append(b.running, running)
	}
	return nil
}

// installed returns the number of pumps at a stage. Pumps once added stay.
func (p *Problem) installed(b *bank, x []int, stage int) int {
	added := 0
	if stage >= 0 {
		for _, earlier := range p.Stages[stage].Path {
			added = max(added, x[b.added[earlier]])
		}
	}
	return len(b.IDs) + added
}

func (p *Problem) appendAddedPumps(decisions []design.Decision, b *bank, x []int, stage int) []design.Decision {
	for _, id := range b.pumps[p.installed(b, x, p.Stages[stage].parent()):p.installed(b, x, stage)] {
		decisions = append(decisions, design.Decision{Action: design.AddPump, Stage: p.label(stage), Link: b.pumps[0], ID: id, Cost: b.price})
	}
	return decisions
}

// appendSchedules runs the first pumps of the bank, as many as x asks for and there are.
func (p *Problem) appendSchedules(decisions []design.Decision, b *bank, x []int, stage int) []design.Decision {
	if !b.Schedule {
		return decisions
	}
	for rank, id := range b.pumps[:p.installed(b, x, stage)] {
		speeds := make([]float64, len(b.running[stage]))
		for slot, variable := range b.running[stage] {
			if x[variable] > rank {
				speeds[slot] = 1
			}
		}
		decisions = append(decisions, design.Decision{Action: design.Schedule, Stage: p.label(stage), Link: id, Step: b.step, Speeds: speeds})
	}
	return decisions
}

// choose counts an added or scheduled pump into the variables of its stage.
func (b *bank) choose(x []int, d *design.Decision, stage int) {
	if d.Action == design.AddPump {
		x[b.added[stage]] = max(x[b.added[stage]], slices.Index(b.pumps, d.ID)+1-len(b.IDs))
		return
	}
	for slot, variable := range b.running[stage] {
		if d.Step > 0 && len(d.Speeds) > 0 && d.Speeds[int(int64(slot)*b.step/d.Step)%len(d.Speeds)] > 0 {
			x[variable] = min(x[variable]+1, len(b.pumps))
		}
	}
}

// Slot is a step of a pump schedule.
type Slot struct {
	Variable   int
	Start, End int64
	Pumps      int // how many can run
}

// Slots lists the steps of the schedules of a stage, bank by bank.
func (p *Problem) Slots(x []int, stage int) []Slot {
	var slots []Slot
	for i := range p.banks {
		b := &p.banks[i]
		for k, variable := range b.running[stage] {
			slots = append(slots, Slot{variable, int64(k) * b.step, int64(k+1) * b.step, p.installed(b, x, stage)})
		}
	}
	return slots
}
