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
		if !slices.Equal(set.MinHead, []float64{25, 50, 35, -inf, -inf}) || !slices.Equal(set.MaxHead, []float64{inf, 70, inf, inf, inf}) ||
			!slices.Equal(set.Nodes, []int{0, 1, 2}) || !slices.Equal(set.Weight, []float64{0.75, 0.25, 0, 0, 0}) {
			t.Errorf("%q: got %+v", text, set)
		}
	}
}

func TestUnits(t *testing.T) {
	set, err := compileSheet(Spec{MinPressure: new(43.33)}, "node,min_pressure (m),min_head (m)\nB,30.48,\nDry,,30.48\n", town(inp.GPM))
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
