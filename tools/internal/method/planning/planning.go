// Package planning optimises a tree of stages: the real options of Marques (2013, chapters 5 to 7).
//
// It finds the flexible plan, and where the problem asks, the two that it is
// measured against: each scenario's own optimum, which is perfect foresight, and
// the plan that designs for the first stage alone and reinforces later.
package planning

import (
	"context"
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Searching returns the optimiser that runs a search on any problem, in several parts if that serves it.
func Searching(method search.Method) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		if p.Optimises(problem.FuzzyRobustness) && p.Optimises(problem.Cost) {
			return fuzzyFront(ctx, method, p, options)
		}
		return byStages(ctx, method, p, options)
	}
}

// byStages runs one search, or on a tree those for the plan and for its baselines.
func byStages(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	compares := p.Spec.Planning.Regret > 0 || p.Spec.Planning.Compare
	switch budget := sitingBudget(p, options); {
	case len(p.Stages) == 1 && budget > 0:
		return bySiting(ctx, method, p, options, budget)
	case len(p.Stages) == 1 && suitsApproximation(p):
		return byApproximation(ctx, method, p, options)
	case len(p.Stages) == 1 || len(p.Spec.Objectives) > 1 && !compares:
		return evaluate.Searching(method)(ctx, p, options)
	}
	r := &run{ctx: ctx, method: method, problem: p, options: withDefaultBudget(p, options)}
	steps := r.steps()
	for _, s := range steps {
		r.weights += s.weight
	}
	for _, s := range steps {
		if ctx.Err() != nil && r.parts > 0 {
			return r.unfinished(), nil
		}
		if err := s.take(s.weight); err != nil {
			return r.outcome, err
		}
	}
	return r.outcome, r.conclude()
}

// withDefaultBudget gives a run that has no budget so many evaluations for each variable,
// unless that would take over a minute or so of one core.
func withDefaultBudget(p *problem.Problem, options search.Options) search.Options {
	const most, least, effort = 12_000, 50, 60e6
	if count := float64(len(p.Variables)); options.Evaluations == 0 && options.Time == 0 {
		options.Evaluations = int64(max(min(most*count, effort/evaluate.SearchEffort(p)), least*count))
	}
	return options
}

// run is one optimisation of a tree.
type run struct {
	ctx     context.Context
	method  search.Method
	problem *problem.Problem // with the baselines found so far
	options search.Options

	outcome        problem.Outcome
	rigid          []int // the plan that begins with the first stage's own optimum
	weights, spent float64
	parts          int
}

// step is a piece of the run, with its weight in the budget.
type step struct {
	weight float64
	take   func(weight float64) error
}

func (r *run) steps() []step {
	planning, steps := r.problem.Spec.Planning, []step{{3, r.plan}}
	if len(r.options.Start) == 0 && len(r.problem.Spec.Objectives) == 1 && slices.ContainsFunc(r.problem.Variables, isSchedule) {
		steps = []step{{5, r.planWorks}, {3, r.plan}}
	}
	if planning.Regret > 0 || planning.Compare {
		steps = append(steps, step{3, r.solveScenarios})
	}
	if planning.Compare {
		steps = append(steps, step{4, r.reinforce})
	}
	if planning.Regret > 0 || planning.Compare {
		steps = append(steps, step{2, r.plan})
	}
	if len(r.problem.Spec.Objectives) == 1 {
		steps = append(steps, step{2, r.refinePlan})
	}
	return steps
}

// search optimises the chosen decisions of p from the given starts. The rest stay as in the first start.
func (r *run) search(p *problem.Problem, weight float64, starts [][]int, decides func(problem.Variable) bool) ([][]int, error) {
	method, free := r.method, variablesOf(p, decides)
	if len(free) == 0 || r.ctx.Err() != nil && r.parts > 0 {
		return starts[:1], nil
	}
	if len(free) < len(p.Variables) {
		method = inSubspace(method, starts[0], free)
	}
	name := ""
	r.parts++
	if r.parts > 1 {
		name = fmt.Sprint("part", r.parts)
	}
	options := r.options.Part(name, r.spent/r.weights, weight/r.weights)
	options.Start = starts
	if p != r.problem {
		options = options.Auxiliary()
	}
	found, err := evaluate.Searching(method)(r.ctx, p, options)
	r.outcome.Count(found)
	r.spent += weight
	if len(found.Vectors) == 0 {
		return starts[:1], err
	}
	if p == r.problem {
		r.outcome.Unproved = found.Unproved
	}
	return found.Vectors, err
}

func variablesOf(p *problem.Problem, decides func(problem.Variable) bool) (variables []int) {
	for i := range p.Variables {
		if decides(p.Variables[i]) {
			variables = append(variables, i)
		}
	}
	return variables
}

func isSchedule(v problem.Variable) bool { return v.Role == problem.Scheduling }

// planWorks chooses what to build while the pumps run freely. Once the schedule of
// every stage has no pump to spare, nearly any change to the network breaks one of them.
// New tanks are sited by a race of [layouts].
func (r *run) planWorks(weight float64) (err error) {
	starts := [][]int{r.problem.InitialGuess()}
	if r.problem.SitesTanks() {
		if starts, err = newLayouts(r.problem, r.options.Seed).fresh(leastEntrants, false); err != nil {
			return err
		}
		r.options.Entrants = len(starts)
	}
	r.outcome.Vectors, err = r.search(r.problem, weight, starts, func(v problem.Variable) bool { return !isSchedule(v) })
	r.options.Entrants = 0
	return err
}

// plan searches the whole tree, from all that is known so far.
func (r *run) plan(weight float64) (err error) {
	starts := slices.Concat(r.outcome.Vectors, r.options.Start, [][]int{r.problem.InitialGuess()})
	if r.rigid != nil {
		starts = append(starts, r.rigid)
	}
	r.outcome.Vectors, err = r.search(r.problem, weight, starts, func(problem.Variable) bool { return true })
	return err
}

func (r *run) refinePlan(weight float64) (err error) {
	r.outcome.Vectors, err = r.refine(r.problem, weight, r.outcome.Vectors)
	return err
}

// refine searches each branch again by itself, parents first. An unlikely or distant
// stage weighs too little in the whole for a search of the whole to settle it.
func (r *run) refine(p *problem.Problem, weight float64, plans [][]int) (_ [][]int, err error) {
	inBranch := func(root int) func(problem.Variable) bool {
		return func(v problem.Variable) bool { return slices.Contains(p.Stages[v.Stage].Path, root) }
	}
	sizes, total := make([]float64, len(p.Stages)), 0.0
	for root := 1; root < len(p.Stages); root++ {
		sizes[root] = float64(len(variablesOf(p, inBranch(root))))
		total += sizes[root]
	}
	for root := 1; root < len(p.Stages) && total > 0 && err == nil; root++ {
		plans, err = r.search(p, weight*sizes[root]/total, plans, inBranch(root))
	}
	return plans, err
}

// unfinished returns the outcome of a run that was cut short, without baselines that may be half known.
func (r *run) unfinished() problem.Outcome {
	if planning := r.problem.Spec.Planning; planning.Regret > 0 || planning.Compare {
		r.outcome.Notes = append(r.outcome.Notes, "the run was cut short, so there is no regret or comparison")
	}
	return r.outcome
}
