package reinforcement

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

const (
	// compileWork is the nanoseconds that compiling a state takes for each link.
	compileWork = 2000
	// mostCompiled bounds the links of all the states that a worker keeps compiled.
	mostCompiled = 400_000
)

// load is a state of the problem that has been seen to fail, and is therefore solved during the search.
type load struct {
	State  int
	Sample int // of the uncertain inputs, counted from one; zero is their forecast values
	forecast.Memory
	OutOfReach []int   // those of the waived bounds that no pipes were found to mend even alone
	Margin     float64 // the slack that it must keep
}

// worker runs tasks on one thread. What a task finds owes nothing to the tasks before it.
type worker struct {
	planner
	samples   *samples
	evaluator *evaluate.Evaluator
	compiled  map[compiledKey]*compiledState

	// Of the task.
	loads       []load    // in the order of Cases
	donors      [][]int   // designs to borrow from
	violations  []float64 // by state, of the design last judged
	found       []search.Candidate
	evaluations int64
	err         error // the first, after which nothing succeeds
}

type compiledKey struct {
	state int
	built uint64 // a hash of the decisions that it depends on
}

// compiledState is a state with some plant, and what a worker has made of it.
type compiledState struct {
	*forecast.Model
	loaded *problem.LoadCase
	cases  []*forecast.Case
	// Under uncertainty.
	sampler *sample.Sampler
	survey  *forecast.Survey
}

func newWorker(s *space, drawn *samples) *worker {
	w := &worker{samples: drawn, evaluator: evaluate.NewSingle(s.problem), compiled: map[compiledKey]*compiledState{}}
	w.planner = planner{
		space: s, noLarger: map[int]bool{}, noSmaller: map[int]bool{}, promise: make([]float64, len(s.pipes)),
	}
	w.emphasis = map[forecast.BoundAt]float64{}
	w.Predictor = forecast.NewPredictor(&w.work)
	return w
}

// begin starts a task.
func (w *worker) begin(rng *rand.Rand, halted func() bool, loads []load) {
	w.rng, w.halted, w.work, w.evaluations, w.err = rng, halted, forecast.Work{}, 0, nil
	w.loads, w.Cases, w.donors, w.found = slices.Clone(loads), nil, nil, nil
	w.verified, w.refuted = map[uint64]bool{}, nil
	w.evaluator.HaltWhen(halted)
}

// succeeded reports whether err is nil, and otherwise ends the run with it.
func (w *worker) succeeded(err error) bool {
	w.err = cmp.Or(w.err, err)
	return err == nil
}

// remember copies what the cases have learnt into the loads.
func (w *worker) remember() {
	for i, c := range w.Cases {
		w.loads[i].Memory = forecast.Memory{Watched: slices.Clone(c.Watched), Waived: slices.Clone(c.Waived)}
	}
	w.Cases = nil
}

// stateFor returns a state compiled with the plant of x. An event starts from the ordinary run of x itself.
// It returns nil if that has no solution, and after an error.
func (w *worker) stateFor(x []int, state int) *compiledState {
	var built []int
	for _, v := range w.plant {
		built = append(built, x[v])
	}
	if start := w.problem.States[state].Start; start > 0 {
		built = x
		w.work.Time += w.runWork(start)
	}
	if len(built) > 0 { // whether or not this thread has it, so that the count repeats
		w.work.Time += compileWork * float64(len(w.problem.Network.Links))
	}
	key := compiledKey{state, search.Hash(built)}
	if w.compiled[key] == nil {
		compiled, err := w.compile(x, state)
		if errors.Is(err, problem.ErrNoStart) || !w.succeeded(err) {
			return nil
		}
		w.compiled[key] = compiled
	}
	return w.compiled[key]
}

// makeRoom forgets the compiled states when there are too many.
func (w *worker) makeRoom() {
	if len(w.compiled)*(len(w.problem.Network.Links)+200) > mostCompiled && len(w.compiled) > 2*len(w.loads) {
		clear(w.compiled)
	}
}

// casesFor returns a case for each load, with the plant of x.
func (w *worker) casesFor(x []int) (cases []*forecast.Case) {
	w.remember()
	w.makeRoom()
	used := map[int]int{}
	for _, l := range w.loads {
		state := w.stateFor(x, l.State)
		if state == nil {
			return nil
		}
		if used[l.State] == len(state.cases) {
			state.cases = append(state.cases, state.NewCase(&w.work))
		}
		c := state.cases[used[l.State]]
		c.Begin(w.loading(state, l.Sample), l.Memory)
		c.Margin, cases = l.Margin, append(cases, c)
		used[l.State]++
	}
	return cases
}

// start makes x the design at hand, and reports whether every load has a solution.
func (w *worker) start(x []int) bool {
	cases := w.casesFor(x)
	w.release()
	w.perturbation, w.cost = careful, w.pipeCost(x)
	return len(cases) == len(w.loads) && w.Start(cases, x)
}
