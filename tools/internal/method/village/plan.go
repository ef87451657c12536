package village

import (
	"cmp"
	"context"
	"math"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/problem"
)

// Plan is a village's pipes and orifices at one protection.
type Plan struct {
	Protection
	Decisions []design.Decision
	Orifices  []Orifice
	Bill      []Item
	Cost      float64
	// Optimum is the cost that the linear program finds, before joints are moved to whole hundredths.
	Optimum float64
	Built   *Village // with the decisions applied
}

// Item is a line of the bill of materials.
type Item struct {
	Kind     string  `json:"kind"` // "pipe" or "orifice"
	Name     string  `json:"name,omitempty"`
	Diameter float64 `json:"diameter"`
	Length   float64 `json:"length,omitempty"`
	Pieces   int     `json:"pieces,omitempty"` // orifices, or pipes of the stock length
	Cost     float64 `json:"cost"`
}

// Program returns the linear program at a protection, for comparing solvers.
func (d *Designer) Program(protection Protection) *lp.Program {
	program, _ := d.program(protection)
	return program
}

// Design finds the cheapest plan at a protection. If there is none, the error is a [split.UnservedError].
func (d *Designer) Design(ctx context.Context, protection Protection) (*Plan, error) {
	if err := d.check(protection); err != nil {
		return nil, err
	}
	program, losses := d.program(protection)
	solution, err := program.Solve(ctx)
	if err != nil {
		return nil, err
	}
	plan := &Plan{Protection: protection, Optimum: solution.Cost}
	mixes := make([]split.Mix, len(d.arcs))
	for k := range d.arcs {
		if hull := d.sizing[k].hull; d.arcs[k].faucets > 0 {
			mixes[k] = hull.Mix(solution.Values[losses[k]])
		} else {
			mixes[k] = split.Whole(hull[0])
			plan.Optimum += hull[0].Cost
		}
	}
	d.mergeJoints(mixes)
	for k, mix := range mixes {
		if a := &d.arcs[k]; !d.sizing[k].fixed {
			plan.lay(mix, mix.Decision(&d.net.Links[a.link], d.upstream(a).ID))
		}
	}
	if err := d.build(plan); err != nil {
		return nil, err
	}
	d.fitOrifices(plan)
	plan.Cost = millionths(plan.Cost)
	plan.sortBill(d.spec.StockLength)
	return plan, d.build(plan)
}

func (d *Designer) build(plan *Plan) error {
	net, err := problem.ApplyAt(d.net, plan.Decisions, problem.When{})
	if err == nil {
		plan.Built, err = NewVillage(d.spec, net)
	}
	return err
}

// mergeJoints leaves as few joints as possible in each run of arcs that carry the same flow.
func (d *Designer) mergeJoints(mixes []split.Mix) {
	runs, runOf := [][]split.Stretch{}, make([]int, len(d.arcs))
	for k, a := range d.arcs {
		if a.parent != none && d.arcs[a.parent].faucets == a.faucets {
			runOf[k] = runOf[a.parent]
		} else {
			runOf[k], runs = len(runs), append(runs, nil)
		}
		runs[runOf[k]] = append(runs[runOf[k]], split.Stretch{Mix: &mixes[k], Pipe: &d.net.Links[a.link]})
	}
	for _, run := range runs {
		split.MoveWideParts(run)
	}
}

// lay adds a pipe's decision and its materials.
func (p *Plan) lay(mix split.Mix, decision design.Decision) {
	p.Decisions, p.Cost = append(p.Decisions, decision), p.Cost+decision.Cost
	segments := decision.Segments
	if segments == nil {
		segments = []design.Segment{
			{Name: mix.Wide.Name, Diameter: decision.Diameter, Length: decision.Length, Cost: decision.Cost},
		}
		if decision.Cost != mix.Wide.Cost {
			segments[0].Name = mix.Narrow.Name
		}
	}
	for _, s := range segments {
		item := p.item("pipe", s.Name, s.Diameter)
		item.Length, item.Cost = item.Length+s.Length, item.Cost+s.Cost
	}
}

// item finds or adds a line of the bill.
func (p *Plan) item(kind, name string, diameter float64) *Item {
	i := slices.IndexFunc(p.Bill, func(item Item) bool {
		return item.Kind == kind && item.Name == name && item.Diameter == diameter
	})
	if i < 0 {
		i, p.Bill = len(p.Bill), append(p.Bill, Item{Kind: kind, Name: name, Diameter: diameter})
	}
	return &p.Bill[i]
}

// sortBill lists pipes and then orifices by diameter, and counts the lengths of stock.
func (p *Plan) sortBill(stockLength float64) {
	slices.SortStableFunc(p.Bill, func(a, b Item) int {
		return cmp.Or(cmp.Compare(b.Kind, a.Kind), cmp.Compare(a.Diameter, b.Diameter))
	})
	for i := range p.Bill {
		if item := &p.Bill[i]; item.Length > 0 {
			item.Length, item.Cost = millionths(item.Length), millionths(item.Cost)
			if stockLength > 0 {
				item.Pieces = int(math.Ceil(item.Length / stockLength))
			}
		}
	}
}

// millionths drops what the order of a sum leaves in its last digits.
func millionths(sum float64) float64 { return math.Round(sum*1e6) / 1e6 }
