package planning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// The budget of a search for the sites of tanks. It was divided by trial on Anytown.
const (
	// Evaluations for each variable.
	leastEvaluations   = 50  // of the whole search
	raceEvaluations    = 400 // of a race
	entrantEvaluations = 32  // of a race, for each design that enters it

	mostRaces                   = 16
	leastEntrants, mostEntrants = 8, 256

	// Shares of the budget.
	drawingShare   = 0.18 // for the races of fresh layouts
	varyingShare   = 0.76 // for those that vary the best design
	polishingShare = 0.06 // for all the decisions of that, on exact scores

	confirmingShare = 0.02 // of a race, to have a design on exact scores should the run be cut short
)

// sitingBudget returns the evaluations for each variable that a search for sites can expect,
// or zero if one plain search suits the problem.
func sitingBudget(p *problem.Problem, options search.Options) float64 {
	if len(p.Spec.Objectives) > 1 || !p.SitesTanks() || p.NeedsSamples() || p.Optimises(problem.FuzzyRobustness) {
		return 0
	}
	budget := float64(withDefaultBudget(p, options).Evaluations)
	if budget == 0 {
		budget = float64(options.Time.Microseconds()) / evaluate.Effort(p)
	}
	space := 1.0
	for _, v := range p.Variables {
		space *= float64(v.Count)
	}
	if space <= budget || budget < leastEvaluations*float64(len(p.Variables)) {
		return 0
	}
	return budget / float64(len(p.Variables))
}

// siting is a search for new tanks along with all else, in races of rough [layouts] (see [search.Options]).
// The first races find the mains. Later ones move the tanks of the best design, or refit the pipes of the best few.
type siting struct {
	sequence
	method  search.Method
	problem *problem.Problem
	layouts *layouts
	budget  float64            // evaluations for each variable
	winners []search.Candidate // of the races, the best first by their screened scores
	judged  []search.Candidate // the same on exact scores, should the final check refuse the first
}

func bySiting(ctx context.Context, method search.Method, p *problem.Problem, options search.Options, budget float64) (problem.Outcome, error) {
	s := &siting{method: method, problem: p, layouts: newLayouts(p, options.Seed), budget: budget}
	s.options = withDefaultBudget(p, options)
	for _, step := range []func(context.Context) error{s.drawLayouts, s.vary, s.polish} {
		if err := step(ctx); err != nil {
			return s.known, err
		}
	}
	s.known.Vectors, s.known.Unproved = search.Vectors(s.judged), true
	if ctx.Err() != nil {
		// The final check decides.
		s.known.Vectors = slices.Concat(s.known.Vectors, search.Vectors(s.winners), options.Start)
	}
	return s.known, nil
}

// races returns how many of them a share of the budget pays for.
func (s *siting) races(share float64) int {
	return int(max(1, min(share*s.budget/raceEvaluations, mostRaces)))
}

// entrants returns how many designs can enter a race that has a share of the budget.
func (s *siting) entrants(share float64) int {
	return int(max(leastEntrants, min(share*s.budget/entrantEvaluations, mostEntrants)))
}

// drawLayouts races layouts that start from the network as it is.
func (s *siting) drawLayouts(ctx context.Context) error {
	races := s.races(drawingShare)
	share := drawingShare / float64(races)
	for i := 0; i < races && (i == 0 || ctx.Err() == nil); i++ {
		// A design that buys a pump to reach the limits seldom gives it up, so most races may buy none.
		otherPlant := i%3 == 2 || i > 0 && !s.winners[0].Feasible()
		entrants, err := s.layouts.fresh(s.entrants(share), otherPlant)
		if err != nil {
			return err
		}
		method := s.withOtherPlantOf(entrants[0])
		if i == 0 && len(s.options.Start) > 0 {
			entrants, otherPlant = slices.Concat(s.options.Start, entrants), true
		}
		if otherPlant {
			method = s.method
		}
		if err := s.race(ctx, method, fmt.Sprint("layouts", i+1), share, entrants); err != nil {
			return err
		}
	}
	return nil
}

// vary races variations of the best design so far: at first mostly of its sites, and later mostly of its pipes.
func (s *siting) vary(ctx context.Context) error {
	races := max(2, s.races(varyingShare))
	share := varyingShare / float64(races)
	for i := 0; i < races && ctx.Err() == nil; i++ {
		var entrants [][]int
		var err error
		left, best := races-1-i, s.winners[0]
		if refits := i > 0 && left%3 == 0 || left < i && left%3 == 1; !refits {
			if entrants, err = s.layouts.moved(best.Vector, s.entrants(share)); err != nil {
				return err
			}
		}
		if len(entrants) == 0 {
			entrants = s.layouts.refitted(search.Vectors(s.winners), s.entrants(share))
		}
		method := s.method
		if best.Feasible() {
			method = s.withOtherPlantOf(best.Vector)
		}
		if err := s.race(ctx, method, fmt.Sprint("variation", i+1), share, entrants); err != nil {
			return err
		}
	}
	return nil
}

// race refines designs side by side on screened scores, and adds the best to the winners.
func (s *siting) race(ctx context.Context, method search.Method, name string, share float64, entrants [][]int) error {
	options := s.next(name, share*(1-confirmingShare)).Auxiliary()
	options.Seed, options.Entrants, options.Start = s.layouts.rng.Uint64(), s.entrants(share), entrants
	result, err := method(ctx, evaluate.ForScreening(s.problem), options)
	s.known.Count(evaluate.OutcomeOf(result))
	if err != nil {
		return err
	}
	if len(result.Best) == 0 { // it was halted at once
		result.Best = []search.Candidate{{Vector: entrants[0], Score: search.Score{Violation: math.Inf(1)}}}
	}
	s.winners = append(s.winners, result.Best[0])
	slices.SortStableFunc(s.winners, search.Compare)

	// The user's starts are judged once, so that the result is no worse than they are.
	options = s.next(name+"-exact", share*confirmingShare)
	if len(s.winners) > 1 {
		options.Start = nil
	}
	options.Start = slices.Concat(options.Start, search.Vectors(result.Best), search.Vectors(s.judged[:min(1, len(s.judged))]))
	options.Repair = true
	return s.judge(ctx, options)
}

// polish refines the best winner on exact scores, even if it starts beyond the limits there.
func (s *siting) polish(ctx context.Context) error {
	options := s.next("", polishingShare)
	options.Entrants, options.Start = 1, search.Vectors(s.winners[:1])
	return s.judge(ctx, options)
}

// withOtherPlantOf returns the method that leaves all plant but the new tanks as it is in a design.
// Its schedules run only the pumps that there are.
func (s *siting) withOtherPlantOf(x []int) search.Method {
	free := variablesOf(s.problem, func(v problem.Variable) bool { return v.Role != problem.Building })
	for _, t := range s.layouts.tanks {
		free = append(free, t.Site, t.Volume, t.Elevation, t.Riser)
	}
	slices.Sort(free)
	ceilings := map[int]int{}
	for _, slot := range s.problem.Slots(x, 0) {
		ceilings[slot.Variable] = slot.Pumps
	}
	return withCeilings(inSubspace(s.method, x, free), ceilings)
}

// judge searches the whole problem on exact scores, which alone may be reported.
func (s *siting) judge(ctx context.Context, options search.Options) error {
	if ctx.Err() != nil {
		return nil
	}
	result, err := s.method(ctx, evaluate.ForSearch(s.problem, evaluate.Sampling{}), options)
	s.known.Count(evaluate.OutcomeOf(result))
	s.judged = append(s.judged, result.Best...)
	slices.SortStableFunc(s.judged, search.Compare)
	return err
}
