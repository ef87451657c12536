package toolkit

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"pipewright/inp"
)

func TestPropertiesOfTheFile(t *testing.T) {
	p, area := open(t, town), math.Pi*100
	for node, values := range map[int]map[NodeProperty]float64{
		2:          {Elevation: 20, BaseDemand: 5, NodePattern: 1, SourceStrength: 100, SourceKind: 1, SourcePattern: 1, MaxLevel: 0},
		reservoir:  {Elevation: 30, InitialQuality: 1, NodeInControl: 0},
		cylinder:   {InitialLevel: 5, TankDiameter: 20, MinVolume: area, InitialVolume: 5 * area, MaxVolume: 10 * area, TankBulk: -0.5, NodeInControl: 1},
		curvedTank: {VolumeCurve: 2, MinVolume: 160, TankVolume: 640, MixingVolume: 1760, TankDiameter: math.Sqrt(800 / math.Pi)},
	} {
		for property, want := range values {
			if got := must(p.NodeValue(node, property)); math.Abs(got-want) > 1e-9 {
				t.Errorf("node %d, property %d: %g, want %g", node, property, got, want)
			}
		}
	}
	for link, values := range map[int]map[LinkProperty]float64{
		2:    {Diameter: 250, Length: 500, Roughness: 0.1, Setting: 0.1, MinorLoss: 2, InitialStatus: 1, BulkCoefficient: -0.5, WallCoefficient: -0.2},
		7:    {LeakArea: 1, LeakExpansion: 0.01, ValveType: 0},
		pump: {Diameter: 0, HeadCurve: 1, EfficiencyCurve: 5, InitialSetting: 1, LinkInControl: 1},
		prv:  {InitialStatus: 2, InitialSetting: 35, ValveType: float64(PRV)},
		gpv:  {InitialStatus: 1, HeadLossCurve: 3, Setting: 3, OpeningCurve: 0},
	} {
		for property, want := range values {
			if got := must(p.LinkValue(link, property)); got != want {
				t.Errorf("link %d, property %d: %g, want %g", link, property, got, want)
			}
		}
	}
}

// A network built from nothing has what was put in, also after it is saved and read again.
func TestBuiltNetwork(t *testing.T) {
	p, path := new(Project), filepath.Join(t.TempDir(), "built.inp")
	title, at, curve := [3]string{"One", "Two", "Three"}, inp.Point{X: 3, Y: 4}, []inp.Point{{X: 10, Y: 50}}
	control := Control{Trigger: inp.AtClockTime, Link: 1, Setting: 0.8, Level: 7200}
	premise := Premise{Subject: inp.NodeSubject, Index: 2, Variable: inp.VarPressure, Relation: inp.Greater, Value: 30}
	model, analysis := DemandModel{true, 1, 20, 0.6}, Analysis{inp.Trace, "TRACE", "% from", "well"}
	check(t, p.Init(os.DevNull, "", inp.CMH, inp.HazenWilliams), p.SetTitle(title),
		failure(p.AddNode("source", inp.Reservoir)), failure(p.AddNode("a", inp.Junction)),
		failure(p.AddNode("b", inp.Junction)),
		failure(p.AddLink("spare", Pipe, "a", "b")), failure(p.AddLink("lift", Pump, "source", "a")),
		failure(p.AddLink("main", Pipe, "a", "b")),
		failure(p.SetLinkType(1, FCV, true)), p.SetLinkNodes(2, 2, 1), p.SetPipe(2, 100, 100, 130, 0),
		failure(p.AddPattern("unused")), failure(p.AddPattern("day")), p.SetPattern(2, []float64{1, 2}),
		failure(p.AddCurve("head")), p.SetCurve(1, curve), p.SetLinkValue(1, HeadCurve, 1),
		p.AddDemand(2, 1, "day", "shop"), p.DeleteDemand(2, 1), p.SetDemand(2,
			1, Demand{4, 2, "school"}), p.Delete(Patterns, 1, false),
		p.SetComment(Nodes, 1, "two\nlines"), p.SetTag(Links, 2, "PVC"), p.SetPosition(1, at),
		p.SetVertices(2, curve), p.SetVertex(2, 1, at), failure(p.AddControl(control)),
		failure(p.AddRule("RULE r\nIF SYSTEM TIME > 1\nTHEN PIPE main STATUS IS CLOSED")),
		p.SetPremise(1, 1, premise), p.SetRulePriority(1, 3), p.SetEnabled(Rules, 1, false),
		p.SetDemandModel(model), p.SetAnalysis(Analysis{Kind: inp.Trace, TraceNode: "source"}), p.SetID(Nodes, 3,
			"well"),
		p.SetOption(Viscosity, 1.2), p.SetTime(PatternStep, 600), p.SaveInput(path))

	for _, p := range []*Project{p, open(t, path)} {
		from, to, err := p.LinkNodes(2)
		check(t, err, failure(p.SolveH()))
		for i, pair := range [][2]any{
			{must(p.Title()), title}, {must(p.FlowUnits()), inp.CMH},
			{must(p.Junctions()), 2}, {must(p.NodeKind(3)), inp.Reservoir},
			{must(p.ID(Links, 3)), "spare"}, {must(p.LinkType(3)), FCV},
			{from, 2}, {to, 1}, {must(p.PumpType(1)), PowerFunction},
			{must(p.PatternAverage(1)), 1.5}, {must(p.PatternValue(1, 2)), 2.0}, {must(p.CurvePoint(1, 1)), curve[0]},
			{must(p.Curve(1)).Kind, inp.PumpCurve}, {must(p.DemandCount(2)), 1}, {must(p.DemandIndex(2, "school")), 1},
			{must(p.Demand(2, 1)), Demand{4, 1, "school"}},
			{must(p.Comment(Nodes, 1)), "two lines"}, {must(p.Tag(Links, 2)), "PVC"},
			{must(p.Position(1)), at}, {must(p.Vertex(2, 1)), at},
			{must(p.Control(1)), control}, {must(p.Rule(1)), Rule{1, 1, 0, 3}},
			{must(p.Premise(1, 1)), premise}, {must(p.Action(1, Then, 1)), Action{Link: 2, Status: inp.Closed}},
			{must(p.Enabled(Rules, 1)), false},
			{must(p.DemandModel()), model}, {must(p.Analysis()), analysis}, {must(p.Option(Viscosity)), 1.2},
			{must(p.Time(HydraulicStep)), int64(600)}, {math.Round(100 * must(p.LinkValue(1, Flow))), 400.0},
		} {
			if !reflect.DeepEqual(pair[0], pair[1]) {
				t.Errorf("value %d: got %v, want %v", i+1, pair[0], pair[1])
			}
		}
		check(t, p.Close())
	}
}
