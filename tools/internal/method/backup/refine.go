package backup

import (
	"context"
	"errors"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/sizing"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// refines reports whether the program's designs are searched further. The search knows nothing
// of the ellipsoid, nor of pressure ratings, so it is left out where either matters.
func (s *sweep) refines() bool {
	for link, offer := range s.offers {
		isTooWeak := func(size problem.Size) bool { return size.Rating > 0 && size.Rating < s.static[link] }
		if slices.ContainsFunc(offer, isTooWeak) {
			return false
		}
	}
	wanted := s.problem.Spec.Backup.Refine
	return !s.correlated && (wanted == nil || *wanted)
}

// refine searches on from a plan with the whole looped network in every outage. Each tree was sized to
// serve alone, while in an outage the rest of both helps. It keeps what it finds if that is feasible and better.
func (s *sweep) refine(ctx context.Context, p *plan, loaded *problem.Problem, options search.Options) error {
	const perVariable, mostEffort, linkEffort = 400, 15e6, 0.16 // the default budget, and microseconds
	loaded = loaded.Certain(nil)
	if options.Evaluations == 0 && options.Time == 0 {
		affordable := mostEffort / (linkEffort * float64(len(loaded.States)*len(s.net.Links)))
		options.Evaluations = 1 + int64(min(perVariable*float64(len(loaded.Variables)), affordable))/int64(s.designs())
	}
	start, err := loaded.Vector(widened(p.decisions))
	if err != nil {
		return err
	}
	options.Start = [][]int{start}
	result, err := sizing.Search(ctx, loaded, options)
	if errors.Is(err, sizing.ErrUnsuited) {
		result, err = search.Default(ctx, evaluate.ForSearch(loaded, evaluate.Sampling{}), options)
	}
	s.outcome.Count(evaluate.OutcomeOf(result))
	if err != nil || len(result.Best) == 0 {
		return err
	}
	report, err := evaluate.Confirm(loaded, loaded.Decisions(result.Best[0].Vector))
	if err == nil && report.Feasible() && (report.Costs.Total() < p.cost || len(p.shortfalls) > 0) {
		p.decisions, p.shortfalls, p.refined = report.Decisions, []evaluate.Violation{}, true
	}
	return err
}

// widened lays each pipe that is split in the wider of its sizes.
func widened(decisions []design.Decision) []design.Decision {
	whole := slices.Clone(decisions)
	for i := range whole {
		d := &whole[i]
		for _, segment := range d.Segments {
			if segment.Diameter > d.Diameter {
				d.Diameter, d.Roughness = segment.Diameter, segment.Roughness
			}
		}
		d.Action, d.Segments = design.Size, nil
	}
	return whole
}
