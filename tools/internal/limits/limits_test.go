package limits

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
)

func town(units inp.FlowUnits) *inp.Network {
	net := inp.New()
	net.Options.FlowUnits = units
	net.Nodes = []inp.Node{
		{ID: "A", Elevation: 10, Demands: []inp.Demand{{Base: 1}, {Base: 2}}},
		{ID: "B", Elevation: 20, Demands: []inp.Demand{{Base: 1}}},
		{ID: "Dry", Elevation: 30, Demands: []inp.Demand{{}}},
		{ID: "Well", Elevation: 40, Demands: []inp.Demand{{Base: -5}}},
		{ID: "R", Kind: inp.Reservoir, Elevation: 100},
	}
	return net
}

func compileSheet(spec Spec, text string, net *inp.Network) (*Set, error) {
	spec.File = "l.csv"
	if err := spec.Load(func(string) ([]byte, error) { return []byte(text), nil }); err != nil {
		return nil, err
	}
	return spec.Compile(net)
}

func TestRowsOverrideGeneralLimits(t *testing.T) {
	inf := math.Inf(1)
	for _, text := range []string{
		"node,min_head,max_pressure,min_pressure\nA,25,,\nB,,50,\nDry,31,,5\n",
		"\ufeffLimits 2030\r\n\r\nNode ID;Minimum head (m);MaxPressure;Min pressure;Note\r\nA;25,0;;;school\r\n;;;\r\nB;;50\r\nDry;31;;5\r\n",
	} {
		set, err := compileSheet(Spec{MinPressure: new(30.0)}, text, town(inp.LPS))
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(set.MinHead, []float64{25, 50, 35, -inf, -inf}) ||
			!slices.Equal(set.MaxHead, []float64{inf, 70, inf, inf, inf}) ||
			!slices.Equal(set.Nodes, []int{0, 1, 2}) || !slices.Equal(set.Weight, []float64{0.75, 0.25, 0, 0, 0}) {
			t.Errorf("%q: got %+v", text, set)
		}
	}
}

func TestUnits(t *testing.T) {
	set, err := compileSheet(Spec{MinPressure: new(43.33)},
		"node,min_pressure (m),min_head (m)\nB,30.48,\nDry,,30.48\n", town(inp.GPM))
	if err != nil {
		t.Fatal(err)
	}
	for node, want := range []float64{110, 120, 100} {
		if math.Abs(set.MinHead[node]-want) > 1e-9 {
			t.Errorf("node %d must reach %g ft, want %g", node, set.MinHead[node], want)
		}
	}
}

func TestPressureDrivenDefaultsToFullDelivery(t *testing.T) {
	net := town(inp.LPS)
	net.Options.PressureDriven, net.Options.RequiredPressure = true, 20
	for want, spec := range map[float64]Spec{30: {}, 15: {MinPressure: new(5.0)}} {
		if set, err := spec.Compile(net); err != nil || set.MinHead[0] != want {
			t.Errorf("got %+v, %v, want a head of %g", set, err, want)
		}
	}
}

func TestBadSheets(t *testing.T) {
	for text, want := range map[string]string{
		"node,min_presure\nA,30\n":                    `l.csv:1: column "min_presure" is repeated or unknown (did you mean "min_pressure"?)`,
		"node,min_pressure,max_velocity\nA,30,2\n":    `column "max_velocity"`,
		"node,zone\nA,3\n":                            "no column holds a limit",
		"node,min_head (psi)\nA,30\n":                 "unknown unit",
		"node,min_pressure\n":                         "no rows",
		"node,min_pressure\nA,30\nA,20\n":             `l.csv:3: node "A" already has limits, at l.csv:2`,
		"node,min_pressure\n,30\n":                    "l.csv:2: the node's ID is missing",
		"node,min_pressure\nA,high\n":                 "l.csv:2:",
		"node,min_pressure\nA,1\nwell,30\n":           `l.csv:3: node "well": not in the network (did you mean "Well"?)`,
		"node,min_pressure,max_pressure\nA,30,20\n":   "its minimum pressure, 30, is above its maximum, 20",
		"node,min_pressure,min_robustness\nA,30,95\n": "a probability is from 0 to 1",
	} {
		if _, err := compileSheet(Spec{}, text, town(inp.LPS)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestEmittersAreCustomers(t *testing.T) {
	net := town(inp.LPS)
	net.Nodes[2].Emitter = 1
	set, err := (&Spec{MinPressure: new(16.0)}).Compile(net)
	if err != nil {
		t.Fatal(err)
	}
	if set.MinHead[2] != 46 || set.Weight[2] != 0.5 {
		t.Errorf("the emitter needs a head of %g and has the weight %g, want 46 and 4 of 8 L/s",
			set.MinHead[2], set.Weight[2])
	}
}

func TestExemptions(t *testing.T) {
	net := town(inp.LPS)
	net.Nodes[1].Tag, net.Nodes[2].Emitter = "Booster", 1
	spec := Spec{MinPressure: new(30.0), MaxPressure: new(60.0), ExemptTags: []string{"booster"}}
	set, err := compileSheet(spec, "node,exempt,min_pressure\nA,Yes,5\nDry,no,\n", net)
	if err != nil {
		t.Fatal(err)
	}
	inf := math.Inf(1)
	if !slices.Equal(set.MinHead[:3], []float64{15, -inf, 60}) ||
		!slices.Equal(set.MaxHead[:3], []float64{inf, inf, 90}) {
		t.Errorf("the heads are from %v to %v", set.MinHead, set.MaxHead)
	}
	if err := spec.CheckTags(net); err != nil {
		t.Error(err)
	}
	spec.ExemptTags[0] = "Boster"
	if err := spec.CheckTags(net); err == nil || !strings.Contains(err.Error(), `"Booster"`) {
		t.Errorf("a misspelt tag gives %v", err)
	}
}

func TestLimitsThatApplyToNothingAreRefused(t *testing.T) {
	dry := town(inp.LPS)
	dry.Nodes = dry.Nodes[2:]
	for _, c := range []struct {
		spec        Spec
		net         *inp.Network
		sheet, want string
	}{
		{Spec{MinPressure: new(30.0)}, dry, "node,min_head\nDry,40", "no junction has a demand"},
		{Spec{MaxPressure: new(30.0)}, town(inp.LPS), "node,exempt\nA,x\nB,1", "every junction with a demand is exempt"},
		{Spec{MaxVelocity: new(2.0)}, town(inp.LPS), "node,min_head\nA,40", "has no pipe"},
		{Spec{}, town(inp.LPS), "node,min_pressure,min_robustness\nA,,0.9", "none of them a pressure"},
		{Spec{}, town(inp.LPS), "node,exempt\nA,perhaps", `l.csv:2: exempt is "perhaps"`},
	} {
		if _, err := compileSheet(c.spec, c.sheet, c.net); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
