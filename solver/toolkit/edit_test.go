package toolkit

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"pipewright/inp"
)

func nodeEdit(node int, property NodeProperty, value float64) func(*Project) error {
	return func(p *Project) error { return p.SetNodeValue(node, property, value) }
}

func linkEdit(link int, property LinkProperty, value float64) func(*Project) error {
	return func(p *Project) error { return p.SetLinkValue(link, property, value) }
}

var edits = map[string]func(*Project) error{
	"demand":          nodeEdit(3, BaseDemand, 12),
	"demand pattern":  nodeEdit(3, NodePattern, 2),
	"elevation":       nodeEdit(7, Elevation, 25),
	"emitter":         nodeEdit(4, EmitterCoefficient, 1),
	"initial quality": nodeEdit(cylinder, InitialQuality, 2),
	"source":          nodeEdit(2, SourceStrength, 900),
	"source kind":     nodeEdit(2, SourceKind, float64(inp.SetpointSource)),
	"reservoir head":  nodeEdit(reservoir, InitialLevel, 33),
	"tank floor":      nodeEdit(cylinder, Elevation, 58),
	"tank level":      nodeEdit(cylinder, InitialLevel, 7),
	"tank diameter":   nodeEdit(curvedTank, TankDiameter, 9),
	"tank curve":      nodeEdit(cylinder, VolumeCurve, 2),
	"tank maximum":    nodeEdit(cylinder, MaxLevel, 5.1),
	"dead volume":     nodeEdit(cylinder, MinVolume, 10),
	"mixing":          nodeEdit(cylinder, MixingModel, float64(inp.FirstInFirstOut)),
	"tank reaction":   nodeEdit(cylinder, TankBulk, -5),
	"diameter":        linkEdit(2, Diameter, 150),
	"length":          linkEdit(7, Length, 4000),
	"roughness":       linkEdit(2, Roughness, 3),
	"minor loss":      linkEdit(2, MinorLoss, 90),
	"closed pipe":     linkEdit(3, InitialStatus, 0),
	"pump speed":      linkEdit(pump, InitialSetting, 1.1),
	"speed pattern":   linkEdit(pump, SpeedPattern, 2),
	"pump power":      linkEdit(pump, RatedPower, 25),
	"valve setting":   linkEdit(14, InitialSetting, 5),
	"valve type":      linkEdit(prv, ValveType, float64(TCV)),
	"wall reaction":   linkEdit(1, WallCoefficient, -3),
	"leak":            linkEdit(2, LeakArea, 20),
	"pipe":            func(p *Project) error { return p.SetPipe(2, 900, 200, 0.5, 1) },
	"junction":        func(p *Project) error { return p.SetJunction(4, 16, 9, "p2") },
	"tank":            func(p *Project) error { return p.SetTank(cylinder, Tank{59, 3, 1, 8, 12, 0, ""}) },
	"new demand":      func(p *Project) error { return p.AddDemand(4, 5, "p2", "school") },
	"pattern":         func(p *Project) error { return p.SetPatternValue(1, 1, 1.4) },
	"pump curve":      func(p *Project) error { return p.SetCurvePoint(1, 1, inp.Point{X: 60, Y: 45}) },
	"multiplier":      func(p *Project) error { return p.SetOption(DemandMultiplier, 1.3) },
	"duration":        func(p *Project) error { return p.SetTime(Duration, 7200) },
	"demand model":    func(p *Project) error { return p.SetDemandModel(DemandModel{true, 0, 50, 0.5}) },
	"age":             func(p *Project) error { return p.SetAnalysis(Analysis{Kind: inp.Age}) },
	"control":         func(p *Project) error { return p.SetControl(1, Control{inp.Above, pump, 0, cylinder, 5.1}) },
	"idle control":    func(p *Project) error { return p.SetControl(2, Control{}) },
	"no control":      func(p *Project) error { return p.SetEnabled(Controls, 2, false) },
	"rule action":     func(p *Project) error { return p.SetAction(1, Else, 1, Action{Link: 12, Setting: new(900.0)}) },
	"new rule": func(p *Project) error {
		return failure(p.AddRule("RULE 2\nIF SYSTEM TIME > 5\nTHEN PIPE 12 STATUS IS CLOSED"))
	},
	"new link": func(p *Project) error { return failure(p.AddLink("new", Pipe, "10", "13")) },
	"no node":  func(p *Project) error { return p.Delete(Nodes, farJunction, false) },
}

// An edit must reach an engine that has solved before, and the saved file, alike.
func TestEditsGiveTheResultsOfTheSavedFile(t *testing.T) {
	for name, edit := range edits {
		t.Run(name, func(t *testing.T) {
			p, path := open(t, town), filepath.Join(t.TempDir(), "saved.inp")
			before := solved(t, p)
			check(t, edit(p), p.SaveInput(path))
			after := solved(t, p)
			if gap(before, after) < 1e-4 {
				t.Error("the edit changed nothing")
			}
			wantNear(t, "results", after, solved(t, open(t, path)), 1e-5)
		})
	}
}

func TestChangeOfUnitsKeepsTheNetwork(t *testing.T) {
	p := open(t, town)
	before := solved(t, p)
	check(t, p.SetFlowUnits(inp.GPM), p.SetOption(PressureUnits, 0))
	after, nodes := solved(t, p), must(p.Count(Nodes))
	for i := range after {
		if i < nodes {
			after[i] *= 0.3048
		} else if i >= 2*nodes {
			after[i] *= 28.317 / 448.831
		}
	}
	wantNear(t, "results", after, before, 1e-4)
}

func TestOpeningAPumpThatTheFileClosedRunsIt(t *testing.T) {
	p := open(t, townWith(t, "[STATUS]\n9 CLOSED\n"))
	check(t, p.SetLinkValue(pump, InitialStatus, 1))
	wantNear(t, "results", solved(t, p), solved(t, open(t, town)), 0)
}

func TestControlsKeepTheirHeadsWhenTheirNodeMoves(t *testing.T) {
	p := open(t, town)
	check(t, p.SetNodeValue(cylinder, Elevation, 62))
	if c := must(p.Control(1)); c.Level != 7 {
		t.Errorf("the control acts at level %g, want 7", c.Level)
	}
}

func TestResultIndexFollowsTheElements(t *testing.T) {
	p := open(t, town)
	solved(t, p)
	check(t, p.Delete(Nodes, 4, false), failure(p.AddNode("new", inp.Junction)))
	for id, want := range map[string]int{"12": 3, "21": 5, "new": 0, "2": cylinder} {
		if got := must(p.ResultIndex(Nodes, must(p.Index(Nodes, id)))); got != want {
			t.Errorf("node %s: result index %d, want %d", id, got, want)
		}
	}
}

func TestErrorCodes(t *testing.T) {
	p, closed, empty := open(t, town), new(Project), new(Project)
	check(t, empty.Init(os.DevNull, "", inp.LPS, inp.HazenWilliams))
	for i, c := range []struct {
		want Code
		err  error
	}{
		{102, closed.OpenH()},
		{302, closed.Open("absent.inp", os.DevNull, "")},
		{303, closed.Open(town, "absent/town.rpt", "")},
		{301, closed.Open(town, "./"+town, "")},
		{223, empty.OpenH()},
		{103, p.InitH(false, false)},
		{104, p.SolveQ()},
		{105, failure(p.RunQ())},
		{106, p.Report()},
		{202, p.SetNodeValue(1, Elevation, math.NaN())},
		{203, failure(p.NodeValue(0, Head))},
		{204, failure(p.LinkValue(15, Flow))},
		{205, p.SetNodeValue(1, NodePattern, 3)},
		{207, p.SetLinkValue(checkValve, Status, 0)},
		{207, p.SetLinkValue(gpv, Setting, 1)},
		{209, p.SetNodeValue(1, EmitterCoefficient, -1)},
		{211, p.SetLinkValue(1, Diameter, 0)},
		{213, p.SetTime(HydraulicStep, 0)},
		{215, failure(p.AddNode("10", inp.Junction))},
		{216, failure(p.PumpType(1))},
		{219, failure(p.AddLink("new", PRV, "10", "2"))},
		{225, p.SetNodeValue(cylinder, InitialLevel, 11)},
		{225, p.SetNodeValue(curvedTank, MaxLevel, 11)},
		{240, failure(p.NodeValue(1, SourceStrength))},
		{250, p.SetReport("NODES absent")},
		{251, p.SetNodeValue(1, Head, 1)},
		{252, p.SetID(Nodes, 1, "a b")},
		{259, p.Delete(Nodes, 1, true)},
		{261, p.Delete(Links, pump, true)},
		{263, p.SetNodeValue(1, MinLevel, 1)},
		{305, p.UseHydraulics("absent.hyd")},
		{306, p.UseHydraulics(town)},
		{103, failure(p.NextH())},
		{0, p.OpenH()},
		{108, p.UseHydraulics(town)},
		{262, p.Delete(Links, 1, false)},
		{0, p.InitH(false, false)},
		{0, p.SetCurve(2, []inp.Point{{X: 1, Y: 1}})},
		{110, failure(p.NextH())},
	} {
		if got := CodeOf(c.err); got != c.want {
			t.Errorf("call %d: got %v, want code %d", i+1, c.err, int(c.want))
		}
	}
	check(t, empty.Close())
}

func TestASolvedNetworkIsCheckedAgainAfterAChangeOfLinks(t *testing.T) {
	p := open(t, town)
	if check(t, failure(p.SolveH()), p.Delete(Links, gpv, false)); CodeOf(p.OpenH()) != errUnlinkedNodes {
		t.Errorf("a node without a link: got %v", p.OpenH())
	}
	check(t, failure(p.AddLink("spur", Pipe, "32", "33")), failure(p.SolveH()), failure(p.AddLink("booster", Pump, "32", "33")))
	if CodeOf(p.OpenH()) != errUnsolvable {
		t.Errorf("a pump without a curve: got %v", p.OpenH())
	}
}

func TestAFailedSolveShowsNoNumbersAndCanBeRepeated(t *testing.T) {
	p := open(t, town)
	want := solved(t, p)
	check(t, p.SetNodeValue(4, BaseDemand, 1e300))
	if _, err := p.SolveH(); CodeOf(err) != errUnsolvable {
		t.Fatalf("got %v, want code 110", err)
	}
	check(t, finite(results(p)...), p.SetNodeValue(4, BaseDemand, 6))
	wantNear(t, "results", solved(t, p), want, 0)
}

func TestARunGoesOnAfterAFailedSolve(t *testing.T) {
	atFourHours := func(fail bool) []float64 {
		p := open(t, town)
		check(t, p.OpenH(), p.InitH(false, false))
		for must(p.Time(HydraulicTime)) < 4*3600 {
			check(t, runH(p), failure(p.NextH()))
		}
		if fail {
			check(t, p.SetNodeValue(4, BaseDemand, 1e300))
			if err := runH(p); CodeOf(err) != errUnsolvable {
				t.Fatalf("got %v, want code 110", err)
			}
			check(t, p.SetNodeValue(4, BaseDemand, 6))
		}
		check(t, runH(p))
		return append(results(p), must(p.LinkValue(prv, Setting)))
	}
	wantNear(t, "results", atFourHours(true), atFourHours(false), 1e-4)
}

// A design script reads pressures and flows in the loop that adds and deletes elements.
func TestResultsOutliveAChangeOfStructure(t *testing.T) {
	p := open(t, town)
	solved(t, p)
	read := func() (values []float64) {
		for _, id := range []string{"23", "2"} {
			for _, property := range []NodeProperty{Pressure, Outflow, NodeQuality, TankVolume} {
				values = append(values, must(p.NodeValue(must(p.Index(Nodes, id)), property)))
			}
		}
		for _, id := range []string{"113", "9", "v1"} {
			for _, property := range []LinkProperty{Flow, Velocity, HeadLoss, Status, Setting, Power, LinkQuality} {
				values = append(values, must(p.LinkValue(must(p.Index(Links, id)), property)))
			}
		}
		return values
	}
	want := read()
	added := must(p.AddNode("new", inp.Junction))
	link := must(p.AddLink("new", Pipe, "new", "12"))
	wantNear(t, "results of new elements", []float64{must(p.NodeValue(added, Head)), must(p.LinkValue(link, Flow))}, []float64{0, 0}, 0)
	check(t, p.Delete(Links, 3, false))
	wantNear(t, "results", read(), want, 0)
	if solved(t, p); gap(read(), want) < 1e-3 || must(p.NodeValue(added, Head)) < 60 {
		t.Error("the next run has not replaced the results")
	}
}

func TestLinkQualityIsThatOfItsEndsOnceTheSolverIsClosed(t *testing.T) {
	p := open(t, town)
	solved(t, p)
	ends := (must(p.NodeValue(4, NodeQuality)) + must(p.NodeValue(7, NodeQuality))) / 2
	wantNear(t, "qualities", []float64{must(p.LinkValue(9, LinkQuality))}, []float64{ends}, 0)
}
