package problem

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/problem/formula"
)

// Price is a cost that depends on one quantity: a formula in it, or a table to interpolate.
type Price struct {
	Cost      Text         `toml:"cost" json:"cost,omitempty"`
	CostTable [][2]float64 `toml:"cost_table" json:"cost_table,omitempty"`
}

// of returns the cost of each of some values of a variable. What names the quantity in an error.
func (c *Price) of(s *Spec, key, variable, what string, values []float64) (costs []float64, err error) {
	if (c.Cost == "") == (len(c.CostTable) == 0) {
		return nil, s.Errorf(key, "give either cost or cost_table")
	}
	cost := func(value []float64) float64 { return interpolate(c.CostTable, value[0]) }
	if c.Cost != "" {
		if cost, err = formula.Parse(string(c.Cost), variable); err != nil {
			return nil, s.Errorf(key+".cost", "%w", err)
		}
	}
	slices.SortFunc(c.CostTable, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for _, value := range values {
		price := cost([]float64{value})
		if !isPrice(price) {
			return nil, s.Errorf(key, "no cost of zero or more is given for %s %g", what, value)
		}
		costs = append(costs, price)
	}
	return costs, nil
}

func isPrice(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

// interpolate reads a table with rising first column, and returns NaN outside it.
func interpolate(table [][2]float64, x float64) float64 {
	i, exact := slices.BinarySearchFunc(table, x, func(row [2]float64, x float64) int { return cmp.Compare(row[0], x) })
	switch {
	case exact:
		return table[i][1]
	case i == 0 || i == len(table):
		return math.NaN()
	}
	low, high := table[i-1], table[i]
	return low[1] + (high[1]-low[1])*(x-low[0])/(high[0]-low[0])
}

// TankSizes is the storage that can be bought, priced by its volume V from the floor to the highest level.
type TankSizes struct {
	Volumes    []float64 `toml:"volumes" json:"volumes"`
	VolumeUnit string    `toml:"volume_unit" json:"volume_unit,omitempty"`
	Price
}

var cubicMetres = map[string]float64{
	"m3": 1, "ft3": 0.3048 * 0.3048 * 0.3048, "gal": 0.003785411784, "L": 0.001, "ML": 1000,
}

// priced returns the volumes, rising and in the network's unit, and their costs.
func (t *TankSizes) priced(p *Problem, key string) (volumes, costs []float64, err error) {
	factor := 1.0
	if t.VolumeUnit != "" {
		unit, err := Choose("unit", t.VolumeUnit, "m3", "ft3", "gal", "L", "ML")
		if err != nil {
			return nil, nil, p.Spec.Errorf(key+".volume_unit", "%w", err)
		}
		length, _ := MetresPerUnit(&p.Base.Options)
		factor = cubicMetres[unit] / (length * length * length)
	}
	slices.Sort(t.Volumes)
	if len(t.Volumes) == 0 || t.Volumes[0] == 0 {
		return nil, nil, p.Spec.Errorf(key+".volumes", "must be above zero; building no tank is always an option")
	}
	for _, volume := range t.Volumes {
		volumes = append(volumes, volume*factor)
	}
	costs, err = t.of(p.Spec, key, "V", "volume", t.Volumes)
	return volumes, costs, err
}
