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
	targetSolves, frontSolves, initialEvaluations = 50_000, 70_000, 5000
	initialShare                                  = 0.2 // of a budget that the user sets
	// chanceWeight is the violation of a target that is missed altogether.
	chanceWeight = 100
)

// RCCGA returns the robust chance-constrained genetic algorithm of Kapelan et al., for one objective.
// Solve finds its initialDesigns.
func RCCGA(solve evaluate.Optimiser) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		if count := len(p.Spec.Objectives); count > 1 {
			return problem.Outcome{}, fmt.Errorf("rccGA takes one objective, not %d: use rnsga2", count)
		}
		return (&ageAveraging{problem: p, name: "rccGA", method: search.Genetic, solve: solve}).run(ctx, options)
	}
}

// RNSGA2 returns the robust NSGA-II of Kapelan et al., for a front. Solve finds its initialDesigns.
func RNSGA2(solve evaluate.Optimiser) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		return (&ageAveraging{problem: p, name: "rNSGA-II", method: search.NSGA2, solve: solve}).run(ctx, options)
	}
}

// ageAveraging gives each chromosome a few samples a generation, and scores it by their mean over its age.
type ageAveraging struct {
	problem *problem.Problem
	name    string
	method  search.Method
	solve   evaluate.Optimiser

	targets []evaluate.Target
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

func (a *ageAveraging) run(ctx context.Context, options search.Options) (problem.Outcome, error) {
	p := a.problem
	if err := checkUncertain(p, a.name); err != nil {
		return problem.Outcome{}, err
	}
	a.samples, a.seed = generationSamples(p), evaluate.SearchSampling(p, options.Seed).Seed
	a.targets = evaluate.Targets(p)
	if slices.ContainsFunc(a.targets, func(t evaluate.Target) bool { return t.Objective == "" }) {
		a.nodes = len(p.Base.Nodes)
	}
	initialDesigns, err := a.initialDesigns(ctx, part(options, "founders", 0, initialShare))
	if err != nil {
		return a.outcome, err
	}
	options = part(options, "", initialShare, 1-initialShare, initialDesigns...)
	perEvaluation := float64(a.samples + 1) // solves
	if len(p.Spec.Objectives) == 1 && p.HasTargets() {
		err = a.meetTargets(ctx, withDefaultBudget(p, options, targetSolves/perEvaluation, a.effort()))
	} else {
		a.outcome.Unproved = true
		a.outcome.Vectors, err = a.search(ctx, withDefaultBudget(p, options, frontSolves/perEvaluation, a.effort()))
	}
	return a.outcome, err
}

// initialDesigns returns designs with a few margins on the significant inputs, roughly checked. From random
// ones, most of the samples would go on what plain solves can tell.
func (a *ageAveraging) initialDesigns(ctx context.Context, options search.Options) (vectors [][]int, err error) {
	const roughSamples = 1024
	tester := evaluate.NewTester(ctx, a.problem, options.Seed, roughSamples)
	m := &margins{problem: a.problem, solve: a.solve, screening: newScreening(a.problem, tester.Evaluator)}
	c := m.calibration(tester, withDefaultBudget(a.problem, options, initialEvaluations, evaluate.Effort(a.problem)))
	outcome, err := c.run(ctx, 1, 1)
	a.outcome.Count(outcome)
	for _, t := range c.trials {
		vectors = append(vectors, t.Vector)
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

func (a *ageAveraging) effort() float64 {
	return evaluate.Effort(a.problem) + float64(a.samples)*evaluate.SampleEffort(a.problem)
}

// search returns the best chromosomes, then the others that reached the least age, then those that it started from.
func (a *ageAveraging) search(ctx context.Context, options search.Options) (vectors [][]int, err error) {
	p := a.problem
	space := evaluate.ForSearch(p, evaluate.Sampling{Samples: a.samples, Seed: a.seed, Margin: a.margin})
	space.Effort, space.Lanes = a.effort(), 1
	space.Noise = &search.Noise{Measures: a.measures(), MinAge: cmp.Or(p.Spec.Treatment.MinAge, defaultMinAge)}
	space.NewEvaluator = func() (search.Evaluator, error) {
		return &sampler{ageAveraging: a, evaluator: evaluate.New(p, evaluate.Sampling{})}, nil
	}
	if options.Population == 0 && options.Evaluations > 0 {
		const fewest, most, generations = 40, 100, 130
		options.Population = int(min(max(options.Evaluations/(2*generations), fewest), most))
	}
	result, err := a.method(ctx, space, options)
	a.outcome.Count(evaluate.OutcomeOf(result))
	return distinct(slices.Concat(search.Vectors(result.Best), search.Vectors(result.Mature), options.Start)), err
}

// meetTargets tests the survivors, cheapest first, since the best of a noisy search are those that noise
// favoured. It then searches on, with a margin for that bias.
func (a *ageAveraging) meetTargets(ctx context.Context, options search.Options) error {
	const rounds = 3
	tester := evaluate.NewTester(ctx, a.problem, options.Seed, 0)
	defer func() { a.outcome.Solves += tester.Solves }()
	var best evaluate.Tested
	for round := range rounds {
		name := ""
		if round > 0 {
			name = fmt.Sprint("round", round+1)
		}
		next := part(options, name, float64(round)/rounds, 1.0/rounds, a.outcome.Vectors...)
		next.Seed += uint64(round)
		a.seed = sample.Derive(a.seed, uint64(round))
		survivors, err := a.search(ctx, next)
		if err != nil || len(survivors) == 0 {
			return err
		}
		first, err := tester.Test(survivors[0])
		if err != nil {
			return err
		}
		if best, err = tester.Cheapest(survivors, best); err != nil {
			return err
		}
		a.outcome.Vectors, a.outcome.Unproved = [][]int{best.Vector}, !best.Met
		if ctx.Err() != nil || best.Surplus == evaluate.BrokenLimit {
			return nil
		}
		a.margin = min(a.margin+max(0, -first.Surplus), (1-highestTarget(a.problem))/2)
	}
	return nil
}

// The measures of a chromosome. The objectives are followed
// by each node's probability of failure, if any node has a target.
const (
	violationMeasure = iota
	robustnessMeasure
	riskMeasure
	firstObjective
)

func (a *ageAveraging) measures() int {
	return firstObjective + len(a.problem.Spec.Objectives) + a.nodes
}

// sampler measures chromosomes on one thread.
type sampler struct {
	*ageAveraging
	evaluator *evaluate.Evaluator
}

func (s *sampler) Work() int64                 { return s.evaluator.Solves }
func (s *sampler) HaltWhen(halted func() bool) { s.evaluator.HaltWhen(halted) }

// Evaluate is one measurement. A genetic search averages Measure instead.
func (s *sampler) Evaluate(vectors [][]int, scores []search.Score) error {
	measures := make([]float64, s.measures())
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
	measures[violationMeasure] = verdict.Violation
	measures[robustnessMeasure], measures[riskMeasure] = verdict.Chance.Robustness, verdict.Chance.Risk
	for k, objective := range s.problem.Spec.Objectives {
		measures[firstObjective+k] = verdict.Minimand(objective)
	}
	copy(measures[len(measures)-s.nodes:], verdict.Chance.Failure)
	return err
}

func (s *sampler) Judge(_ []int, age int, mean []float64, score *search.Score) {
	copy(score.Objectives, mean[firstObjective:])
	// One failure is added to the samples, or a new chromosome without any would dominate every robust old one.
	// In standard deviations, crowding then spreads the front over 0.99 and 0.999 as much as over 0.5 and 0.9.
	samples := float64(int64(age) * s.samples)
	for k, objective := range s.problem.Spec.Objectives {
		switch {
		case k > 0 && objective == problem.Robustness:
			score.Objectives[k] = normalQuantile(((1-mean[robustnessMeasure])*samples + 1) / (samples + 1))
		case k > 0 && objective == problem.Risk: // the added failure is that of an average node
			weight := 1 / float64(max(1, len(s.problem.Limits.Nodes)))
			score.Objectives[k] = normalQuantile((mean[riskMeasure]*samples + weight) / (samples + 1))
		}
	}
	chance := evaluate.Chance{Robustness: mean[robustnessMeasure], Risk: mean[riskMeasure], Failure: mean[len(mean)-s.nodes:]}
	gap := 0.0
	for _, target := range s.targets {
		gap += max(0, min(1, target.Least+s.margin)-target.Success(&chance)-1e-12)
	}
	score.Violation = mean[violationMeasure]
	if score.Violation > 0 && len(s.targets) > 0 {
		gap = 1 // or breaking a limit would be a way to dodge the targets
	}
	score.Violation += chanceWeight * min(gap, 1)
}
