package problem_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pipewright/tools/internal/problem/problemtest"
)

var fuzzSeeds = []string{
	problemtest.Plant,
	"initial_levels = 0.5\n[[triggers]]\nby_tariff = true\n[economics]\ntariff = [1, 2]\ntariff_step = 12",
	"[[conditions]]\nname = 'a'\nhydrants = { B = 5 }\nat = '0:20'\nevery = 9\nlasts = 1\nclosed = [2]",
	`objectives = ["cost", "robustness"]
[[pipes]]
ids = ["1", "3"]
sizes = [{ diameter = 100, cost = 1 }, { diameter = 200, cost = 2.5, roughness = 120 }]
[limits]
min_pressure = 20
max_velocity = 3
nodes.B = { min_head = 35 }
[uncertainty]
demand = "normal:0.1"
[[conditions]]
name = "fire"
at = "6:00"
fire = { D = 5 }
closed = ["1"]
demand_factor = 1.5
`,
	`[[pipes]]
sizes = [{ diameter = 150, cost = 1 }, { diameter = 250, cost = 2 }]
[limits]
min_pressure = 20
[economics]
discount_rate = 0.04
[[stages]]
name = "now"
years = 10
[[stages]]
name = "later"
after = "now"
years = 20
`,
	`[[pumps]]
ids = ["P"]
schedule = true
step = 2
max_starts = 3
[limits]
min_pressure = 20
tank_end = "initial"
`,
}

// FuzzCompile holds problem files to this: any text gives an error that names the
// file, or a problem whose designs have a cost and are built into valid networks, if at all.
func FuzzCompile(f *testing.F) {
	for _, seed := range fuzzSeeds {
		problemtest.Compile(f, problemtest.Pumped, seed)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			t.Skip("it could name any file")
		}
		p, err := problemtest.Try(t, problemtest.Pumped, text)
		if err != nil {
			if !strings.Contains(err.Error(), "test.toml") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		x := problemtest.Uniform(p, rand.New(rand.NewPCG(1, 0)))
		if cost := p.Cost(x); math.IsNaN(cost) || math.IsInf(cost, 0) {
			t.Fatalf("a design costs %v", cost)
		}
		if loaded, err := p.LoadCase(p.Decisions(x), &p.States[0]); err == nil {
			if err := loaded.Network.Validate(); err != nil {
				t.Fatalf("a design is built into a faulty network: %v", err)
			}
		}
	})
}
