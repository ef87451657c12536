package search

import (
	"math"
	"math/rand/v2"
	"testing"
)

func scored(objectives ...float64) Candidate { return Candidate{Score: Score{Objectives: objectives}} }

func TestFirstTemperatureAcceptsATenthMoreFourTimesInFive(t *testing.T) {
	if chance := math.Exp(-50 / firstTemperature(500)); math.Abs(chance-0.8) > 1e-12 {
		t.Errorf("a rise of 10%% is accepted with probability %g", chance)
	}
}

// The archive spans 0 to 10 in both objectives, so a domination is an area over 100.
func TestArchiveAnnealingFollowsTheThreeCasesOfDomination(t *testing.T) {
	const temperature, draws = 0.05, 20000
	rng := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		current, candidate Candidate
		chance             float64
	}{
		"the current design dominates": {scored(5, 5), scored(6, 7), math.Exp(-(0.06 + 0.09 + 0.02) / 3 / temperature)},
		"neither dominates":            {scored(0, 10), scored(6, 7), math.Exp(-(0.06 + 0.09) / 2 / temperature)},
		"the candidate dominates":      {scored(8, 8), scored(6, 7), 1 - math.Exp(-0.06/temperature)},
		"nothing dominates it":         {scored(0, 10), scored(1, 9), 1},
	} {
		taken := 0.0
		for range draws {
			chain := tabuChain{
				Current:     c.current,
				Temperature: temperature,
				Archive:     Archive{[]Candidate{scored(0, 10), scored(3, 5), scored(3, 4), scored(10, 0)}},
			}
			if chain.acceptByDomination(c.candidate, rng); &chain.Current.Objectives[0] == &c.candidate.Objectives[0] {
				taken++
			}
		}
		if math.Abs(taken/draws-c.chance) > 0.012 {
			t.Errorf("%s: the candidate is taken with probability %.3f, want %.3f", name, taken/draws, c.chance)
		}
	}
}

func TestCoolingHeatsUntilMeltedAndEndsWhenFrozen(t *testing.T) {
	chain := tabuChain{Current: scored(1), Temperature: 1}
	for i, level := range []struct {
		accepted    int
		improved    bool
		temperature float64
		ended       bool
	}{
		{79, true, 2, false}, {80, true, 1.8, false}, {4, true, 1.62, false},
		{4, false, 1.458, false}, {5, false, 1.3122, false}, {4, false, 1.3122, true},
	} {
		chain.Feasible, chain.Accepted, chain.Improved = 100, level.accepted, level.improved
		chain.endLevel(100, nil)
		if math.Abs(chain.Temperature-level.temperature) > 1e-9 || (chain.Length == 0) != level.ended {
			t.Fatalf("level %d: temperature %g, length %d", i, chain.Temperature, chain.Length)
		}
	}
}
