package scheduling

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

const (
	// The dynamic program takes at most programShare of the budget, in ever wider passes.
	programShare = 0.5
	firstWidth   = 16
	widthGrowth  = 1.5
	// lookupsPerEvaluation is how many candidates may be turned away unsolved for the charge of one evaluation.
	lookupsPerEvaluation = 64
	// The default budget is so many evaluations times the root of the number of variables,
	// unless that would take more than defaultEffort microseconds.
	defaultEvaluations = 6000
	defaultEffort      = 60e6
	roundEffort        = 200e3 // microseconds
	// mostSavedLinks bounds the memory of the dynamic program: the links of all the runs that it holds.
	mostSavedLinks = 10e6
)

// operationSearch is one search for the least first objective: passes of the dynamic program, and then annealing.
type operationSearch struct {
	problem *problem.Problem
	scored  *search.Problem // by package evaluate
	sampled bool            // with samples of its own
	options part
	samples []*drawnSample // under which the limits must hold too
	free    []int          // the variables that may change

	history search.History
	state   searchState

	judge   *scorer
	stages  []*scorer
	model   *periodModel // nil unless it can score all that the chains try
	runners []*runner    // of that model, by thread
	program *program
}

// searchState is what one round leaves for the next.
type searchState struct {
	Width      int     // of the next pass of the program, or zero when the passes are over
	PassBegan  float64 // the share of the budget that was used before the last one
	Annealing  float64 // and before the chains began
	RoundBegan float64 // and before their last round
	Chains     []chain
	Steepness  []float64 // by variable, if pipes may change
	Pipes      []int     // those that may be duplicated
	Events     []int     // the states of those that are screened

	Unjudged []search.Candidate // the best that the chains have seen
	Refuted  int                // shortlists in a row of which the judge has passed none
	Judged   int64              // what was spent when the last were judged
}

// newSearch returns one that judges by scored, or without samples if that is nil. It may change works unless it is given samples.
func newSearch(p *problem.Problem, scored *search.Problem, options part, samples []*drawnSample) *operationSearch {
	s := &operationSearch{problem: p, scored: scored, sampled: scored != nil, options: options, samples: samples}
	if s.free = freeVariables(p, true); samples == nil && !options.keepsWorks {
		s.free = append(s.free, freeVariables(p, false)...)
	}
	if scored == nil {
		if options.weights == nil {
			s.problem = withoutSamples(p)
		}
		s.scored = evaluate.ForSearch(s.problem, evaluate.Sampling{})
	}
	s.runners = make([]*runner, options.ThreadCount())
	return s
}

// effort returns roughly the microseconds that an evaluation takes, which is one candidate under every load.
func (s *operationSearch) effort() float64 { return (s.scored.Effort + 1) * float64(1+len(s.samples)) }

func (s *operationSearch) defaultBudget() int64 {
	const leastPerVariable = 30
	count, designs := float64(len(freeVariables(s.problem, true))), 1.0
	for _, v := range s.free {
		designs *= float64(s.problem.Variables[v].Count)
	}
	share := s.options.share / math.Sqrt(float64(1+len(s.samples)))
	return 1 + int64(share*max(min(defaultEvaluations*math.Sqrt(count), defaultEffort/s.effort(), leastPerVariable*designs), leastPerVariable*count))
}

// expectedBudget is the budget or, in a timed run, a guess at what the time buys.
func (s *operationSearch) expectedBudget() float64 {
	budget := float64(cmp.Or(s.options.Evaluations, s.defaultBudget()))
	if timed := float64(s.options.Time.Microseconds()) / s.effort(); timed > 0 && (s.options.Evaluations == 0 || timed < budget) {
		return timed
	}
	return budget
}

func (s *operationSearch) run(ctx context.Context) (search.Result, error) {
	return search.Drive(ctx, search.Job{
		Method: "scheduling", Identity: fmt.Sprint(s.scored.Identity, len(s.scored.Variables), s.scored.Objectives, s.scored.Noise),
		DefaultBudget: s.defaultBudget(), History: &s.history, State: &s.state, Advance: s.advance,
		Inherit: func(best [][]int) error {
			s.options.Start = slices.Concat(best, s.options.Start)
			return checkVectors(s.problem, best)
		},
	}, s.options.Options)
}

func (s *operationSearch) advance(round *search.Round) (err error) {
	switch {
	case round.Number == 0:
		err = s.begin(round)
	case s.state.Width > 0:
		err = s.pass(round)
	default:
		err = s.anneal(round)
	}
	if errors.Is(err, search.ErrHalted) {
		return nil
	}
	return err
}

func (s *operationSearch) best() search.Candidate { return s.history.Archive.Members[0] }

// lead returns the best design, or that of a chain if it saves more than its broken limits are priced at. Another pipe may mend those.
func (s *operationSearch) lead() []int {
	lead, least := s.best().Vector, s.best().Objectives[0]
	for _, c := range s.state.Chains {
		if merit := c.merit(score{c.Objective, c.Violation}); merit < least && s.best().Feasible() {
			lead, least = c.X, merit
		}
	}
	return lead
}

// begin scores the starts.
func (s *operationSearch) begin(round *search.Round) error {
	starts := s.options.Start
	if len(starts) == 0 {
		starts = firstDesigns(s.problem)
	}
	if hasPeriodModel(s.problem) && schedulesPumps(s.problem) && s.options.weights == nil {
		s.state.Width = int(min(2+s.expectedBudget()/(4*mostBranches), firstWidth))
	}
	for v := range s.problem.Variables {
		if mayBeDuplicated(&s.problem.Variables[v]) && slices.ContainsFunc(starts, func(x []int) bool { return x[v] > 0 }) {
			s.state.Pipes = append(s.state.Pipes, v)
		}
	}
	starts, err := s.likeliest(round, starts)
	if err != nil {
		return err
	}
	for _, x := range starts {
		var underSamples score
		if len(s.samples) > 0 {
			m, err := newPeriodModel(s.problem, x, s.samples, math.MaxInt64)
			if err != nil {
				return err
			}
			underSamples, _ = newRunner(m).trace(x)
		}
		if err := s.offer(round, x, underSamples.violation); err != nil {
			return err
		}
	}
	return nil
}

// likeliest spares the judge all but the best of the first designs. Those that the user gave are all judged.
func (s *operationSearch) likeliest(round *search.Round, starts [][]int) ([][]int, error) {
	if len(s.options.Start) > 0 || len(starts) == 1 {
		return starts, nil
	}
	candidates := make([]*candidate, len(starts))
	for i, x := range starts {
		candidates[i] = &candidate{x: x}
	}
	s.prepareScorers()
	solves, err := s.stages[0].score(round, 0, candidates)
	s.count(int64(len(starts)), solves)
	return [][]int{slices.MinFunc(candidates, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(a.violation, b.violation), cmp.Compare(a.objective, b.objective))
	}).x}, err
}

func (s score) forSearch() search.Score {
	return search.Score{Objectives: []float64{s.objective}, Violation: s.violation}
}

func (s *operationSearch) count(evaluations, solves int64) {
	s.history.Spent += evaluations
	s.history.Evaluations += evaluations
	s.history.Work += solves
}

// pass runs the dynamic program once, about the best schedule so far, and sets the width of the next pass.
func (s *operationSearch) pass(round *search.Round) error {
	const mostJudged = 16
	if s.program == nil {
		m, err := newPeriodModel(s.problem, s.best().Vector, s.samples, day)
		if err != nil {
			return err
		}
		s.program = newProgram(m, len(s.runners))
	}
	d, width := s.program, s.state.Width
	took := round.Done - s.state.PassBegan
	if round.Done+widthGrowth*took > programShare || int64(width*d.branches()) > round.Left {
		s.state.Width = 0
		return nil
	}
	widest := mostSavedLinks / ((d.branches() + 2) * len(d.loads) * (len(s.problem.Network.Links) + 50))
	s.state.Width, s.state.PassBegan = max(1, min(int(widthGrowth*float64(width)), widest)), round.Done
	var centre []int
	if s.best().Feasible() {
		centre = s.best().Vector
	}
	found, runs, solves := d.solve(round, width, centre)
	s.count(1+runs/int64(d.intervals*len(d.loads)), solves)
	for _, whole := range found[:min(len(found), mostJudged)] {
		if best := s.best(); best.Feasible() && (whole.violation > 0 || s.isExact() && d.fixed+whole.objective >= best.Objectives[0]) {
			break
		}
		if err := s.offer(round, whole.x, whole.violation); err != nil {
			return err
		}
	}
	return nil
}

// isExact reports whether the dynamic program runs the whole of each period.
func (s *operationSearch) isExact() bool {
	return !slices.ContainsFunc(s.problem.States, func(state problem.State) bool { return state.Duration > day })
}
