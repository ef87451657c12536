package solver_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pipewright/solver"
)

// isUnsettled reports whether the last solve ran out of trials.
func isUnsettled(sim *solver.Simulation) bool {
	return slices.ContainsFunc(sim.Warnings(), func(w solver.Warning) bool {
		return w.Kind == solver.Unbalanced || w.Kind == solver.Unstable
	})
}

// firstUnsettled runs a simulation and returns the first time at which it cannot be balanced.
func firstUnsettled(sim *solver.Simulation) (time int64, found bool) {
	for more := true; more; more = sim.Advance() {
		if sim.Solve() != nil || isUnsettled(sim) {
			return sim.Time(), true
		}
	}
	return 0, false
}

func TestVariationsConvergeWhereverEPANETDoes(t *testing.T) {
	folder := os.Getenv("PIPEWRIGHT_VARIATIONS")
	if folder == "" {
		t.Skip("run by make compare")
	}
	text, err := os.ReadFile(filepath.Join(folder, "epanet.json"))
	check(t, err)
	var epanet map[string]struct {
		Unbalanced *int64   // the first time
		Running    []string // pumps of constant power, at the start
	}
	if check(t, json.Unmarshal(text, &epanet)); len(epanet) == 0 {
		t.Fatal("no variations")
	}
	var ours, theirs, pumps int
	for _, name := range slices.Sorted(maps.Keys(epanet)) {
		unbalanced, net := epanet[name].Unbalanced, readNetwork(t, filepath.Join(folder, name))
		if unbalanced != nil {
			theirs++
		}
		sim, links := simulate(t, net), net.LinkIndex()
		if sim.Solve() == nil {
			for _, id := range epanet[name].Running {
				if pumps++; sim.Flow(links[id]) <= 0 {
					t.Errorf("%s: pump %s is shut, and runs in EPANET", name, id)
				}
			}
		}
		sim.Reset()
		if time, found := firstUnsettled(sim); found {
			if ours++; unbalanced == nil || time < *unbalanced {
				t.Errorf("%s: EPANET balances at %d s, but here: %v", name, time, sim.Warnings())
			}
		}
	}
	t.Logf("of %d variations, EPANET fails to balance %d, and this solver %d", len(epanet), theirs, ours)
	t.Logf("%d constant-power pumps that EPANET runs were checked", pumps)
}
