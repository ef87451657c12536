package forecast

import (
	"math"

	"pipewright/inp"
	"pipewright/solver"
)

// response says how the head loss along each pipe follows its size, with the rest of the network linearised.
//
// Let a pipe and those beside it have the conveyance q and lose the head h, and let the rest of the network have the
// conductance G between their ends. At the conveyance q' the loss is h·σⁿ, where q'·σ = q + x·(1 − σ²) and
// x = G·n/2·h^(1−1/n). That is the rank-one correction of Sherman and Morrison with the pipe's own law kept whole.
// It is exact where the pipe is the only way, and to first order anywhere. The relief of the change is 1 − σⁿ.
type response struct {
	*Model
	design []int
	loops  []loop // by pipe
}

type loop struct {
	loss   float32 // h, not negative
	beside float32 // the conveyance of the parallel pipes
	outer  float32 // x
}

// instant is a solved instant with the bounds that are watched at it. It does not change.
type instant struct {
	*response
	rows  []*row
	state *solver.State // nil without a period
}

// row is the linearisation of one bound.
type row struct {
	key   int
	slack float64
	// By pipe, the slack that a relief of one gains: at the instant itself, and through the tanks, which may be nil.
	direct, carried []float32
	// For a bound on velocity: the pipe, or -1 if it is not decided, and the velocity.
	own      int
	velocity float64
}

// flowRatio returns σ for an option of a pipe.
func (r *response) flowRatio(k, option int) float64 {
	const most = 30 // for a pipe that is the only way, and is taken away
	pipe, l := &r.pipes[k], &r.loops[k]
	before, after := pipe.Sizes[r.design[pipe.Variable]].Conveyance, pipe.Sizes[option].Conveyance
	if before == after {
		return 1
	}
	outer := float64(l.outer)
	b, c := after+float64(l.beside), before+float64(l.beside)+outer
	return min(2*c/(b+math.Sqrt(b*b+4*outer*c)+1e-30), most)
}

// relief returns the share of a pipe's head loss that an option removes.
func (r *response) relief(k, option int) float64 {
	ratio, e := r.flowRatio(k, option), 2-r.exponent
	// σⁿ is σ² times σ⁻ᵉ, for which Padé's first approximant will do.
	return 1 - ratio*ratio*(1+e+(1-e)*ratio)/(1-e+(1+e)*ratio)
}

// looped returns the share of a small change in a pipe that the rest of the network takes up.
func (r *response) looped(k int) float64 {
	pipe, l := &r.pipes[k], &r.loops[k]
	outer := 2 * float64(l.outer)
	return outer / (outer + float64(l.beside) + pipe.Sizes[r.design[pipe.Variable]].Conveyance + 1e-30)
}

// respond returns the response of the solved instant, whose design is x.
func (c *Case) respond(x []int) *response {
	r := &response{c.Model, x, make([]loop, len(c.pipes))}
	c.findLoops(r.loops)
	return r
}

// findLoops fills in the loops of the solved instant, and perTransfer.
func (c *Case) findLoops(loops []loop) {
	run, n := c.run, c.exponent
	run.EffectiveResistances(c.resistances)
	for k := range c.pipes {
		link, conveyance := c.pipes[k].Link, c.size(k).Conveyance
		from, to, resistance := c.From[link], c.To[link], c.resistances[link]
		drop := run.Head(from) - run.Head(to)
		loops[k], c.perTransfer[k] = loop{}, 0
		held := conveyance > 0 && run.Status(link) == inp.Closed || c.checkValve[link] && drop < 0
		if held || resistance == 0 || drop == 0 {
			continue
		}
		c.perTransfer[k], loops[k].loss = drop/resistance, float32(math.Abs(drop))
		if run.CutOff(from) || run.CutOff(to) {
			continue
		}
		own, beside := run.Conductance(link), 0.0
		for _, other := range c.beside[k] {
			beside += run.Conductance(other)
		}
		perConductance := conveyance / own // n·h^(1−1/n)
		if conveyance == 0 {
			perConductance = n * math.Pow(math.Abs(drop), 1-1/n)
		}
		loops[k].beside = float32(beside * perConductance)
		loops[k].outer = float32(max(1/resistance-own-beside, 0) * perConductance / 2)
	}
	c.work.Time += responseWork * float64(len(c.From))
}

// linearise returns the row of a key at the solved instant, after findLoops.
// It leaves the bound's derivatives by the levels of the tanks in c.influence.
func (c *Case) linearise(key int, slack float64) *row {
	b := &c.bounds[key/windows]
	r := &row{key: key, slack: slack, direct: make([]float32, len(c.pipes)), own: -1}
	influence := c.influenceOn(b)
	at := func(node int) float64 {
		if node < c.junctions {
			return influence[node]
		}
		return 0
	}
	for k := range c.pipes {
		link := c.pipes[k].Link
		r.direct[k] = float32((at(c.To[link]) - at(c.From[link])) * c.perTransfer[k])
	}
	switch {
	case b.kind == maxVelocity && c.pipeAt[b.element] >= 0:
		r.own, r.velocity = c.pipeAt[b.element], c.velocity(b.element)
		r.direct[r.own] = 0
	case b.kind == minHead && c.run.CutOff(b.element):
		c.reconnect(r, at)
	}
	return r
}

// reconnect makes the row of a junction without water favour only the absent pipes into its zone.
func (c *Case) reconnect(r *row, influence func(node int) float64) {
	inZone := influence(c.bounds[r.key/windows].element) / 2
	for k := range c.pipes {
		from, to := c.From[c.pipes[k].Link], c.To[c.pipes[k].Link]
		if c.run.CutOff(from) && !c.checkValve[c.pipes[k].Link] {
			from, to = to, from
		}
		r.direct[k] = 0
		if c.size(k).Diameter == 0 && !c.run.CutOff(from) && c.run.CutOff(to) && influence(to) > inZone {
			r.direct[k] = 2 * cutOffShortfall
		}
	}
}
