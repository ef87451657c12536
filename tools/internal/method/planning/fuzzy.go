package planning

import (
	"context"
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// margins are the shares of further demand that are carried by the first designs of a fuzzy front.
var margins = []float64{0.02, 0.04, 0.08, 0.16}

// fuzzyFront finds a front of cost against fuzzy robustness. That is too expensive to measure on the way to
// good designs. So searches for cost alone find a cheap design, and from it those for ever wider margins of demand.
func fuzzyFront(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	// The budget counts evaluations of the front, each of which takes as long as many of cost alone.
	ratio := evaluate.SearchEffort(p) / evaluate.Effort(p)
	s := sequence{options: options, known: problem.Outcome{Vectors: slices.Clone(options.Start)}}
	addCheapest := func(name string, share, margin float64) error {
		part := s.next(name, share)
		if margin > 0 {
			part = part.Auxiliary()
		}
		part.Evaluations = int64(ratio * float64(part.Evaluations))
		part.Start, part.Repair = s.known.Vectors, true
		found, err := byStages(ctx, search.Default, p.ForCost().WithDemandMargin(margin), part)
		found.Evaluations = int64(float64(found.Evaluations) / ratio)
		s.add(found)
		return err
	}
	half := 0.5 // of what remains once there is a cheap design
	if len(options.Start) == 0 {
		if err := addCheapest("cost", 0.5, 0); err != nil {
			return s.known, err
		}
		half = 0.25
	}
	for i := 0; i < len(margins) && ctx.Err() == nil; i++ {
		if err := addCheapest(fmt.Sprint("margin", i+1), half/float64(len(margins)), margins[i]); err != nil {
			return s.known, err
		}
	}
	if ctx.Err() != nil {
		return s.known, nil
	}
	last := s.next("", half)
	last.Start = s.known.Vectors
	front, err := byStages(ctx, method, p, last)
	return front.Following(s.known), err
}
