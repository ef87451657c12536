package planning

import (
	"context"
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

// The budget of a search for the sites of tanks. It was divided by trial on Anytown.
const (
	layoutEvaluations = 460 // for each variable, to find one layout and fit the rest to it
	mostLayouts       = 16

	layoutsShare   = 0.6
	adjustingShare = 0.05 // for all decisions, from the best layout
	fittingShare   = 0.27 // for the pipes and the operation
	polishingShare = 0.08 // for all decisions again

	// The part of a layout's budget that goes to finding it. Those evaluations are the slow ones.
	findingShare, findingShareOfTime = 0.28, 0.5
)

// layoutsFor returns how many layouts of new tanks the budget pays for, or zero if one search suits the problem.
func layoutsFor(p *problem.Problem, options search.Options) int {
	if len(p.Spec.Objectives) > 1 || !p.SitesTanks() || p.NeedsSamples() || p.Optimises(problem.FuzzyRobustness) {
		return 0
	}
	budget := float64(options.Evaluations)
	if budget == 0 {
		const recompiling = 2 // the factor on the effort, since each move of a tank makes a new network
		budget = float64(options.Time.Microseconds()) / (recompiling * evaluate.Effort(p))
	}
	space := 1.0
	for _, v := range p.Variables {
		space *= float64(v.Count)
	}
	if space <= budget {
		return 0 // one search can try every design
	}
	return int(min(layoutsShare*budget/float64(layoutEvaluations*len(p.Variables)), mostLayouts))
}

// siting is a search for new tanks along with all else. An annealing seldom moves a tank once the pipes suit it, and
// it settles the pipes far sooner if the tanks stay put. So short searches each find a layout of tanks, the other
// decisions are fitted to each on the vector lanes, and the best layout gets the rest of the budget.
type siting struct {
	sequence
	method  search.Method
	problem *problem.Problem
	judged  search.Archive // of the searches of the whole problem
}

func bySiting(ctx context.Context, method search.Method, p *problem.Problem, options search.Options, layouts int) (problem.Outcome, error) {
	s := &siting{sequence: sequence{options: options}, method: method, problem: p}
	best, err := s.bestLayout(ctx, layouts)
	if err == nil {
		best, err = s.searchAll(ctx, method, s.next("adjust", adjustingShare), best)
	}
	if err == nil {
		best, err = s.fit(ctx, s.next("fit", fittingShare), best)
	}
	if err == nil {
		best, err = s.searchAll(ctx, method, s.next("", polishingShare), best)
	}
	if err != nil {
		return s.known, err
	}
	s.known.Vectors, s.known.Unproved = search.Vectors(s.judged.Members), true
	if ctx.Err() != nil && best.Vector != nil {
		s.known.Vectors = append(s.known.Vectors, best.Vector) // the final check decides
	}
	return s.known, nil
}

func (s *siting) bestLayout(ctx context.Context, layouts int) (search.Candidate, error) {
	share, finding := layoutsShare/float64(layouts), findingShare
	if s.options.Evaluations == 0 {
		finding = findingShareOfTime
	}
	var best search.Candidate
	for i := 0; i < layouts && (i == 0 || ctx.Err() == nil); i++ {
		first, second := s.next(fmt.Sprint("start", i+1), share*finding), s.next(fmt.Sprint("fit", i+1), share*(1-finding))
		first.Seed = sample.Derive(s.options.Seed, uint64(i))
		// An annealing soon stops adding tanks and giving up pumps, so most layouts begin with all the tanks and no pump.
		method := s.withoutOtherPlant(i%4 < 2)
		if i == 0 && len(s.options.Start) > 0 || i%4 == 3 || i > 1 && !best.Feasible() {
			method = s.method
		}
		found, err := s.searchAll(ctx, method, first, search.Candidate{})
		if err == nil {
			found, err = s.fit(ctx, second, found)
		}
		if err != nil {
			return best, err
		}
		if best.Vector == nil || found.Vector != nil && search.Compare(found, best) < 0 {
			best = found
		}
	}
	return best, nil
}

// withoutOtherPlant returns the method that leaves all plant but the new tanks as it is today, and perhaps those at their largest.
func (s *siting) withoutOtherPlant(largestTanks bool) search.Method {
	variables := s.problem.Variables
	volumes, free := s.problem.TankVariables()
	held := make([]int, len(variables))
	for i := range variables {
		if held[i] = variables[i].Present; variables[i].Role != problem.Building {
			free = append(free, i)
		}
	}
	for _, v := range volumes {
		if held[v] = variables[v].Count - 1; !largestTanks {
			free = append(free, v)
		}
	}
	slices.Sort(free)
	return inSubspace(s.method, held, free)
}

// searchAll searches the whole problem on exact scores, from a candidate if that has a vector.
func (s *siting) searchAll(
	ctx context.Context, method search.Method, options search.Options, from search.Candidate,
) (search.Candidate, error) {
	if from.Vector != nil {
		if ctx.Err() != nil {
			return from, nil
		}
		options.Start, options.Repair = [][]int{from.Vector}, true
	}
	result, err := method(ctx, evaluate.ForSearch(s.problem, evaluate.Sampling{}), options)
	s.judged.Merge(result.Best)
	return s.bestOf(result, from), err
}

// fit searches all but the plant of a candidate. Its scores are those of the lanes, and prove nothing.
func (s *siting) fit(ctx context.Context, options search.Options, from search.Candidate) (search.Candidate, error) {
	free := variablesOf(s.problem, func(v problem.Variable) bool { return v.Role != problem.Building })
	if from.Vector == nil || len(free) == 0 || ctx.Err() != nil {
		return from, nil
	}
	options = options.Auxiliary()
	options.Start, options.Repair = [][]int{from.Vector}, true
	result, err := inSubspace(s.method, from.Vector, free)(ctx, evaluate.ForScreening(s.problem.WithPlantHeld()), options)
	return s.bestOf(result, from), err
}

// bestOf counts the work of a search, and returns its best candidate or else the one that it began with.
func (s *siting) bestOf(result search.Result, from search.Candidate) search.Candidate {
	s.known.Count(evaluate.OutcomeOf(result))
	if len(result.Best) == 0 {
		return from
	}
	return result.Best[0]
}
