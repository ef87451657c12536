// Package uncertainty holds the ways to design for uncertain demands and
// roughness that take fewer solves than sampling every candidate in full. They are those of
// Savić, "Coping with risk and uncertainty in urban water infrastructure rehabilitation planning".
//
// [Margins] and [Integration] solve a series of deterministic problems. Each keeps a margin of so many standard
// deviations, its reliability index, and bisection finds the least index that is enough. [RCCGA] and [RNSGA2]
// sample thinly and average over the generations. Each tests its answer on samples of its own before it returns it.
package uncertainty

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// checkUncertain refuses a problem that leaves a treatment nothing to do, or that it cannot honour.
func checkUncertain(p *problem.Problem, method string) error {
	switch {
	case p.Optimises(problem.FuzzyRobustness):
		return fmt.Errorf("%s does not measure fuzzy_robustness: use the default method", method)
	case !p.NeedsSamples():
		return fmt.Errorf("%s treats uncertainty: give --target-robustness, --node-robustness or --max-risk, "+
			"or have robustness or risk among the objectives", method)
	}
	return nil
}

// highestTarget returns the greatest probability that a constraint asks for, or 0.
func highestTarget(p *problem.Problem) (highest float64) {
	for _, target := range evaluate.Targets(p) {
		highest = max(highest, target.Least)
	}
	return highest
}

// normalQuantile returns how many standard deviations a normal value stays under with a probability.
func normalQuantile(probability float64) float64 {
	const tail = 1e-5
	return distuv.UnitNormal.Quantile(min(max(probability, tail), 1-tail))
}

// withDefaultBudget gives a search so many evaluations for each decision, unless the user has set a budget.
// It spends no more than about the default search does on a large problem.
func withDefaultBudget(p *problem.Problem, options search.Options, perVariable, effort float64) search.Options {
	const mostEffort, leastPerVariable = 40e6, 30 // microseconds, and evaluations
	if variables := float64(len(p.Variables)); options.Evaluations == 0 && options.Time == 0 {
		wanted := min(perVariable*variables, mostEffort/effort)
		options.Evaluations = int64(math.Ceil(max(wanted, leastPerVariable*variables)))
	}
	return options
}

// part returns the options of one search among several, with further starts ahead of the run's own.
func part(options search.Options, name string, from, share float64, starts ...[]int) search.Options {
	options.Start = slices.Concat(starts, options.Start)
	return options.Part(name, from, share)
}
