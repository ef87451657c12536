package scheduling

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// weighObjectives goes on from the best design for the first objective with weighted sums that favour each
// other one more and more. All their results become the outcome. Objectives that need samples are left out.
func (r *run) weighObjectives(share float64) error {
	p, front := r.problem, r.outcome.Vectors
	objectives, favours := p.Spec.Objectives, []float64{0.5, 2, 20}
	if len(objectives) == 1 || len(front) == 0 || slices.ContainsFunc(objectives, func(o problem.Objective) bool { return p.Measure(o).Sampled }) {
		return nil
	}
	anchor, err := evaluate.NewSingle(p).Judge(front[0])
	scale := func(k int) float64 { return cmp.Or(math.Abs(anchor.Minimand(objectives[k])), 1) }
	for k := 1; k < len(objectives); k++ {
		start := front[0]
		for i := 0; i < len(favours) && err == nil && r.ctx.Err() == nil; i++ {
			options := r.next(fmt.Sprint("weights", k, "-", i), share/float64(len(favours)*(len(objectives)-1)))
			options.weights = make([]float64, len(objectives))
			options.weights[0], options.weights[k] = 1, favours[i]*scale(0)/scale(k)
			_, err = r.operate(options, [][]int{start}, nil)
			start = r.outcome.Vectors[0]
			front = append(front, start)
		}
	}
	r.outcome.Vectors = front
	return err
}

// weigh returns the weighted sum of some objectives, or without weights the first.
func weigh(weights, objectives []float64) (sum float64) {
	if weights == nil {
		return objectives[0]
	}
	for k, weight := range weights {
		sum += weight * objectives[k]
	}
	return sum
}
