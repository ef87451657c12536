package inp

// Options are the settings of [OPTIONS]. Start from those of [New].
type Options struct {
	FlowUnits     FlowUnits
	PressureUnits PressureUnits
	HeadLoss      HeadLossFormula

	SpecificGravity float64
	Viscosity       float64 // relative to water; a value up to 1e-3 is absolute
	Diffusivity     float64 // relative to chlorine; a value up to 1e-4 is absolute

	Trials         int
	Accuracy       float64
	HeadError      float64 // zero means no limit
	FlowChange     float64 // zero means no limit
	ExtraTrials    int     // UNBALANCED CONTINUE n; -1 means STOP
	CheckFrequency int
	MaxCheck       int
	DampLimit      float64
	HeadTolerance  float64 // HTOL, ft
	FlowTolerance  float64 // QTOL, cfs
	GradientFloor  float64 // RQTOL, ft/cfs

	DefaultPattern   string // need not exist
	DemandMultiplier float64
	PressureDriven   bool
	MinimumPressure  float64
	RequiredPressure float64
	PressureExponent float64
	EmitterExponent  float64
	EmitterBackflow  bool

	Quality          QualityKind
	ChemicalName     string
	ChemicalUnits    string
	TraceNode        string
	QualityTolerance float64

	UseHydraulics  string // file names
	SaveHydraulics string
	MapFile        string
}

// HeadLossFormula is the friction law of the pipes.
type HeadLossFormula uint8

// The friction laws.
const (
	HazenWilliams HeadLossFormula = iota
	DarcyWeisbach
	ChezyManning
)

// QualityKind is the kind of water quality analysis.
type QualityKind uint8

// The kinds of quality analysis.
const (
	NoQuality QualityKind = iota
	Chemical
	Age
	Trace
)

// Times are the settings of [TIMES], in seconds and as the file gives them.
type Times struct {
	Duration      int64
	HydraulicStep int64
	QualityStep   int64 // zero means a tenth of the hydraulic step
	RuleStep      int64 // zero means a tenth of the hydraulic step
	PatternStep   int64
	PatternStart  int64
	ReportStep    int64
	ReportStart   int64
	StartClock    int64 // after midnight
	Statistic     Statistic
}

// InForce returns the times as a run uses them: with default steps filled in, and each step within the longer ones.
func (t Times) InForce() Times {
	orElse := func(step, fallback int64) int64 {
		if step > 0 {
			return step
		}
		return max(fallback, 1)
	}
	t.PatternStep = orElse(t.PatternStep, 3600)
	t.ReportStep = orElse(t.ReportStep, t.PatternStep)
	t.HydraulicStep = min(orElse(t.HydraulicStep, 3600), t.PatternStep, t.ReportStep)
	t.QualityStep = min(orElse(t.QualityStep, t.HydraulicStep/10), t.HydraulicStep)
	t.RuleStep = min(orElse(t.RuleStep, t.HydraulicStep/10), t.HydraulicStep)
	if t.ReportStart > t.Duration {
		t.ReportStart = 0
	}
	return t
}

// Statistic is the summary over time that a report shows in place of a series.
type Statistic uint8

// The summaries over time.
const (
	Series Statistic = iota
	Average
	Minimum
	Maximum
	Range
)

// Energy holds the global settings of [ENERGY].
type Energy struct {
	Efficiency   float64 // per cent
	Price        float64 // per kWh
	PricePattern string
	DemandCharge float64 // per kW of peak use
}

// Reactions holds the global settings of [REACTIONS]. Rates are per day.
type Reactions struct {
	BulkOrder, WallOrder, TankOrder float64
	Bulk, Wall                      float64
	LimitingPotential               float64
	RoughnessCorrelation            float64
}
