package outage

import (
	"cmp"
	"math"
	"slices"
)

// Outage is the `outage` record. Its amounts are flows, or over a repair time volumes.
type Outage struct {
	ID    string   `json:"id"`
	Links []string `json:"links"`
	// Of a segment: its nodes, the valves to shut, and every link that then carries nothing.
	Nodes  []string `json:"nodes,omitempty"`
	Valves []string `json:"valves,omitempty"`
	Closed []string `json:"closed,omitempty"`

	// Unserved is nil if the hydraulics do not converge. Nothing below is then known, except Breaks.
	Unserved *float64 `json:"unserved"`
	// Its parts, at the customers without a source and at those short of pressure.
	UnservedCutOff float64 `json:"unserved_cut_off"`
	UnservedShort  float64 `json:"unserved_short"`
	// Added is by how much it exceeds that of the intact network.
	Added float64 `json:"added"`

	// The customers that the outage cuts off, and the others that it leaves short. Those that the intact network
	// fails in the same way are not listed.
	Customers int      `json:"customers"`
	CutOff    []string `json:"cut_off"`
	Short     []string `json:"short"`
	// FirstTime is when the first of them is affected, over a repair time.
	FirstTime *int64 `json:"first_time,omitempty"`

	// With break rates: how often it happens, and the volume that it adds, in a year.
	Breaks           *float64 `json:"breaks,omitempty"`
	ExpectedUnserved *float64 `json:"expected_unserved,omitempty"`
}

// RecordType is that of every Outage.
func (Outage) RecordType() string { return "outage" }

// SortWorstFirst sorts by what is unserved, and keeps the order of equals.
// An outage without a solution may be the worst.
func SortWorstFirst(outages []Outage) {
	sortBy(outages, func(o *Outage) float64 { return *o.Unserved })
}

// sortBy sorts positions, since the records are large to move.
func sortBy(outages []Outage, amount func(*Outage) float64) {
	before, order, harm := slices.Clone(outages), make([]int, len(outages)), make([]float64, len(outages))
	for i := range before {
		if order[i], harm[i] = i, math.Inf(1); before[i].Unserved != nil {
			harm[i] = amount(&before[i])
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(harm[b], harm[a]), before[b].Customers-before[a].Customers, a-b)
	})
	for i, from := range order {
		outages[i] = before[from]
	}
}

// Harmful returns the outages that do harm, worst first. With onlyShort, customers that are cut off do not count.
func Harmful(outages []Outage, onlyShort bool) []Outage {
	outages = slices.DeleteFunc(slices.Clone(outages), func(o Outage) bool {
		if onlyShort {
			return o.Unserved != nil && len(o.Short) == 0
		}
		return o.Unserved != nil && o.Added == 0 && o.Customers == 0
	})
	sortBy(outages, func(o *Outage) float64 {
		if onlyShort {
			return o.UnservedShort
		}
		return *o.Unserved
	})
	return outages
}
