// Package search minimises scores of integer vectors. It knows nothing of water.
//
// Every [Method] advances in rounds whose outcome depends on the seed and the
// budget alone. Threads share the work within a round and checkpoints are taken
// between rounds, so neither changes the result.
package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Variable is one decision, which takes a value from 0 to Options-1.
type Variable struct {
	Options int
	// Unordered says that neighbouring values are no more alike than any others,
	// as with a choice of site. Ordered values rise with capacity.
	Unordered bool
	// Related lists variables that are worth changing along with this one, such
	// as adjoining pipes or a tank's site and size. It may be empty.
	Related []int
}

// Score is the result of evaluating a vector.
type Score struct {
	Objectives []float64 // all minimised
	Violation  float64   // zero if feasible, and growing with the distance from it
}

// Feasible reports whether every constraint holds.
func (s Score) Feasible() bool { return s.Violation <= 0 }

// Candidate is a vector with its score.
type Candidate struct {
	Vector []int
	Score
}

// Evaluator scores vectors on one thread.
type Evaluator interface {
	// Evaluate fills scores[i], whose Objectives is already allocated, for each
	// vectors[i]. A score must depend on its vector alone. A vector that cannot
	// be solved gets a large or infinite Violation; an error ends the search.
	Evaluate(vectors [][]int, scores []Score) error
}

// Counter is an Evaluator that counts its work, in any unit, so that a resumed run can report all of it.
type Counter interface {
	Work() int64 // so far
}

// ErrHalted is the error of an evaluation that was given up because the run is ending.
var ErrHalted = errors.New("the search was halted")

// Haltable is an Evaluator whose evaluations may take long. It returns [ErrHalted] soon after halted returns true.
type Haltable interface {
	HaltWhen(halted func() bool)
}

// NoisyEvaluator is the Evaluator of a problem with [Noise]. The search calls
// these two methods in place of Evaluate.
type NoisyEvaluator interface {
	Evaluator
	// Measure estimates the noisy quantities of a vector from one small set of
	// samples. They must depend on the vector and the set's number alone.
	Measure(vector []int, set uint64, measures []float64) error
	// Judge scores a vector from the mean of all its measures so far, age in number.
	Judge(vector []int, age int, mean []float64, score *Score)
}

// Noise turns [Genetic] into rccGA and [NSGA2] into rNSGA-II: each generation
// measures the survivors again and judges them by the mean over their age.
type Noise struct {
	Measures int // how many numbers Measure writes
	MinAge   int // generations that a chromosome must survive to be reported
}

// Problem is what a method searches.
type Problem struct {
	Variables  []Variable
	Objectives int
	// NewEvaluator is called at most once for each thread.
	NewEvaluator func() (Evaluator, error)
	// Identity differs between problems, so that a checkpoint of one is refused
	// by another: a hash of the inputs, for instance.
	Identity string

	// LowerBound, if set, is a cheap lower bound on the first objective. It lets a
	// method reject a vector unevaluated, and is called from several threads.
	LowerBound func(vector []int) float64
	// Lanes is how many vectors Evaluate scores for the price of one; 0 means 1.
	Lanes int
	// Effort is roughly the microseconds that one evaluation takes, worked out
	// from the problem's size and never measured. It scales the default budget.
	Effort float64
	// Noise is nil unless scores are noisy.
	Noise *Noise
}

// Result is the outcome of a run.
type Result struct {
	// Best holds the best candidate for one objective, or the front for several,
	// by rising first objective. If nothing feasible was found, it holds the one
	// candidate of least violation. It is empty only if the run was interrupted
	// before its first evaluation.
	Best []Candidate
	// Mature holds, for a problem with Noise, the last generation's
	// chromosomes that reached MinAge: the alternatives to a Best that noise has favoured.
	Mature      []Candidate
	Evaluations int64 // vectors evaluated, without those served by the cache
	Work        int64 // of the evaluators, if they are Counters
	Interrupted bool  // the context ended first
}

// Method is a search. A cancelled context is no error: the result holds the best found.
type Method func(ctx context.Context, problem *Problem, options Options) (Result, error)

// check refuses a problem or starting vectors that no method can search.
func (p *Problem) check(start [][]int) error {
	if len(p.Variables) == 0 {
		return errors.New("there is nothing to decide")
	}
	if p.Objectives < 1 {
		return errors.New("there is no objective")
	}
	options := make([]int, len(p.Variables))
	outside := func(other int) bool { return other < 0 || other >= len(options) }
	for i, v := range p.Variables {
		if v.Options < 1 {
			return fmt.Errorf("decision %d has no options", i+1)
		}
		if slices.ContainsFunc(v.Related, outside) {
			return fmt.Errorf("decision %d is related to one that does not exist", i+1)
		}
		options[i] = v.Options
	}
	return CheckStart(start, options)
}

// CheckStart refuses starting vectors that lie outside a space with the given
// number of options for each variable.
func CheckStart(start [][]int, options []int) error {
	for k, vector := range start {
		if len(vector) != len(options) {
			return fmt.Errorf("starting design %d has %d decisions, but the problem has %d",
				k+1, len(vector), len(options))
		}
		for i, value := range vector {
			if value < 0 || value >= options[i] {
				return fmt.Errorf("starting design %d: decision %d has no option %d", k+1, i+1, value)
			}
		}
	}
	return nil
}
