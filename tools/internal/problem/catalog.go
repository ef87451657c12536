package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
)

// Catalog is the pipes that can be bought, from a CSV file or listed in place.
type Catalog struct {
	File  string `toml:"catalog" json:"-"`
	Sizes []Size `toml:"sizes" json:"sizes,omitempty"`
	// Roughness is that of a size which states none. Zero keeps the pipe's own.
	Roughness float64 `toml:"roughness" json:"roughness,omitempty"`

	diameterUnit string // as the file's header gives it
}

// Size is a row of a catalogue, in the network's units. Diameter zero offers not to build.
type Size struct {
	Name      string   `toml:"name" json:"name,omitempty"`
	Diameter  float64  `toml:"diameter" json:"diameter"`
	Cost      float64  `toml:"cost" json:"cost"` // this and the rest per unit of length
	Lining    *float64 `toml:"lining" json:"lining,omitempty"`
	Weight    *float64 `toml:"weight" json:"weight,omitempty"` // kg
	Carbon    *float64 `toml:"carbon" json:"carbon,omitempty"` // tonnes of CO₂
	Roughness float64  `toml:"roughness" json:"roughness,omitempty"`
	Rating    float64  `toml:"rating" json:"rating,omitempty"` // the highest pressure it bears; zero is any
}

// metres gives the lengths that a header may name.
var metres = map[string]float64{
	"mm": 0.001, "millimeter": 0.001, "millimetre": 0.001, "cm": 0.01, "m": 1, "meter": 1, "metre": 1, "km": 1000,
	"in": 0.0254, "inch": 0.0254, "inche": 0.0254, `"`: 0.0254, "ft": 0.3048, "foot": 0.3048, "feet": 0.3048,
	"yd": 0.9144, "mi": 1609.344, "mile": 1609.344,
}

func metresIn(unit string) float64 {
	return metres[strings.TrimRight(strings.ToLower(strings.TrimSpace(unit)), "s.")]
}

// MetresPerUnit returns the metres in a network's unit of length and of diameter.
func MetresPerUnit(options *inp.Options) (length, diameter float64) {
	if options.FlowUnits.IsSI() {
		return 1, metres["mm"]
	}
	return metres["ft"], metres["in"]
}

// load reads the catalogue's file, if it has one, and sorts the sizes.
func (c *Catalog) load(spec *Spec, key string, options *inp.Options) error {
	switch {
	case c.File != "" && c.Sizes != nil:
		return spec.Errorf(key, "give either catalog or sizes, not both")
	case c.File != "":
		if err := c.read(spec, options); err != nil {
			return err
		}
	case len(c.Sizes) == 0:
		return spec.Errorf(key, "no catalog of pipe sizes")
	}
	if !slices.ContainsFunc(c.Sizes, func(s Size) bool { return s.Diameter > 0 }) {
		return spec.Errorf(key, "%s has no size with a diameter", c.name())
	}
	slices.SortStableFunc(c.Sizes, func(a, b Size) int { return cmp.Compare(a.Diameter, b.Diameter) })
	return nil
}

func (c *Catalog) name() string { return cmp.Or(c.File, "the catalogue") }

// Tidy drops the last digits of a product, so that 12 inches are 304.8 mm.
func Tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64)
	return rounded
}

// checkUnits refuses diameters that can only be in another unit than the one
// assumed. The largest size has to carry about the given flow, in m³/s.
func (c *Catalog) checkUnits(options *inp.Options, flow float64) error {
	_, unit := MetresPerUnit(options)
	largest := c.Sizes[len(c.Sizes)-1].Diameter * unit
	velocity := flow / (math.Pi / 4 * largest * largest)
	readAs := cmp.Or(c.diameterUnit, "in")
	if options.FlowUnits.IsSI() {
		readAs = cmp.Or(c.diameterUnit, "mm")
	}
	var sign error
	switch couldBeInches := metresIn(readAs) == metres["mm"] && largest <= 0.08; {
	case largest > 6:
		sign = fmt.Errorf("the largest pipe would be %.3g m across", largest)
	case largest < 0.003:
		sign = fmt.Errorf("the largest pipe would be %.3g mm across", 1000*largest)
	case velocity > 1000 || velocity > 100 && couldBeInches:
		sign = fmt.Errorf("water would run at %.0f m/s in the largest pipe", velocity)
	default:
		return nil
	}
	return fmt.Errorf("%s: the diameters do not look like %s: %w; %s", c.name(), readAs, sign,
		`name their unit in the header, as in "diameter (in)" or "diameter (mm)"`)
}
