package inp

// leastPressureSpan is the least difference of required and minimum pressure.
const leastPressureSpan = 0.1

// numericOption is a line of [OPTIONS] that holds one number. The reader, the
// writer and the validation share the table.
type numericOption struct {
	name     string // in mixed case: the capitals of the first word identify it
	real     *float64
	whole    *int
	zeroIsOK bool
	rare     bool // written only if it differs from the default
}

func (o *Options) numeric() []numericOption {
	return []numericOption{
		{name: "SPECific Gravity", real: &o.SpecificGravity},
		{name: "VISCosity", real: &o.Viscosity},
		{name: "TRIALs", whole: &o.Trials},
		{name: "ACCUracy", real: &o.Accuracy},
		{name: "HEADERROR", real: &o.HeadError, zeroIsOK: true, rare: true},
		{name: "FLOWCHANGE", real: &o.FlowChange, zeroIsOK: true, rare: true},
		{name: "CHECKFREQ", whole: &o.CheckFrequency},
		{name: "MAXCHECK", whole: &o.MaxCheck, zeroIsOK: true},
		{name: "DAMPLIMIT", real: &o.DampLimit, zeroIsOK: true},
		{name: "HTOL", real: &o.HeadTolerance, rare: true},
		{name: "QTOL", real: &o.FlowTolerance, rare: true},
		{name: "RQTOL", real: &o.GradientFloor, rare: true},
		{name: "DEMAND Multiplier", real: &o.DemandMultiplier, zeroIsOK: true},
		{name: "MINImum Pressure", real: &o.MinimumPressure, zeroIsOK: true, rare: true},
		{name: "REQuired Pressure", real: &o.RequiredPressure, zeroIsOK: true, rare: true},
		{name: "PRESSURE Exponent", real: &o.PressureExponent, zeroIsOK: true, rare: true},
		{name: "EMITter Exponent", real: &o.EmitterExponent},
		{name: "DIFFusivity", real: &o.Diffusivity, zeroIsOK: true},
		{name: "TOLERance", real: &o.QualityTolerance, zeroIsOK: true},
	}
}

func (o numericOption) value() float64 {
	if o.whole != nil {
		return float64(*o.whole)
	}
	return *o.real
}

// timeOption is a line of [TIMES].
type timeOption struct {
	name    string
	seconds *int64
}

func (t *Times) all() []timeOption {
	return []timeOption{
		{"DURAtion", &t.Duration},
		{"HYDRaulic Timestep", &t.HydraulicStep},
		{"QUALity Timestep", &t.QualityStep},
		{"RULE Timestep", &t.RuleStep},
		{"PATTern Timestep", &t.PatternStep},
		{"PATTern Start", &t.PatternStart},
		{"REPOrt Timestep", &t.ReportStep},
		{"REPOrt Start", &t.ReportStart},
		{"STARt Clocktime", &t.StartClock},
	}
}
