package forecast

import (
	"math"
	"slices"
)

// The error of a forecast is taken to be at most these shares of each effect in it.
const (
	leastDoubt   = 0.04 // of a pipe that is the only way; it rises to one in a dense mesh
	carriedDoubt = 0.5
)

// unwatchedSlack is how much more slack than the least the bounds that are not watched are taken to have.
const unwatchedSlack = 1

// weighDoubts estimates the error of each row's forecast.
func (o *Predictor) weighDoubts() {
	for i := range o.rows {
		o.rows[i].doubt, o.rows[i].carriedDoubt = 0, 0
	}
	for i := range o.terms {
		t := &o.terms[i]
		for _, v := range o.changesFrom(t.design) {
			for _, k := range t.pipesOf[v] {
				relief, looped := math.Abs(t.relief(k, o.X[v])), t.looped(k)
				for at, weights := range t.weights {
					switch r := &o.rows[t.first+at]; {
					case weights == nil:
					case t.rows == nil:
						r.carriedDoubt += carriedDoubt * relief * math.Abs(float64(weights[k]))
					case r.own == k:
						r.doubt += velocityWeight * r.velocity * relief * looped
					default:
						r.doubt += (leastDoubt + looped) * relief * math.Abs(float64(weights[k]))
					}
				}
			}
		}
	}
}

// inDoubt reports whether an error could turn a slack negative, or is more than a share of a shortfall.
func inDoubt(slack, doubt, share float64) bool {
	if slack >= 0 {
		return doubt > max(share, 1)*slack
	}
	return doubt > -share*slack
}

// Refresh solves again the instants whose forecast may be out by more than a share of a shortfall,
// and runs the periods in which what the tanks carry may be out by more than another share.
func (o *Predictor) Refresh(share, carriedShare float64) (ok bool) {
	if math.IsInf(share, 1) {
		return true
	}
	o.weighDoubts()
	first, solved := 0, false
	for i, p := range o.predictions {
		c, revised, rerun := o.Cases[i], p, false
		var stale []int
		for k, now := range p.instants {
			doubtful := false
			for range now.rows {
				r, slack := &o.rows[first], o.Slack[first]
				doubtful = doubtful || inDoubt(slack, r.doubt, share)
				rerun = rerun || inDoubt(slack, r.carriedDoubt, carriedShare)
				first++
			}
			if doubtful {
				stale = append(stale, k)
			}
		}
		if rerun || len(stale) > 0 && !c.IsPeriod() {
			revised = c.predict(o.design())
		} else if len(stale) > 0 {
			revised = c.reviseInstants(p, stale, o.design())
		}
		if revised == nil {
			return false
		}
		o.predictions[i], solved = revised, solved || revised != p
	}
	if solved {
		o.assemble()
	}
	return true
}

func (c *Case) reviseInstants(p *prediction, stale, x []int) *prediction {
	revised := *p
	revised.instants = slices.Clone(p.instants)
	for _, k := range stale {
		if revised.instants[k] = c.revise(p.instants[k], x); revised.instants[k] == nil {
			return nil
		}
	}
	return &revised
}

// Verify solves whatever could fail in the present design, the cheapest first, and stops at the first case that does.
// If no slack is negative afterwards, the design is very likely to hold in every case.
func (o *Predictor) Verify() (ok bool) {
	if !o.Refresh(0, math.Inf(1)) {
		return false
	}
	for i, c := range o.Cases {
		if Shortfall(o.Slack) > 0 {
			break
		}
		p := o.predictions[i]
		if changes := o.changesFrom(p.design); len(changes) > 0 && (c.IsPeriod() || o.exposes(p, changes)) {
			if o.predictions[i] = c.predict(o.design()); o.predictions[i] == nil {
				return false
			}
			o.assemble()
		}
	}
	return true
}

// exposes reports whether changes could break a bound that a steady case does not watch.
// No head falls by more than the sum of the rises of head loss.
func (o *Predictor) exposes(p *prediction, changes []int) bool {
	now, rise := p.instants[0], 0.0
	for _, v := range changes {
		for _, k := range now.pipesOf[v] {
			rise += float64(now.loops[k].loss) * max(-now.relief(k, o.X[v]), 0)
		}
	}
	return rise > p.least+unwatchedSlack
}

// Update solves again the cases that have come to watch more bounds than their forecasts have. A period waits for
// several.
func (o *Predictor) Update() (ok bool) {
	const patience = 4
	for i, c := range o.Cases {
		if missed := c.learnt - o.predictions[i].learnt; missed >= patience || missed > 0 && !c.IsPeriod() {
			if o.predictions[i] = c.predict(o.design()); o.predictions[i] == nil {
				return false
			}
			o.assemble()
		}
	}
	return true
}
