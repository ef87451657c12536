package evaluate

import (
	"errors"

	"pipewright/solver/batch"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/study"
)

// sample adds the measures that need samples to the verdict on a design that is otherwise feasible.
func (e *Evaluator) sample(x []int, v *Verdict) (err error) {
	p := e.problem
	if e.sampling.Samples == 0 {
		return nil
	}
	if v.Violation > 0 {
		// Without this, a design that breaks a limit would escape the penalty for the targets.
		v.Chance.Risk = 1
		if p.HasTargets() {
			v.Violation += chanceWeight
		}
		return nil
	}
	if p.Optimises(problem.FuzzyRobustness) {
		if v.Fuzzy, err = e.Fuzzy(x, int64(fuzzySettings(p).SearchSamples), e.sampling.Seed); err != nil {
			return err
		}
	}
	if p.NeedsSamples() {
		if v.Chance, err = e.Chance(x, e.sampling.Samples, e.sampling.Seed); err != nil {
			return err
		}
		v.checkChance(p, func(share float64) float64 {
			if share >= 1 {
				return 1 // no margin can ask for more
			}
			return share - e.sampling.Margin
		}, nil)
		v.Violation = min(v.Violation, chanceWeight)
	}
	return nil
}

// sizedScorer samples a superstructure, which takes any design of pipes alone.
type sizedScorer struct {
	*stateScorer
	sizes *pipeSizes
}

// Chance measures a vector on so many samples of a seed. Its slices are valid until the next call.
func (e *Evaluator) Chance(x []int, samples int64, seed uint64) (Chance, error) {
	const haltEffort = 5e4 // microseconds between two questions whether to halt
	every := batch.Lanes * (1 + int64(haltEffort*float64(len(e.states))/SampleEffort(e.problem))/batch.Lanes)
	e.chance.reset(e.problem, samples)
	err := e.eachScorer(x, func(s int, scorer *stateScorer) error {
		e.Solves += samples
		return scorer.addTo(&e.chance, s, seed, every, e.halted)
	})
	if errors.Is(err, problem.ErrNoStart) {
		e.chance.fail()
		err = nil
	}
	return e.chance, err
}

// Scorers visits the scorer of each state with a vector set on it, for the
// treatments of uncertainty that do not simply sample. It counts the solves that they take.
func (e *Evaluator) Scorers(x []int, visit func(state int, scorer *study.Scorer) error) error {
	return e.eachScorer(x, func(s int, scorer *stateScorer) error {
		before := scorer.Solves
		err := visit(s, scorer.Scorer)
		e.Solves += scorer.Solves - before
		return err
	})
}

func (e *Evaluator) eachScorer(x []int, visit func(state int, scorer *stateScorer) error) (err error) {
	p := e.problem
	var loadCases *problem.LoadCases
	for s := 0; s < len(e.states) && err == nil; s++ {
		var scorer *stateScorer
		// A sample meets a later time with the tank levels of the network that is compiled,
		// which must then be the design.
		if state := &e.states[s]; p.OnlyPipes() && state.Start == 0 && (state.At == 0 || !problem.HasMemory(p.Base)) {
			scorer, err = e.sizedScorerFor(x, state)
		} else {
			if loadCases == nil {
				loadCases = p.LoadCases(p.Decisions(x))
			}
			scorer, err = builtScorer(p, loadCases, state.State)
		}
		if err == nil {
			err = visit(s, scorer)
		}
	}
	return err
}

func (e *Evaluator) sizedScorerFor(x []int, state *preparedState) (*stateScorer, error) {
	if state.scorer == nil {
		loaded, sizes, err := superstructure(e.problem, x, state.State)
		if err != nil {
			return nil, err
		}
		scorer, err := newStateScorer(e.problem, loaded, state.State)
		if err != nil {
			return nil, err
		}
		e.makeRoom()
		state.scorer = &sizedScorer{scorer, sizes}
	}
	sizes := state.scorer.sizes
	sizes.size(x, state.State)
	return state.scorer.stateScorer, state.scorer.Resize(sizes.diameters, sizes.roughnesses)
}
