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
		Power, Quality               []*float64
	}
	Energy []*float64 // five figures of each pump, then the demand charge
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

// misses compares the values of one field, and returns how many it could judge.
func (r *recording) misses(
	field string, want []*float64, got func(i int) (name string, value float64),
) (misses []string, judged int) {
	tolerance := r.Tolerance[field]
	for i, w := range want {
		if w == nil {
			continue
		}
		judged++
		if name, value := got(i); !(math.Abs(value-*w) <= tolerance.Absolute+tolerance.Relative*math.Abs(*w)) {
			misses = append(misses, fmt.Sprintf("%s of %s is %g, want %g", field, name, value, *w))
		}
	}
	return misses, judged
}

func byID(ids []string, index map[string]int) func(func(int) float64) func(int) (string, float64) {
	return func(value func(int) float64) func(int) (string, float64) {
		return func(i int) (string, float64) { return ids[i], value(index[ids[i]]) }
	}
}

// check runs a network. As in check-parity, 98% of the qualities must agree, since
// a front that arrives one step apart misses by its whole height.
func (r *recording) check(t *testing.T, net *inp.Network) {
	r.override(t, &net.Options)
	sim, atNode, inLink := simulate(t, net), byID(r.Nodes, net.NodeIndex()), byID(r.Links, net.LinkIndex())
	sim.TrackQuality()
	check(t, sim.Solve())
	var qualityMisses []string
	var qualities int
	for _, step := range r.Steps {
		for sim.Time() < step.Time && sim.Advance() {
			check(t, sim.Solve())
		}
		if sim.Time() != step.Time || !sim.IsReportTime() {
			t.Fatalf("no report at %d s: reached %d s; %v", step.Time, sim.Time(), sim.Warnings())
		}
		agree := func(misses []string, _ int) {
			if len(misses) > 0 {
				t.Fatalf("at %d s: %s", step.Time, misses[0])
			}
		}
		agree(r.misses("head", step.Head, atNode(sim.Head)))
		agree(r.misses("pressure", step.Pressure, atNode(sim.Pressure)))
		agree(r.misses("demand", step.Demand, atNode(sim.Demand)))
		agree(r.misses("flow", step.Flow, inLink(sim.Flow)))
		agree(r.misses("power", step.Power, inLink(sim.Power)))
		misses, judged := r.misses("quality", step.Quality, atNode(sim.Quality))
		qualityMisses, qualities = append(qualityMisses, misses...), qualities+judged
	}
	if 50*len(qualityMisses) > qualities {
		t.Errorf("%d of %d qualities differ: %s", len(qualityMisses), qualities, qualityMisses[0])
	}
	if r.Energy != nil {
		r.checkEnergy(t, net, sim)
	}
}

func (r *recording) checkEnergy(t *testing.T, net *inp.Network, sim *solver.Simulation) {
	for sim.Advance() {
		check(t, sim.Solve())
	}
	energy := sim.Energy()
	misses, _ := r.misses("energy", r.Energy, func(i int) (string, float64) {
		if i/5 == len(energy.Pumps) {
			return "the demand charge", energy.DemandCharge
		}
		p := energy.Pumps[i/5]
		name := []string{"hours", "efficiency", "kWh", "peak kW", "cost"}[i%5]
		return net.Links[p.Link].ID + " in " + name,
			[]float64{p.Hours, p.Efficiency, p.KilowattHours, p.PeakKilowatts, p.Cost}[i%5]
	})
	if len(misses) > 0 {
		t.Error(misses[0])
	}
}

func checkRecording(t *testing.T, path string) {
	r := readRecording(t, path)
	net := readNetwork(t,
		strings.Replace(strings.TrimSuffix(path, ".json.gz"), "testdata/recorded/", "testdata/networks/", 1)+".inp")
	r.check(t, net)
}

func checkRecordings(t *testing.T, pattern string) {
	paths, err := filepath.Glob(pattern)
	if check(t, err); len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	for _, path := range paths {
		if name := strings.TrimSuffix(filepath.Base(path), ".json.gz"); stalledInRecording[name].pump == "" {
			t.Run(name, func(t *testing.T) { checkRecording(t, path) })
		}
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

// stalledInRecording lists the public models whose recordings hold a pump that EPANET wrongly gave up,
// with the flow that EPANET itself finds under DampLimit 0.01. make parity compares all their values so.
var stalledInRecording = map[string]struct {
	pump string
	flow float64
}{"ky10": {"~@Pump-11", 183.36}, "ky11": {"~@Pump-14", 155.73}}

func TestPumpsRunThatTheRecordingsLeaveStalled(t *testing.T) {
	for name, want := range stalledInRecording {
		net := readNetwork(t, filepath.Join(sharedFolder(t), "epanet/networks", name+".inp"))
		sim := simulate(t, net)
		check(t, sim.Solve())
		near(t, name+": the flow of "+want.pump, sim.Flow(net.LinkIndex()[want.pump]), want.flow, want.flow/1000)
	}
}
