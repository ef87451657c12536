package problem

import (
	"cmp"
	"math"
)

// Carbon turns embodied and pumping energy into emissions, by chapter 6 of
// Marques (2013). A field left at zero takes the value used there.
type Carbon struct {
	Price    float64 `toml:"price" json:"price,omitempty"` // of a tonne
	Emission float64 `toml:"emission" json:"emission"`     // kg of CO₂ a kWh
	// Discounted takes the price at its present value, as chapter 7 does. Chapter 6 does not.
	Discounted bool `toml:"discounted" json:"discounted,omitempty"`

	// Embodied energy, in kWh a kg.
	Pipe      float64 `toml:"pipe" json:"pipe"`
	Aggregate float64 `toml:"aggregate" json:"aggregate"`
	Asphalt   float64 `toml:"asphalt" json:"asphalt"`
	Concrete  float64 `toml:"concrete" json:"concrete"`
	Steel     float64 `toml:"steel" json:"steel"`
}

// fillDefaults takes the figures of Marques (2013): kg of CO₂ for a kWh, and the kWh embodied in a kg of each material.
func (c *Carbon) fillDefaults() {
	c.Emission = cmp.Or(c.Emission, 0.637)
	c.Pipe, c.Aggregate, c.Asphalt = cmp.Or(c.Pipe, 9.56), cmp.Or(c.Aggregate, 0.03), cmp.Or(c.Asphalt, 1.84)
	c.Concrete, c.Steel = cmp.Or(c.Concrete, 0.81), cmp.Or(c.Steel, 7.96)
}

// Tonnes returns the CO₂ emitted in making so many kWh. It is zero if c is nil.
func (c *Carbon) Tonnes(energy float64) float64 {
	if c == nil {
		return 0
	}
	return energy * c.Emission / 1000
}

// cost returns the price of some tonnes. Discount is the present value of a unit of money when they are emitted.
func (c *Carbon) cost(tonnes, discount float64) float64 {
	switch {
	case c == nil:
		return 0
	case c.Discounted:
		return tonnes * c.Price * discount
	}
	return tonnes * c.Price
}

// Trench returns the kWh embodied in a metre of the bedding and of the paving
// of a pipe whose diameter is in metres (equations 6.2 and 6.3).
func (c *Carbon) Trench(diameter float64) (aggregate, asphalt float64) {
	const (
		sides, bed, cover = 0.5, 0.1, 0.8 // m around the pipe
		overlap, paving   = 0.2, 0.1      // m beyond each edge, and thick
		aggregateDensity  = 2240          // kg/m³
		asphaltDensity    = 2300
	)
	width := diameter + sides
	fill := width*(bed+diameter+cover) - math.Pi/4*diameter*diameter
	return fill * aggregateDensity * c.Aggregate, (width + 2*overlap) * paving * asphaltDensity * c.Asphalt
}

// ofPipe returns the tonnes in a unit of length of a size, or false if its
// catalogue gives neither them nor a weight. The units are in metres.
func (c *Carbon) ofPipe(size Size, lengthUnit, diameterUnit float64) (float64, bool) {
	switch {
	case c == nil || size.Diameter == 0:
		return 0, true
	case size.Carbon != nil:
		return *size.Carbon, true
	case size.Weight == nil:
		return 0, false
	}
	aggregate, asphalt := c.Trench(size.Diameter * diameterUnit)
	return c.Tonnes(*size.Weight*c.Pipe + (aggregate+asphalt)*lengthUnit), true
}

// ofTank returns the tonnes in a roofed concrete cylinder measured in metres (equations 6.6 to 6.8).
func (c *Carbon) ofTank(diameter, height float64) float64 {
	const (
		thickness       = 0.35 // m, of the wall and both slabs
		concreteDensity = 2500 // kg/m³
		reinforcement   = 100  // kg of steel in a m³
	)
	if c == nil {
		return 0
	}
	inner, outer := diameter/2, diameter/2+thickness
	concrete := 2*thickness*math.Pi*outer*outer + height*math.Pi*(outer*outer-inner*inner)
	return c.Tonnes(concrete * (concreteDensity*c.Concrete + reinforcement*c.Steel))
}
