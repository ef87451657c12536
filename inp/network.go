// Package inp holds the model of a water distribution network and reads and
// writes it as an EPANET 2.3 input file.
//
// Every value is in the units of the file, which [Options.Scale] describes.
// Times are whole seconds. Elements refer to one another by ID, and an empty
// ID means "none".
package inp

// Network is a whole model: everything an input file can say.
type Network struct {
	Title []string

	// Nodes holds the junctions first, then reservoirs and tanks, each group in
	// file order. A position here is the toolkit's node index less one.
	Nodes []Node
	// Links holds pipes, pumps and valves in file order.
	Links []Link

	Patterns []Pattern
	Curves   []Curve
	Controls []Control
	Rules    []Rule

	Options   Options
	Times     Times
	Energy    Energy
	Reactions Reactions

	Report   []string // statements of [REPORT], in order
	Labels   []Label
	Backdrop []string  // statements of [BACKDROP], in order
	Extra    []Section // sections that EPANET does not define

	// Encoding is the code page of a file that was not Unicode, such as "windows-1252".
	// The model's text is UTF-8 all the same, and Write gives it its bytes back.
	Encoding string

	// Warnings lists what was irregular in the file and how it was read.
	// It is no part of the model and is not written.
	Warnings Errors
}

// Pattern is a cycle of multipliers, one for each pattern time step.
type Pattern struct {
	ID      string
	Factors []float64
	Comment string
}

// Curve is a table of points with rising X.
type Curve struct {
	ID      string
	Kind    CurveKind
	Points  []Point
	Comment string
}

// CurveKind is the use that a file declares for a curve.
type CurveKind uint8

// The uses of a curve.
const (
	GenericCurve CurveKind = iota
	VolumeCurve
	PumpCurve
	EfficiencyCurve
	HeadLossCurve
	ValveCurve
)

// Point is a map position or a point of a curve.
type Point struct{ X, Y float64 }

// Label is a piece of text on the map.
type Label struct {
	At     Point
	Text   string
	Anchor string // node ID
}

// Section is a section of the file that is kept but not interpreted.
type Section struct {
	Name  string
	Lines []string
}

// New returns an empty network with EPANET's default options.
func New() *Network {
	return &Network{
		Options: Options{
			SpecificGravity: 1, Viscosity: 1, Diffusivity: 1,
			Trials: 200, Accuracy: 0.001, ExtraTrials: -1,
			CheckFrequency: 2, MaxCheck: 10,
			HeadTolerance: 0.0005, FlowTolerance: 0.0001, GradientFloor: 1e-7,
			DefaultPattern: "1", DemandMultiplier: 1,
			RequiredPressure: 0.1, PressureExponent: 0.5,
			EmitterExponent: 0.5, EmitterBackflow: true,
			ChemicalName: "Chemical", ChemicalUnits: "mg/L", QualityTolerance: 0.01,
		},
		Times:     Times{HydraulicStep: 3600, PatternStep: 3600, ReportStep: 3600},
		Energy:    Energy{Efficiency: 75},
		Reactions: Reactions{BulkOrder: 1, WallOrder: 1, TankOrder: 1},
	}
}

// Junctions returns the number of junctions, which lead Nodes.
func (n *Network) Junctions() int {
	count := len(n.Nodes)
	for count > 0 && n.Nodes[count-1].Kind != Junction {
		count--
	}
	return count
}

// NodeIndex returns a new map from node ID to position in Nodes.
func (n *Network) NodeIndex() map[string]int {
	index := make(map[string]int, len(n.Nodes))
	for i := range n.Nodes {
		index[n.Nodes[i].ID] = i
	}
	return index
}

// LinkIndex returns a new map from link ID to position in Links.
func (n *Network) LinkIndex() map[string]int {
	index := make(map[string]int, len(n.Links))
	for i := range n.Links {
		index[n.Links[i].ID] = i
	}
	return index
}
