package toolkit

import (
	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/toolkit/internal/report"
)

// Option is an analysis option, numbered as in EPANET.
type Option int

// The analysis options.
const (
	Trials Option = iota
	Accuracy
	QualityTolerance
	EmitterExponent
	DemandMultiplier
	HeadErrorLimit
	FlowChangeLimit
	HeadLossFormula // an inp.HeadLossFormula
	GlobalEfficiency
	GlobalPrice
	GlobalPricePattern
	DemandCharge
	SpecificGravity
	Viscosity
	ExtraTrials // -1 stops a run that does not converge
	CheckFrequency
	MaxCheck
	DampLimit
	Diffusivity
	BulkOrder
	WallOrder
	TankOrder
	LimitingPotential
	DefaultPattern
	EmitterBackflow
	PressureUnits // 0 psi, 1 kPa, 2 metres, 3 bar, 4 feet
	StatusReport  // 0 none, 1 changes of status, 2 every trial
)

// optionPlace returns where an option is kept: a *float64, an *int or a pattern's *string.
// It is nil for those kept in another form.
func (p *Project) optionPlace(option Option) any {
	o, energy, reactions := &p.net.Options, &p.net.Energy, &p.net.Reactions
	places := [...]any{
		Trials: &o.Trials, Accuracy: &o.Accuracy, QualityTolerance: &o.QualityTolerance,
		EmitterExponent: &o.EmitterExponent, DemandMultiplier: &o.DemandMultiplier,
		HeadErrorLimit: &o.HeadError, FlowChangeLimit: &o.FlowChange,
		GlobalEfficiency: &energy.Efficiency, GlobalPrice: &energy.Price,
		GlobalPricePattern: &energy.PricePattern, DemandCharge: &energy.DemandCharge,
		SpecificGravity: &o.SpecificGravity, ExtraTrials: &o.ExtraTrials,
		CheckFrequency: &o.CheckFrequency, MaxCheck: &o.MaxCheck, DampLimit: &o.DampLimit,
		BulkOrder: &reactions.BulkOrder, WallOrder: &reactions.WallOrder, TankOrder: &reactions.TankOrder,
		LimitingPotential: &reactions.LimitingPotential, DefaultPattern: &o.DefaultPattern,
	}
	if option < 0 || int(option) >= len(places) {
		return nil
	}
	return places[option]
}

// Option returns an analysis option.
func (p *Project) Option(option Option) (float64, error) {
	if p.net == nil {
		return 0, errNoNetwork
	}
	switch place := p.optionPlace(option).(type) {
	case *float64:
		return *place, nil
	case *int:
		return float64(*place), nil
	case *string:
		return p.reference(Patterns, *place), nil
	}
	switch o := &p.net.Options; option {
	case HeadLossFormula:
		return float64(o.HeadLoss), nil
	case Viscosity:
		return epanet.RelativeViscosity(o), nil
	case Diffusivity:
		return epanet.RelativeDiffusivity(o), nil
	case EmitterBackflow:
		return truth(o.EmitterBackflow), nil
	case PressureUnits:
		return float64(epanet.PressureCode(o)), nil
	case StatusReport:
		return float64(p.report.Status), nil
	}
	return 0, errParameter
}

func optionAllows(option Option, x float64) bool {
	switch option {
	case ExtraTrials:
		return true
	case Trials:
		return x >= 1
	case Accuracy:
		return x >= 1e-8 && x <= 0.1
	case EmitterExponent, SpecificGravity, Viscosity:
		return x > 0
	case GlobalEfficiency:
		return x > 1 && x <= 100
	case WallOrder, EmitterBackflow:
		return x == 0 || x == 1
	case HeadLossFormula:
		return x >= 0 && whole(x) <= int(inp.ChezyManning)
	case StatusReport:
		return x >= 0 && whole(x) <= int(report.Trials)
	}
	return x >= 0
}

// SetOption sets an analysis option. PressureUnits and SpecificGravity restate
// the network's pressures. HeadLossFormula leaves each roughness the number it is.
func (p *Project) SetOption(option Option, value float64) error {
	switch {
	case p.net == nil:
		return errNoNetwork
	case option == HeadLossFormula && p.hydraulics.open:
		return errSolverOpen
	case finite(value) != nil || !optionAllows(option, value):
		return errOptionValue
	}
	switch o := &p.net.Options; option {
	case HeadLossFormula:
		o.HeadLoss = inp.HeadLossFormula(whole(value))
	case Viscosity:
		epanet.SetRelativeViscosity(o, value)
	case Diffusivity:
		epanet.SetRelativeDiffusivity(o, value)
	case EmitterBackflow:
		o.EmitterBackflow = value == 1
	case SpecificGravity:
		p.convert(func(o *inp.Options) { o.SpecificGravity = value })
	case PressureUnits:
		if whole(value) > int(inp.Feet-inp.PSI) {
			return errNoPattern // as EPANET does
		}
		p.convert(func(o *inp.Options) { o.PressureUnits = inp.PSI + inp.PressureUnits(whole(value)) })
	case StatusReport:
		p.report.Status = report.Level(whole(value))
		return nil
	default:
		return p.setPlainOption(option, value)
	}
	p.edited()
	return nil
}

func (p *Project) setPlainOption(option Option, value float64) error {
	switch place := p.optionPlace(option).(type) {
	case *float64:
		*place = value
	case *int:
		*place = int(min(max(value, -1), 1<<30))
	case *string:
		return p.setReference(place, Patterns, value, allParts, errNoPattern)
	default:
		return errParameter
	}
	p.adjusted(partsOf(option))
	return nil
}

// partsOf returns what the engine must take anew for an option that is a plain number.
func partsOf(option Option) hydraulic.Parts {
	switch option {
	case EmitterExponent:
		return hydraulic.Options | hydraulic.Outlets
	case GlobalEfficiency, GlobalPrice:
		return hydraulic.Devices
	case DemandCharge:
		return allParts
	}
	return hydraulic.Options
}

// reference returns the index of a pattern or curve, 0 for none, as the value of a property.
func (p *Project) reference(kind Object, id string) float64 { return float64(p.indexes(kind)[id]) }

// setReference is the inverse of reference. EPANET's code for a bad index varies with the property.
func (p *Project) setReference(place *string, kind Object, value float64, parts hydraulic.Parts, refusal Code) error {
	id, err := p.optionalID(kind, whole(value))
	if err != nil {
		return refusal
	}
	if *place == id {
		return nil
	}
	if *place = id; kind == Curves {
		p.edited()
	}
	p.adjusted(parts)
	return nil
}

// Analysis describes the water quality analysis.
type Analysis struct {
	Kind            inp.QualityKind
	Chemical, Units string
	TraceNode       string
}

// Analysis returns the water quality analysis. Age and trace have fixed names and units.
func (p *Project) Analysis() (Analysis, error) {
	if p.net == nil {
		return Analysis{}, errNoNetwork
	}
	o := &p.net.Options
	a := Analysis{Kind: o.Quality, Units: epanet.QualityUnits(o)}
	a.Chemical = [...]string{inp.Chemical: o.ChemicalName, inp.Age: "AGE", inp.Trace: "TRACE"}[a.Kind]
	if a.Kind == inp.Trace {
		a.TraceNode = o.TraceNode
	}
	return a, nil
}

// SetAnalysis chooses the water quality analysis. It uses only the fields that the kind needs.
func (p *Project) SetAnalysis(a Analysis) error {
	switch {
	case p.net == nil:
		return errNoNetwork
	case p.quality.open:
		return errSolverOpen
	case a.Kind > inp.Trace:
		return errParameter
	}
	o, traceNode := &p.net.Options, ""
	switch a.Kind {
	case inp.Trace:
		if traceNode, _ = p.resolve(Nodes, a.TraceNode); traceNode == "" {
			return errTraceNode
		}
	case inp.Chemical:
		o.ChemicalName, o.ChemicalUnits = oneLine(a.Chemical), oneLine(a.Units)
	}
	o.Quality, o.TraceNode = a.Kind, traceNode
	p.edited()
	return nil
}
