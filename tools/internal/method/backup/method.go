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
	maxDesigns            = 1000
	evaluationsPerProgram = 300  // of the genetic algorithm, in the time of one linear program
	evaluationsPerPipe    = 2000 // the default budget of each genetic search
)

// Uncorrelated is the method that raises each demand by ω deviations, and sizes both trees by one linear program.
func Uncorrelated(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return (&sweep{options: options}).run(ctx, p)
}

// Correlated is the method that keeps the pressures for all demands within an ellipsoid of radius ω, by a genetic algorithm.
func Correlated(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return (&sweep{options: options, correlated: true}).run(ctx, p)
}

// sweep makes a design for each pressure and each ω.
type sweep struct {
	chooser
	options    search.Options
	correlated bool

	problems []*problem.Problem // by level
	omegas   []float64
	outcome  problem.Outcome
}

func (s *sweep) run(ctx context.Context, p *problem.Problem) (problem.Outcome, error) {
	if p.Spec.Backup == nil {
		return s.outcome, errors.New("the backup methods need a [backup] table")
	}
	if err := s.prepare(p); err != nil {
		return s.outcome, err
	}
	choosing := s.options
	if s.correlated {
		choosing = s.options.Part("", 0, 0.5)
		if choosing.Evaluations > 0 {
			choosing.Evaluations = max(1, choosing.Evaluations/evaluationsPerProgram)
		}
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
	return s.outcome, s.publish(results)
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
	switch s.omegas = p.Spec.Backup.Omegas; {
	case len(s.omegas) == 0 && p.NeedsSamples():
		s.omegas = paperOmegas
	case len(s.omegas) == 0:
		s.omegas = []float64{0}
	case slices.Max(s.omegas) > 0 && len(p.Inputs.List) == 0:
		return p.Spec.Errorf("backup.omegas", "ω counts standard deviations, so it needs uncertain demands, such as --demand normal:0.1")
	}
	if designs := len(s.omegas) * len(s.levels); designs > maxDesigns {
		return p.Spec.Errorf("backup", "pressures times omegas come to %d designs, more than the limit of %d", designs, maxDesigns)
	}
	s.omega = s.omegas[0]
	return nil
}

// designLevel returns the designs at one pressure by rising ω, and why any are missing.
func (s *sweep) designLevel(ctx context.Context, level int) (results []*result, failure error) {
	size, load := sizer(s.sizeLinearly), s.raised
	if s.correlated {
		genetic := s.newBreeder()
		size, load = genetic.size, s.busiest
		defer func() { s.outcome.Evaluations += genetic.evaluations }()
	}
	trees := s.pairs.Trees(s.best[level].choice)
	// Downwards, since a design for a larger ellipsoid is a sound start for a smaller.
	for _, omega := range slices.Backward(s.omegas) {
		if ctx.Err() != nil && (results != nil || level > 0) {
			break
		}
		if ctx.Err() != nil { // an interrupted run still owes one design
			size = func(ctx context.Context, b *brief) (*layout, error) {
				return s.sizeLinearly(context.WithoutCancel(ctx), b)
			}
		}
		r := &result{level: level, omega: omega, trees: trees}
		var err error
		r.plan, err = s.build(ctx, size, s.newBrief(trees, s.levels[level], omega), s.problems[level].WithDemands(s.factors(load(omega))))
		switch {
		case err == nil:
			results = slices.Insert(results, 0, r)
		case errors.Is(err, split.ErrNoDesign):
			failure = fmt.Errorf("%s: %w", s.name(r), err)
			if len(s.omegas)*len(s.levels) > 1 {
				s.outcome.Notes = append(s.outcome.Notes, failure.Error())
			}
		case ctx.Err() == nil:
			return nil, err
		}
	}
	return results, failure
}

func (s *sweep) newBreeder() *breeder {
	options := s.options.Part("", 0, 0.5/float64(len(s.omegas)*len(s.levels))) // the choice of trees had the other half
	options.Checkpoint, options.Progress = "", nil
	if options.Evaluations == 0 && options.Time == 0 {
		options.Evaluations = int64(evaluationsPerPipe * len(s.net.Links))
	}
	return &breeder{designer: s.designer, options: options}
}

// publish scores the results and adds them to the outcome. Given a target of
// robustness and no front to draw, it keeps the cheapest that meets it at each pressure.
func (s *sweep) publish(results []*result) error {
	spec := s.problem.Spec
	samples := cmp.Or(spec.FreshSamples, spec.Uncertainty.Samples, evaluate.FreshSamples(s.problem, len(results), false))
	if err := s.scoreAll(results, samples); err != nil {
		return err
	}
	if spec.Constraints.Robustness > 0 && !s.problem.Optimises(problem.Robustness) {
		all := slices.Clone(results)
		results = slices.DeleteFunc(results, func(r *result) bool {
			return slices.ContainsFunc(all, func(other *result) bool { return other.level == r.level && other.outranks(r) })
		})
	}
	designs := make([]design.Design, len(results))
	for i, r := range results {
		var err error
		if designs[i], err = s.record(r, fmt.Sprint(i+1)); err != nil {
			return err
		}
		s.outcome.Notes = append(s.outcome.Notes, s.describeShortfalls(r, designs[i].ID)...)
	}
	s.outcome.Designs, s.outcome.Tables = designs, s.tables(results)
	return nil
}
