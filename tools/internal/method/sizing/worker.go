package sizing

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// worker holds the work space of one thread, and the operators that make a design from others.
// A task's outcome owes nothing to the tasks that its worker did before.
type worker struct {
	*annealer
	tree      *tree
	evaluator *evaluate.Evaluator
	quota     float64 // the work that the task should do

	reached []bool // by node
	queue   []int32
}

func newWorker(m *model, p *problem.Problem) *worker {
	a := newAnnealer(m)
	return &worker{
		annealer: a, tree: newTree(m, a.counters),
		evaluator: evaluate.New(p, evaluate.Sampling{}), reached: make([]bool, m.Nodes()),
	}
}

// startTask begins a task with a quota of work. It is halted with the round, or when it has all but used
// its part of the evaluations that are left. Only the round halts sampling, which counts as none.
func (w *worker) startTask(rng *rand.Rand, quota, evaluations float64, halted func() bool) {
	const closing = 4 // solves that a halted task may still need
	*w.counters, w.rng, w.quota = counters{}, rng, quota
	w.halted = func() bool { return halted() || w.evaluations(w.counters)+closing > evaluations }
	w.evaluator.HaltWhen(halted)
}

// left returns the work that the task may still do.
func (w *worker) left() float64 { return w.quota - w.spent() }

// hasRoom reports whether the task has room for another annealing.
func (w *worker) hasRoom() bool { return w.left() > w.quota/10 && !w.halted() }

// judge has the evaluator score a design, without samples. In a provisional model it only solves the load cases.
func (w *worker) judge(design []int) (search.Candidate, error) {
	if w.provisional {
		g := newCheapest(w.annealer)
		if !w.begin(design, g, nil) || g.best.Vector == nil {
			g.keep(math.MaxFloat32)
		}
		return g.best, nil
	}
	w.judged++
	w.other += w.evaluationWork + 2*w.solveWork()
	verdict, err := w.evaluator.Judge(design)
	score := search.Score{Objectives: []float64{w.model.cost(design)}, Violation: verdict.Violation}
	if w.resilient {
		score.Objectives = append(score.Objectives, verdict.Minimand(problem.Resilience))
	}
	return search.Candidate{Vector: slices.Clone(design), Score: score}, err
}

// logUniform draws a number whose logarithm is uniform between those of low and high.
func (w *worker) logUniform(low, high float64) float64 {
	return low * math.Pow(high/low, w.rng.Float64())
}

// cool anneals the district from a temperature, with a share of the work of a whole annealing.
func (w *worker) cool(hot, share float64) {
	work := min(share*w.annealingWork(len(w.district)), max(w.left(), w.quota/10))
	w.anneal(hot, min(finalTemperature, hot/2), work)
}

// coolAll anneals every variable: at once or, in a large network, district by district.
func (w *worker) coolAll(hot float64) {
	if !w.isLarge() {
		w.district = append(w.district[:0], w.free...)
		w.cool(hot, 1)
		return
	}
	for first := true; first || w.hasRoom(); first = false {
		w.chooseDistrict(w.criticalNode(), largestDistrict/4)
		w.cool(hot, 0.5)
	}
}

// criticalNode draws a node at a violated constraint or, if there is none, at any variable.
func (w *worker) criticalNode() int32 {
	if w.violated > 0 {
		first := w.rng.IntN(len(w.constraints))
		for k := range w.constraints {
			if i := (first + k) % len(w.constraints); w.constraints[i].isViolated() {
				return w.bounds[i].node
			}
		}
	}
	return w.variables[search.Pick(w.free, w.rng)].from
}

// chooseDistrict makes the district about so many variables, the nearest to a node first.
func (w *worker) chooseDistrict(centre int32, size int) {
	clear(w.reached)
	clear(w.inDistrict)
	w.district, w.reached[centre] = w.district[:0], true
	w.queue = w.Spread(append(w.queue[:0], centre), func(link, _, node int32) bool {
		if len(w.district) >= size {
			return false
		}
		if v := w.variableOf[link]; v != none && !w.inDistrict[v] && len(w.variables[v].options) > 1 {
			w.district, w.inDistrict[v] = append(w.district, v), true
		}
		isNew := !w.reached[node]
		w.reached[node] = true
		return isNew
	})
	if len(w.district) == 0 { // the node's part of the network has nothing to decide
		w.district = append(w.district, search.Pick(w.free, w.rng))
	}
}

// districtSize draws a size for a district. The whole of a network that is not large is likely.
func (w *worker) districtSize() int {
	most := float64(min(len(w.free), largestDistrict))
	return int(min(most, w.logUniform(min(smallestDistrict, most), 1.5*most)))
}

// construct makes a new design. Most are sized spanning trees. The rest, which
// suit a network that needs its loops, are annealed down from the design at hand.
func (w *worker) construct(fromTree bool) {
	before := slices.Clone(w.design)
	if fromTree && w.reroute(1, 1) {
		w.coolAll(w.logUniform(usualTemperature/2, usualTemperature*2))
	} else if w.jump(before) {
		w.coolAll(largestTemperature)
	}
}

// constructRoughly makes a new design from a tree that is only half settled, and leaves more to the annealing.
func (w *worker) constructRoughly() {
	if w.reroute(1, roughExchanges) {
		w.regime = oscillatingRegime
		w.coolAll(roughTemperature)
	}
}

// improve applies one operator to the design at hand: it reroutes its mains, crosses it with a mate, or reheats it.
func (w *worker) improve(mate []int) {
	switch draw := w.rng.Float64(); {
	case draw < reroutingShare && !w.isLarge():
		if w.reroute(w.logUniform(0.02, 0.3), 1) {
			w.district = append(w.district[:0], w.free...)
			w.cool(usualTemperature, reheatWork)
		}
	case draw < reroutingShare+crossoverShare:
		w.crossover(mate)
	default:
		w.reheat()
	}
}

// reheat anneals a random district of the design at hand.
func (w *worker) reheat() {
	w.chooseDistrict(w.criticalNode(), w.districtSize())
	w.cool(w.logUniform(leastReheat, mostReheat), reheatWork)
}

// intensify anneals the whole design at hand, for long and under oscillating penalties.
func (w *worker) intensify() {
	w.district, w.regime = append(w.district[:0], w.free...), oscillatingRegime
	w.cool(mostReheat, intensifyingWork)
}

// crossover gives the design at hand a mate's sizes in the middle of a random district, and anneals that district.
func (w *worker) crossover(mate []int) {
	differing := slices.DeleteFunc(slices.Clone(w.free), func(v int32) bool { return mate[v] == w.design[v] })
	if len(differing) == 0 {
		w.reheat()
		return
	}
	w.chooseDistrict(w.variables[search.Pick(differing, w.rng)].from, w.districtSize())
	design := slices.Clone(w.design)
	for _, v := range w.district[:1+int(crossedPart*float64(len(w.district)-1))] {
		design[v] = mate[v]
	}
	if w.jump(design) {
		w.cool(w.logUniform(leastReheat, mostReheat)/2, reheatWork)
	}
}

// reroute lays out the mains anew as a sized tree, and reports whether the design could be solved.
// With strength 1 it forgets the flows of the design at hand, and with less it stays near them.
// Effort scales the number of exchanges.
func (w *worker) reroute(strength, effort float64) bool {
	t, design := w.spanTree(strength), slices.Clone(w.design)
	t.setMinimumHeads(w.constraints, tableSteps)
	t.size(design)
	step := w.typicalStep(design)
	exchanges := effort * strength * exchangesPerChord * float64(len(t.chords))
	work := max(w.left()/2, min(0.8*w.left(), w.left()-w.annealingWork(len(w.free))))
	t.anneal(w.rng, exchanges, work, treeTemperature*math.Sqrt(strength)*step, finalTreeTemperature*step, w.halted)
	t.size(design)
	if !w.jump(design) {
		return false
	}
	// No district can repair the whole of a large network, nor has a halted task the time, but higher minima do.
	const repairs = 8
	for i := 0; i < repairs && (w.isLarge() || w.halted()) && w.violated > 0; i++ {
		t.raiseMinimumHeads(w.constraints, 1+float64(i)/2)
		t.size(design)
		if !w.jump(design) {
			return false
		}
	}
	return true
}

// spanTree spans the tree along the largest flows of the design at hand, perturbed by some noise.
// Half of the time the load case is that of the lowest head, and else it is drawn.
func (w *worker) spanTree(noise float64) *tree {
	critical, least := 0, math.Inf(1)
	for i, c := range w.constraints {
		if slack := c.value - c.low; slack < least {
			critical, least = i, slack
		}
	}
	if w.rng.IntN(2) == 0 {
		critical = w.rng.IntN(len(w.constraints))
	}
	l := w.bounds[critical].loadCase
	priority := make([]float64, len(w.links))
	for link := range priority {
		priority[link] = math.Abs(w.runs[l].Flow(link)) * math.Pow(w.rng.ExpFloat64(), noise)
	}
	w.tree.span(&w.cases[l], w.runs[l], priority)
	return w.tree
}
