// Package scheduling is the default search for problems of operation: pump schedules and speeds, valve settings
// and trigger levels.
//
// A dynamic program over the hours of the day proposes schedules, and simulated annealing improves all the decisions
// of operation. Both run on the vector lanes, and resume a schedule from the hour at which it first differs. Under
// uncertainty, critical samples join the states as loads. Only package evaluate says that a design is feasible.
package scheduling

import (
	"context"
	"errors"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/reinforcement"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

var errUnfit = errors.New("the method schedule takes one stage, and schedules, settings or trigger levels to decide: leave out --method")

// Fits reports whether [Optimise] can search a problem.
func Fits(p *problem.Problem) bool {
	return len(p.Stages) == 1 && len(p.Spec.Stations) == 0 && !p.Optimises(problem.FuzzyRobustness) && len(freeVariables(p, true)) > 0
}

// Suits reports whether it is also the best search for a problem: one of operation alone, or one
// in which pumps are scheduled or triggered and the works leave the layout as it is.
func Suits(p *problem.Problem) bool {
	return Fits(p) && (len(freeVariables(p, false)) == 0 || len(p.Spec.Tanks) == 0 && (len(p.Triggers()) > 0 || schedulesPumps(p)))
}

func schedulesPumps(p *problem.Problem) bool {
	return slices.ContainsFunc(p.Spec.Pumps, func(bank problem.PumpBank) bool { return bank.Schedule })
}

// freeVariables lists those that have a choice, either of operation or of works.
func freeVariables(p *problem.Problem, ofOperation bool) (free []int) {
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Count > 1 && v.IsOperation() == ofOperation {
			free = append(free, i)
		}
	}
	return free
}

// Optimise searches a problem that [Fits]. An evaluation of the budget is one candidate under every load.
func Optimise(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	if !Fits(p) {
		return problem.Outcome{}, errUnfit
	}
	if err := checkVectors(p, options.Start); err != nil {
		return problem.Outcome{}, err
	}
	r := &run{ctx: ctx, problem: p, options: options}
	hasWorks := len(freeVariables(p, false)) > 0
	if p.Optimises(problem.Cost) && !hasPrice(p) {
		r.outcome.Notes = []string{"energy costs nothing in this model: give a price in its [ENERGY] section, or energy_price or tariff in [economics]"}
	}
	var err error
	switch objectives := p.Spec.Objectives; {
	case !p.NeedsSamples() && len(objectives) == 1 && hasWorks:
		err = r.designWorks(1)
	case !p.NeedsSamples() && len(objectives) == 1:
		_, err = r.operate(r.next("", 1), options.Start, nil)
	case !p.NeedsSamples() || hasWorks || !onlyTimetables(p) || p.Measure(objectives[0]).Sampled:
		err = r.searchGenerally()
	case len(objectives) == 1:
		err = r.meetTargets()
	case len(objectives) == 2 && p.Measure(objectives[1]).Sampled:
		err = r.traceRobustFront()
	default:
		err = r.searchGenerally()
	}
	return r.outcome, err
}

func hasPrice(p *problem.Problem) bool {
	isPriced := func(link inp.Link) bool { return link.Kind == inp.Pump && link.Drive.Price != 0 }
	return p.Base.Energy.Price != 0 || p.Spec.Economics.EnergyPrice != nil || p.Spec.Economics.Tariff != nil ||
		slices.ContainsFunc(p.Base.Links, isPriced)
}

func checkVectors(p *problem.Problem, vectors [][]int) error {
	counts := make([]int, len(p.Variables))
	for v := range counts {
		counts[v] = p.Variables[v].Count
	}
	return search.CheckStart(vectors, counts)
}

// run is one optimisation, which may be several searches in a row.
type run struct {
	ctx     context.Context
	problem *problem.Problem
	options search.Options

	spent   float64 // the share of the budget that has been handed out
	events  []int   // the states of those that have been seen to fail
	lead    []int   // the design whose pipes are most worth fitting
	outcome problem.Outcome
}

// part is the options of one search of a run, with its share of the budget.
type part struct {
	search.Options
	share      float64
	keepsWorks bool
	weights    []float64 // of the objectives, in the sum that is minimised; nil for the first alone
}

func (r *run) next(name string, share float64) part {
	r.spent += share
	return part{Options: r.options.Part(name, r.spent-share, share), share: share}
}

// operate searches the operation of the best start, so that the limits also hold under some samples.
// Its result becomes the outcome, and has no vector if the search was stopped before its first evaluation.
func (r *run) operate(options part, starts [][]int, samples []*drawnSample) (best search.Candidate, err error) {
	options.Start = starts
	s := newSearch(r.problem, nil, options, samples)
	s.state.Events = slices.Clone(r.events)
	result, err := s.run(r.ctx)
	r.events = s.state.Events
	found := evaluate.OutcomeOf(result)
	if r.outcome.Count(found); len(result.Best) > 0 {
		best, r.lead, r.outcome.Vectors = result.Best[0], s.lead(), found.Vectors
	}
	r.outcome.Unproved = found.Unproved || r.problem.HasTargets()
	return best, err
}

// searchGenerally finds the best design for the first objective without samples, and goes on from it with a search
// that scores the whole problem: annealing for one objective, and the general search to fill in a front.
func (r *run) searchGenerally() error {
	p, starts := r.problem, r.options.Start
	if !p.Measure(p.Spec.Objectives[0]).Sampled {
		options := r.options
		r.options = options.Auxiliary()
		if err := r.designWorks(2 * firstShare); err != nil || r.ctx.Err() != nil {
			return err
		}
		if err := r.weighObjectives(2 * firstShare); err != nil || r.ctx.Err() != nil {
			return err
		}
		if len(p.Spec.Objectives) == 1 && len(freePipes(p)) > 0 && reinforcement.Fits(p) {
			if err := r.fitPipes(p, r.next("robust-pipes", firstShare)); err != nil || r.ctx.Err() != nil {
				return err
			}
		}
		r.options, starts = options, slices.Concat(r.outcome.Vectors, starts)
	}
	last, method := r.next("", 1-r.spent), search.Method(search.Default)
	if len(p.Spec.Objectives) == 1 {
		method = func(ctx context.Context, scored *search.Problem, options search.Options) (search.Result, error) {
			return newSearch(p, scored, part{Options: options, share: last.share}, nil).run(ctx)
		}
	}
	last.Start, last.Repair = starts, true
	found, err := evaluate.Searching(method)(r.ctx, p, last.Options)
	if r.outcome.Count(found); len(found.Vectors) > 0 {
		r.outcome.Vectors, r.outcome.Unproved = found.Vectors, found.Unproved
	}
	return err
}
