package evaluate

import (
	"pipewright/solver/batch"
	"pipewright/tools/internal/problem"
)

// sample adds the measures that need samples to the verdict on a design that is otherwise feasible.
func (e *Evaluator) sample(x []int, v *Verdict) (err error) {
	p := e.problem
	if e.sampling.Samples == 0 {
		return nil
	}
	if v.Violation > 0 {
		// Without this, breaking a limit would be a way to dodge the targets.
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

// sketchScorer samples a sketch, which takes any design of pipes alone.
type sketchScorer struct {
	*stateScorer
	*layout
}

// Chance measures a vector on so many samples of a seed. Its Failure is valid until the next call.
func (e *Evaluator) Chance(x []int, samples int64, seed uint64) (Chance, error) {
	const haltEffort = 5e4 // microseconds between two questions whether to halt
	every := batch.Lanes * (1 + int64(haltEffort*float64(len(e.states))/SampleEffort(e.problem))/batch.Lanes)
	e.chance.reset(e.problem, samples)
	for s := range e.states {
		scorer, err := e.scorerFor(x, &e.states[s])
		if err != nil {
			return Chance{}, err
		}
		if err := scorer.addTo(&e.chance, seed, every, e.halted); err != nil {
			return Chance{}, err
		}
		e.Solves += samples
	}
	return e.chance, nil
}

func (e *Evaluator) scorerFor(x []int, state *stateWork) (*stateScorer, error) {
	p := e.problem
	if !p.OnlyPipes() {
		scene, err := p.LoadCase(p.Decisions(x), state.State)
		if err != nil {
			return nil, err
		}
		return newStateScorer(p, scene, state.State)
	}
	if state.sampler == nil {
		scene, err := p.Superstructure(x, inService(state.State))
		if err != nil {
			return nil, err
		}
		s := &sketchScorer{layout: newLayout(p, scene.Network, state.State)}
		if s.stateScorer, err = newStateScorer(p, scene, state.State); err != nil {
			return nil, err
		}
		e.makeRoom()
		state.sampler = s
	}
	s := state.sampler
	copy(s.diameters, s.diameter)
	s.size(x)
	if outage := s.outage(state.State); outage >= 0 {
		s.diameters[outage] = 0
	}
	return s.stateScorer, s.Resize(s.diameters, s.roughnesses)
}
