package modelio

import (
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/internal/textfile"
)

// Schema is the version of the model records.
const Schema = 1

// Units names the units of a model's values.
type Units struct {
	Flow, Pressure, Length, Diameter, Velocity, Volume, Power string
}

var pressureUnits = []string{inp.PSI: "psi", inp.KPA: "kPa", inp.Meters: "m", inp.Bar: "bar", inp.Feet: "ft"}

// UnitsOf returns the units that options imply.
func UnitsOf(options *inp.Options) Units {
	flow, pressure := options.FlowUnits.String(), pressureUnits[options.Pressure()]
	if options.FlowUnits.IsSI() {
		return Units{flow, pressure, "m", "mm", "m/s", "m3", "kW"}
	}
	return Units{flow, pressure, "ft", "in", "ft/s", "ft3", "hp"}
}

func networkLayout(c *codec, n *inp.Network) {
	schema := Schema
	whole(c, "schema", &schema, required)
	if schema != Schema {
		c.failf("schema %d is not known to this release, which reads schema %d", schema, Schema)
		return
	}
	title := strings.Join(n.Title, "\n")
	c.text("title", &title, always)
	if c.reading && title != "" {
		n.Title = strings.Split(title, "\n")
	}
	c.object("units", required, func(c *codec) { unitsLayout(c, &n.Options) })
	c.text("encoding", &n.Encoding, sparse)
	if c.reading && n.Encoding != "" {
		var err error
		if n.Encoding, err = textfile.CodePage(n.Encoding); err != nil {
			c.failf(`field "encoding": %v`, err)
		}
	}
}

// unitsLayout reads the units of flow and pressure; the others follow from the first.
func unitsLayout(c *codec, o *inp.Options) {
	choice(c, "flow", &o.FlowUnits, inp.GPM, inp.CMS, required)
	implied := UnitsOf(o)
	given := implied
	c.text("pressure", &given.Pressure, always)
	c.text("length", &given.Length, always)
	c.text("diameter", &given.Diameter, always)
	c.text("velocity", &given.Velocity, always)
	c.text("volume", &given.Volume, always)
	c.text("power", &given.Power, always)
	for unit, name := range pressureUnits {
		if name == given.Pressure && name != implied.Pressure && name != "" {
			o.PressureUnits, implied.Pressure = inp.PressureUnits(unit), name
		}
	}
	if given.Pressure != implied.Pressure {
		names := pressureUnits[inp.PSI:]
		c.failf("pressure unit %.60q is not one of %s%s",
			given.Pressure, strings.Join(names, ", "), suggest.Hint(given.Pressure, names))
	} else if given != implied {
		c.failf("flow in %s implies lengths in %s, diameters in %s, and the other units of that system",
			implied.Flow, implied.Length, implied.Diameter)
	}
}

// settings lists the records that a model has one of. The last closes the model.
var settings = []struct {
	recordType string
	layout     func(*codec, *inp.Network)
}{
	{"times", timesLayout},
	{"energy", energyLayout},
	{"reactions", reactionsLayout},
	{closingType, optionsLayout},
}

func timesLayout(c *codec, n *inp.Network) {
	t := &n.Times
	whole(c, "duration", &t.Duration, always)
	whole(c, "hydraulic_step", &t.HydraulicStep, always)
	whole(c, "quality_step", &t.QualityStep, always)
	whole(c, "rule_step", &t.RuleStep, always)
	whole(c, "pattern_step", &t.PatternStep, always)
	whole(c, "pattern_start", &t.PatternStart, always)
	whole(c, "report_step", &t.ReportStep, always)
	whole(c, "report_start", &t.ReportStart, always)
	whole(c, "start_clock", &t.StartClock, always)
	choice(c, "statistic", &t.Statistic, inp.Series, inp.Range, always)
}

func energyLayout(c *codec, n *inp.Network) {
	c.number("efficiency", &n.Energy.Efficiency, always)
	c.number("price", &n.Energy.Price, always)
	c.text("price_pattern", &n.Energy.PricePattern, sparse)
	c.number("demand_charge", &n.Energy.DemandCharge, always)
}

func reactionsLayout(c *codec, n *inp.Network) {
	r := &n.Reactions
	c.number("bulk_order", &r.BulkOrder, always)
	c.number("wall_order", &r.WallOrder, always)
	c.number("tank_order", &r.TankOrder, always)
	c.number("bulk", &r.Bulk, always)
	c.number("wall", &r.Wall, always)
	c.number("limiting_potential", &r.LimitingPotential, always)
	c.number("roughness_correlation", &r.RoughnessCorrelation, always)
}

func optionsLayout(c *codec, n *inp.Network) {
	o := &n.Options
	choice(c, "headloss", &o.HeadLoss, inp.HazenWilliams, inp.ChezyManning, always)
	c.number("specific_gravity", &o.SpecificGravity, always)
	c.number("viscosity", &o.Viscosity, always)
	whole(c, "trials", &o.Trials, always)
	c.number("accuracy", &o.Accuracy, always)
	c.number("head_error", &o.HeadError, always)
	c.number("flow_change", &o.FlowChange, always)
	whole(c, "extra_trials", &o.ExtraTrials, always)
	whole(c, "check_frequency", &o.CheckFrequency, always)
	whole(c, "max_check", &o.MaxCheck, always)
	c.number("damp_limit", &o.DampLimit, always)
	c.number("htol", &o.HeadTolerance, always)
	c.number("qtol", &o.FlowTolerance, always)
	c.number("rqtol", &o.GradientFloor, always)
	c.text("default_pattern", &o.DefaultPattern, always)
	c.number("demand_multiplier", &o.DemandMultiplier, always)
	c.flag("pressure_driven", &o.PressureDriven, always)
	c.number("minimum_pressure", &o.MinimumPressure, always)
	c.number("required_pressure", &o.RequiredPressure, always)
	c.number("pressure_exponent", &o.PressureExponent, always)
	c.number("emitter_exponent", &o.EmitterExponent, always)
	c.flag("emitter_backflow", &o.EmitterBackflow, always)
	choice(c, "quality", &o.Quality, inp.NoQuality, inp.Trace, always)
	c.text("chemical", &o.ChemicalName, always)
	c.text("chemical_units", &o.ChemicalUnits, always)
	c.text("trace_node", &o.TraceNode, sparse)
	c.number("diffusivity", &o.Diffusivity, always)
	c.number("quality_tolerance", &o.QualityTolerance, always)
	c.text("use_hydraulics", &o.UseHydraulics, sparse)
	c.text("save_hydraulics", &o.SaveHydraulics, sparse)
	c.text("map_file", &o.MapFile, sparse)
}
