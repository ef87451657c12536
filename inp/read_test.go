package inp_test

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"pipewright/inp"
)

// completeText is a model with every section and option.
func completeText(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/complete.inp")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func read(t testing.TB, text string) *inp.Network {
	t.Helper()
	net, err := inp.Read(strings.NewReader(text), "town.inp")
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func same[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %s\nwant %s", what, dump(got), dump(want))
	}
}

func TestNodesAreRead(t *testing.T) {
	net := read(t, completeText(t))
	node := func(id string) inp.Node { return net.Nodes[net.NodeIndex()[id]] }
	same(t, "junctions", net.Junctions(), 10)
	same(t, "J1", node("J1"), inp.Node{
		ID: "J1", Elevation: 10, Demands: []inp.Demand{{Base: 5, Pattern: "day"}}, Tag: "school", Comment: "the school",
		Source: &inp.Source{Kind: inp.MassSource, Strength: 20}, Position: &inp.Point{X: 10, Y: 20.5},
	})
	same(t, "categories replace the demand of [JUNCTIONS]", node("J2").Demands,
		[]inp.Demand{{Base: 3, Pattern: "day", Category: "homes"}, {Base: 1.5, Category: "leaks and losses"}})
	same(t, "emitter", node("J4").Emitter, 0.2)
	same(t, "Lake", node("Lake"), inp.Node{
		ID: "Lake", Kind: inp.Reservoir, Elevation: 60, HeadPattern: "tide", InitialQuality: 1.2,
		Position: &inp.Point{X: -5, Y: 40}, Comment: "upper lake",
	})
	same(t, "sources", []inp.Source{*node("Well").Source, *node("J2").Source, *node("J3").Source}, []inp.Source{
		{Kind: inp.ConcentrationSource, Strength: 0.8, Pattern: "day"},
		{Kind: inp.SetpointSource, Strength: 0.5}, {Kind: inp.FlowPacedSource, Strength: 0.1},
	})
	same(t, "Tower", *node("Tower").Storage, inp.Storage{
		InitialLevel: 3, MinLevel: 1, MaxLevel: 6, Diameter: 12, MinVolume: 20, Overflow: true,
		Mixing: inp.TwoCompartments, MixFraction: 0.25, Bulk: new(-0.4),
	})
	same(t, "Bowl", *node("Bowl").Storage, inp.Storage{
		InitialLevel: 2, MaxLevel: 5, Diameter: 10, VolumeCurve: "bowl", Mixing: inp.FirstInFirstOut, MixFraction: 1,
	})
}

func TestLinksAreRead(t *testing.T) {
	net := read(t, completeText(t))
	for _, want := range []inp.Link{
		{ID: "P1", From: "Lake", To: "J1", Length: 500, Diameter: 300, Roughness: 0.1, MinorLoss: 0.5, Bulk: new(-0.1),
			Vertices: []inp.Point{{X: 0, Y: 30}, {X: 5, Y: 25}}, Tag: "ductile", Comment: "trunk main"},
		{ID: "P2", From: "J1", To: "J2", Length: 400, Diameter: 200, Roughness: 0.15, Wall: new(-2.0), LeakArea: 1.5, LeakExpansion: 0.01},
		{ID: "P4", From: "J3", To: "J2", Length: 250, Diameter: 150, Roughness: 0.2, CheckValve: true},
		{ID: "P5", From: "J1", To: "Bowl", Length: 600, Diameter: 100, Roughness: 0.2, Status: inp.Closed},
		{ID: "Lift", Kind: inp.Pump, From: "Well", To: "J3", Curve: "lift", Setting: 1.1, Comment: "borehole",
			Drive: &inp.Drive{SpeedPattern: "shift", EfficiencyCurve: "eff", Price: 0.1, PricePattern: "shift"}},
		{ID: "Boost", Kind: inp.Pump, From: "Well", To: "J3", Status: inp.Closed, Drive: &inp.Drive{Power: 4}},
		{ID: "V1", Kind: inp.PRV, From: "J1", To: "J4", Status: inp.Active, Diameter: 100, Setting: 30, MinorLoss: 0.2, Comment: "to the old town"},
		{ID: "V2", Kind: inp.PSV, From: "J2", To: "J5", Status: inp.Active, Diameter: 100, Setting: 10},
		{ID: "V3", Kind: inp.PBV, From: "J2", To: "J6", Status: inp.Open, Diameter: 100, Setting: 2},
		{ID: "V4", Kind: inp.FCV, From: "J1", To: "J7", Status: inp.Active, Diameter: 100, Setting: 3},
		{ID: "V5", Kind: inp.TCV, From: "J1", To: "J8", Status: inp.Active, Diameter: 100, Setting: 6},
		{ID: "V6", Kind: inp.GPV, From: "J8", To: "J9", Diameter: 100, Curve: "loss"},
		{ID: "V7", Kind: inp.PCV, From: "J1", To: "J9", Status: inp.Active, Diameter: 100, Setting: 60, MinorLoss: 0.3, Curve: "opening"},
	} {
		same(t, want.ID, net.Links[net.LinkIndex()[want.ID]], want)
	}
}

func TestControlsAndRulesAreRead(t *testing.T) {
	net := read(t, completeText(t))
	same(t, "controls", net.Controls, []inp.Control{
		{Action: inp.Action{Link: "Lift", Status: inp.Closed}, Trigger: inp.Above, Node: "Tower", Level: 5.5, Comment: "full"},
		{Action: inp.Action{Link: "Lift", Setting: new(0.9)}, Trigger: inp.Below, Node: "Tower", Level: 2},
		{Action: inp.Action{Link: "V1", Setting: new(25.0)}, Trigger: inp.AtTime, Time: 9000},
		{Action: inp.Action{Link: "P5"}, Trigger: inp.AtClockTime, Time: 76500, Disabled: true},
	})
	same(t, "rules", net.Rules, []inp.Rule{{
		ID: "night", Priority: 2, Comment: "cheap power",
		Premises: []inp.Premise{
			{Subject: inp.SystemSubject, Variable: inp.VarClockTime, Relation: inp.GreaterOrEqual, Value: 79200},
			{Or: true, ID: "Tower", Variable: inp.VarFillTime, Relation: inp.Greater, Value: 7200},
			{Subject: inp.LinkSubject, ID: "Lift", Variable: inp.VarStatus},
		},
		Then: []inp.Action{{Link: "Boost"}, {Link: "V4", Setting: new(2.0)}},
		Else: []inp.Action{{Link: "Boost", Status: inp.Closed}},
	}, {
		ID: "spare", Disabled: true, Then: []inp.Action{{Link: "P5"}},
		Premises: []inp.Premise{{ID: "J4", Variable: inp.VarPressure, Relation: inp.Less, Value: 15}},
	}})
	again, err := net.ParseRule(net.Rules[1].String())
	same(t, "ParseRule", []any{again, err}, []any{net.Rules[1], nil})
}

func TestSettingsAreRead(t *testing.T) {
	net := read(t, completeText(t))
	same(t, "options", net.Options, inp.Options{
		FlowUnits: inp.LPS, PressureUnits: inp.KPA, HeadLoss: inp.DarcyWeisbach,
		SpecificGravity: 1.01, Viscosity: 1.1, Diffusivity: 0.9,
		Trials: 77, Accuracy: 2e-4, HeadError: 0.01, FlowChange: 0.02,
		ExtraTrials: 7, CheckFrequency: 3, MaxCheck: 12, DampLimit: 1e-3,
		HeadTolerance: 4e-4, FlowTolerance: 2e-4, GradientFloor: 2e-7, DefaultPattern: "day", DemandMultiplier: 1.2,
		PressureDriven: true, MinimumPressure: 10, RequiredPressure: 150, PressureExponent: 0.6, EmitterExponent: 0.7,
		Quality: inp.Chemical, ChemicalName: "Chlorine", ChemicalUnits: "ug/L",
		QualityTolerance: 0.005, MapFile: "millbrook.map",
	})
	same(t, "times", net.Times, inp.Times{
		Duration: 21600, HydraulicStep: 1800, QualityStep: 120, RuleStep: 180, PatternStep: 7200, PatternStart: 3600,
		ReportStep: 3600, ReportStart: 7200, StartClock: 64800, Statistic: inp.Average,
	})
	same(t, "energy", net.Energy, inp.Energy{Efficiency: 70, Price: 0.2, PricePattern: "day", DemandCharge: 3})
	same(t, "reactions", net.Reactions, inp.Reactions{
		BulkOrder: 2, TankOrder: 1.5, Bulk: -0.3, Wall: -1, LimitingPotential: 0.05, RoughnessCorrelation: -0.5,
	})
}

func TestTablesAndAnnotationsAreRead(t *testing.T) {
	net := read(t, completeText(t))
	same(t, "title", net.Title, []string{
		"Millbrook  water   supply; every section and option", "\tZone \"Süd\", 2 % growth",
	})
	same(t, "pattern", net.Patterns[0], inp.Pattern{ID: "day", Factors: []float64{0.5, 1.5, 1}, Comment: "weekday"})
	same(t, "curve", net.Curves[0], inp.Curve{
		ID: "lift", Kind: inp.PumpCurve, Points: []inp.Point{{X: 20, Y: 70}}, Comment: "PUMP: borehole",
	})
	same(t, "labels", net.Labels, []inp.Label{
		{At: inp.Point{X: 12, Y: 22}, Text: "Old town", Anchor: "J1"}, {Text: "North"},
	})
	same(t, "statements", [][]string{net.Report, net.Backdrop}, [][]string{
		{"Status Full", "Nodes J1 J2"}, {"UNITS Meters"},
	})
	same(t, "unknown sections", net.Extra,
		[]inp.Section{{Name: "FIELDWORK", Lines: []string{"by drone ;in May", "  J1  confirmed"}}})
	same(t, "warnings", net.Warnings.Error(), "town.inp:201: section [FIELDWORK] is kept, but has no effect")
}

func TestCloneSharesNothing(t *testing.T) {
	net := read(t, completeText(t))
	clone := net.Clone()
	same(t, "clone", clone, net)
	clone.Warnings = nil
	var scramble func(reflect.Value)
	scramble = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			scramble(v.Elem())
		case reflect.Struct:
			for _, field := range v.Fields() {
				scramble(field)
			}
		case reflect.Slice:
			for i := range v.Len() {
				scramble(v.Index(i))
			}
		case reflect.Invalid:
		default:
			v.SetZero()
		}
	}
	scramble(reflect.ValueOf(clone))
	same(t, "the original", net, read(t, completeText(t)))
}

func TestParseTime(t *testing.T) {
	for text, want := range map[string]int64{
		"1.5": 5400, "1:05": 3900, "26:30:15": 95415, "90 min": 5400, "2 DAYS": 172800, "30 sec": 30,
		"12 AM": 0, "12:30 pm": 45000, "6 PM": 64800, "18 PM": 64800,
	} {
		if got, err := inp.ParseTime(text); got != want || err != nil {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-1", "1:xx", "14 AM", "3 weeks", "1e30", "1,5"} {
		if got, err := inp.ParseTime(text); err == nil {
			t.Errorf("%q gives %d and no error", text, got)
		}
	}
}
