package reinforcement

import (
	"container/heap"
	"math"
	"slices"

	"pipewright/tools/internal/method/reinforcement/forecast"
)

// layRoute puts a whole main in place of the works that serve a bound. In a loop, each pipe of such a main gains
// little until the rest are laid, so that greedy steps do not find it. It is the cheapest route by disturbed
// costs from the bound to a source, or as much of that as the works that it replaces would pay for.
func (w *worker) layRoute(work int) bool {
	row := w.servedBy(work)
	if row < 0 {
		return false
	}
	c, node := w.Place(row)
	wanted := w.gradeOf(work, w.X[work]) * math.Exp(1.2*w.rng.Float64()-0.5)
	before, noise := w.cost, w.noise
	for _, v := range w.serving(row, work, w.some(60)) {
		w.set(v, w.nothing[v])
	}
	unspent := (before - w.cost) * (0.5 + 1.5*w.rng.Float64())
	w.noise, w.noLarger[work] = 0.9, w.rng.IntN(2) == 0
	route := w.cheapestRoute(c.Model, node, wanted)
	w.noise = noise
	for _, step := range route {
		if unspent -= w.pipes[step.v].cost[step.option] - w.pipes[step.v].cost[w.X[step.v]]; unspent < 0 {
			break
		}
		w.set(step.v, step.option)
	}
	return len(route) > 0
}

// gradeOf returns the conveyance of a unit of length under an option, by which pipes of different lengths compare.
func (s *space) gradeOf(v, option int) float64 {
	return s.pipes[v].conveyance[option] * s.pipes[v].perLength
}

// optionFor returns the cheapest option, no smaller than the present one, that has a grade. Failing that it is the
// largest.
func (p *planner) optionFor(v int, grade float64) int {
	option := p.X[v]
	for _, larger := range p.pipes[v].larger(option) {
		if p.gradeOf(v, option) >= grade {
			break
		}
		option = larger
	}
	return option
}

// cheapestRoute returns the changes, in order from a node, that join it to a tank or reservoir by pipes of a grade
// (Dijkstra).
func (p *planner) cheapestRoute(network *forecast.Model, start int, grade float64) (route []change) {
	const existingShare = 0.15 // of the cost of a new pipe, for the loss in one that is large enough
	distance, via := slices.Repeat([]float64{math.Inf(1)}, network.Nodes()), make([]int, network.Nodes())
	distance[start] = 0
	queue, end := &frontier{{node: start}}, -1
	for queue.Len() > 0 && end < 0 {
		next := heap.Pop(queue).(reach)
		if next.distance > distance[next.node] {
			continue
		}
		if p.work.Time += 250; next.node >= network.Junctions() && next.node != start {
			end = next.node
		}
		for _, link := range network.LinksAt(next.node) {
			total, to := next.distance, network.Across(link, next.node)
			if v := network.VariableAt(link); v >= 0 && p.noLarger[v] {
				continue
			} else if v >= 0 {
				efficient := p.pipes[v].efficient
				total += p.price(v, p.optionFor(v, grade)) + existingShare*p.bias(v)*p.pipes[v].cost[efficient[len(efficient)/2]]
			}
			if total < distance[to] {
				distance[to], via[to] = total, link
				heap.Push(queue, reach{to, total})
			}
		}
	}
	for node := end; node >= 0 && node != start; node = network.Across(via[node], node) {
		if v := network.VariableAt(via[node]); v >= 0 && p.optionFor(v, grade) != p.X[v] {
			route = append(route, change{v: v, option: p.optionFor(v, grade)})
		}
	}
	slices.Reverse(route)
	return route
}

type reach struct {
	node     int
	distance float64
}

// frontier is a heap of nodes, the nearest first.
type frontier []reach

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].distance < f[j].distance }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reach)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
