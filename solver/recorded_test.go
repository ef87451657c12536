package solver_test

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/solver"
)

// recording holds results of EPANET. A nil value is one that it does not repeat.
type recording struct {
	Args         []string
	Nodes, Links []string
	Tolerance    map[string]struct{ Absolute, Relative float64 }
	Steps        []struct {
		Time                         int64
		Head, Pressure, Demand, Flow []*float64
		Power                        []*float64
	}
}

func readRecording(t *testing.T, path string) (r recording) {
	t.Helper()
	file, err := os.Open(path)
	check(t, err)
	defer func() { check(t, file.Close()) }()
	text, err := gzip.NewReader(file)
	check(t, err)
	check(t, json.NewDecoder(text).Decode(&r))
	return r
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func simulate(t testing.TB, net *inp.Network) *solver.Simulation {
	t.Helper()
	model, err := solver.Compile(net)
	check(t, err)
	return model.NewSimulation()
}

func readNetwork(t testing.TB, path string) *inp.Network {
	t.Helper()
	net, err := inp.ReadFile(path)
	check(t, err)
	return net
}

func (r *recording) override(t *testing.T, o *inp.Options) {
	for i := 0; i < len(r.Args); i += 2 {
		value, err := strconv.ParseFloat(r.Args[i+1], 64)
		check(t, err)
		switch r.Args[i] {
		case "--accuracy":
			o.Accuracy = value
		case "--trials":
			o.Trials = int(value)
		default:
			t.Fatalf("unknown argument %s", r.Args[i])
		}
	}
}

func (r *recording) compare(field string, ids []string, index map[string]int, want []*float64, got func(int) float64) error {
	tolerance := r.Tolerance[field]
	for i, w := range want {
		if w != nil && !(math.Abs(got(index[ids[i]])-*w) <= tolerance.Absolute+tolerance.Relative*math.Abs(*w)) {
			return fmt.Errorf("%s of %s is %g, want %g", field, ids[i], got(index[ids[i]]), *w)
		}
	}
	return nil
}

func checkRecording(t *testing.T, path string) {
	r := readRecording(t, path)
	net := readNetwork(t, strings.Replace(strings.TrimSuffix(path, ".json.gz"), "testdata/recorded/", "testdata/networks/", 1)+".inp")
	r.override(t, &net.Options)
	if filepath.Base(path) == "2-walski.json.gz" {
		// EPANET reads 39 multipliers of a line and drops the rest, and so was this recorded.
		for i := range net.Patterns {
			net.Patterns[i].Factors = net.Patterns[i].Factors[:39]
		}
	}
	sim, nodes, links := simulate(t, net), net.NodeIndex(), net.LinkIndex()
	check(t, sim.Solve())
	for _, step := range r.Steps {
		for sim.Time() < step.Time && sim.Advance() {
			check(t, sim.Solve())
		}
		if sim.Time() != step.Time || !sim.IsReportTime() {
			t.Fatalf("no report at %d s: reached %d s; %v", step.Time, sim.Time(), sim.Warnings())
		}
		for _, err := range []error{
			r.compare("head", r.Nodes, nodes, step.Head, sim.Head),
			r.compare("pressure", r.Nodes, nodes, step.Pressure, sim.Pressure),
			r.compare("demand", r.Nodes, nodes, step.Demand, sim.Demand),
			r.compare("flow", r.Links, links, step.Flow, sim.Flow),
			r.compare("power", r.Links, links, step.Power, sim.Power),
		} {
			if err != nil {
				t.Fatalf("at %d s: %v", step.Time, err)
			}
		}
	}
}

func checkRecordings(t *testing.T, pattern string) {
	paths, err := filepath.Glob(pattern)
	if check(t, err); len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".json.gz"), func(t *testing.T) { checkRecording(t, path) })
	}
}

func TestRecordedResults(t *testing.T) { checkRecordings(t, "../testdata/*/*.json.gz") }

func TestFreshRecordings(t *testing.T) {
	folder := os.Getenv("PIPEWRIGHT_RECORDINGS")
	if folder == "" {
		t.Skip("run by make compare")
	}
	checkRecordings(t, filepath.Join(folder, "*.json.gz"))
}

func sharedFolder(t testing.TB) string {
	t.Helper()
	folder := os.Getenv("PIPEWRIGHT_SHARED")
	if folder == "" {
		t.Skip("PIPEWRIGHT_SHARED does not name the folder of reference models")
	}
	return folder
}

func TestPublicModels(t *testing.T) {
	checkRecordings(t, filepath.Join(sharedFolder(t), "epanet/networks/*.json.gz"))
}
