package reinforcement

import (
	"math"
	"slices"

	"pipewright/tools/internal/search"
)

// pipeMove disturbs the pipes of a design, for settle to put right. It is given a work of the design to
// start from, and reports whether it found anything to do.
type pipeMove struct {
	name    string
	disturb func(w *worker, work int) bool
	// solves says that the move needs the network solved as it goes. The others also run on the forecast alone.
	solves bool
}

var pipeMoves = []pipeMove{
	{"reduce", (*worker).reduceNear, false},
	{"remove", (*worker).removeNear, false},
	{"rebuild", (*worker).rebuildForBound, false},
	{"add", (*worker).addPromising, false},
	{"enlarge", (*worker).enlargeNear, true},
	{"route", (*worker).layRoute, true},
	{"borrow", (*worker).borrow, true},
}

// some returns a count from 1 to most, evenly spread in its logarithm.
func (p *planner) some(most int) int { return int(math.Pow(float64(most)+1, p.rng.Float64())) }

// nearest returns up to count of the variables that are wanted, by the number of links between their pipes and
// that of v.
func (p *planner) nearest(v, count int, wanted func(v int) bool) []int {
	found, network := []int{v}, p.Cases[0].Model
	start := network.NodeOf(v)
	if start < 0 {
		return found
	}
	reached := make([]bool, network.Nodes())
	reached[start] = true
	queue := network.Spread([]int{start}, func(link, _, to int) bool {
		if len(found) >= count {
			return false
		}
		if other := network.VariableAt(link); other >= 0 && wanted(other) && !slices.Contains(found, other) {
			found = append(found, other)
		}
		fresh := !reached[to]
		reached[to] = true
		return fresh
	})
	p.work.Time += 30 * float64(len(queue))
	return found
}

func (p *planner) nearestWorks(work, most int) []int {
	return p.nearest(work, p.some(most), func(v int) bool { return p.X[v] != p.nothing[v] })
}

// reduceNear makes a few neighbouring works one size smaller.
func (w *worker) reduceNear(work int) bool {
	for _, v := range w.nearestWorks(work, 4) {
		if cheaper := w.pipes[v].cheaper(w.X[v]); len(cheaper) > 0 {
			w.set(v, cheaper[len(cheaper)-1])
			w.noLarger[v] = v == work
		}
	}
	return true
}

// removeNear takes back some neighbouring works.
func (w *worker) removeNear(work int) bool {
	w.remove(w.nearestWorks(work, 10))
	return true
}

// remove takes back works, and bars the first of them and perhaps others from coming back.
func (p *planner) remove(works []int) {
	barred := search.Pick([]float64{0, 0, 0.3, 1}, p.rng)
	for i, v := range works {
		p.set(v, p.nothing[v])
		p.noLarger[v] = i == 0 && p.rng.IntN(4) > 0 || p.rng.Float64() < barred
	}
}

// servedBy returns the row that would fall shortest without a work, or -1 if there is no row.
func (p *planner) servedBy(work int) int {
	p.trial = p.With(work, p.nothing[work], p.trial)
	if len(p.trial) == 0 {
		return -1
	}
	return slices.Index(p.trial, slices.Min(p.trial))
}

// serving returns a work, and up to most others drawn from those that gain a row much.
func (p *planner) serving(row, work, most int) []int {
	gain := func(v int) float64 {
		p.trial = p.With(v, p.nothing[v], p.trial)
		return (p.Slack[row] - p.trial[row]) / (p.pipes[v].cost[p.X[v]] - p.pipes[v].cost[p.nothing[v]])
	}
	least := 0.05 * gain(work)
	others := slices.DeleteFunc(p.works(), func(v int) bool { return v == work || gain(v) < least })
	p.rng.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	return append([]int{work}, others[:min(len(others), most)]...)
}

// rebuildForBound takes back works that serve one bound, wherever they lie.
func (w *worker) rebuildForBound(work int) bool {
	row := w.servedBy(work)
	if row >= 0 {
		w.remove(w.serving(row, work, w.some(30)))
	}
	return row >= 0
}

// addPromising builds a work that would help the bound which another serves, so that others may go.
func (w *worker) addPromising(work int) bool {
	row := w.servedBy(work)
	if row < 0 {
		return false
	}
	clear(w.promise)
	w.AddPromise(row, math.Inf(1), 1, w.promise)
	// Each pipe is drawn in proportion to its promise, or to that for its cost.
	byCost := w.rng.IntN(2) == 0
	chosen, total := -1, 0.0
	for v, weight := range w.promise {
		if weight <= 1e-3 || len(w.pipes[v].larger(w.X[v])) == 0 {
			continue
		}
		if price := w.price(v, w.pipes[v].larger(w.X[v])[0]); price > w.cost {
			continue
		} else if byCost {
			weight /= price + w.cost/100
		}
		if total += weight; w.rng.Float64()*total < weight {
			chosen = v
		}
	}
	if chosen < 0 {
		return false
	}
	larger := w.pipes[chosen].larger(w.X[chosen])
	w.set(chosen, larger[w.some(len(larger))-1])
	if w.noSmaller[chosen] = true; w.rng.IntN(2) == 0 && chosen != work {
		w.set(work, w.nothing[work])
	}
	return true
}

// enlargeNear makes some neighbouring works one size larger, so that others may go.
func (w *worker) enlargeNear(work int) bool {
	for _, v := range w.nearestWorks(work, 10) {
		if larger := w.pipes[v].larger(w.X[v]); len(larger) > 0 {
			w.set(v, larger[0])
			w.noSmaller[v] = true
		}
	}
	return true
}

// borrow gives a neighbourhood the pipes of another chain's design, or those of both.
func (w *worker) borrow(work int) bool {
	if len(w.donors) == 0 {
		return w.removeNear(work)
	}
	donor := search.Pick(w.donors, w.rng)
	differs := func(v int) bool { return w.pipes[v].cost != nil && donor[v] != w.X[v] }
	var different []int
	for v := range donor {
		if differs(v) {
			different = append(different, v)
		}
	}
	if len(different) == 0 {
		return false
	}
	both := w.rng.IntN(3) == 0
	for _, v := range w.nearest(search.Pick(different, w.rng), w.some(len(different)), differs) {
		if conveyance := w.pipes[v].conveyance; !both || conveyance[donor[v]] > conveyance[w.X[v]] {
			w.set(v, donor[v])
		}
	}
	return true
}
