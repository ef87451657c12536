package reinforcement

import (
	"math"
	"reflect"
	"slices"

	"pipewright/tools/internal/search"
)

// mostPlantSteps bounds the greedy steps on the plant before the pipes are fitted to it.
const mostPlantSteps = 3

// varyPlant returns a design with other plant, if there is any to be had. It goes on changing
// variables until a decision differs, since the site of a tank that is not built makes no difference.
func (w *worker) varyPlant(x []int) []int {
	const mostDraws = 20
	before, x := w.problem.Decisions(x), slices.Clone(x)
	for draw := 0; draw < mostDraws && len(w.plant) > 0; draw++ {
		w.changeRelated(x, search.Pick(w.plant, w.rng))
		if w.rng.IntN(4) == 0 {
			w.changeRelated(x, search.Pick(w.plant, w.rng))
		}
		if w.work.Time += 20 * float64(len(x)); !reflect.DeepEqual(w.problem.Decisions(x), before) {
			break
		}
	}
	return x
}

// changeRelated gives another option to a variable of the plant, and perhaps to some related ones.
func (w *worker) changeRelated(x []int, first int) {
	x[first] = w.otherOption(first, x[first])
	share := search.Pick([]float64{0, 0, 0.5, 1}, w.rng)
	for _, v := range w.problem.Variables[first].Related {
		if w.pipes[v].cost == nil && w.held[v] == free && w.rng.Float64() < share {
			x[v] = w.otherOption(v, x[v])
		}
	}
}

// otherOption draws an option of a variable of the plant, most often a neighbour of the given one.
func (w *worker) otherOption(v, option int) int {
	variable := &w.problem.Variables[v]
	if variable.Count < 2 {
		return option
	}
	next := option + 2*w.rng.IntN(2) - 1
	if next >= 0 && next < variable.Count && !variable.Unordered && w.rng.IntN(3) > 0 {
		return next
	}
	return (option + 1 + w.rng.IntN(variable.Count-1)) % variable.Count
}

// addPromisingPlant makes some greedy steps on the plant of a design, for about so much work. Each judges some
// variations with the pipes as they are, and takes the one that removes most violation for its cost.
func (w *worker) addPromisingPlant(x []int, steps int, work float64) []int {
	const leastDraws = 4
	from := w.judge(x)
	for step := 0; step < steps && len(w.plant) > 0 && from.Violation >= brokenState; step++ {
		best, most, until := from, 0.0, w.work.Time+work/float64(steps)
		// Half of the time cost counts for little, since cheap plant may leave much to expensive pipes.
		exponent := search.Pick([]float64{0.3, 1}, w.rng)
		for draw := 0; (draw < leastDraws || w.work.Time < until) && !w.halted(); draw++ {
			next := w.judge(w.varyPlant(from.Vector))
			price := math.Pow(max(next.Objectives[0]-from.Objectives[0], 1e-9), exponent)
			if merit := (from.Violation - next.Violation) / price; merit > most {
				best, most = next, merit
			}
		}
		from = best
	}
	return from.Vector
}

// withNeededPlant returns a design as it is, unless it fails even with the largest pipes and other plant helps.
func (w *worker) withNeededPlant(design search.Candidate) []int {
	const evaluations = 16
	if len(w.plant) == 0 || design.Violation < brokenState {
		return design.Vector
	}
	promising := w.addPromisingPlant(w.withPipes(design.Vector, largestPipes), mostPlantSteps, evaluations*w.judgeWork)
	x := slices.Clone(design.Vector)
	for _, v := range w.plant {
		x[v] = promising[v]
	}
	return x
}
