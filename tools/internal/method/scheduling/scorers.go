package scheduling

import (
	"maps"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// scorer scores candidates by package evaluate, on any thread.
type scorer struct {
	newEvaluator func() *evaluate.Evaluator
	evaluators   []*evaluate.Evaluator // by thread
	objectives   int
	weights      []float64
	judges       bool // with the general solver's second opinion
	adds         bool // only its violation, to the score that a candidate has
}

func (s *operationSearch) newScorer(p *problem.Problem) *scorer {
	return &scorer{
		newEvaluator: func() *evaluate.Evaluator { return evaluate.New(p, evaluate.Sampling{}) },
		evaluators:   make([]*evaluate.Evaluator, len(s.runners)), objectives: len(p.Spec.Objectives), weights: s.options.weights,
	}
}

func (s *operationSearch) newJudge(p *problem.Problem) *scorer {
	judge := s.newScorer(p)
	judge.judges, judge.newEvaluator = true, func() *evaluate.Evaluator { return evaluate.NewSingle(p) }
	return judge
}

// prepareScorers sets up the judge, and the stages that screen a candidate: the ordinary states, their water age, the
// events that have been seen to fail, and the samples. A candidate goes on to the next stage only while it may still be accepted.
func (s *operationSearch) prepareScorers() {
	p := withTwinsOf(s.problem, s.state.Pipes)
	ordinary, events, both, spec := *p, *p, *p, *p.Spec
	ordinary.States, events.States, events.Spec, spec.Constraints = nil, nil, &spec, problem.Constraints{}
	for i, state := range p.States {
		if !s.isScreenedLazily(i) {
			ordinary.States = append(ordinary.States, state)
		} else if slices.Contains(s.state.Events, i) {
			events.States = append(events.States, state)
		}
	}
	if s.stages = []*scorer{s.newScorer(&ordinary)}; withoutAgeLimit(&ordinary) != nil {
		s.stages = slices.Insert(s.stages, 0, s.newScorer(withoutAgeLimit(&ordinary)))
	}
	if events.States != nil {
		s.stages = append(s.stages, s.newScorer(&events))
		s.stages[len(s.stages)-1].adds = true
	}
	if both.States = slices.Concat(ordinary.States, events.States); s.state.Refuted >= mostRefuted && !s.sampled {
		s.stages = append(s.stages, s.newJudge(&both))
	}
	if s.judge = s.newJudge(p); s.sampled {
		s.judge.newEvaluator = func() *evaluate.Evaluator {
			evaluator, _ := s.scored.NewEvaluator() // that of package evaluate does not fail
			return evaluator.(*evaluate.Evaluator)
		}
		s.stages = append(s.stages, s.judge)
	}
}

// withoutAgeLimit returns the problem without its ceiling on the age of water, which keeps it off the lanes.
// It is nil if there is no such ceiling, or if the age is an objective too.
func withoutAgeLimit(p *problem.Problem) *problem.Problem {
	freed, spec := *p, *p.Spec
	freed.Spec, spec.Constraints.Bounds = &spec, maps.Clone(spec.Constraints.Bounds)
	for _, m := range p.Measures() {
		if m.Reads == measure.Ages && !p.Optimises(m.Name) {
			delete(spec.Constraints.Bounds, measure.BoundKey(string(m.Name)))
			return &freed
		}
	}
	return nil
}

// isScreenedLazily reports whether a state is left out of the screening until a design has failed in it.
func (s *operationSearch) isScreenedLazily(state int) bool {
	states := s.problem.States
	return !isOrdinary(states[state]) && !states[state].PaysForEnergy() && slices.ContainsFunc(states, isOrdinary)
}

// noteEvents has the stages screen the worst event of the design that was last judged, if that fails and they do not yet.
func (s *operationSearch) noteEvents() {
	const mostEvents = 12
	violations, worst := s.judge.evaluators[0].StateViolations(), -1
	for i, violation := range violations {
		if violation > 0 && s.isScreenedLazily(i) && (worst < 0 || violation > violations[worst]) {
			worst = i
		}
	}
	if events := s.state.Events; worst >= 0 && !slices.Contains(events, worst) {
		s.state.Events, s.stages = append(events[max(0, len(events)+1-mostEvents):], worst), nil
	}
}

// withTwinsOf returns the problem in which only some pipes can be duplicated. Each duplicate that a network must
// be ready for makes a loop, and slows every solve.
func withTwinsOf(p *problem.Problem, pipes []int) *problem.Problem {
	narrowed := *p
	narrowed.Variables = slices.Clone(p.Variables)
	for i := range narrowed.Variables {
		if v := &narrowed.Variables[i]; mayBeDuplicated(v) && !slices.Contains(pipes, i) {
			v.Count, v.Options = 1, v.Options[:1]
		}
	}
	return &narrowed
}

func mayBeDuplicated(v *problem.Variable) bool { return v.IsPipe() && v.Twin >= 0 }

// score fills in the scores of some candidates, and returns the solves that it took.
func (s *scorer) score(round *search.Round, thread int, candidates []*candidate) (solves int64, err error) {
	if s.evaluators[thread] == nil {
		s.evaluators[thread] = s.newEvaluator()
	}
	evaluator := s.evaluators[thread]
	evaluator.HaltWhen(round.Halted)
	vectors, scores := make([][]int, len(candidates)), make([]search.Score, len(candidates))
	for i, next := range candidates {
		vectors[i], scores[i].Objectives = next.x, make([]float64, s.objectives)
	}
	before, run := evaluator.Solves, evaluator.Screen
	if s.judges {
		run = evaluator.Evaluate
	}
	err = run(vectors, scores)
	for i, next := range candidates {
		if s.adds {
			next.violation += scores[i].Violation
		} else {
			next.score = score{weigh(s.weights, scores[i].Objectives), scores[i].Violation}
		}
		if !(math.Abs(next.objective)+next.violation < math.Inf(1)) {
			next.score = score{math.MaxFloat32, math.MaxFloat32}
		}
	}
	return evaluator.Solves - before, err
}

// survivors returns the first so many of some candidates that the chain may still accept. The cheapest would be a poor
// choice, since they are the likeliest to fail in the next stage.
func (c *chain) survivors(candidates []*candidate, most int) []*candidate {
	kept := 0
	for _, next := range slices.Clone(candidates) {
		if kept < most && c.merit(next.score) <= next.threshold {
			candidates[kept], kept = next, kept+1
		} else {
			next.partial = true
		}
	}
	return candidates[:kept]
}
