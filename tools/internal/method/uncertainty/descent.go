package uncertainty

import (
	"cmp"
	"context"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// mostPaired is the number of decisions up to which any two are changed together, and not only related ones.
const mostPaired = 64

// descend moves a design that meets the targets to cheaper neighbours that do too, within so many solves.
// One reliability index for all nodes is seldom the cheapest way to a joint probability.
func (c *calibration) descend(ctx context.Context, best evaluate.Tested, solves int64) (evaluate.Tested, error) {
	until := c.tester.Solves + solves
	for improved := best.Met; improved; {
		improved = false
		for _, x := range cheaperNeighbours(c.problem, best.Vector) {
			if ctx.Err() != nil || c.tester.Solves >= until {
				return best, nil
			}
			worthTesting, err := c.mayMeet(x)
			var neighbour evaluate.Tested
			if worthTesting {
				neighbour, err = c.tester.Test(x)
			}
			if err != nil {
				return best, err
			}
			if neighbour.Met && neighbour.Beats(&best) {
				best, improved = neighbour, true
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
				paired := len(x) <= mostPaired || slices.Contains(p.Variables[down].Related, up)
				if paired && up != down && x[up]+1 < p.Variables[up].Count {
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
