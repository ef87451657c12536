package inp

import (
	"slices"
	"strings"
)

func (w *writer) energy() {
	energy := w.net.Energy
	w.section("ENERGY", "")
	w.word("GLOBAL EFFICIENCY").numbers(energy.Efficiency).done("")
	w.word("GLOBAL PRICE").numbers(energy.Price).done("")
	w.named("GLOBAL PATTERN", energy.PricePattern)
	w.word("DEMAND CHARGE").numbers(energy.DemandCharge).done("")
	for i := range w.net.Links {
		link := &w.net.Links[i]
		if link.Kind != Pump || link.Drive == nil {
			continue
		}
		if link.Drive.EfficiencyCurve != "" {
			w.word("PUMP").id(link.ID).word("EFFIC").id(link.Drive.EfficiencyCurve).done("")
		}
		if link.Drive.Price != 0 {
			w.word("PUMP").id(link.ID).word("PRICE").numbers(link.Drive.Price).done("")
		}
		if link.Drive.PricePattern != "" {
			w.word("PUMP").id(link.ID).word("PATTERN").id(link.Drive.PricePattern).done("")
		}
	}
}

// named writes a keyword and a name, unless the name is empty.
func (w *writer) named(keyword, name string) {
	if name != "" {
		w.word(keyword).id(name).done("")
	}
}

func (w *writer) reactions() {
	r := w.net.Reactions
	w.section("REACTIONS", "")
	w.word("ORDER BULK").numbers(r.BulkOrder).done("")
	w.word("ORDER WALL").numbers(r.WallOrder).done("")
	w.word("ORDER TANK").numbers(r.TankOrder).done("")
	w.word("GLOBAL BULK").numbers(r.Bulk).done("")
	w.word("GLOBAL WALL").numbers(r.Wall).done("")
	w.word("LIMITING POTENTIAL").numbers(r.LimitingPotential).done("")
	w.word("ROUGHNESS CORRELATION").numbers(r.RoughnessCorrelation).done("")
	coefficient := func(keyword, id string, value *float64) {
		if value != nil {
			w.word(keyword).id(id).numbers(*value).done("")
		}
	}
	for i := range w.net.Links {
		coefficient("BULK", w.net.Links[i].ID, w.net.Links[i].Bulk)
		coefficient("WALL", w.net.Links[i].ID, w.net.Links[i].Wall)
	}
	for i := range w.net.Nodes {
		if tank := w.net.Nodes[i].Storage; tank != nil {
			coefficient("TANK", w.net.Nodes[i].ID, tank.Bulk)
		}
	}
}

func (w *writer) times() {
	times := &w.net.Times
	w.section("TIMES", "")
	for _, option := range times.all() {
		derived := option.seconds == &times.QualityStep || option.seconds == &times.RuleStep
		if *option.seconds != 0 || !derived {
			w.keyword(option.name).word(FormatTime(*option.seconds)).done("")
		}
	}
	w.word("STATISTIC").keyword(times.Statistic.String()).done("")
}

// options leaves out the defaults of the newer options, so that older versions of EPANET read the file.
func (w *writer) options() {
	o := &w.net.Options
	w.section("OPTIONS", "")
	w.named("UNITS", o.FlowUnits.String())
	w.named("PRESSURE", o.PressureUnits.String())
	w.named("HEADLOSS", o.HeadLoss.String())
	if o.PressureDriven {
		w.named("DEMAND MODEL", "PDA")
	}
	if !o.EmitterBackflow {
		w.named("BACKFLOW ALLOWED", "NO")
	}
	w.defaultPattern()
	if o.ExtraTrials < 0 {
		w.named("UNBALANCED", "STOP")
	} else {
		w.word("UNBALANCED").word("CONTINUE").numbers(float64(o.ExtraTrials)).done("")
	}
	w.qualityOption()
	defaults := New().Options
	defaults.RequiredPressure += o.MinimumPressure
	usual := defaults.numeric()
	for i, option := range o.numeric() {
		if !option.rare || option.value() != usual[i].value() {
			w.keyword(option.name).numbers(option.value()).done("")
		}
	}
	w.named("HYDRAULICS USE", o.UseHydraulics)
	w.named("HYDRAULICS SAVE", o.SaveHydraulics)
	w.named("MAP", o.MapFile)
}

// defaultPattern writes an empty ID where no line at all would let pattern 1 stand in.
func (w *writer) defaultPattern() {
	id := w.net.Options.DefaultPattern
	if id != "" || slices.ContainsFunc(w.net.Patterns, func(p Pattern) bool { return p.ID == "1" }) {
		w.word("PATTERN").id(id).done("")
	}
}

func (w *writer) qualityOption() {
	o := &w.net.Options
	w.word("QUALITY")
	switch o.Quality {
	case Chemical:
		name := o.ChemicalName
		if name == "" || slices.Contains(qualityNames, strings.ToLower(name)) {
			name = "Chemical"
			if o.ChemicalUnits != "" && !isConcentration(o.ChemicalUnits) {
				w.word("CHEMICAL") // or these units would be read as the name
			}
		} else if stemIndex(name, "NONE", "AGE", "TRACE") >= 0 {
			// EPANET would take Tracer for TRACE. It reads the line as a nameless chemical in this form.
			w.word("CHEMICAL").id(o.ChemicalUnits).id(name).done("")
			return
		}
		w.id(name).optional(o.ChemicalUnits)
	case Trace:
		w.word("TRACE").id(o.TraceNode)
	default:
		w.keyword(o.Quality.String())
	}
	w.done("")
}
