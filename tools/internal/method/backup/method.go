package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// paperOmegas is the sweep of a problem that asks for robustness and lists none.
var paperOmegas = []float64{0, 0.5, 1, 1.5, 2, 2.5, 3}

const (
	sizingShare           = 0.5 // of the budget, where a search chooses sizes; the rest chooses the trees
	maxDesigns            = 1000
	evaluationsPerProgram = 300  // of the genetic algorithm, in the time of one linear program
	evaluationsPerPipe    = 2000 // the default budget of each genetic search
)

// Uncorrelated is the method that raises each demand by ω deviations, and sizes both trees by one linear program.
func Uncorrelated(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return (&sweep{options: options}).run(ctx, p)
}

// Correlated is the method that keeps the pressures for all demands within an ellipsoid of radius ω,
// by a genetic algorithm.
func Correlated(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return (&sweep{options: options, correlated: true}).run(ctx, p)
}

// sweep makes a design for each pressure and each ω.
type sweep struct {
	pairSearch
	options    search.Options
	correlated bool

	problems []*problem.Problem // by level
	omegas   []float64
	outcome  problem.Outcome
	parts    int // searches for sizes so far
}

func (s *sweep) run(ctx context.Context, p *problem.Problem) (problem.Outcome, error) {
	if p.Spec.Backup == nil {
		return s.outcome, errors.New("the backup methods need a [backup] table")
	}
	if err := s.prepare(p); err != nil {
		return s.outcome, err
	}
	choosing := s.options.Part("", 0, s.choosingShare())
	if s.correlated && choosing.Evaluations > 0 {
		choosing.Evaluations = max(1, choosing.Evaluations/evaluationsPerProgram)
	}
	if err := s.choose(ctx, choosing); err != nil {
		return s.outcome, err
	}
	s.outcome.Notes = []string{s.describeChoice()}
	var results []*result
	var failure error
	for level := range s.problems {
		found, err := s.designLevel(ctx, level)
		if err != nil && !errors.Is(err, split.ErrNoDesign) {
			return s.outcome, err
		}
		results, failure = append(results, found...), cmp.Or(failure, err)
	}
	if results == nil {
		return s.outcome, cmp.Or(failure, ctx.Err())
	}
	s.outcome.Evaluations += s.programs
	return s.outcome, s.publish(ctx, results)
}

// choosingShare is the part of the budget that goes to the choice of trees.
func (s *sweep) choosingShare() float64 {
	switch {
	case s.correlated || s.refines():
		return 1 - sizingShare
	case s.options.Time > 0:
		return 0.8 // the rest is for the programs and their repairs
	}
	return 1
}

// designs returns how many the sweep makes.
func (s *sweep) designs() int { return len(s.omegas) * len(s.levels) }

// sizingPart returns the options of the search for the sizes of the next design.
func (s *sweep) sizingPart() search.Options {
	const searching = 0.8 // of a design's share; the rest is for its repairs and checks
	share := sizingShare / float64(s.designs())
	s.parts++
	from := 1 - sizingShare + float64(s.parts-1)*share
	return s.options.Part(fmt.Sprint("sizes", s.parts), from, searching*share).Auxiliary()
}

// prepare settles the levels of pressure and the values of ω.
func (s *sweep) prepare(p *problem.Problem) (err error) {
	if s.designer, err = newDesigner(p); err != nil {
		return err
	}
	for _, pressure := range p.Spec.Backup.Pressures {
		s.problems = append(s.problems, withOutagePressure(p, pressure))
	}
	if s.problems == nil {
		s.problems = []*problem.Problem{p}
	}
	for _, level := range s.problems {
		linear, err := split.NewLinear(level, "backup", outageState(level))
		if err != nil {
			return err
		}
		s.levels = append(s.levels, linear.Limits)
	}
	s.omegas = p.Spec.Backup.Omegas
	switch {
	case len(s.omegas) == 0 && p.NeedsSamples():
		s.omegas = paperOmegas
	case len(s.omegas) == 0:
		s.omegas = []float64{0}
	case slices.Max(s.omegas) > 0 && len(p.Inputs.List) == 0:
		return p.Spec.Errorf("backup.omegas",
			"ω counts standard deviations, so it needs uncertain demands, such as --demand normal:0.1")
	}
	if designs := s.designs(); designs > maxDesigns {
		return p.Spec.Errorf("backup", "pressures times omegas come to %d designs, more than the limit of %d",
			designs, maxDesigns)
	}
	s.omega = s.omegas[0]
	return nil
}

// designLevel returns the designs at one pressure by rising ω, and why any are missing.
func (s *sweep) designLevel(ctx context.Context, level int) (results []*result, failure error) {
	size, load := sizer(s.sizeLinearly), s.raised
	if s.correlated {
		genetic := s.newGeneticSizer()
		size, load = genetic.size, s.atHighestTotal
		defer func() { s.outcome.Evaluations += genetic.evaluations }()
	}
	trees := s.pairs.Trees(s.best[level].choice)
	// Downwards, since a design for a larger ellipsoid is a sound start for a smaller.
	for _, omega := range slices.Backward(s.omegas) {
		if ctx.Err() != nil && (results != nil || level > 0) {
			break
		}
		r := &result{level: level, omega: omega, trees: trees}
		loaded := s.problems[level].WithDemands(s.factors(load(omega)))
		var err error
		r.plan, err = s.build(ctx, size, s.newRequirements(trees, s.levels[level], omega), loaded)
		if err != nil && ctx.Err() != nil && results == nil && level == 0 { // a stopped run still gives one design
			r.plan, err = s.build(ctx, s.sizeRegardless, s.newRequirements(trees, s.levels[level], omega), loaded)
		}
		if err == nil && s.refines() && ctx.Err() == nil {
			err = s.refine(ctx, r.plan, loaded, s.sizingPart())
		}
		switch {
		case err == nil:
			results = slices.Insert(results, 0, r)
		case errors.Is(err, split.ErrNoDesign):
			failure = fmt.Errorf("%s: %w", s.name(r), err)
			if s.designs() > 1 {
				s.outcome.Notes = append(s.outcome.Notes, failure.Error())
			}
		case ctx.Err() == nil:
			return nil, err
		}
	}
	return results, failure
}

func (s *sweep) sizeRegardless(ctx context.Context, b *requirements) (*pipeSizes, error) {
	return s.sizeLinearly(context.WithoutCancel(ctx), b)
}

func (s *sweep) newGeneticSizer() *geneticSizer {
	options := s.sizingPart()
	options.Checkpoint, options.Progress = "", nil
	if options.Evaluations == 0 && options.Time == 0 {
		options.Evaluations = int64(evaluationsPerPipe * len(s.net.Links))
	}
	return &geneticSizer{designer: s.designer, options: options}
}

// publish scores the results and adds them to the outcome. Given a target of
// robustness and no front to draw, it keeps the cheapest that meets it at each pressure.
func (s *sweep) publish(ctx context.Context, results []*result) error {
	spec := s.problem.Spec
	samples := cmp.Or(spec.FreshSamples, spec.Uncertainty.Samples,
		evaluate.FreshSamples(s.problem, len(results), false))
	effort := evaluate.SampleEffort(s.problem) * float64(len(results))
	if ctx.Err() != nil {
		samples = min(samples, evaluate.FreshSamples(s.problem, 1, true))
	} else if s.options.Time > 0 {
		samples = min(samples, evaluate.AffordableSamples(effort, float64(s.options.Time.Microseconds())/10))
	}
	results, err := s.scoreAll(ctx, results, samples)
	if err != nil {
		return err
	}
	if spec.Constraints.Robustness > 0 && !s.problem.Optimises(problem.Robustness) {
		all := slices.Clone(results)
		results = slices.DeleteFunc(results, func(r *result) bool {
			return slices.ContainsFunc(all, func(other *result) bool {
				return other.level == r.level && other.outranks(r)
			})
		})
	}
	designs := make([]design.Design, len(results))
	for i, r := range results {
		if designs[i], err = s.record(r, fmt.Sprint(i+1)); err != nil {
			return err
		}
		s.outcome.Notes = append(s.outcome.Notes, s.describeShortfalls(r, designs[i].ID)...)
	}
	s.outcome.Designs, s.outcome.Tables = designs, s.tables(results)
	return nil
}
