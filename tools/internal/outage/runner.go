package outage

import (
	"context"

	"pipewright/solver/batch"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/limits"
)

const lanes = batch.Lanes

// harm is what one outage does.
type harm struct {
	*Case
	solved bool

	unserved [2]float64 // by cause: a flow, or over a repair time a flow times seconds
	affected [2][]int   // by cause, nodes
	first    int64      // the time at which any was
}

// The causes for which a customer goes unserved.
const (
	cutOff = iota
	short
)

// runner tries outages on one thread, one in each lane. A lane that is done takes the next.
type runner struct {
	*Study
	runs  *incident.Runs
	judge *limits.Judge
	// isScreen marks runs that are demand-driven. They are given up at the first want of pressure.
	isScreen bool

	harms   [lanes]*harm
	waiting []*harm
	deficit [lanes][2]float64 // of the last step, by cause
	listed  [2][]uint64       // by cause and node, the lanes whose harm lists it
}

func (s *Study) newRunner(start *incident.Start, isScreen bool) *runner {
	nodes := len(s.Network.Nodes)
	return &runner{
		Study: s, runs: start.NewRuns(), judge: limits.NewJudge(s.Network, s.limits, lanes), isScreen: isScreen,
		listed: [2][]uint64{make([]uint64, nodes), make([]uint64, nodes)},
	}
}

// run fills in the harms of some cases, and marks those that it has solved.
func (r *runner) run(ctx context.Context, harms []*harm) error {
	r.waiting = harms
	for lane := range lanes {
		r.takeNext(lane)
	}
	for runs := r.runs; runs.Running() != 0 && ctx.Err() == nil; {
		runs.Next()
		abandoned := r.see()
		done := runs.Step.Lanes
		if r.RepairTime > 0 {
			runs.End(abandoned)
			done = abandoned | r.advance(done&^abandoned)
		}
		for lane := range limits.Each(done) {
			if h := r.harms[lane]; r.RepairTime == 0 {
				h.unserved = r.deficit[lane]
			}
			r.harms[lane].solved = abandoned>>lane&1 == 0
			r.takeNext(lane)
		}
	}
	return ctx.Err()
}

// takeNext gives a lane the next outage that waits, or ends its run.
func (r *runner) takeNext(lane int) {
	if done := r.harms[lane]; done != nil {
		for cause, nodes := range done.affected {
			for _, node := range nodes {
				r.listed[cause][node] &^= 1 << lane
			}
		}
	}
	r.harms[lane] = nil
	if len(r.waiting) == 0 {
		r.runs.End(1 << lane)
		return
	}
	h := r.waiting[0]
	*h = harm{Case: h.Case}
	r.harms[lane], r.waiting = h, r.waiting[1:]
	r.runs.Begin(lane)
	run := r.runs.Lane(lane)
	for _, link := range h.Closed {
		run.SetInService(link, false)
	}
	run.BreakAt(r.Time + r.RepairTime)
}

// see takes the deficits of the last step from the customers that fail, and returns the lanes that cannot go on.
func (r *runner) see() (abandoned uint64) {
	step := &r.runs.Step
	verdict := r.judge.Check(step)
	abandoned = verdict.Unconverged
	if r.isScreen {
		abandoned |= r.runs.General & step.CutOff // a well may be shared out otherwise
	}
	for lane := range limits.Each(step.Lanes) {
		r.deficit[lane] = [2]float64{}
	}
	for k := 0; k < len(verdict.Nodes) && verdict.Failed&^abandoned != 0; k++ {
		failing := verdict.Nodes[k] &^ abandoned
		if failing == 0 {
			continue
		}
		node := r.limits.Nodes[k]
		dry := r.runs.CutOff(node)
		if r.isScreen {
			abandoned |= failing &^ dry
		}
		for lane := range limits.Each(failing &^ abandoned) {
			r.note(lane, node, short-int(dry>>lane&1))
		}
	}
	return abandoned
}

// note adds a failing customer to a lane's deficit and harm. One that asks for nothing just now suffers nothing.
func (r *runner) note(lane, node, cause int) {
	_, deficit := r.runs.Lane(lane).Delivered(node)
	r.deficit[lane][cause] += deficit
	suffers := deficit > 0 || r.Network.Nodes[node].Emitter > 0
	if !suffers || r.listed[cause][node]>>lane&1 != 0 || r.failsIntact[cause][node] {
		return
	}
	h := r.harms[lane]
	if len(h.affected[cutOff])+len(h.affected[short]) == 0 {
		h.first = r.runs.Step.Time[lane]
	}
	h.affected[cause] = append(h.affected[cause], node)
	r.listed[cause][node] |= 1 << lane
}

// advance moves some lanes on, sums their deficits over the step, and returns those whose repair is done.
func (r *runner) advance(solved uint64) (repaired uint64) {
	moved := r.runs.Advance()
	for lane := range limits.Each(solved) {
		end := r.Time + r.RepairTime
		until := min(r.runs.Lane(lane).Time(), end)
		if until == end || moved>>lane&1 == 0 {
			until, repaired = end, repaired|1<<lane
		}
		for cause, deficit := range r.deficit[lane] {
			r.harms[lane].unserved[cause] += deficit * float64(until-r.runs.Step.Time[lane])
		}
	}
	return repaired
}
