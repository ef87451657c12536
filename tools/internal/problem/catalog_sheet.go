package problem

import (
	"cmp"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/sheet"
)

var (
	diameterHeadings = []string{
		"diameter", "internal_diameter", "inner_diameter", "diameters", "pipe_diameter", "diam", "dn", "d", "size",
	}
	costHeadings = []string{"cost", "unit_cost", "price", "unit_price", "costs"}
)

func (c *Catalog) read(spec *Spec, options *inp.Options) error {
	table, err := sheet.ReadFile(spec.Path(c.File, builtin.Catalogs), sheet.Layout{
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
	roughnesses := r.roughnesses(spec, options)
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
		if at := table.Header.Column("name", "description", "label"); at >= 0 {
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

// roughnessHeadings are the names of the column under each law of head loss.
var roughnessHeadings = [...][]string{
	inp.HazenWilliams: {
		"hazen_williams", "hazen_williams_c", "hazen_williams_coefficient", "hazen_williams_roughness",
		"hw", "hw_c", "hw_coefficient", "hw_roughness", "c", "c_hw", "c_factor", "c_value",
	},
	inp.DarcyWeisbach: {"darcy_weisbach", "darcy_weisbach_roughness", "dw", "absolute_roughness", "k", "ks", "epsilon"},
	inp.ChezyManning:  {"manning", "manning_n", "mannings_n", "manning_s_n", "chezy_manning", "n"},
}

// roughnesses finds their column. It also takes a misspelt one, since smoother pipes would pass for feasible.
func (r *catalogReader) roughnesses(spec *Spec, options *inp.Options) column {
	headings := append([]string{"roughness", "roughness_coefficient", "pipe_roughness"},
		roughnessHeadings[options.HeadLoss]...)
	for _, cell := range r.table.Header.Cells {
		name, _ := sheet.Heading(cell)
		const long = 8 // a shorter name is too like others
		if closest := suggest.Closest(name, headings); len(closest) >= long && r.table.Header.Column(headings...) < 0 {
			spec.Remarkf("%s: column %q is read as the roughness", r.table.Name, cell)
			headings = append(headings, name)
		}
	}
	if options.HeadLoss == inp.DarcyWeisbach {
		length, _ := MetresPerUnit(options)
		return r.lengths(length/1000, headings...)
	}
	return column{r.table.Header.Column(headings...), 1}
}

var pressureUnits = map[string]inp.PressureUnits{
	"m": inp.Meters, "ft": inp.Feet, "psi": inp.PSI, "kpa": inp.KPA, "bar": inp.Bar,
}

// pressures finds a column of pressures, to be stated in the unit of options.
func (r *catalogReader) pressures(options inp.Options, headings ...string) column {
	c, want := column{r.table.Header.Column(headings...), 1}, options.Scale().Pressure
	if unit := strings.ToLower(r.unit(c)); unit != "" {
		options.PressureUnits = pressureUnits[unit]
		c.factor = want / options.Scale().Pressure
		if options.PressureUnits == inp.DefaultPressure {
			r.err = cmp.Or(r.err, r.table.Errorf(r.table.Header, "%q: unknown unit: use m, ft, psi, kPa or bar",
				r.table.Header.Cells[c.at]))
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
		r.err = r.table.Errorf(r.table.Header, "%q: unknown unit %q: use mm, cm, m, km, in, ft or mile",
			r.table.Header.Cells[c.at], unit)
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
