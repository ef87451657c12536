package problem_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

func network(t *testing.T) *inp.Network {
	t.Helper()
	net, err := inp.Read(strings.NewReader(`[JUNCTIONS]
A 0 10 day
B 20 10
[RESERVOIRS]
R 50
[PIPES]
1 A B 1000 200 100
[PUMPS]
P R A HEAD c
[CURVES]
c 20 30
[PATTERNS]
day 1 2
[CONTROLS]
LINK P CLOSED AT TIME 3
[TIMES]
Pattern Timestep 2:00
[OPTIONS]
Units LPS
`), "test.inp")
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestEachActionChangesACopy(t *testing.T) {
	for text, holds := range map[string]func(*inp.Network) bool{
		`"size","link":"1","diameter":300`:                     func(n *inp.Network) bool { return n.Links[0].Diameter == 300 && n.Links[0].Roughness == 100 },
		`"line","link":"1","diameter":1,"roughness":125`:       func(n *inp.Network) bool { return n.Links[0].Diameter == 200 && n.Links[0].Roughness == 125 },
		`"omit","link":"1"`:                                    func(n *inp.Network) bool { return n.Links[0].Status == inp.Closed },
		`"orifice","link":"1","minor_loss":7`:                  func(n *inp.Network) bool { return n.Links[0].MinorLoss == 7 },
		`"duplicate","link":"1","diameter":150`:                func(n *inp.Network) bool { return n.Links[2].ID == "1_dup" && n.Links[2].Length == 1000 },
		`"duplicate","stage":"later","link":"1","diameter":99`: func(n *inp.Network) bool { return len(n.Links) == 2 },
		`"pump","link":"P"`:                                    func(n *inp.Network) bool { return n.Links[2].Kind == inp.Pump && n.Links[2].Curve == "c" },
		`"station","node":"R","heads":[{"condition":"a","head":5},{"condition":"b","head":9}]`: func(n *inp.Network) bool { return n.Nodes[2].Elevation == 55 },
		`"split","link":"1","segments":[{"length":250,"diameter":100},{"length":750,"diameter":80}]`: func(n *inp.Network) bool {
			return n.Nodes[2].Elevation == 5 && n.Links[0].To == n.Nodes[2].ID &&
				n.Links[2].To == "B" && n.Links[2].Diameter == 80
		},
		`"tank","node":"B","length":5,"diameter":100,"roughness":120,"tank":{"elevation":60,"min_level":1,"max_level":4,"diameter":8}`: func(n *inp.Network) bool {
			return n.Nodes[3].Storage.InitialLevel == 1 && n.Links[2].From == "B" && n.Links[2].To == n.Nodes[3].ID
		},
		`"schedule","link":"P","step":10800,"speeds":[1,0]`: func(n *inp.Network) bool {
			return n.Times.PatternStep == 3600 && len(n.Controls) == 0 &&
				slices.Equal(n.Patterns[0].Factors, []float64{1, 1, 2, 2}) &&
				slices.Equal(n.Patterns[1].Factors, []float64{1, 1, 1, 0, 0, 0})
		},
	} {
		net := network(t)
		built, err := problem.Apply(net, parse(t, text))
		if err == nil {
			err = built.Validate()
		}
		if err != nil || !holds(built) {
			t.Errorf("%s: wrong result (%v)", text, err)
		}
		if written(t, net) != written(t, network(t)) {
			t.Errorf("%s changes the original", text)
		}
	}
}

func parse(t *testing.T, decision string) *design.Design {
	t.Helper()
	var d design.Design
	if err := json.Unmarshal([]byte(`{"id":7,"decisions":[{"action":`+decision+`}]}`), &d); err != nil {
		t.Fatal(err)
	}
	return &d
}

func written(t *testing.T, net *inp.Network) string {
	t.Helper()
	var text strings.Builder
	if err := inp.Write(&text, net); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestDecisionsThatDoNotFitAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`"size","link":"9","diameter":1`:                                `design 7: size 9: the network has no pipe "9"`,
		`"size","link":"P","diameter":1`:                                `link "P" is a pump`,
		`"size","link":"1"`:                                             "no diameter",
		`"size","link":"1","diameter":-1`:                               "negative",
		`"duplicate","link":"1","id":"P","diameter":1`:                  "applied twice",
		`"split","link":"1","segments":[{"length":250,"diameter":100}]`: "the segments are 250 long",
		`"tank","node":"B"`:                                             "a tank needs",
		`"schedule","link":"P","speeds":[1]`:                            "a schedule needs",
		`"paint","link":"1"`:                                            "unknown action",
	} {
		if _, err := problem.Apply(network(t), parse(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}
