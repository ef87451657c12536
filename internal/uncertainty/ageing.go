package uncertainty

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"pipewright/internal/evaluate"
	"pipewright/internal/problem"
	"pipewright/internal/sample"
	"pipewright/internal/search"
)

const (
	defaultMinAge     = 20
	ageingEvaluations = 3000 // for each decision
	// chanceWeight is the violation of a target that is missed altogether.
	chanceWeight = 100
)

// RCCGA is the robust chance-constrained genetic algorithm of Kapelan et al., for one objective.
func RCCGA(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	if count := len(p.Spec.Objectives); count > 1 {
		return problem.Outcome{}, fmt.Errorf("rccGA takes one objective, not %d: use rnsga2", count)
	}
	return evolve(ctx, p, options, "rccGA", search.Genetic)
}

// RNSGA2 is the robust NSGA-II of Kapelan et al., for a front.
func RNSGA2(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return evolve(ctx, p, options, "rNSGA-II", search.NSGA2)
}

// ageing is a run in which each chromosome takes a few samples a generation, and is judged by their mean over its age.
type ageing struct {
	problem *problem.Problem
	method  search.Method
	samples int64
	seed    uint64
	margin  float64 // added to each target
	nodes   int     // how many nodes' failures are among the measures

	solves  atomic.Int64
	outcome problem.Outcome
}

// generationSamples follows the paper: 5, 10 and 20 for targets of 90, 95 and 99 per cent, and 20 for a front.
func generationSamples(p *problem.Problem) int64 {
	switch target := highestTarget(p); {
	case p.Spec.Treatment.Samples > 0:
		return p.Spec.Treatment.Samples
	case p.Optimises(problem.Robustness, problem.Risk) || target > 0.95:
		return 20
	case target > 0.9:
		return 10
	}
	return 5
}

func evolve(ctx context.Context, p *problem.Problem, options search.Options, name string, method search.Method) (problem.Outcome, error) {
	if err := needChance(p, name); err != nil {
		return problem.Outcome{}, err
	}
	a := &ageing{problem: p, method: method, samples: generationSamples(p), seed: evaluate.SearchSampling(p, options.Seed).Seed}
	if p.Spec.Constraints.NodeRobustness > 0 || slices.Max(p.Limits.MinRobustness) > 0 {
		a.nodes = len(p.Base.Nodes)
	}
	options = budgeted(p, options, ageingEvaluations, a.effort())
	var err error
	if len(p.Spec.Objectives) == 1 && p.HasTargets() {
		err = a.meetTargets(ctx, options)
	} else {
		var candidates []search.Candidate
		candidates, err = a.search(ctx, options)
		for _, candidate := range candidates {
			a.outcome.Vectors = append(a.outcome.Vectors, candidate.Vector)
		}
	}
	a.outcome.Solves += a.solves.Load()
	return a.outcome, err
}

func (a *ageing) effort() float64 {
	return evaluate.Effort(a.problem) + float64(a.samples)*evaluate.SampleEffort(a.problem)
}

// search returns the distinct chromosomes that came of age and lead or still live, by rising first objective.
func (a *ageing) search(ctx context.Context, options search.Options) ([]search.Candidate, error) {
	p := a.problem
	space := evaluate.ForSearch(p, evaluate.Sampling{Samples: a.samples, Seed: a.seed, Margin: a.margin})
	space.Effort, space.Lanes = a.effort(), 1
	space.Noise = &search.Noise{Measures: firstObjective + len(p.Spec.Objectives) + a.nodes, MinAge: cmp.Or(p.Spec.Treatment.MinAge, defaultMinAge)}
	space.NewEvaluator = func() (search.Evaluator, error) {
		return &sampler{ageing: a, evaluator: evaluate.New(p, evaluate.Sampling{})}, nil
	}
	result, err := a.method(ctx, &space.Problem, options)
	a.outcome.Evaluations += result.Evaluations
	candidates := slices.Concat(result.Best, result.Veterans)
	slices.SortFunc(candidates, func(a, b search.Candidate) int {
		return cmp.Or(cmp.Compare(a.Objectives[0], b.Objectives[0]), slices.Compare(a.Vector, b.Vector))
	})
	return slices.CompactFunc(candidates, func(a, b search.Candidate) bool { return slices.Equal(a.Vector, b.Vector) }), err
}

// meetTargets checks the survivors, cheapest first, since the leaders of a noisy
// search owe much to luck. If none meets the targets, it searches on with a margin.
func (a *ageing) meetTargets(ctx context.Context, options search.Options) error {
	const rounds, firstShare = 4, 0.55
	checker := newChecker(a.problem, options.Seed)
	defer func() { a.outcome.Solves += checker.evaluator.Solves }()
	part, best := stretch(options, "", 0, firstShare), verdict{surplus: math.Inf(-1)}
	for round := 1; ; round++ {
		candidates, err := a.search(ctx, part)
		if err != nil {
			return err
		}
		var starts [][]int
		for _, candidate := range candidates {
			v, err := checker.check(ctx, candidate.Vector)
			if starts = append(starts, candidate.Vector); err != nil {
				return err
			}
			if v.beats(best) {
				best, a.outcome.Vectors = v, [][]int{candidate.Vector}
			}
			if v.met {
				return nil
			}
		}
		if round == rounds || ctx.Err() != nil || best.surplus == -1 {
			return nil
		}
		a.margin = 2*a.margin - best.surplus
		const laterShare = (1 - firstShare) / (rounds - 1)
		part = stretch(options, fmt.Sprint("round", round+1), firstShare+float64(round-1)*laterShare, laterShare, starts...)
		part.Seed += uint64(round)
	}
}

// The measures of a chromosome. The objectives are followed by each node's probability of failure, if any node has a target.
const (
	violationMeasure = iota
	robustnessMeasure
	riskMeasure
	firstObjective
)

// sampler measures chromosomes on one thread.
type sampler struct {
	*ageing
	evaluator *evaluate.Evaluator
}

// Evaluate is one measurement. A genetic search averages Measure instead.
func (s *sampler) Evaluate(vectors [][]int, scores []search.Score) error {
	measures := make([]float64, firstObjective+len(s.problem.Spec.Objectives)+s.nodes)
	for i, x := range vectors {
		if err := s.Measure(x, 0, measures); err != nil {
			return err
		}
		s.Judge(x, measures, &scores[i])
	}
	return nil
}

func (s *sampler) Measure(x []int, set uint64, measures []float64) error {
	before := s.evaluator.Solves
	verdict, err := s.evaluator.Judge(x)
	verdict.Chance = evaluate.Chance{Risk: 1}
	if err == nil && verdict.Violation == 0 {
		verdict.Chance, err = s.evaluator.Chance(x, s.samples, sample.Derive(s.seed, set))
	}
	s.solves.Add(s.evaluator.Solves - before)
	measures[violationMeasure], measures[robustnessMeasure], measures[riskMeasure] = verdict.Violation, verdict.Chance.Robustness, verdict.Chance.Risk
	for k, objective := range s.problem.Spec.Objectives {
		measures[firstObjective+k] = verdict.Minimand(objective)
	}
	copy(measures[len(measures)-s.nodes:], verdict.Chance.Failure)
	return err
}

func (s *sampler) Judge(_ []int, mean []float64, score *search.Score) {
	copy(score.Objectives, mean[firstObjective:])
	chance, gap := evaluate.Chance{Robustness: mean[robustnessMeasure], Risk: mean[riskMeasure], Failure: mean[len(mean)-s.nodes:]}, 0.0
	chance.Targets(s.problem, func(success, target float64) { gap += max(0, min(1, target+s.margin)-success-1e-12) })
	if score.Violation = mean[violationMeasure]; score.Violation > 0 && s.problem.HasTargets() {
		gap = 1 // or breaking a limit would be a way to dodge the targets
	}
	score.Violation += chanceWeight * min(gap, 1)
}
