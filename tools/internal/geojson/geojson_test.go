package geojson

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

func street() *inp.Network {
	return &inp.Network{
		Nodes: []inp.Node{
			{ID: "A", Position: &inp.Point{X: 4951637.125, Y: 2}}, {ID: "B", Position: &inp.Point{X: 3, Y: 4}}, {ID: "C"},
		},
		Links: []inp.Link{{ID: "AB", From: "A", To: "B", Vertices: []inp.Point{{X: 5, Y: 6}}}, {ID: "BC", From: "B", To: "C"}},
	}
}

func TestFeatures(t *testing.T) {
	layer := Layer{Name: "test", Net: street(), Units: map[string]string{"x": "m"}}
	layer.Table.Header = []string{"id", "x"}
	layer.Add(Node("A"), `"A"`, stream.Fixed{Value: 1.25})
	layer.Add(Link("AB"), nil, inp.Closed)
	layer.Add(Links([]string{"BC", "AB"}), []string{"BC", "AB"}, math.NaN())
	layer.Add(Between("B", "A"), 7, true)
	layer.Add(Link("BC"))
	layer.Add(Node("none"))
	var out strings.Builder
	unplaced, err := layer.Write(&out, CRS{"EPSG", 3089})
	const want = `{"type":"FeatureCollection","name":"test",` +
		`"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::3089"}},"units":{"x":"m"},"features":[
{"type":"Feature","properties":{"id":"\"A\"","x":1.25},"geometry":{"type":"Point","coordinates":[4951637.125,2]}},
{"type":"Feature","properties":{"x":"closed"},"geometry":{"type":"LineString","coordinates":[[4951637.125,2],[5,6],[3,4]]}},
{"type":"Feature","properties":{"id":["BC","AB"]},` +
		`"geometry":{"type":"MultiLineString","coordinates":[[[4951637.125,2],[5,6],[3,4]]]}},
{"type":"Feature","properties":{"id":7,"x":true},"geometry":{"type":"LineString","coordinates":[[3,4],[4951637.125,2]]}},
{"type":"Feature","properties":{},"geometry":null},
{"type":"Feature","properties":{},"geometry":null}
]}
`
	if err != nil || unplaced != 2 || out.String() != want {
		t.Errorf("%d unplaced, error %v, and\n%s", unplaced, err, out.String())
	}
}

func TestAnEmptyLayerIsValid(t *testing.T) {
	var out strings.Builder
	if _, err := (&Layer{Net: street()}).Write(&out, CRS{}); err != nil || !json.Valid([]byte(out.String())) {
		t.Errorf("%v: %s", err, out.String())
	}
}

func TestCRS(t *testing.T) {
	for name, want := range map[string]CRS{
		"epsg:27700":  {"EPSG", 27700},
		"4326":        wgs84,
		"ESRI:102680": {"ESRI", 102680},
		"utm":         {},
		"EPSG:":       {},
		"X:1":         {},
	} {
		if got, err := ParseCRS(name); got != want || (err != nil) != (want == CRS{}) {
			t.Errorf("%s is %v, with error %v", name, got, err)
		}
	}
	var out strings.Builder
	if _, err := (&Layer{Net: street()}).Write(&out, wgs84); err == nil || out.Len() > 0 {
		t.Errorf("a grid in feet passes for degrees: %s", out.String())
	}
}
