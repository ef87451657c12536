package works

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// Item is a line of a bill of quantities: a length of pipe, another work, or a cost that recurs.
type Item struct {
	Work   *Work // nil for a cost that recurs
	Action string
	// Details names a size of the catalogue, or else is the work's description.
	Details          string
	Diameter, Length float64 // zero but for a pipe
	AsBuilt          float64
	Cost             float64 // its part of the design's cost
}

// Total sums the items of one stage, action and diameter.
type Total struct {
	Item
	Count int
	Last  int // the position of the last of them
}

// Bill is a bill of quantities. The costs of its items add up to the design's.
type Bill struct {
	*Lister
	Works  []Work
	Items  []Item // by stage, action and diameter, and then the costs that recur
	Totals []Total
	// Unexplained is what the record's cost exceeds its decisions and accounts by, as after an edit. It is an item too.
	Unexplained float64
}

// Bill prices the works of a design.
func (l *Lister) Bill(d *design.Design, list []Work) *Bill {
	b := &Bill{Lister: l, Works: list}
	for i := range list {
		w := &list[i]
		pipes := w.Pipes
		if len(pipes) == 0 {
			pipes = []design.Segment{{Cost: w.Cost}}
		}
		for _, pipe := range pipes {
			item := Item{
				Work: w, Action: string(w.Action), Details: w.Description, Diameter: pipe.Diameter, Length: pipe.Length,
				AsBuilt: pipe.Cost, Cost: pipe.Cost * l.Stages[w.Period].Weight,
			}
			if len(w.Segments) > 0 {
				item.Details = pipe.Name
			}
			b.Items = append(b.Items, item)
		}
	}
	slices.SortStableFunc(b.Items, compareItems)
	for i, item := range b.Items {
		if i == 0 || compareItems(b.Items[i-1], item) != 0 {
			heading := Item{Work: item.Work, Action: item.Action, Diameter: item.Diameter}
			b.Totals = append(b.Totals, Total{Item: heading})
		}
		total := &b.Totals[len(b.Totals)-1]
		total.Count, total.Last = total.Count+1, i
		total.Length += item.Length
		total.AsBuilt += item.AsBuilt
		total.Cost += item.Cost
	}
	b.addRecurring(d)
	return b
}

func compareItems(a, b Item) int {
	return cmp.Or(
		cmp.Compare(a.Work.Period, b.Work.Period), cmp.Compare(a.Action, b.Action), cmp.Compare(a.Diameter, b.Diameter))
}

// Cost returns the sum of the items.
func (b *Bill) Cost() (cost float64) {
	for _, item := range b.Items {
		cost += item.Cost
	}
	return cost
}

// Reasons lists the words of each work's reason.
func (b *Bill) Reasons() []string {
	reasons := make([]string, len(b.Works))
	for i := range b.Works {
		reasons[i] = b.Works[i].Reason.Text
	}
	return reasons
}

// addRecurring adds the parts of a design's cost that belong to no work.
func (b *Bill) addRecurring(d *design.Design) {
	cost, isPriced := d.Objectives["cost"]
	if !isPriced && !d.Get("cost", &cost) {
		return
	}
	add := func(action, details string, amount float64) float64 {
		if rounding := 0.005 + 1e-12*math.Abs(cost); math.Abs(amount) <= rounding {
			return 0
		}
		b.Items = append(b.Items, Item{Action: action, Details: details, Cost: amount})
		return amount
	}
	var accounts problem.Costs
	d.Get("costs", &accounts)
	add("energy", "for pumping", accounts.Energy)
	add("maintenance", "of the works", accounts.Maintenance)
	add("carbon", "the price of emissions", accounts.Carbon)
	// Only pumping plant is bought at other times than the start of a stage.
	if later := accounts.Total() - b.Cost(); accounts.Pumps > 0 && later > 0 {
		add("renewals", "of pumps as they wear out", later)
	} else if accounts.Pumps > 0 {
		add("discount", "on pumps that are bought after the start of their stage", later)
	}
	b.Unexplained = add("unexplained", "in the design's cost, but in none of its decisions", cost-b.Cost())
}
