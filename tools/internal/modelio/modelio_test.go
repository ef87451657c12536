package modelio_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/stream"
)

// failer is what tests and property tests have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func open(t failer, text string) *stream.Reader {
	in, err := stream.NewReader(strings.NewReader(text), "model")
	check(t, err)
	return in
}

func read(t failer, text string) *inp.Network {
	t.Helper()
	net, err := modelio.Read(open(t, text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	net.Warnings, net.Options.PressureUnits = nil, net.Options.Pressure() // records name the unit in force
	return net
}

func collect(t failer, write func(*stream.Writer) error) string {
	var text bytes.Buffer
	out := stream.NewWriter(&text)
	check(t, write(out))
	check(t, out.Flush())
	return text.String()
}

func asRecords(t failer, net *inp.Network) string {
	return collect(t, func(out *stream.Writer) error { return modelio.Write(out, net) })
}

func asFile(t failer, net *inp.Network) string {
	return collect(t, func(out *stream.Writer) error { return inp.Write(out, net) })
}

func sameModel(t failer, what string, got, want *inp.Network) {
	t.Helper()
	if reflect.DeepEqual(got, want) {
		return
	}
	a, _ := json.Marshal(got)
	b, _ := json.Marshal(want)
	at := 0
	for at < min(len(a), len(b)) && a[at] == b[at] {
		at++
	}
	t.Fatalf("%s:\n got …%.300s\nwant …%.300s", what, a[max(at-150, 0):], b[max(at-150, 0):])
}

func complete(t failer) *inp.Network {
	text, err := os.ReadFile("../../../inp/testdata/complete.inp")
	check(t, err)
	return read(t, string(text))
}

func TestEverySectionSurvivesRecords(t *testing.T) {
	net := complete(t)
	sameModel(t, "after records and a file", read(t, asFile(t, read(t, asRecords(t, net)))), net)
}

func TestRandomModelsSurviveTheRoundTrip(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		check(t, seed.Value.Set("1"))
	}
	rapid.Check(t, func(t *rapid.T) {
		drawn := randomModel(t)
		net := read(t, asFile(t, drawn))
		if got, want := asRecords(t, net), asRecords(t, drawn); got != want {
			sameModel(t, "after a file", net, drawn)
		}
		sameModel(t, "after records and a file", read(t, asFile(t, read(t, asRecords(t, net)))), net)
	})
}

// least is the least that a script has to write.
const least = `{"type":"network","schema":1,"units":{"flow":"LPS"}}
{"type":"reservoir","id":"R","head":50}
{"type":"junction","id":7,"elevation":10}
{"type":"pipe","id":"P","from":"R","to":7,"length":100,"diameter":150,"roughness":120}
{"type":"options"}
`

func TestAbsentFieldsTakeTheDefaultsOfAFile(t *testing.T) {
	sameModel(t, "model", read(t, least),
		read(t, "[JUNCTIONS]\n7 10\n[RESERVOIRS]\nR 50\n[PIPES]\nP R 7 100 150 120\n[OPTIONS]\nUnits LPS"))
}

func TestUnknownRecordsAndFieldsAreLetThrough(t *testing.T) {
	text := strings.NewReplacer(
		`"head":50}`, `"head":50,"owner":{"name":"town"}}`+"\n"+`{"type":"hydrant","at":7}`,
		`"options"`, `"options","trials":9,"note":[1]`).Replace(least)
	in := open(t, text+`{"type":"sampling"}`)
	model, err := modelio.Load(in, t.Logf)
	check(t, err)
	model.Net.Options.Accuracy = 0.25
	passed := collect(t, model.Write)
	for _, want := range []string{
		`"owner":{"name":"town"}`, `{"type":"hydrant","at":7}`, `"trials":9,"accuracy":0.25`, `"note":[1]}`,
	} {
		if !strings.Contains(passed, want) {
			t.Errorf("%s is missing from\n%s", want, passed)
		}
	}
	if next, err := in.Next(); err != nil || next.Type != "sampling" {
		t.Errorf("after the model comes %q, %v", next.Type, err)
	}
}

func TestFaultyRecordsAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{`"length":100,`, ``, `model:4: pipe P: field "length" is missing`},
		{`"length":100`, `"length":"long"`, `model:4: pipe P: field "length" must be a number, not "long"`},
		{`"length":100`, `"length":-1`, `model:4: pipe P: length must be above zero, not -1`},
		{`"from":"R"`, `"from":"r"`, `model:4: pipe P: no node "r" (did you mean "R"?)`},
		{`"roughness":120`, `"roughness":120,"status":"shut"`, `field "status" is "shut", not one of open, closed`},
		{`"elevation":10`, `"elevation":10,"demands":[{"pattern":"1"}]`, `model:3: junction 7: in "demands": field "base" is missing`},
		{`"elevation":10`, `"elevation":10,"x":4`, `model:3: junction 7: field "y" is missing`},
		{`"schema":1`, `"schema":2`, `model:1: network: schema 2 is not known to this release`},
		{`"flow":"LPS"`, `"flow":"LPS","length":"ft"`, `flow in LPS implies lengths in m`},
		{`"options"`, `"options","trials":1.5`, `model:5: options: field "trials" must be a whole number`},
		{`{"type":"options"}`, ``, `model: the stream ends early`},
		{`{"type":"options"}`, `{"type":"scenario"}`, `model:5: a scenario record, but the model before it lacks`},
		{`"type":"network"`, `"type":"note"`, `model:2: a reservoir record, but no network record has opened a model`},
	} {
		_, err := modelio.Read(open(t, strings.Replace(least, c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s:\n got %v\nwant %s", c[1], err, c[2])
		}
	}
}

// FuzzRecords holds the reader to this: any bytes give an error or a valid model.
// That model survives records. Its input file is refused, or holds the same elements.
func FuzzRecords(f *testing.F) {
	f.Add(least)
	f.Add(asRecords(f, complete(f)))
	f.Fuzz(func(t *testing.T, text string) {
		in, err := stream.NewReader(strings.NewReader(text), "fuzz")
		if err != nil || !in.IsRecords() {
			return
		}
		model, err := modelio.Load(in, t.Logf)
		if err != nil {
			return
		}
		net := model.Net
		net.Options.PressureUnits = net.Options.Pressure()
		sameModel(t, "written anew", read(t, asRecords(t, net)), net)
		sameModel(t, "passed on", read(t, collect(t, model.Write)), net)
		var file strings.Builder
		if inp.Write(&file, net) == nil {
			if got, want := outline(read(t, file.String())), outline(net); !reflect.DeepEqual(got, want) {
				t.Fatalf("the file holds %q, not %q", got, want)
			}
		}
	})
}

// outline lists the IDs of a model, and how its links join its nodes.
func outline(net *inp.Network) (ids []string) {
	for _, node := range net.Nodes {
		ids = append(ids, node.Kind.String(), node.ID)
	}
	for _, link := range net.Links {
		ids = append(ids, link.Kind.String(), link.ID, link.From, link.To)
	}
	for _, control := range net.Controls {
		ids = append(ids, control.Action.Link, control.Node)
	}
	for _, rule := range net.Rules {
		ids = append(ids, rule.ID)
	}
	return ids
}

func BenchmarkLoadTown(b *testing.B) {
	text := asRecords(b, netgen.Town(100_000, 0.3, 1))
	b.ReportAllocs()
	for b.Loop() {
		_, err := modelio.Load(open(b, text), b.Logf)
		check(b, err)
	}
}
