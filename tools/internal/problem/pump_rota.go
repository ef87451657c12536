package problem

import "slices"

// Rota says which of some like pumps run, given how many do in each step of the day, so that each keeps
// its limits and the day can be repeated. It backtracks over the pump that takes each start and stop,
// and never stops one pump only to start another. It serves one thread.
type Rota struct {
	limited                    bool
	maxStarts, minRun, minRest int // the last two in steps

	switches []pumpSwitch
	pumps    []pumpLog
	steps    int // of the day, or zero if only its beginning is known
	tries    int
}

// pumpSwitch is a start or a stop, so many steps after the first.
type pumpSwitch struct {
	at, pump int
	starts   bool
}

// pumpLog is what a pump has done so far. The steps of its first and last switch are zero before it has had one.
type pumpLog struct {
	on, beganOn         bool
	starts, first, last int
}

// NewRota returns that of so many pumps, for steps of some seconds.
func NewRota(pumps int, step int64, limits Cycling) *Rota {
	steps := func(seconds int64) int { return int((seconds + step - 1) / step) }
	return &Rota{
		limited: limits.IsLimited(), pumps: make([]pumpLog, pumps),
		maxStarts: limits.MaxStarts, minRun: steps(limits.MinRun), minRest: steps(limits.MinRest),
	}
}

// Starts returns how many starts some steps take in all, if the first of them follows the last.
func Starts(running []int) (starts int) {
	before := running[len(running)-1]
	for _, now := range running {
		starts, before = starts+max(0, now-before), now
	}
	return starts
}

// Fits reports whether a whole day can be shared out.
func (r *Rota) Fits(running []int) bool { return !r.limited || r.search(running, true) }

// FitsSoFar is Fits for the first steps of a day. It is true of any that begin a day which fits.
func (r *Rota) FitsSoFar(running []int) bool { return !r.limited || r.search(running, false) }

// Share returns, by pump and step, one where it runs and else zero. If the day does not fit, the first pumps run.
func (r *Rota) Share(running []int) [][]float64 {
	fits, origin := r.limited && r.search(running, true), quietest(running)
	shares := make([][]float64, len(r.pumps))
	for pump := range shares {
		shares[pump] = make([]float64, len(running))
		on, switches := pump < running[origin], r.switches
		for at := range running {
			slot := (origin + at) % len(running)
			for ; fits && len(switches) > 0 && switches[0].at == at; switches = switches[1:] {
				on = on != (switches[0].pump == pump)
			}
			if fits && on || !fits && pump < running[slot] {
				shares[pump][slot] = 1
			}
		}
	}
	return shares
}

// quietest returns the step from which a day is shared out:
// the fewer pumps run, the fewer must be the same a day later.
func quietest(running []int) int { return slices.Index(running, slices.Min(running)) }

func (r *Rota) search(running []int, wholeDay bool) bool {
	const mostTries = 20_000 // far more than a station of six pumps needs
	if int64(Starts(running)) > int64(len(r.pumps))*int64(r.maxStarts) {
		return false
	}
	origin, last := 0, len(running)-1
	r.steps, r.tries = 0, mostTries
	if wholeDay {
		origin, last, r.steps = quietest(running), len(running), len(running)
	}
	count := running[origin]
	for i := range r.pumps {
		r.pumps[i] = pumpLog{on: i < count, beganOn: i < count}
	}
	r.switches = r.switches[:0]
	for at := 1; at <= last; at++ {
		wanted := running[(origin+at)%len(running)]
		for ; count < wanted; count++ {
			r.switches = append(r.switches, pumpSwitch{at: at, starts: true})
		}
		for ; count > wanted; count-- {
			r.switches = append(r.switches, pumpSwitch{at: at})
		}
	}
	return r.assign(r.switches)
}

// assign finds a pump for each switch. It tries the first pumps first for a start, and last for a stop.
func (r *Rota) assign(switches []pumpSwitch) bool {
	if len(switches) == 0 {
		return r.steps == 0 || !slices.ContainsFunc(r.pumps, r.failsOvernight)
	}
	s := &switches[0]
	tried := pumpLog{starts: -1} // a pump with the same log would fail as well
	for k := 0; k < len(r.pumps) && r.tries > 0; k++ {
		s.pump = k
		if !s.starts {
			s.pump = len(r.pumps) - 1 - k
		}
		before := r.pumps[s.pump]
		if !r.maySwitch(&before, s) || before == tried {
			continue
		}
		after := &r.pumps[s.pump]
		after.on, after.last = s.starts, s.at
		if before.first == 0 {
			after.first = s.at
		}
		if s.starts {
			after.starts++
		}
		r.tries--
		if r.assign(switches[1:]) {
			return true
		}
		*after, tried = before, before
	}
	return false
}

func (r *Rota) maySwitch(p *pumpLog, s *pumpSwitch) bool {
	needsStart := s.starts || p.beganOn // it must be running again by the end of the day
	return p.on != s.starts && (p.last == 0 || s.at-p.last >= r.shortest(p.on)) &&
		(!needsStart || p.starts < r.maxStarts)
}

// failsOvernight reports whether a pump cannot go from the end of its day to the beginning.
func (r *Rota) failsOvernight(p pumpLog) bool {
	return p.on != p.beganOn || p.last > 0 && r.steps-p.last+p.first < r.shortest(p.on)
}

func (r *Rota) shortest(on bool) int {
	if on {
		return r.minRun
	}
	return r.minRest
}
