package search

import (
	"context"
	"math"
	"reflect"
	"testing"
)

// sited is a site and twelve sizes. Each site has its own best sizes, and the last is the cheapest once they suit it.
type sited struct{}

const sites, sitedSizes = 9, 12

func (sited) Evaluate(vectors [][]int, scores []Score) error {
	for i, x := range vectors {
		site := x[0]
		scores[i].Objectives[0], scores[i].Violation = float64(1000-site), 0
		for _, size := range x[1:] {
			scores[i].Objectives[0] += 10 * math.Abs(float64(size-site))
		}
	}
	return nil
}

func TestARaceFindsTheSiteThatStartsWorst(t *testing.T) {
	problem := &Problem{
		Objectives: 1, Variables: []Variable{{Options: sites, Unordered: true}},
		NewEvaluator: func() (Evaluator, error) { return sited{}, nil },
	}
	for range sitedSizes {
		problem.Variables = append(problem.Variables, Variable{Options: sites})
	}
	options := Options{Evaluations: 20_000, Entrants: sites}
	for site := range sites {
		options.Start = append(options.Start, append([]int{site}, make([]int, sitedSizes)...))
	}
	var results []Result
	for options.Threads = 1; options.Threads <= 3; options.Threads += 2 {
		result, err := Default(context.Background(), problem, options)
		if err != nil || result.Best[0].Objectives[0] != 1000-(sites-1) || result.Evaluations > options.Evaluations {
			t.Fatalf("the race gives %+v (%v)", result, err)
		}
		results = append(results, result)
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Errorf("the threads change the result: %+v", results)
	}
}

func TestARaceHalvesItsEntrantsInEqualStages(t *testing.T) {
	for phase, want := range map[float64]int{0: 32, 0.24: 32, 0.26: 16, 0.51: 8, 0.76: 4, 1: 4} {
		if got := raceSurvivors(32, phase); got != want {
			t.Errorf("%d run at phase %g, want %d", got, phase, want)
		}
	}
}
