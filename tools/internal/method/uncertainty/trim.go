package uncertainty

import (
	"cmp"
	"context"
	"slices"

	"pipewright/tools/internal/problem"
)

// mostPaired is the number of decisions up to which any two are changed together, and not only related ones.
const mostPaired = 64

// trim moves a design that meets the targets to cheaper neighbours that do too. One level of safety for all
// nodes is seldom the cheapest way to a joint probability. Promising picks the neighbours that are worth
// sampling. Trimming ends once the checker has used the given number of solves.
func (c *checker) trim(ctx context.Context, best verdict, solves int64, promising func(x []int) (bool, error)) (verdict, error) {
	for improved := best.met; improved; {
		improved = false
		for _, x := range cheaperNeighbours(c.problem, best.x) {
			if ctx.Err() != nil || c.evaluator.Solves >= solves {
				return best, nil
			}
			worthwhile, err := promising(x)
			var v verdict
			if worthwhile {
				v, err = c.check(ctx, x)
			}
			if err != nil {
				return best, err
			}
			if improved = v.met && v.beats(best); improved {
				best = v
				break
			}
		}
	}
	return best, nil
}

// cheaperNeighbours returns, cheapest first, the designs that lower one decision by a step or
// to its least, perhaps raise another by a step, and cost less.
func cheaperNeighbours(p *problem.Problem, x []int) [][]int {
	type priced struct {
		x    []int
		cost float64
	}
	var found []priced
	ceiling := p.Cost(x)
	offer := func(y []int) {
		if cost := p.Cost(y); cost < ceiling {
			found = append(found, priced{y, cost})
		}
	}
	for down := range x {
		for _, value := range slices.Compact([]int{x[down] - 1, min(x[down]-1, 0)}) {
			if value < 0 {
				continue
			}
			lowered := with(x, down, value)
			offer(lowered)
			for up := range x {
				if up != down && x[up]+1 < p.Variables[up].Count && (len(x) <= mostPaired || slices.Contains(p.Variables[down].Related, up)) {
					offer(with(lowered, up, x[up]+1))
				}
			}
		}
	}
	slices.SortStableFunc(found, func(a, b priced) int { return cmp.Compare(a.cost, b.cost) })
	neighbours := make([][]int, len(found))
	for i := range found {
		neighbours[i] = found[i].x
	}
	return neighbours
}

func with(x []int, variable, value int) []int {
	y := slices.Clone(x)
	y[variable] = value
	return y
}
