package inp

// LinkKind tells pipes, pumps and the seven valves apart.
type LinkKind uint8

// The kinds of link.
const (
	Pipe LinkKind = iota
	Pump
	PRV // pressure reducing
	PSV // pressure sustaining
	PBV // pressure breaker
	FCV // flow control
	TCV // throttle control
	GPV // general purpose
	PCV // positional control
)

// IsValve reports whether k is one of the valves.
func (k LinkKind) IsValve() bool { return k >= PRV }

// Status is the state of a link as a file can set or test it.
type Status uint8

// The states of a link. A valve that is Active follows its setting; one that
// is Open or Closed is held so.
const (
	Open Status = iota
	Closed
	Active
)

// Link is a pipe, a pump or a valve. Positive flow runs from From to To.
type Link struct {
	ID       string
	Kind     LinkKind
	From, To string
	Status   Status // at the start of a run

	Diameter  float64 // pipes and valves, in inches or millimetres
	MinorLoss float64 // pipes and valves

	// Pipes only.
	Length        float64
	Roughness     float64
	CheckValve    bool
	Bulk, Wall    *float64 // nil means the value that Reactions implies
	LeakArea      float64  // mm² per 100 length units
	LeakExpansion float64  // mm² per unit of head per 100 length units

	Setting float64 // a valve's setting or a pump's relative speed
	Curve   string  // a pump's head, a GPV's head loss or a PCV's opening curve
	Drive   *Drive  // set for pumps only

	Vertices []Point
	Tag      string
	Comment  string
}

// Drive holds a pump's power, schedule and energy data.
type Drive struct {
	Power           float64 // hp or kW, for a pump without a head curve
	SpeedPattern    string
	EfficiencyCurve string
	Price           float64 // per kWh; zero means Energy.Price
	PricePattern    string
}
