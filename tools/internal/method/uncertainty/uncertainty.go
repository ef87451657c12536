// Package uncertainty holds the ways to design for uncertain demands and
// roughness that take fewer solves than sampling every candidate in full. They are
// those of Savić, Coping with risk and uncertainty in urban water infrastructure rehabilitation planning.
//
// [Margins] and [Integration] solve a series of problems without chance, at a level
// of safety that bisection finds. [Ageing] samples thinly and averages over the
// generations. Each tests its answer on samples of its own before it returns it.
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

// needChance refuses a problem that leaves a treatment nothing to do, or that it cannot honour.
func needChance(p *problem.Problem, method string) error {
	switch {
	case p.Optimises(problem.FuzzyRobustness):
		return fmt.Errorf("%s does not measure fuzzy_robustness: use the default method", method)
	case !p.NeedsSamples():
		return fmt.Errorf("%s treats uncertainty: give --target-robustness, --node-robustness or --max-risk, "+
			"or have robustness or risk among the objectives", method)
	}
	return nil
}

func isChance(objective problem.Objective) bool {
	return objective == problem.Robustness || objective == problem.Risk
}

// highestTarget returns the greatest probability that a constraint asks for, or 0.
func highestTarget(p *problem.Problem) (highest float64) {
	chance := evaluate.Chance{Failure: make([]float64, len(p.Base.Nodes))}
	chance.Targets(p, func(_, target float64) { highest = max(highest, target) })
	return highest
}

// deviations returns how many standard deviations a normal value stays under with a probability.
func deviations(probability float64) float64 {
	const tail = 1e-5
	return distuv.UnitNormal.Quantile(min(max(probability, tail), 1-tail))
}

// budgeted gives a search so many evaluations for each decision, unless the user has set a budget.
// It spends no more than about the default search does on a large problem.
func budgeted(p *problem.Problem, options search.Options, perVariable, effort float64) search.Options {
	const mostEffort, leastPerVariable = 40e6, 30 // microseconds, and evaluations
	if variables := float64(len(p.Variables)); options.Evaluations == 0 && options.Time == 0 {
		options.Evaluations = int64(math.Ceil(max(min(perVariable*variables, mostEffort/effort), leastPerVariable*variables)))
	}
	return options
}

// stretch returns the options of one search among several, which takes a share of the run from a point on.
func stretch(options search.Options, name string, from, share float64, starts ...[]int) search.Options {
	part := evaluate.Part(options, name, share)
	part.Start = slices.Concat(starts, options.Start)
	if options.Progress != nil {
		part.Progress = func(progress search.Progress) {
			progress.Done = min(1, from+share*progress.Done)
			options.Progress(progress)
		}
	}
	return part
}
