package sizing

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

const (
	// A walk changes the variables of one window. A forecast costs its size times that of the network.
	narrowestWindow, widestWindow = 24, 600
)

// worker holds the tools of one thread, and the ways to make a design from others.
// A task's outcome owes nothing to the tasks that its worker did before.
type worker struct {
	*walker
	tree      *tree
	evaluator *evaluate.Evaluator // has the last word on a design
	quota     float64

	seen  []bool // by node
	queue []int32
}

func newWorker(m *model, p *problem.Problem) *worker {
	w := newWalker(m)
	return &worker{
		walker: w, tree: newTree(m, w.counters), evaluator: evaluate.New(p, evaluate.Sampling{}), seen: make([]bool, m.nodes()),
	}
}

// hire starts a task.
func (w *worker) hire(rng *rand.Rand, quota float64, halted func() bool) {
	*w.counters, w.rng, w.quota, w.halted = counters{}, rng, quota, halted
}

// left returns the work that the task may still do.
func (w *worker) left() float64 { return w.quota - w.spent() }

// busy reports whether the task has room for another walk.
func (w *worker) busy() bool { return w.left() > w.quota/10 && !w.halted() }

// judge scores a design without any shortcut of this package, and without samples.
func (w *worker) judge(design []int) (search.Candidate, error) {
	if w.provisional {
		q := &bargain{w.walker, nothingYet()}
		if !w.begin(design, q) || q.best.Vector == nil {
			q.keep(math.MaxFloat32)
		}
		return q.best, nil
	}
	w.solves++
	w.other += w.evaluationWork + 2*w.solveWork()
	verdict, err := w.evaluator.Judge(design)
	score := search.Score{Objectives: []float64{w.model.cost(design)}, Violation: verdict.Violation}
	if w.resilient {
		score.Objectives = append(score.Objectives, -verdict.Resilience)
	}
	return search.Candidate{Vector: slices.Clone(design), Score: score}, err
}

func (w *worker) between(low, high float64) float64 { return low * math.Pow(high/low, w.rng.Float64()) }

// cool anneals the window from a temperature, with a share of the work that it deserves.
func (w *worker) cool(hot, share float64) {
	w.anneal(schedule{hot, min(finalHeat, hot/2), min(share*w.walkWork(len(w.window)), max(w.left(), w.quota/10))})
}

// coolAll anneals every variable: at once or, in a large network, window by window.
func (w *worker) coolAll(hot float64) {
	if !w.isLarge() {
		w.window = append(w.window[:0], w.free...)
		w.cool(hot, 1)
		return
	}
	for first := true; first || w.busy(); first = false {
		w.focus(w.troubledNode(), widestWindow/4)
		w.cool(hot, 0.5)
	}
}

// troubledNode returns a node at a broken limit or, if there is none, at any variable.
func (w *worker) troubledNode() int32 {
	if w.broken > 0 {
		for i, first := 0, w.rng.IntN(len(w.rows)); i < len(w.rows); i++ {
			if row := (first + i) % len(w.rows); w.rows[row].excess(w.rows[row].value) > 0 {
				return w.bounds[row].node
			}
		}
	}
	return w.variables[pick(w.free, w.rng)].from
}

// focus makes the window so many variables, the nearest to a node first.
func (w *worker) focus(centre int32, size int) {
	clear(w.seen)
	w.window, w.queue = w.window[:0], append(w.queue[:0], centre)
	for i := 0; i < len(w.queue) && len(w.window) < size; i++ {
		node := w.queue[i]
		if w.seen[node] {
			continue
		}
		w.seen[node] = true
		for _, link := range w.LinksAt(int(node)) {
			if other := w.across(link, node); !w.seen[other] {
				w.queue = append(w.queue, other)
				if v := w.variableOf[link]; v != none && w.variables[v].links[0] == link && len(w.variables[v].options) > 1 {
					w.window = append(w.window, v)
				}
			}
		}
	}
	if len(w.window) == 0 { // the node's part of the network has nothing to decide
		w.window = append(w.window, pick(w.free, w.rng))
	}
}

// windowSize draws a size for a window. The whole of a network that is not large is likely.
func (w *worker) windowSize() int {
	most := float64(min(len(w.free), widestWindow))
	return int(min(most, w.between(min(narrowestWindow, most), 1.5*most)))
}

// reheat anneals a random part of the design at hand.
func (w *worker) reheat() {
	w.focus(w.troubledNode(), w.windowSize())
	w.cool(w.between(leastReheat, mostReheat), reheatWork)
}

// graft gives the design at hand a donor's sizes in a random part, and anneals that part and its surroundings.
func (w *worker) graft(donor []int) {
	var differing []int32
	for _, v := range w.free {
		if donor[v] != w.design[v] {
			differing = append(differing, v)
		}
	}
	if len(differing) == 0 {
		w.reheat()
		return
	}
	w.focus(w.variables[pick(differing, w.rng)].from, w.windowSize())
	design := slices.Clone(w.design)
	for _, v := range w.window[:1+int(graftedPart*float64(len(w.window)-1))] {
		design[v] = donor[v]
	}
	if w.jump(design) {
		w.cool(w.between(leastReheat, mostReheat)/2, reheatWork)
	}
}

// replant lays out the mains anew, and reports whether the design could be solved.
// With vigour 1 it forgets the flows of the design at hand, and with less it stays near them.
func (w *worker) replant(vigour float64) bool {
	t, design := w.spanTree(vigour), slices.Clone(w.design)
	t.plan(w.rows, tableSteps)
	t.starve(design)
	t.size(design)
	step := w.typicalStep(design)
	t.anneal(w.rng, vigour*exchangesPerChord*float64(len(t.chords)), max(w.left()/2, min(0.8*w.left(), w.left()-w.walkWork(len(w.free)))), treeHeat*math.Sqrt(vigour)*step, finalTreeHeat*step, w.halted)
	t.starve(design)
	t.size(design)
	if !w.jump(design) {
		return false
	}
	// No window can mend the whole of a large network, nor has a halted task the time, but a higher floor does.
	const mendings = 8
	for i := 0; i < mendings && (w.isLarge() || w.halted()) && w.broken > 0; i++ {
		t.raise(w.rows, 1+float64(i)/2)
		if t.size(design); !w.jump(design) {
			return false
		}
	}
	return true
}

// spanTree spans the tree along the largest flows of the design at hand, blurred by some noise.
func (w *worker) spanTree(noise float64) *tree {
	load := w.bounds[w.tightestRow()].load
	engine := w.engines[load]
	priority := make([]float64, len(w.From))
	for link := range priority {
		priority[link] = math.Abs(engine.Flow[link]) * math.Pow(w.rng.ExpFloat64(), noise)
	}
	w.tree.span(load, engine, priority)
	return w.tree
}

// tightestRow returns the head with the least slack, in a random load half of the time.
func (w *worker) tightestRow() (tightest int) {
	least := math.Inf(1)
	for i, r := range w.rows {
		if slack := r.value - r.low; slack < least {
			least, tightest = slack, i
		}
	}
	if w.rng.IntN(2) == 0 {
		return w.rng.IntN(len(w.rows))
	}
	return tightest
}

// sow makes a design from nothing. Most come from a tree; the rest, which
// suit a network that needs its loops, are annealed down from the design at hand.
func (w *worker) sow(fromTree bool) {
	before := slices.Clone(w.design)
	if fromTree && w.replant(1) {
		w.coolAll(w.between(usualHeat/2, usualHeat*2))
	} else if w.jump(before) {
		w.coolAll(0.6)
	}
}

// vary tries one of the ways to better the design at hand.
func (w *worker) vary(donor []int) {
	switch draw := w.rng.Float64(); {
	case draw < replantShare && !w.isLarge():
		if w.replant(w.between(0.02, 0.3)) {
			w.window = append(w.window[:0], w.free...)
			w.cool(usualHeat, reheatWork)
		}
	case draw < replantShare+graftShare:
		w.graft(donor)
	default:
		w.reheat()
	}
}
