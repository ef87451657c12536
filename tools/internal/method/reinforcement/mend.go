package reinforcement

import (
	"math"
	"slices"

	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/search"
)

// mend reinforces a design until it holds in its cases, and prunes it. Where the greedy steps stick, it waives
// the bounds that are out of reach and starts again. If there are none it persists: from where it stuck, and then from
// the designs that showed the bounds to be in reach, since a valve that holds a head hides what pipes could do for it.
// If that fails too, it waives the bounds that stuck. It reports whether all the others hold.
func (w *worker) mend(x []int, how perturbation) bool {
	started := w.start(x)
	if !started { // the pipes may be too small for any solution
		x = w.withPipes(x, largestPipes)
		started = w.start(x)
	}
	for ; started; started = w.start(x) {
		if w.perturbation = how; w.settle(math.Inf(1), 0) {
			return true
		}
		stuck := slices.Clone(w.X)
		if w.halted() {
			break
		}
		waived, examples := w.waiveOutOfReach(stuck)
		if waived {
			continue
		}
		for _, from := range slices.Concat([][]int{stuck}, examples) {
			if !w.halted() && w.start(from) && w.persist(how) {
				return true
			}
		}
		if w.halted() || !w.start(stuck) || !w.waive(func(_ int, c *forecast.Case) []int { return c.Failing(stuck) }) {
			break
		}
	}
	return false
}

// persist settles the design at hand at any cost.
func (w *worker) persist(how perturbation) bool {
	w.perturbation, w.persistent = how, true
	return w.settle(math.Inf(1), 0)
}

// waiveOutOfReach waives the bounds that x breaks and no pipes are found to mend, and reports whether
// there are any. The examples are a few designs that each keep some of the other bounds that x breaks.
func (w *worker) waiveOutOfReach(x []int) (waived bool, examples [][]int) {
	const mostExamples = 3
	smallest, largest := w.withPipes(x, smallestPipes), w.withPipes(x, largestPipes)
	waived = w.waive(func(at int, c *forecast.Case) []int {
		bounds, example := c.OutOfReach(x, smallest, largest)
		w.loads[at].OutOfReach = slices.Concat(w.loads[at].OutOfReach, bounds)
		known := slices.ContainsFunc(examples, func(other []int) bool { return slices.Equal(other, example) })
		if example != nil && !known && len(examples) < mostExamples {
			examples = append(examples, example)
		}
		return bounds
	})
	if examples == nil { // as when x has no solution
		examples = [][]int{largest}
	}
	return waived, examples
}

// waive ignores some bounds of each case from now on, and reports whether there are any.
func (w *worker) waive(bounds func(at int, c *forecast.Case) []int) (waived bool) {
	for at, c := range w.Cases {
		more := bounds(at, c)
		c.Waived, waived = append(c.Waived, more...), waived || len(more) > 0
	}
	w.verified, w.refuted = map[uint64]bool{}, nil
	return waived
}

// reinstate ends the waivers. Those of bounds that are out of reach stay, unless other plant may mend them.
func (w *worker) reinstate() {
	w.remember()
	for i := range w.loads {
		l := &w.loads[i]
		if len(w.plant) > 0 {
			l.OutOfReach = nil
		}
		l.Waived = slices.Clone(l.OutOfReach)
	}
}

// waivedIn returns how many bounds the load at a position ignores.
func (w *worker) waivedIn(at int) int {
	if at < len(w.Cases) {
		return len(w.Cases[at].Waived)
	}
	return len(w.loads[at].Waived)
}

// waivers counts the bounds that the loads at the forecast inputs ignore.
func (w *worker) waivers() (count int) {
	for at, l := range w.loads {
		if l.Sample == 0 {
			count += w.waivedIn(at)
		}
	}
	return count
}

func (w *worker) waives() bool { return w.waivers() > 0 }

// isExcused reports whether the design last judged fails, but only in loads that have bounds which no pipe can mend.
func (w *worker) isExcused() (excused bool) {
	for state, violation := range w.violations {
		if violation > 0 {
			if at := w.loadOf(state); at < 0 || w.waivedIn(at) == 0 {
				return false
			}
			excused = true
		}
	}
	return excused
}

// judgeExcusing is judge for a design that holds in its cases. One that fails only in waived bounds gets a
// violation for their number alone, so that such designs compare by cost and none is built up to no purpose.
func (w *worker) judgeExcusing(x []int) search.Candidate {
	found := w.judge(x)
	if w.isExcused() {
		found.Violation = w.waivedViolation()
	}
	return found
}

// waivedViolation returns the violation of a design that holds in its cases. It is less than that of any other
// that fails.
func (w *worker) waivedViolation() float64 {
	if count := float64(w.waivers()); count > 0 {
		return waivedState + (brokenState-waivedState)*count/(1+count)
	}
	return 0
}
