package scheduling

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/problem"
)

// neighbourhood proposes changes to a vector. It serves one thread.
type neighbourhood struct {
	variables []problem.Variable
	triggers  []*problem.Trigger
	tables    []problem.Timetable
	rotas     []*problem.Rota // by timetable
	// By variable: its timetable or its trigger, or else nil, and the steepness of its pipe.
	tableOf   []*problem.Timetable
	triggerOf []*problem.Trigger
	steepness []float64

	free, pipes []int // the variables that may change, and the pipes among them
	inUse       []int // those that bear on the vector at hand, without the pipes that it leaves alone
	running     []int
}

func newNeighbourhood(p *problem.Problem, x, free []int, steepness []float64) *neighbourhood {
	n := &neighbourhood{variables: p.Variables, triggers: p.Triggers(), tables: p.Timetables(x, 0), steepness: steepness}
	n.tableOf, n.triggerOf = make([]*problem.Timetable, len(x)), make([]*problem.Trigger, len(x))
	for k, table := range n.tables {
		n.rotas = append(n.rotas, problem.NewRota(len(table.Links), table.Step, table.Cycling))
		for _, v := range table.Variables {
			n.tableOf[v] = &n.tables[k]
		}
	}
	for _, t := range n.triggers {
		for _, v := range slices.Concat(t.Low[0], t.High[0], t.Initial) {
			n.triggerOf[v] = t
		}
	}
	n.free = slices.DeleteFunc(slices.Clone(free), func(v int) bool { return p.Variables[v].Count == 1 })
	n.pipes = slices.DeleteFunc(slices.Clone(n.free), func(v int) bool { return !p.Variables[v].IsPipe() })
	n.focus(x)
	return n
}

// focus turns to another vector.
func (n *neighbourhood) focus(x []int) {
	n.inUse = n.inUse[:0]
	for _, v := range n.free {
		if t := n.triggerOf[v]; (t == nil || t.IsInstalled(x)) && (!n.variables[v].IsPipe() || x[v] > 0) {
			n.inUse = append(n.inUse, v)
		}
		for more := 3; more < n.variables[v].Count && n.variables[v].Unordered; more *= 2 {
			n.inUse = append(n.inUse, v) // no option of it leads to the next, so it takes more tries
		}
	}
	if len(n.inUse) == 0 {
		n.inUse = append(n.inUse, n.free...)
	}
}

// change edits a vector in one place or a few.
func (n *neighbourhood) change(x []int, random *rand.Rand) {
	v, up := n.inUse[random.IntN(len(n.inUse))], random.IntN(2) == 0
	switch table := n.tableOf[v]; {
	case len(n.pipes) > 0 && random.IntN(8) == 0:
		n.layPipes(x, random)
	case table != nil && len(table.Variables) > 1:
		n.changeTimetables(x, table, up, random)
	case n.triggerOf[v] != nil && random.IntN(12) == 0:
		n.resetTriggers(x, n.triggerOf[v].Tank, random)
	case n.triggerOf[v] != nil && random.IntN(3) > 0:
		n.shiftTriggers(x, n.triggerOf[v], up, random)
	default:
		n.stepWithRelated(x, v, up, random)
		// Storage, or another pump, may pay only with other levels.
		if n.variables[v].Role == problem.Building && len(n.triggers) > 0 && random.IntN(3) == 0 {
			n.resetTriggers(x, n.triggers[random.IntN(len(n.triggers))].Tank, random)
		}
	}
}

// changeTimetables makes edits that go up and down in turn, since a tank that gets less water at one time mostly needs more at another.
func (n *neighbourhood) changeTimetables(x []int, table *problem.Timetable, up bool, random *rand.Rand) {
	for range [...]int{1, 1, 2, 2, 2, 2, 3, 4}[random.IntN(8)] {
		n.editTimetable(x, table.Variables, up, random)
		if other := n.tableOf[n.inUse[random.IntN(len(n.inUse))]]; other != nil && random.IntN(3) == 0 {
			table = other
		}
		up = !up
	}
}

// resetTriggers gives the links of a tank new levels that follow the tariff.
func (n *neighbourhood) resetTriggers(x []int, tank string, random *rand.Rand) {
	own := slices.DeleteFunc(slices.Clone(n.triggers), func(t *problem.Trigger) bool { return t.Tank != tank })
	followTariff(x, own, 0.9*random.Float64(), 0.04+0.2*random.Float64())
}

// shiftTriggers raises or lowers both levels of a link in one tariff period, or in all, and often those of the tank's other links too.
func (n *neighbourhood) shiftTriggers(x []int, own *problem.Trigger, up bool, random *rand.Rand) {
	share := math.Pow(0.01, random.Float64()) / 2 // of the range
	period, everyPeriod, everyLink := random.IntN(len(own.Prices)), random.IntN(6) == 0, random.IntN(2) == 0
	for _, t := range n.triggers {
		size := 1 + int(share*float64(len(t.Levels)))
		if !up {
			size = -size
		}
		for k := 0; k < len(t.Prices) && (t == own || everyLink && t.Tank == own.Tank); k++ {
			if low, high := t.Low[0][k], t.High[0][k]; k == period || everyPeriod {
				x[low] = min(max(x[low]+size, 0), n.variables[low].Count-1)
				x[high] = min(max(x[high]+size, x[low]+1), n.variables[high].Count-1)
			}
		}
	}
}

// stepWithRelated steps a variable, and sometimes a few that are related to it. A work may also be dropped.
func (n *neighbourhood) stepWithRelated(x []int, v int, up bool, random *rand.Rand) {
	drops := !up && !n.variables[v].IsOperation() && random.IntN(2) == 0
	for {
		if n.step(x, v, up, random); drops {
			x[v] = 0
		}
		related := n.variables[v].Related
		if len(related) == 0 || random.IntN(3) > 0 {
			return
		}
		if v = related[random.IntN(len(related))]; random.IntN(3) == 0 {
			up, drops = !up, false
		}
	}
}

// editTimetable mostly moves the time of a switch by one step, and else raises or lowers a few steps.
func (n *neighbourhood) editTimetable(x, series []int, up bool, random *rand.Rand) {
	steps := len(series)
	if random.IntN(4) > 0 {
		for range 2 * steps {
			slot := random.IntN(steps)
			own, beside := series[slot], x[series[(slot+steps-1+2*random.IntN(2))%steps]]
			if beside == x[own] || beside > x[own] != up {
				continue
			}
			if n.step(x, own, up, random); random.IntN(2) == 0 {
				x[own] = beside
			}
			return
		}
	}
	first, length := random.IntN(steps), 1+int(random.ExpFloat64()*float64(steps)/24)
	for slot := first; slot < first+min(length, steps); slot++ {
		n.step(x, series[slot%steps], up, random)
	}
}

// step moves a variable up or down, by any share of its range with a small one the likeliest.
func (n *neighbourhood) step(x []int, v int, up bool, random *rand.Rand) {
	count := n.variables[v].Count
	if n.variables[v].Unordered {
		x[v] = random.IntN(count)
		return
	}
	size := int(math.Pow(float64(count+1)/2, random.Float64()))
	if !up {
		size = -size
	}
	x[v] = min(max(x[v]+size, 0), count-1)
}

// keepsCycling reports whether the pumps can keep their limits in each timetable that differs from an earlier vector's,
// or else come no further from it than they were.
func (n *neighbourhood) keepsCycling(x, before []int) bool {
	for k := range n.tables {
		table := &n.tables[k]
		if !table.Cycling.IsLimited() || firstDifference(x, before, table.Variables) < 0 {
			continue
		}
		if excess := n.excessStarts(k, x); excess > 0 && excess > n.excessStarts(k, before) {
			return false
		}
	}
	return true
}

// excessStarts is zero if a timetable can be shared out among its pumps, and else grows with its starts.
func (n *neighbourhood) excessStarts(k int, x []int) int {
	if n.running = runningIn(n.running[:0], &n.tables[k], x); n.rotas[k].Fits(n.running) {
		return 0
	}
	return problem.Starts(n.running)
}

// cyclingViolation sums that over the timetables.
func (n *neighbourhood) cyclingViolation(x []int) (violation float64) {
	for k := range n.tables {
		if n.tables[k].Cycling.IsLimited() {
			violation += float64(n.excessStarts(k, x))
		}
	}
	return violation
}

// firstDifference returns the first of some variables in which two vectors differ, or -1.
func firstDifference(a, b, variables []int) int {
	for _, v := range variables {
		if a[v] != b[v] {
			return v
		}
	}
	return -1
}
