package scheduling

import (
	"math"
	"math/rand/v2"

	"pipewright/tools/internal/problem"
)

// neighbourhood proposes changes to a vector. It serves one thread.
type neighbourhood struct {
	variables []problem.Variable
	tables    []problem.Timetable
	rotas     []*problem.Rota // by timetable
	tableOf   []int           // by variable, or -1
	free      []int           // the variables that may change
	running   []int
}

func newNeighbourhood(p *problem.Problem, x, free []int) *neighbourhood {
	n := &neighbourhood{variables: p.Variables, tables: p.Timetables(x, 0), tableOf: make([]int, len(x)), free: free}
	for k, table := range n.tables {
		n.rotas = append(n.rotas, problem.NewRota(len(table.Links), table.Step, table.Cycling))
		for _, v := range table.Variables {
			n.tableOf[v] = k + 1
		}
	}
	for v := range n.tableOf {
		n.tableOf[v]--
	}
	return n
}

// change edits a vector in a few places. The edits go up and down in turn, since
// a tank that gets less water at one time mostly needs more at another.
func (n *neighbourhood) change(x []int, random *rand.Rand) {
	v, up := n.free[random.IntN(len(n.free))], random.IntN(2) == 0
	for edits := [...]int{1, 1, 2, 2, 2, 2, 3, 4}[random.IntN(8)]; edits > 0; edits-- {
		if k := n.tableOf[v]; k >= 0 && len(n.tables[k].Variables) > 1 {
			n.editTimetable(x, n.tables[k].Variables, up, random)
			if up = !up; random.IntN(3) == 0 {
				v = n.free[random.IntN(len(n.free))]
			}
			continue
		}
		n.step(x, v, up, random)
		related := n.variables[v].Related
		if len(related) == 0 || random.IntN(3) == 0 {
			return
		}
		v, up = related[random.IntN(len(related))], up != (random.IntN(4) == 0)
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
