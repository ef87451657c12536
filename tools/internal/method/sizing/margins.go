package sizing

import (
	"math"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// margins is the quest for designs of a wanted safety. It holds each row so
// many of its own deviations inside its bounds, and steers that number by the
// estimated safety of the designs that the walk passes.
type margins struct {
	*spread
	climb  *climb
	wanted float64
	finds  search.Archive // by cost and estimated safety

	// handicap is, by row, how much safer than the level it is held, or -Inf if no standard bears on it.
	handicap []float64
	jitter   []float64 // by row, so that walks share out the risk in different ways
	near     []int     // the rows that decide the safety
	bias     float64   // what samples would add to an estimate
	lead     float64   // what an estimate adds to the safety of the weakest row
	surveyed int       // the walker's jumps at the last survey
}

func newMargins(c *climb, wanted float64) *margins {
	w := c.w.walker
	q := &margins{spread: newSpread(w, c.uncertainty), climb: c, wanted: wanted, surveyed: none, lead: -0.3}
	whole, risk, byNode := math.Inf(-1), math.Inf(-1), slices.Repeat([]float64{math.Inf(-1)}, w.nodes())
	for _, s := range c.gauged {
		switch handicap := safetyOf(s.least) - c.level; s.objective {
		case problem.Robustness:
			whole = handicap
		case problem.Risk:
			risk = handicap
		default:
			byNode[s.node] = handicap
		}
	}
	amount := mostJitter * w.rng.Float64()
	for _, b := range w.bounds {
		handicap := max(whole, risk)
		if !b.isSpeed() {
			handicap = max(whole, byNode[b.node])
			if !math.IsInf(risk, -1) {
				// Risk is a sum, so the cheapest designs let some nodes fail far more often than others.
				handicap = max(handicap, risk-riskRelief*amount/mostJitter*w.rng.ExpFloat64())
			}
		}
		q.handicap, q.jitter = append(q.handicap, handicap), append(q.jitter, amount*w.rng.NormFloat64())
	}
	return q
}

// calibrate sets the margins, and takes the bias from the design at hand, whose safety is known.
func (q *margins) calibrate(measured float64) {
	q.survey()
	const trusted = 3.3 // beyond this safety, few samples fail
	if estimate := q.assess(); measured < trusted && math.Abs(measured-q.wanted) < 1 {
		q.bias = max(-0.5, min(measured-estimate, 0.5))
	}
}

func (q *margins) survey() {
	const relevant, mostAtFirst, mostLater = 3, 1000, 100
	level := q.wanted - q.bias - q.lead
	if q.surveyed == q.jumps {
		q.gaugeBelow(max(level, 0)+relevant, mostLater)
	} else {
		q.gaugeBelow(math.Inf(1), mostAtFirst)
	}
	q.surveyed, q.near = q.jumps, q.near[:0]
	for row := range q.rows {
		if q.deviation[row] == 0 || math.IsInf(q.handicap[row], -1) {
			continue
		}
		if safety, _ := q.safety(row); safety < max(level, 0)+2*relevant {
			q.near = append(q.near, row)
		}
		r, b, margin := &q.rows[row], &q.bounds[row], (level+q.handicap[row]+q.jitter[row])*q.deviation[row]
		if r.low = b.low + max(0, margin-q.shift[row]); q.capped[row] {
			r.high = b.high - max(0, margin+q.shift[row])
		}
	}
	q.take(q.anchorValues)
	q.assess()
}

// weakest returns the least safety of a row, as forecast, and whether each keeps its bounds without margins.
func (q *margins) weakest() (least float64, within bool) {
	least, within = mostSafety, true
	for _, row := range q.near {
		safety, _ := q.safety(row)
		if safety -= q.handicap[row]; safety < least {
			least = safety
		}
		within = within && q.rows[row].value >= q.bounds[row].low && q.rows[row].value <= q.bounds[row].high
	}
	q.other += 20 + 5*float64(len(q.near))
	return least, within
}

// assess estimates the safety of the solved design, and learns the lead from it.
func (q *margins) assess() float64 {
	const memory = 0.8
	estimate := q.climb.safety(q.estimate(), 0)
	if weakest, _ := q.weakest(); math.Abs(estimate+q.bias-max(q.wanted, 0)) < 1 && estimate < q.climb.ceiling {
		q.lead = memory*q.lead + (1-memory)*(estimate-weakest)
	}
	return estimate
}

func (q *margins) promising() bool {
	if q.surveyed != q.jumps {
		return false
	}
	weakest, within := q.weakest()
	return within && q.admits(weakest+q.lead+q.bias+forecastSlack) && q.climb.isNew(q.design)
}

func (q *margins) admits(safety float64) bool {
	objectives := [2]float64{q.cost * (1 + 1e-12), -min(safety, q.climb.ceiling)}
	return q.finds.Admits(search.Score{Objectives: objectives[:]}) && q.climb.wants(q.cost, safety)
}

func (q *margins) record() {
	if !q.promising() || q.violation() > 0 {
		return
	}
	if safety := q.assess() + q.bias; q.admits(safety) {
		q.finds.Offer(q.design, rung(q.model.cost(q.design), min(safety, q.climb.ceiling)))
	}
}
