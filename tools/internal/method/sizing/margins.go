package sizing

import (
	"math"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// margins is the goal of designs with a wanted reliability index. It holds each constraint so many of its own
// standard deviations inside its bounds, and steers that number by the estimated index of the designs that it passes.
type margins struct {
	*firstOrder
	task   *chanceTask
	wanted float64
	found  search.Archive // by cost and estimated index

	// offset is, by constraint, how much more than the common index it needs, or -Inf if no criterion bears on it.
	offset   []float64
	jitter   []float64 // by constraint, so that annealings share out the risk in different ways
	critical []int     // the constraints that decide the index

	bias       float64 // the sampled index less the estimated one
	systemGap  float64 // the estimated index of the design less that of its weakest constraint
	measuredAt int     // the annealer's jumps when the bounds were last set
}

func newMargins(t *chanceTask, wanted float64) *margins {
	a := t.w.annealer
	g := &margins{firstOrder: newFirstOrder(a, t.inputs), task: t, wanted: wanted, measuredAt: none, systemGap: -0.3}
	robustness, risk := math.Inf(-1), math.Inf(-1)
	byNode := slices.Repeat([]float64{math.Inf(-1)}, a.Nodes())
	for _, c := range t.criteria {
		switch offset := indexOf(c.Least) - t.required; c.Objective {
		case problem.Robustness:
			robustness = offset
		case problem.Risk:
			risk = offset
		default:
			byNode[c.Node] = offset
		}
	}
	noise := a.rng.Float64()
	for _, b := range a.bounds {
		offset := max(robustness, risk)
		if !b.isVelocity() {
			offset = max(robustness, byNode[b.node])
			if !math.IsInf(risk, -1) {
				// Risk is a sum, so the cheapest designs let some nodes fail far more often than others.
				offset = max(offset, risk-riskRelief*noise*a.rng.ExpFloat64())
			}
		}
		g.offset = append(g.offset, offset)
		g.jitter = append(g.jitter, mostJitter*noise*a.rng.NormFloat64())
	}
	return g
}

// calibrate sets the bounds, and takes the bias from the design at hand, whose sampled index is given.
func (g *margins) calibrate(sampled float64) {
	const trusted = 3.3 // beyond this index, too few samples fail
	g.setBounds()
	if estimate := g.estimateIndex(); sampled < trusted && math.Abs(sampled-g.wanted) < 1 {
		g.bias = max(-0.5, min(sampled-estimate, 0.5))
	}
}

func (g *margins) setBounds() {
	// A constraint that is so many standard deviations above the margin is not updated.
	const relevant = 3
	const mostAtFirst, mostLater = 1000, 100 // constraints whose deviations are found in each load case
	common := g.wanted - g.bias - g.systemGap
	if g.measuredAt == g.jumps {
		g.measureBelow(max(common, 0)+relevant, mostLater)
	} else {
		g.measureBelow(math.Inf(1), mostAtFirst)
	}
	g.measuredAt, g.critical = g.jumps, g.critical[:0]
	for i := range g.constraints {
		if g.deviation[i] == 0 || math.IsInf(g.offset[i], -1) {
			continue
		}
		if index, _ := g.index(i); index < max(common, 0)+2*relevant {
			g.critical = append(g.critical, i)
		}
		c, b := &g.constraints[i], &g.bounds[i]
		margin := (common + g.offset[i] + g.jitter[i]) * g.deviation[i]
		c.low = b.low + max(0, margin-g.shift[i])
		if g.capped[i] {
			c.high = b.high - max(0, margin+g.shift[i])
		}
	}
	g.setValues(g.confirmedValues)
	g.estimateIndex()
}

// weakest returns the least predicted index of a critical constraint,
// and whether all keep their bounds without margins.
func (g *margins) weakest() (least float64, within bool) {
	least, within = mostIndex, true
	for _, i := range g.critical {
		if index, _ := g.index(i); index-g.offset[i] < least {
			least = index - g.offset[i]
		}
		value := g.constraints[i].value
		within = within && value >= g.bounds[i].low && value <= g.bounds[i].high
	}
	g.other += 20 + 5*float64(len(g.critical))
	return least, within
}

// estimateIndex returns the first-order index of the solved design, and updates systemGap if that is near the aim.
func (g *margins) estimateIndex() float64 {
	const memory = 0.8
	estimate := g.task.index(g.estimate(), 0)
	weakest, _ := g.weakest()
	if math.Abs(estimate+g.bias-max(g.wanted, 0)) < 1 && estimate < g.task.ceiling {
		g.systemGap = memory*g.systemGap + (1-memory)*(estimate-weakest)
	}
	return estimate
}

func (g *margins) isPromising() bool {
	if g.measuredAt != g.jumps {
		return false
	}
	weakest, within := g.weakest()
	return within && g.admits(weakest+g.systemGap+g.bias+predictionSlack) && g.task.isNew(g.design)
}

func (g *margins) admits(index float64) bool {
	score := indexScore(g.cost*(1+costRounding), min(index, g.task.ceiling))
	return g.found.Admits(score) && g.task.isWorthSampling(g.cost, index)
}

func (g *margins) record() {
	if !g.isPromising() || g.violation() > 0 {
		return
	}
	if index := g.estimateIndex() + g.bias; g.admits(index) {
		g.found.Offer(g.design, indexScore(g.model.cost(g.design), min(index, g.task.ceiling)))
	}
}
