// Package evaluate scores the designs of a problem.
//
// An [Evaluator] serves searches: it keeps the network of each state compiled
// and only sets what a design changes, on vector lanes where the state allows.
// [Confirm] serves reports: it builds the design into the network afresh and says
// which limits it breaks. Both hold their solutions against the limits with the same judge.
package evaluate

import (
	"math"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Sampling says how an Evaluator treats matters of chance.
type Sampling struct {
	// Samples is how many it draws for each design, all from Seed. With none, it
	// ignores the objectives and constraints that need them.
	Samples int64
	Seed    uint64
	// Margin is added to every target of robustness and taken from the ceiling on risk.
	Margin float64
}

// Evaluator scores vectors on one thread. A score depends on its vector alone.
type Evaluator struct {
	problem  *problem.Problem
	sampling Sampling
	states   []stateWork
	memo     []remembered // nil where every design changes every state

	readings [][]reading // by vector and state
	unread   []int       // the vectors that the memo does not know in one state,
	keys     []uint64    // and their keys in it
	uses     []problem.Use
	ledger   problem.StageCosts
	chance   Chance
	fuzzy    *fuzzy
	halted   func() bool // may be nil
	stored   int         // links in all that the hosts hold

	// Solves counts the hydraulic solutions that the scores so far rest on. One that
	// is remembered counts each time, so that the total does not depend on the threads.
	Solves int64
}

// stateWork is what an Evaluator knows of a state.
type stateWork struct {
	*problem.State
	*host
	operated []int // the variables of operation that bear on it
	onLanes  bool
}

// host holds the compiled forms of the states that differ by an outage alone.
type host struct {
	built, plant []int // the variables that build anything by its stage, and those that build tanks and pumps

	benches map[uint64]*bench // by plant
	lanes   *lanes
	sampler *sketchScorer
}

type remembered struct {
	key uint64
	reading
}

const (
	memoSize = 1 << 14
	// mostStored bounds the links of all the networks that an Evaluator keeps compiled.
	mostStored = 200_000
)

// New returns an evaluator of a problem.
func New(p *problem.Problem, sampling Sampling) *Evaluator {
	e := &Evaluator{problem: p, sampling: sampling, ledger: make(problem.StageCosts, len(p.Stages))}
	var operation []int
	for i, v := range p.Variables {
		if v.Kind == problem.PumpsRunning || v.Kind == problem.StationHead {
			operation = append(operation, i)
		}
	}
	var current *host
	fit := onLanes(p)
	for i := range p.States {
		state := &p.States[i]
		if i == 0 || state.Stage != p.States[i-1].Stage || state.Condition != p.States[i-1].Condition {
			current = newHost(p, state)
		}
		operated := slices.DeleteFunc(slices.Clone(operation), func(v int) bool { return !p.Matters(&p.Variables[v], state) })
		e.states = append(e.states, stateWork{state, current, slices.Clip(operated), fit[i]})
	}
	if len(p.Stages) > 1 || len(operation) > 0 && slices.Contains(fit, false) {
		e.memo = make([]remembered, memoSize)
	}
	return e
}

func newHost(p *problem.Problem, state *problem.State) *host {
	h := &host{benches: map[uint64]*bench{}}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Kind != problem.PumpsRunning && v.Kind != problem.StationHead && p.Matters(v, state) {
			if h.built = append(h.built, i); v.Kind != problem.PipeWork {
				h.plant = append(h.plant, i)
			}
		}
	}
	return h
}

// hash mixes the values of some variables into a key.
func hash(key uint64, x, variables []int) uint64 {
	for _, v := range variables {
		key = (key ^ uint64(x[v]+1)) * 0x9e3779b97f4a7c15
		key ^= key >> 29
	}
	return key
}

// Evaluate fills in a score for each vector.
func (e *Evaluator) Evaluate(vectors [][]int, scores []search.Score) error {
	return e.each(vectors, func(i int, v *Verdict) {
		scores[i].Violation = v.Violation
		for k, objective := range e.problem.Spec.Objectives {
			scores[i].Objectives[k] = v.Minimand(objective)
		}
	})
}

// HaltWhen makes sampling end with [search.ErrHalted] soon after halted returns true.
func (e *Evaluator) HaltWhen(halted func() bool) { e.halted = halted }

// Work returns Solves, for the history of a search.
func (e *Evaluator) Work() int64 { return e.Solves }

// Judge returns all the measures of one vector.
func (e *Evaluator) Judge(x []int) (verdict Verdict, err error) {
	err = e.each([][]int{x}, func(_ int, v *Verdict) {
		verdict = *v
		verdict.Chance.Failure = slices.Clone(v.Chance.Failure)
	})
	return verdict, err
}

func (e *Evaluator) each(vectors [][]int, visit func(int, *Verdict)) error {
	p := e.problem
	for len(e.readings) < len(vectors) {
		e.readings = append(e.readings, make([]reading, len(e.states)))
	}
	for s := range e.states {
		if err := e.read(vectors, s); err != nil {
			return err
		}
	}
	var v Verdict
	for i, x := range vectors {
		e.uses = usesOf(e.uses, e.readings[i])
		p.Account(e.ledger, x, e.uses)
		if v = sum(p, e.readings[i], e.ledger, nil); math.IsNaN(v.Costs.Total()) {
			v.Costs, v.Regret, v.Violation = problem.Costs{}, 0, unsolvedWeight
		}
		if err := e.sample(x, &v); err != nil {
			return err
		}
		visit(i, &v)
	}
	return nil
}

// read fills in the readings of one state for all the vectors.
func (e *Evaluator) read(vectors [][]int, s int) (err error) {
	state := &e.states[s]
	e.unread, e.keys = e.unread[:0], e.keys[:0]
	for i, x := range vectors {
		if e.problem.IsVoid(x, state.State) {
			e.readings[i][s] = voidReading
			continue
		}
		if e.memo != nil {
			key := hash(hash(uint64(s)<<32, x, state.built), x, state.operated) | 1
			if slot := &e.memo[key>>1%memoSize]; slot.key == key {
				e.readings[i][s], e.Solves = slot.reading, e.Solves+slot.solves
				continue
			}
			e.keys = append(e.keys, key)
		}
		e.unread = append(e.unread, i)
	}
	left := e.unread
	if state.onLanes && len(left) > 0 {
		if left, err = e.readOnLanes(vectors, left, s); err != nil {
			return err
		}
	}
	for _, i := range left {
		bench, err := e.benchFor(vectors[i], state)
		if err != nil {
			return err
		}
		r := e.run(bench, state)
		if state.onLanes {
			r.solves++
		}
		e.readings[i][s] = r
	}
	for k, key := range e.keys {
		e.memo[key>>1%memoSize] = remembered{key, e.readings[e.unread[k]][s]}
	}
	return nil
}

// benchFor returns a bench with a design and a state set on it.
func (e *Evaluator) benchFor(x []int, state *stateWork) (*bench, error) {
	key := hash(0, x, state.plant)
	bench := state.benches[key]
	if bench == nil {
		var err error
		if bench, err = newBench(e.problem, x, state.State); err != nil {
			return nil, err
		}
		e.makeRoom()
		state.benches[key] = bench
	}
	bench.set(x, state.State)
	return bench, nil
}

func (e *Evaluator) run(bench *bench, state *stateWork) reading {
	r := bench.run(state.State)
	e.Solves += r.solves
	return r
}

// makeRoom counts one more compiled network, and forgets the others when there are too many.
func (e *Evaluator) makeRoom() {
	const overhead = 50
	size := len(e.problem.Network.Links) + overhead
	if e.stored += size; e.stored > max(mostStored, 4*size) {
		for _, state := range e.states {
			clear(state.benches)
			state.lanes, state.sampler = nil, nil
		}
		e.stored = size
	}
}
