package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/sheet"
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

var (
	diameterHeadings = []string{"diameter", "internal_diameter", "inner_diameter", "diameters", "pipe_diameter", "diam", "dn", "d", "size"}
	costHeadings     = []string{"cost", "unit_cost", "price", "unit_price", "costs"}
)

// load reads the catalogue's file, if it has one, and sorts the sizes.
func (c *Catalog) load(spec *Spec, key string, options *inp.Options) error {
	switch {
	case c.File != "" && c.Sizes != nil:
		return spec.Errorf(key, "give either catalog or sizes, not both")
	case c.File != "":
		if err := c.read(spec.Path(c.File, builtin.Catalogs), options); err != nil {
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

func (c *Catalog) read(path string, options *inp.Options) error {
	table, err := sheet.ReadFile(path, sheet.Layout{
		Expected: "diameter (mm),cost ($/m)",
		IsHeader: func(row sheet.Row) bool {
			return row.Column(diameterHeadings...) >= 0 && row.Column(costHeadings...) >= 0
		},
	})
	if err != nil {
		return err
	}
	length, diameter := MetresPerUnit(options)
	r := catalogReader{table: table}
	diameters, costs := r.lengths(diameter, diameterHeadings...), r.perLength(length, costHeadings...)
	linings, ratings := r.perLength(length, "lining", "lining_cost"), r.pressures(*options, "rating", "pressure_rating")
	weights, carbons := r.perLength(length, "weight"), r.perLength(length, "carbon", "carbon_emissions", "emissions")
	roughnesses := column{table.Header.Column("roughness", "hazen_williams", "c"), 1}
	if options.HeadLoss == inp.DarcyWeisbach {
		roughnesses = r.lengths(length/1000, "roughness")
	}
	if strings.HasPrefix(strings.ToLower(r.unit(carbons)), "kg") {
		carbons.factor /= 1000
	}
	c.diameterUnit = r.unit(diameters)

	firstLine := map[Size]int{}
	for _, row := range table.Rows {
		size := Size{
			Diameter: r.required(row, diameters), Cost: r.required(row, costs),
			Lining: r.optional(row, linings), Weight: r.optional(row, weights), Carbon: r.optional(row, carbons),
			Roughness: valueOr(r.optional(row, roughnesses), 0), Rating: valueOr(r.optional(row, ratings), 0),
		}
		if at := table.Header.Column("name"); at >= 0 {
			size.Name = row.Cells[at]
		}
		key := Size{Name: size.Name, Diameter: size.Diameter, Roughness: size.Roughness, Rating: size.Rating}
		if line, twice := firstLine[key]; twice && r.err == nil {
			r.err = table.Errorf(row, "diameter %s is on line %d already", row.Cells[diameters.at], line)
		}
		if r.err != nil {
			return r.err
		}
		firstLine[key] = row.Line
		c.Sizes = append(c.Sizes, size)
	}
	table.WarnOfIgnoredColumns()
	return r.err
}

// column is a position in a sheet, or -1, and the factor to the network's units.
type column struct {
	at     int
	factor float64
}

// catalogReader keeps the first error.
type catalogReader struct {
	table *sheet.Sheet
	err   error
}

func (r *catalogReader) unit(c column) string {
	if c.at < 0 {
		return ""
	}
	_, unit := sheet.Heading(r.table.Header.Cells[c.at])
	return unit
}

// lengths finds a column of lengths, to be stated in a unit of so many metres.
func (r *catalogReader) lengths(want float64, headings ...string) column {
	c := column{r.table.Header.Column(headings...), 1}
	if unit := r.unit(c); unit != "" {
		c.factor = r.known(c, unit) / want
	}
	return c
}

// pressures finds a column of pressures, to be stated in the unit of options.
func (r *catalogReader) pressures(options inp.Options, headings ...string) column {
	c, want := column{r.table.Header.Column(headings...), 1}, options.Scale().Pressure
	if unit := strings.ToLower(r.unit(c)); unit != "" {
		options.PressureUnits = map[string]inp.PressureUnits{"m": inp.Meters, "ft": inp.Feet, "psi": inp.PSI, "kpa": inp.KPA, "bar": inp.Bar}[unit]
		if c.factor = want / options.Scale().Pressure; options.PressureUnits == inp.DefaultPressure {
			r.err = cmp.Or(r.err, r.table.Errorf(r.table.Header, "%q: unknown unit: use m, ft, psi, kPa or bar", r.table.Header.Cells[c.at]))
		}
	}
	return c
}

// perLength finds a column of amounts, to be stated per so many metres.
func (r *catalogReader) perLength(want float64, headings ...string) column {
	c := column{r.table.Header.Column(headings...), 1}
	if _, unit, found := strings.Cut(strings.ReplaceAll(strings.ToLower(r.unit(c)), "per ", "/"), "/"); found {
		c.factor = want / r.known(c, unit)
	}
	return c
}

func (r *catalogReader) known(c column, unit string) float64 {
	if metresIn(unit) == 0 && r.err == nil {
		r.err = r.table.Errorf(r.table.Header, "%q: unknown unit %q: use mm, cm, m, km, in, ft or mile", r.table.Header.Cells[c.at], unit)
	}
	return cmp.Or(metresIn(unit), 1)
}

func (r *catalogReader) optional(row sheet.Row, c column) *float64 {
	if c.at < 0 || row.Cells[c.at] == "" {
		return nil
	}
	return new(r.required(row, c))
}

func (r *catalogReader) required(row sheet.Row, c column) float64 {
	value, err := r.table.Number(row, c.at)
	if err == nil && (value < 0 || value > 1e15) {
		err = r.table.Errorf(row, "%s: %s is out of range", r.table.Header.Cells[c.at], row.Cells[c.at])
	}
	r.err = cmp.Or(r.err, err)
	return Tidy(value * c.factor)
}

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
	return fmt.Errorf("%s: the diameters do not look like %s: %w; name their unit in the header, as in \"diameter (in)\" or \"diameter (mm)\"", c.name(), readAs, sign)
}
