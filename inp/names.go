package inp

import "strconv"

var (
	nodeKindNames = []string{"junction", "reservoir", "tank"}
	linkKindNames = []string{"pipe", "pump", "PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"}
	statusNames   = []string{"open", "closed", "active"}
	flowNames     = []string{"GPM", "CFS", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD", "CMS"}
	pressureNames = []string{"", "PSI", "KPA", "METERS", "BAR", "FEET"}

	headLossNames  = []string{"H-W", "D-W", "C-M"}
	qualityNames   = []string{"none", "chemical", "age", "trace"}
	statisticNames = []string{"none", "average", "minimum", "maximum", "range"}
	mixingNames    = []string{"mixed", "2comp", "fifo", "lifo"}
	sourceNames    = []string{"concen", "mass", "setpoint", "flowpaced"}
	curveKindNames = []string{"generic", "volume", "pump", "efficiency", "headloss", "valve"}
	triggerNames   = []string{"below", "above", "time", "clocktime"}
	subjectNames   = []string{"node", "link", "system"}
	relationNames  = []string{"=", "<>", "<=", ">=", "<", ">"}
	variableNames  = []string{
		"demand", "head", "level", "pressure", "flow", "status", "setting", "power",
		"time", "clocktime", "filltime", "draintime",
	}
)

func nameOf[T ~uint8](names []string, value T) string {
	if int(value) < len(names) {
		return names[value]
	}
	return strconv.Itoa(int(value))
}

func (k NodeKind) String() string      { return nameOf(nodeKindNames, k) }
func (k LinkKind) String() string      { return nameOf(linkKindNames, k) }
func (s Status) String() string        { return nameOf(statusNames, s) }
func (u FlowUnits) String() string     { return nameOf(flowNames, u) }
func (u PressureUnits) String() string { return nameOf(pressureNames, u) }

func (f HeadLossFormula) String() string { return nameOf(headLossNames, f) }
func (k QualityKind) String() string     { return nameOf(qualityNames, k) }
func (s Statistic) String() string       { return nameOf(statisticNames, s) }
func (m Mixing) String() string          { return nameOf(mixingNames, m) }
func (k SourceKind) String() string      { return nameOf(sourceNames, k) }
func (k CurveKind) String() string       { return nameOf(curveKindNames, k) }
func (t Trigger) String() string         { return nameOf(triggerNames, t) }
func (s Subject) String() string         { return nameOf(subjectNames, s) }
func (v Variable) String() string        { return nameOf(variableNames, v) }
func (r Relation) String() string        { return nameOf(relationNames, r) }

// element returns the word by which a message calls a link of this kind.
func (k LinkKind) element() string {
	if k.IsValve() {
		return "valve"
	}
	return k.String()
}
