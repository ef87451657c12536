package evaluate

import (
	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

const day = 86400 // seconds

// pumpCycling holds pumps to their most starts and their shortest runs and rests. It reads their
// statuses, so a pump that a control, a full tank or too high a head stops has stopped.
type pumpCycling struct {
	duration int64
	pumps    []cycledPump
}

type cycledPump struct {
	problem.Cycling
	link     int
	beganOn  bool
	switches []int64 // the times at which it started or stopped
}

func newPumpCycling(p *problem.Problem, loaded *problem.LoadCase, state *problem.State) monitor {
	cyclings := p.Cyclings()
	if len(cyclings) == 0 || !state.LimitsCycling() {
		return nil
	}
	m := &pumpCycling{duration: state.Duration}
	for link := range loaded.Network.Links {
		if cycling, limited := cyclings[loaded.Network.Links[link].ID]; limited {
			m.pumps = append(m.pumps, cycledPump{Cycling: cycling, link: link})
		}
	}
	return m
}

func (m *pumpCycling) start() {
	for i := range m.pumps {
		m.pumps[i].switches = m.pumps[i].switches[:0]
	}
}

func (m *pumpCycling) see(step *laneStep, _ *run) {
	time := step.time()
	for i := 0; i < len(m.pumps) && time < m.duration; i++ { // the last step has no length
		p := &m.pumps[i]
		if on := step.Status(p.link) != inp.Closed; time == 0 {
			p.beganOn = on
		} else if on != p.isOnAfter(len(p.switches)) {
			p.switches = append(p.switches, time)
		}
	}
}

// isOnAfter reports whether the pump runs after so many switches.
func (p *cycledPump) isOnAfter(switches int) bool { return p.beganOn == (switches%2 == 0) }

func (m *pumpCycling) finish(r *run) {
	for i := range m.pumps {
		m.pumps[i].checkStarts(r)
		m.pumps[i].checkLengths(r, m.duration == day)
	}
}

// checkStarts counts them in each day from time zero. The end of the first day is taken to lead to its beginning.
func (p *cycledPump) checkStarts(r *run) {
	for k := 0; k < len(p.switches); {
		starts, today := 0, p.switches[k]/day
		for ; k < len(p.switches) && p.switches[k]/day == today; k++ {
			if p.isOnAfter(k + 1) {
				starts++
			}
		}
		if today == 0 && p.beganOn && !p.isOnAfter(k) {
			starts++
		}
		if starts > p.MaxStarts {
			r.fail(float64(starts-p.MaxStarts), limits.Violation{
				Kind:    MaxStarts,
				Element: p.link,
				Time:    today * day,
				Value:   float64(starts),
				Bound:   float64(p.MaxStarts),
			})
		}
	}
}

// checkLengths leaves out a run or rest that an end of the period cuts off, unless the period repeats.
func (p *cycledPump) checkLengths(r *run, repeats bool) {
	check := func(on bool, from, until int64) {
		kind, least := MinRest, p.MinRest
		if on {
			kind, least = MinRun, p.MinRun
		}
		if until-from < least {
			hours, bound := float64(until-from)/3600, float64(least)/3600
			r.fail(1-hours/bound, limits.Violation{Kind: kind, Element: p.link, Time: from, Value: hours, Bound: bound})
		}
	}
	count := len(p.switches)
	for k := 1; k < count; k++ {
		check(p.isOnAfter(k), p.switches[k-1], p.switches[k])
	}
	switch {
	case !repeats || count == 0:
	case count%2 == 0:
		check(p.beganOn, p.switches[count-1], day+p.switches[0])
	default:
		check(p.beganOn, 0, p.switches[0])
		check(!p.beganOn, p.switches[count-1], day)
	}
}
