package report

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/render"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func network(t *testing.T, name string) *inp.Network {
	net, err := inp.ReadFile("../../../../testdata/networks/" + name + ".inp")
	check(t, err)
	return net
}

func size(link string, diameter, cost float64) design.Decision {
	return design.Decision{Action: design.Size, Link: link, Diameter: diameter, Cost: cost}
}

// priced returns a design that costs what its decisions do.
func priced(id string, robustness float64, decisions ...design.Decision) design.Design {
	d := design.Design{ID: id, Feasible: true,
		Objectives: map[string]float64{"robustness": robustness}, Decisions: decisions}
	for _, decision := range decisions {
		d.Objectives["cost"] += decision.Cost
	}
	return d
}

func reportOf(net *inp.Network, picked int, designs ...design.Design) *Report {
	return &Report{Front: render.Front{Network: net, Designs: designs, Picked: picked},
		Command: []string{"pareto", "my front.json"}}
}

// smallFront has three designs of the two-loop network, which between them take every form of work.
func smallFront(t *testing.T) *Report {
	r := reportOf(network(t, "two-loop"), 1,
		priced("cheap", 0.5, size("1", 457.2, 130_000), size("2", 254, 20_000),
			design.Decision{Action: design.Leave, Link: "3"}),
		priced("middle", 0.9, size("1", 457.2, 130_000), size("2", 406.4, 90_000),
			design.Decision{Action: design.Duplicate, Link: "3", ID: "3b", Diameter: 254, Cost: 12_000}),
		priced("costly", 0.99, []design.Decision{
			{Action: design.Replace, Link: "1", Diameter: 508, Cost: 170_000},
			{Action: design.Line, Link: "2", Roughness: 140, Cost: 10_000},
			{Action: design.Split, Link: "3", Cost: 60_000, Segments: []design.Segment{
				{Length: 400, Diameter: 508}, {Length: 600, Diameter: 254},
			}},
			{Action: design.Omit, Link: "4"},
			{Action: design.Orifice, Link: "5", Diameter: 50, MinorLoss: 12, Cost: 100},
			{Action: design.Connect, ID: "new", From: "3", To: "4", Length: 1400, Diameter: 254, Cost: 40_000},
			{Action: design.AddTank, Node: "7", ID: "T", Cost: 99_900,
				Tank: &design.Tank{Elevation: 190, MaxLevel: 6, Diameter: 9}},
			{Action: design.Station, Node: "1", Heads: []design.Head{{Condition: "peak", Head: 12}}, Cost: 20_000},
		}...))
	check(t, r.Designs[1].Set("ci95", []float64{0.87, 0.93}))
	check(t, r.Designs[2].Set("costs", map[string]float64{"pipes": 280_100, "tanks": 99_900, "pumps": 20_000}))
	check(t, r.Designs[2].Set("min_pressure", 31.5))
	check(t, r.Designs[2].Set("critical_node", "6"))
	return r
}

// stagedPlan has a tree of two branches, in one of which the area of node 7 opens.
func stagedPlan(t *testing.T) *Report {
	at := func(stage string, d design.Decision) design.Decision {
		d.Stage = stage
		return d
	}
	r := reportOf(network(t, "two-loop"), -1, priced("plan", 1,
		size("1", 457.2, 1000),
		at("growth", size("2", 254, 200)),
		at("stagnation", design.Decision{Action: design.Duplicate, Link: "3", Diameter: 100, Cost: 30}),
		at("boom", size("6", 254, 4)),
		at("boom", design.Decision{Action: design.Replace, Link: "2", Diameter: 508, Cost: 50_000})))
	p, err := problem.Compile(&problem.Spec{
		Areas: []problem.Area{{Name: "east", Nodes: []problem.Text{"7"}}},
		Stages: []problem.StageSpec{
			{Name: "now", Years: 10},
			{Name: "growth", After: "now", Years: 10},
			{Name: "stagnation", After: "now", Years: 10},
			{Name: "boom", After: "growth", Years: 10, Open: []string{"east"}},
		},
	}, r.Network)
	check(t, err)
	r.Problems = []*problem.Problem{p}
	return r
}

// reinforcement is one plan for a day of Net3, which has tanks and pumps.
func reinforcement(t *testing.T) *Report {
	p := problemtest.Compile(t, "net3", `
[[pipes]]
actions = ["duplicate", "replace"]
sizes = [{ diameter = 12, cost = 100 }]
[[conditions]]
name = "day"
duration = 24
min_pressure = 30
`)
	r := reportOf(p.Base, -1, priced("1", 1,
		design.Decision{Action: design.Duplicate, Link: "151", ID: "151b", Diameter: 12, Cost: 165_000},
		design.Decision{Action: design.Replace, Link: "285", Diameter: 12, Cost: 1000}))
	r.Problems, r.Reasons = []*problem.Problem{p}, []string{"node 15 needs it", "no limit fails"}
	return r
}

// townFront has five designs with three objectives, each of which sizes every pipe of a town and adds a tank.
func townFront(t *testing.T, junctions int) *Report {
	r := reportOf(netgen.Town(junctions, 0.3, 1), 2)
	for k := range 5 {
		tank := &design.Tank{Elevation: 90, MaxLevel: 6, Diameter: 9}
		decisions := []design.Decision{{Action: design.AddTank, Node: r.Network.Nodes[7*k].ID, ID: "T",
			Tank: tank, Cost: 5e4}}
		for i, link := range r.Network.Links {
			if diameter := float64(100 + 50*(i%3+(i%4+k)/4)); link.Kind == inp.Pipe {
				decisions = append(decisions, size(link.ID, diameter, 20*diameter))
			}
		}
		d := priced(fmt.Sprint(k+1), 0.5+0.1*float64(k), decisions...)
		d.Objectives["resilience"] = 0.3 + 0.1*float64(k%3)
		r.Designs = append(r.Designs, d)
	}
	return r
}

func TestReportRefusesADesignOfAnotherNetwork(t *testing.T) {
	r := smallFront(t)
	r.Designs[1].Decisions[0].Link = "99"
	const want = `design middle: size 99: the network has no link "99"`
	if err := r.Write(io.Discard); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}
