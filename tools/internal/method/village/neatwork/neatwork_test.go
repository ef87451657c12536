package neatwork

import (
	"reflect"
	"strings"
	"testing"
)

const survey = `!Nodes
spring,0.0,0,0,0,0
fork,-20.5,0,0,0,1
school,-31,0,0,2,2
!Pipes
spring,fork,120
fork,school,45.5
!Default properties
targetflow,0.1
opentaps,0.4
faucetcoef,2.0E-8
watertemp,20.0
`

func TestTopology(t *testing.T) {
	want, err := ReadTopology("v.tpo", []byte(survey))
	if err != nil {
		t.Fatal(err)
	}
	net := want.Network
	if err := net.Validate(); err != nil || len(net.Nodes) != 3 ||
		net.Nodes[1].Elevation != -31 || net.Links[1].Length != 45.5 ||
		want.Taps["school"] != 2 || want.TargetFlow != 0.1 ||
		want.OpenProbability != 0.4 || want.FaucetCoefficient != 5e7 {
		t.Errorf("got %+v with %+v (%v)", want, net, err)
	}
	for name, text := range map[string]string{
		"Windows":     "\ufeff" + strings.ReplaceAll(survey, "\n", "\r\n"),
		"tabs":        strings.ReplaceAll(survey, ",", "\t"),
		"spreadsheet": strings.ReplaceAll(survey, "\n", ",,,\n"),
		"semicolons":  strings.NewReplacer(",", ";", ".", ",").Replace(survey),
		"quotes":      strings.ReplaceAll(survey, "school", `"school"`),
	} {
		if got, err := ReadTopology("v.tpo", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v (%v)", name, got, err)
		}
	}
}

func TestTopologyFaults(t *testing.T) {
	for _, c := range [][3]string{
		{"-20.5", "deep", `v.tpo:3: height "deep" is not a number`},
		{"-20.5", "NaN", `v.tpo:3: height "NaN" is not a number`},
		{"fork,school,45.5", "fork,scool,45.5", `v.tpo:7: no node "scool" (did you mean "school"?)`},
		{"45.5", "45,5", "v.tpo:7: 4 fields"},
		{",45.5", "", "v.tpo:7: the pipe from fork to school has no length"},
		{"120", "-120", "v.tpo:6: length -120 must be above zero"},
		{"school,-31", "fork,-31", "v.tpo:4: node fork is on line 3 already"},
		{"fork,school,45.5\n", "", "v.tpo:4: no pipe reaches node school"},
		{"0,0,0,0\n", "0,0,0,1\n", "v.tpo: no source"},
		{"0.4", "40", "v.tpo:10: opentaps 40 is a probability"},
	} {
		_, err := ReadTopology("v.tpo", []byte(strings.Replace(survey, c[0], c[1], 1)))
		if err == nil || !strings.HasPrefix(err.Error(), c[2]) {
			t.Errorf("%q for %q: got %v, want %s", c[1], c[0], err, c[2])
		}
	}
}

func TestCatalogs(t *testing.T) {
	want := []Pipe{{`1 1/2" PVC SDR 26`, 44, 3.5, 90, false, 0.0015}, {`2" iron`, 52.5, 9, 700, true, 0.15}}
	for _, text := range []string{
		"1 1/2\",26.0,0.044,3.5,90,1,0.0015\n2   \",0,0.0525,9,700,2,0.15",
		"\"1 1/2\"\"\";26;0,044;3,5;90;1;0,0015\n\"2   \"\"\";0;0,0525;9;700;2;0,15",
	} {
		if got, err := ReadPipes("d.db", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v (%v)", got, err)
		}
	}
	if _, err := ReadPipes("d.db", []byte("\n1\",26,30.4,2,90,1,0.0015")); err == nil ||
		err.Error() != "d.db:2: diameter 30.4 must be in metres" {
		t.Errorf("got %v", err)
	}
	if got, err := ReadOrifices("o.db", []byte("0.002\n0.0035\n")); err != nil ||
		!reflect.DeepEqual(got, []float64{2, 3.5}) {
		t.Errorf("got %v (%v)", got, err)
	}
	if _, err := ReadOrifices("o.db", []byte("0.002,0.003")); err == nil ||
		!strings.HasPrefix(err.Error(), "o.db:1: 2 fields") {
		t.Errorf("got %v", err)
	}
}
