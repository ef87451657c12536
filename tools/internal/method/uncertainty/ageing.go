package uncertainty

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

const (
	defaultMinAge = 20
	// The default budgets, for each decision.
	targetSolves, frontSolves, founderEvaluations = 50_000, 70_000, 5000
	founderShare                                  = 0.2 // of a budget that the user sets
	// chanceWeight is the violation of a target that is missed altogether.
	chanceWeight = 100
)

// RCCGA returns the robust chance-constrained genetic algorithm of Kapelan et al., for one objective.
// Solve finds its founders.
func RCCGA(solve evaluate.Optimiser) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		if count := len(p.Spec.Objectives); count > 1 {
			return problem.Outcome{}, fmt.Errorf("rccGA takes one objective, not %d: use rnsga2", count)
		}
		return (&ageing{problem: p, name: "rccGA", method: search.Genetic, solve: solve}).run(ctx, options)
	}
}

// RNSGA2 returns the robust NSGA-II of Kapelan et al., for a front. Solve finds its founders.
func RNSGA2(solve evaluate.Optimiser) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		return (&ageing{problem: p, name: "rNSGA-II", method: search.NSGA2, solve: solve}).run(ctx, options)
	}
}

// ageing is a run in which each chromosome takes a few samples a generation, and is judged by their mean over its age.
type ageing struct {
	problem *problem.Problem
	name    string
	method  search.Method
	solve   evaluate.Optimiser

	samples int64
	seed    uint64
	margin  float64 // added to each target
	nodes   int     // how many nodes' failures are among the measures

	outcome problem.Outcome
}

// generationSamples is enough that a design on its target fails about once in two generations.
func generationSamples(p *problem.Problem) int64 {
	const fewest, most, forFront = 16, 256, 32
	switch {
	case p.Spec.Treatment.Samples > 0:
		return p.Spec.Treatment.Samples
	case p.Optimises(problem.Robustness, problem.Risk):
		return forFront
	}
	return int64(math.Round(min(max(0.5/(1-highestTarget(p)), fewest), most)))
}

func (a *ageing) run(ctx context.Context, options search.Options) (problem.Outcome, error) {
	p := a.problem
	if err := needChance(p, a.name); err != nil {
		return problem.Outcome{}, err
	}
	a.samples, a.seed = generationSamples(p), evaluate.SearchSampling(p, options.Seed).Seed
	if p.Spec.Constraints.NodeRobustness > 0 || slices.Max(p.Limits.MinRobustness) > 0 {
		a.nodes = len(p.Base.Nodes)
	}
	founders, err := a.founders(ctx, stretch(options, "founders", 0, founderShare))
	if err != nil {
		return a.outcome, err
	}
	options, perEvaluation := stretch(options, "", founderShare, 1-founderShare, founders...), float64(a.samples+1)
	if len(p.Spec.Objectives) == 1 && p.HasTargets() {
		err = a.meetTargets(ctx, budgeted(p, options, targetSolves/perEvaluation, a.effort()))
	} else {
		a.outcome.Vectors, err = a.search(ctx, budgeted(p, options, frontSolves/perEvaluation, a.effort()))
	}
	return a.outcome, err
}

// founders returns designs with a few margins on the significant inputs, roughly checked. From random
// ones, most of the samples would go on what plain solves can tell.
func (a *ageing) founders(ctx context.Context, options search.Options) (vectors [][]int, err error) {
	const roughSamples = 1024
	checker := newChecker(a.problem, options.Seed)
	checker.most = min(checker.most, roughSamples)
	m := &margins{problem: a.problem, solve: a.solve, screening: newScreening(a.problem, checker.evaluator)}
	c := m.calibration(checker, budgeted(a.problem, options, founderEvaluations, evaluate.Effort(a.problem)))
	outcome, err := c.run(ctx, 1, 1)
	a.outcome.Evaluations, a.outcome.Solves = outcome.Evaluations, outcome.Solves
	for _, t := range c.trials {
		vectors = append(vectors, t.x)
	}
	return distinct(vectors), err
}

// distinct drops the vectors that came before.
func distinct(vectors [][]int) [][]int {
	seen := map[uint64]bool{}
	return slices.DeleteFunc(vectors, func(x []int) bool {
		repeated := seen[search.Hash(x)]
		seen[search.Hash(x)] = true
		return repeated
	})
}

func (a *ageing) effort() float64 {
	return evaluate.Effort(a.problem) + float64(a.samples)*evaluate.SampleEffort(a.problem)
}

// search returns the leaders, then the other chromosomes that are of age and alive, then those that it started from.
func (a *ageing) search(ctx context.Context, options search.Options) (vectors [][]int, err error) {
	p := a.problem
	space := evaluate.ForSearch(p, evaluate.Sampling{Samples: a.samples, Seed: a.seed, Margin: a.margin})
	space.Effort, space.Lanes = a.effort(), 1
	space.Noise = &search.Noise{Measures: firstObjective + len(p.Spec.Objectives) + a.nodes, MinAge: cmp.Or(p.Spec.Treatment.MinAge, defaultMinAge)}
	space.NewEvaluator = func() (search.Evaluator, error) {
		return &sampler{ageing: a, evaluator: evaluate.New(p, evaluate.Sampling{})}, nil
	}
	if options.Population == 0 && options.Evaluations > 0 {
		const fewest, most, generations = 40, 100, 130
		options.Population = int(min(max(options.Evaluations/(2*generations), fewest), most))
	}
	result, err := a.method(ctx, space, options)
	a.outcome.Evaluations += result.Evaluations
	a.outcome.Solves += result.Work
	for _, candidate := range slices.Concat(result.Best, result.Veterans) {
		vectors = append(vectors, candidate.Vector)
	}
	return distinct(append(vectors, options.Start...)), err
}

// meetTargets checks the survivors, cheapest first, since the leaders of a noisy search owe much to luck.
// It then searches on, with a margin for as much luck as they had.
func (a *ageing) meetTargets(ctx context.Context, options search.Options) error {
	const rounds = 3
	checker := newChecker(a.problem, options.Seed)
	defer func() { a.outcome.Solves += checker.evaluator.Solves }()
	best := verdict{surplus: math.Inf(-1)}
	for round := range rounds {
		name := ""
		if round > 0 {
			name = fmt.Sprint("round", round+1)
		}
		part := stretch(options, name, float64(round)/rounds, 1.0/rounds, a.outcome.Vectors...)
		part.Seed += uint64(round)
		a.seed = sample.Derive(a.seed, uint64(round))
		survivors, err := a.search(ctx, part)
		if err != nil || len(survivors) == 0 {
			return err
		}
		leader, err := checker.check(ctx, survivors[0])
		if err != nil {
			return err
		}
		if best, err = checker.cheapest(ctx, survivors, best); err != nil {
			return err
		}
		if a.outcome.Vectors = [][]int{best.x}; ctx.Err() != nil || best.surplus == brokenLimit {
			return nil
		}
		a.margin = min(a.margin+max(0, -leader.surplus), (1-highestTarget(a.problem))/2)
	}
	return nil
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

func (s *sampler) Work() int64 { return s.evaluator.Solves }

// Evaluate is one measurement. A genetic search averages Measure instead.
func (s *sampler) Evaluate(vectors [][]int, scores []search.Score) error {
	measures := make([]float64, firstObjective+len(s.problem.Spec.Objectives)+s.nodes)
	for i, x := range vectors {
		if err := s.Measure(x, 0, measures); err != nil {
			return err
		}
		s.Judge(x, 1, measures, &scores[i])
	}
	return nil
}

func (s *sampler) Measure(x []int, set uint64, measures []float64) error {
	verdict, err := s.evaluator.Judge(x)
	verdict.Chance = evaluate.Chance{Risk: 1}
	if err == nil && verdict.Violation == 0 {
		verdict.Chance, err = s.evaluator.Chance(x, s.samples, sample.Derive(s.seed, set))
	}
	measures[violationMeasure], measures[robustnessMeasure], measures[riskMeasure] = verdict.Violation, verdict.Chance.Robustness, verdict.Chance.Risk
	for k, objective := range s.problem.Spec.Objectives {
		measures[firstObjective+k] = verdict.Minimand(objective)
	}
	copy(measures[len(measures)-s.nodes:], verdict.Chance.Failure)
	return err
}

func (s *sampler) Judge(_ []int, age int, mean []float64, score *search.Score) {
	copy(score.Objectives, mean[firstObjective:])
	// One failure is added to the samples, or a lucky newborn would dominate every robust veteran.
	// In standard deviations, crowding then spreads the front over 0.99 and 0.999 as much as over 0.5 and 0.9.
	samples := float64(int64(age) * s.samples)
	for k, objective := range s.problem.Spec.Objectives {
		switch {
		case k > 0 && objective == problem.Robustness:
			score.Objectives[k] = deviations(((1-mean[robustnessMeasure])*samples + 1) / (samples + 1))
		case k > 0 && objective == problem.Risk: // the added failure is that of an average node
			score.Objectives[k] = deviations((mean[riskMeasure]*samples + 1/float64(max(1, len(s.problem.Limits.Nodes)))) / (samples + 1))
		}
	}
	chance, gap := evaluate.Chance{Robustness: mean[robustnessMeasure], Risk: mean[riskMeasure], Failure: mean[len(mean)-s.nodes:]}, 0.0
	chance.Targets(s.problem, func(success, target float64) { gap += max(0, min(1, target+s.margin)-success-1e-12) })
	if score.Violation = mean[violationMeasure]; score.Violation > 0 && s.problem.HasTargets() {
		gap = 1 // or breaking a limit would be a way to dodge the targets
	}
	score.Violation += chanceWeight * min(gap, 1)
}
