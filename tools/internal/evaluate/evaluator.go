// Package evaluate scores the designs of a problem.
//
// An [Evaluator] serves searches: it keeps the network of each state compiled and
// only sets what a design changes, on vector lanes where the state allows. [Confirm]
// serves reports: it builds the design into the network afresh and says which limits
// it breaks. Both show every hydraulic step to the same [limits.Judge] and the same meters.
package evaluate

import (
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Sampling says how an Evaluator treats robustness and risk.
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
	measures *measures
	states   []preparedState
	memo     []remembered // nil where every design changes every state
	stored   int          // links in all the networks that are compiled

	// Of the vectors at hand.
	results   [][]stateResult      // by vector and state
	loadCases []*problem.LoadCases // by vector, once needed
	unsolved  []int                // the vectors that the memo does not know in one state,
	keys      []uint64             // and their keys in it

	uses   []problem.Use
	stages problem.StageCosts
	chance Chance
	fuzzy  *fuzzy
	halted func() bool // may be nil

	// Solves counts the hydraulic solutions that the scores so far rest on. One that
	// is remembered counts each time, so that the total does not depend on the threads.
	Solves int64
}

type remembered struct {
	key uint64
	stateResult
}

const memoSize = 1 << 14

// New returns an evaluator of a problem.
func New(p *problem.Problem, sampling Sampling) *Evaluator {
	e := &Evaluator{problem: p, sampling: sampling, measures: newMeasures(p.Measures())}
	e.states, e.stages = prepareStates(p, e.measures.metered), make(problem.StageCosts, len(p.Stages))
	operated := slices.ContainsFunc(p.Variables, func(v problem.Variable) bool { return v.IsOperation() })
	slow := slices.ContainsFunc(e.states, func(s preparedState) bool { return s.route != onInstantLanes })
	if len(p.Stages) > 1 || operated && slow && len(p.States) > 1 {
		e.memo = make([]remembered, memoSize)
	}
	return e
}

// NewSingle returns an evaluator for one design at a time. It keeps off the vector lanes, which cost as much for one as for a block.
func NewSingle(p *problem.Problem) *Evaluator {
	e := New(p, Sampling{})
	for i := range e.states {
		if state := &e.states[i]; state.isOnLanes() {
			state.route = onSuperstructure
		}
	}
	return e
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
		verdict.Chance.Failure, verdict.Chance.ByState = slices.Clone(v.Chance.Failure), slices.Clone(v.Chance.ByState)
	})
	return verdict, err
}

// StateViolations returns the violation in each state of the vector that was last given to Judge.
func (e *Evaluator) StateViolations() []float64 {
	violations := make([]float64, len(e.states))
	for s := range violations {
		violations[s] = e.results[0][s].violation
	}
	return violations
}

func (e *Evaluator) each(vectors [][]int, visit func(int, *Verdict)) error {
	p := e.problem
	for len(e.results) < len(vectors) {
		e.results, e.loadCases = append(e.results, make([]stateResult, len(e.states))), append(e.loadCases, nil)
	}
	clear(e.loadCases)
	for s := range e.states {
		if err := e.solveState(vectors, s); err != nil {
			return err
		}
	}
	var v Verdict
	for i, x := range vectors {
		e.uses = usesOf(e.uses, e.results[i])
		p.Account(e.stages, x, e.uses)
		if v = (Verdict{measures: e.measures}); e.measures.countsWorks {
			v.works = problem.CountWorks(p.Decisions(x))
		}
		if !v.sum(p, e.results[i], e.stages, nil) {
			v = Verdict{measures: e.measures, Violation: unsolvedWeight}
		}
		if err := e.sample(x, &v); err != nil {
			return err
		}
		visit(i, &v)
	}
	return nil
}

// solveState fills in the results of one state for all the vectors.
func (e *Evaluator) solveState(vectors [][]int, s int) error {
	state := &e.states[s]
	e.unsolved, e.keys = e.unsolved[:0], e.keys[:0]
	for i, x := range vectors {
		if e.problem.IsVoid(x, state.State) {
			e.results[i][s] = stateResult{}
			continue
		}
		if e.memo != nil {
			key := hash(hash(uint64(s)<<32, x, state.built), x, state.operated) | 1
			if slot := &e.memo[key>>1%memoSize]; slot.key == key {
				e.results[i][s] = slot.stateResult
				e.Solves += slot.solves
				continue
			}
			e.keys = append(e.keys, key)
		}
		e.unsolved = append(e.unsolved, i)
	}
	for part := range slices.Chunk(e.unsolved, batch.Lanes) {
		if err := e.solveBlock(vectors, part, s); err != nil {
			return err
		}
	}
	for k, key := range e.keys {
		e.memo[key>>1%memoSize] = remembered{key, e.results[e.unsolved[k]][s]}
	}
	return nil
}

// solveBlock solves a state for the vectors at up to a block of positions: on the lanes
// if the state suits them, and on the general solver for whatever they leave in doubt.
func (e *Evaluator) solveBlock(vectors [][]int, positions []int, s int) error {
	var block [batch.Lanes][]int
	var results [batch.Lanes]*stateResult
	for lane, i := range positions {
		block[lane], results[lane] = vectors[i], &e.results[i][s]
		results[lane].solves = 0
	}
	state, doubtful := &e.states[s], uint64(1)<<len(positions)-1
	if state.isOnLanes() {
		lanes, err := e.lanesFor(block[0], state)
		if err != nil {
			return err
		}
		doubtful = lanes.judge(block[:len(positions)], state.State, results[:])
		e.measures.allowForLanes(results[:len(positions)], laneError*e.problem.Base.Options.Scale().Length)
	}
	for lane, i := range positions {
		result := results[lane]
		if err := e.settle(vectors[i], &e.loadCases[i], state, result, doubtful>>lane&1 != 0); err != nil {
			return err
		}
		e.Solves += result.solves
	}
	return nil
}

// settle solves a design if its result is in doubt, and then as EPANET does if the result is sensitive. It must hold in both.
func (e *Evaluator) settle(x []int, loadCases **problem.LoadCases, state *preparedState, result *stateResult, inDoubt bool) (err error) {
	var sim *simulator
	solves := result.solves
	if inDoubt {
		if sim, err = e.simulatorFor(x, loadCases, state); sim == nil {
			*result = unsolved
			return err
		}
		*result = sim.exact(state.State)
		solves += result.solves
	}
	if result.sensitive {
		if state.Start > 0 {
			sim, err = builtSimulator(e.problem, (*loadCases).AsEPANET(), state.State, e.measures.metered)
		} else if sim == nil {
			sim, err = e.simulatorFor(x, loadCases, state)
		}
		if sim == nil {
			*result = unsolved
			return err
		}
		second := sim.asEPANET(state.State)
		if solves += second.solves; second.violation > 0 {
			*result = second
		}
	}
	result.solves = solves
	return nil
}
