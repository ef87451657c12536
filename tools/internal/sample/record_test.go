package sample

import (
	"encoding/json"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"pipewright/tools/internal/stream"
)

func record(line string) stream.Record {
	return stream.Record{Line: []byte(strings.TrimSpace(line)), Source: "in", Number: 3}
}

func TestScenarioRoundTrip(t *testing.T) {
	header := &Header{Junctions: []string{"a", "b", "c"}}
	rapid.Check(t, func(t *rapid.T) {
		written := Scenario{Index: 7, Demand: rapid.SliceOfN(rapid.Float64Range(0, 12), 3, 3).Draw(t, "demand")}
		line := written.Append(nil)
		var read Scenario
		if err := read.Parse(record(string(line)), header); err != nil || !json.Valid(line) || read.Index != 7 {
			t.Fatalf("%s: %v", line, err)
		}
		for i, x := range written.Demand {
			if difference := math.Abs(read.Demand[i] - x); difference > 5.1e-11 && (x < 9 || difference > 1e-6) {
				t.Fatalf("%v came back as %v", x, read.Demand[i])
			}
		}
	})
	line := (&Scenario{Demand: []float64{0, 1, 0.05, 1.25}}).Append(nil)
	if want := `{"type":"scenario","index":0,"demand":[0,1,0.05,1.25],"roughness":[]}` + "\n"; string(line) != want {
		t.Errorf("got %s", line)
	}
}

func TestBadScenarios(t *testing.T) {
	header := &Header{Junctions: []string{"a"}, Pipes: []string{"p"}}
	for line, want := range map[string]string{
		`{"demand":[1],"roughness":[1]}`:              `"index" is missing`,
		`{"index":0,"demand":[1,2],"roughness":[1]}`:  "2 demand multipliers where the sampling record lists 1",
		`{"index":0,"demand":[null],"roughness":[1]}`: `NaN cannot multiply the demand of junction "a"`,
		`{"index":0,"demand":[1],"roughness":[0]}`:    `0 cannot multiply the roughness of pipe "p"`,
	} {
		err := new(Scenario).Parse(record(line), header)
		if err == nil || !strings.HasPrefix(err.Error(), "in:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestTally(t *testing.T) {
	for _, c := range []struct {
		partial bool
		indexes []int64
		want    string
	}{
		{false, []int64{3, 4, 5}, ""},
		{false, []int64{3, 4}, "shard 1/3 ends early, after 2 of 3"},
		{false, []int64{3, 5}, "scenario 4 is missing"},
		{true, []int64{4}, ""},
		{true, []int64{3, 3}, "repeated"},
		{true, []int64{6}, "does not belong to shard 1/3"},
	} {
		tally := (&Header{Samples: 10, Shard: Shard{1, 3}}).NewTally(c.partial)
		var err error
		for _, index := range c.indexes {
			if err == nil {
				err = tally.Add(index)
			}
		}
		if err == nil {
			err = tally.Finish()
		}
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.indexes, err, c.want)
		}
	}
}

func TestShardsTileTheStudy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		samples, count := rapid.Int64Range(1, MaxSamples).Draw(t, "samples"), rapid.IntRange(1, 30000).Draw(t, "count")
		next := int64(0)
		for index := range count {
			first, end := Shard{index, count}.Range(samples)
			if first != next || end-first > samples/int64(count)+1 {
				t.Fatalf("shard %d is %d to %d, after %d", index, first, end, next)
			}
			next = end
		}
		if next != samples {
			t.Fatalf("the shards end at %d", next)
		}
	})
	for _, text := range []string{"3/3", "-1/3", "0/0", "1", "a/b"} {
		if _, err := ParseShard(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func load(spec Spec, text string) (Spec, error) {
	err := spec.Load(func(string) ([]byte, error) { return []byte(text), nil })
	return spec, err
}

func TestDistributionFiles(t *testing.T) {
	for _, text := range []string{
		"id,demand,roughness\nJ1,normal:0.2,\nP0,,uniform:0.1\n",
		"\ufeffZone 4\r\n\r\nNode;Pipe;Distribution\r\nJ1;;normal:0.2\r\n;;\r\n;P0;uniform:0.1\r\n",
		"junction,demand,link,roughness\nJ1,normal:0.2,P0,uniform:0.1\n",
	} {
		spec, err := load(Spec{File: "d.csv"}, text)
		if err != nil || !maps.Equal(spec.Nodes, map[string]string{"J1": "normal:0.2"}) ||
			!maps.Equal(spec.Pipes, map[string]string{"P0": "uniform:0.1"}) {
			t.Errorf("%q: got %v and %v, %v", text, spec.Nodes, spec.Pipes, err)
		}
	}
	for text, want := range map[string]string{
		"id,demand\nJ1,normal:0.2\nJ1,normal:0.1\n": `d.csv:3: junction "J1" already has a distribution, at d.csv:2`,
		"id,demand\nJ1,gauss:0.2\n":                 `d.csv:2: junction "J1": demand: unknown distribution`,
		"id,demand\n,normal:0.2\n":                  "d.csv:2: the demand of which junction?",
		"id,demand\nJ0,none\nJ01,normal:0.2\n":      `d.csv:3: junction "J01": not in the network (did you mean "J1"?)`,
		"id,demand\n":                               "no row gives a distribution",
	} {
		spec, err := load(Spec{File: "d.csv"}, text)
		if err == nil {
			_, err = spec.Compile(chain(3))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestMatrixFiles(t *testing.T) {
	want := [][]float64{{1, 0.5}, {0.5, 1}}
	for _, text := range []string{",J0,J1\nJ0,1,0.5\nJ1,0.5,1\n", "Title\nid;J0;J1;\nJ1;0,5;1\nJ0;1;\n"} {
		spec, err := load(Spec{CorrelationFile: "m.csv"}, text)
		if err != nil || !reflect.DeepEqual(spec.Matrix.Rows, want) {
			t.Errorf("%q: got %v, %v", text, spec.Matrix, err)
		}
	}
	for text, want := range map[string]string{
		",J0,J1\nJ0,1,0.5\n":           "must be a square",
		",J0,J1\nJ0,1,0.5\nJ2,0.5,1\n": `m.csv:3: row "J2"`,
		",J0,J1\nJ0,1,\nJ1,,1\n":       "m.csv:2: the correlation of J0 with J1 is missing",
	} {
		if _, err := load(Spec{CorrelationFile: "m.csv"}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
