// Package evaluate scores the designs of a problem.
//
// An [Evaluator] serves searches: it keeps the network of each state compiled and
// only sets what a design changes, on vector lanes where the state allows. [Confirm]
// serves reports: it builds the design into the network afresh and says which limits
// it breaks. Both show every hydraulic step to the same [limits.Judge] and the same meters.
package evaluate

import (
	"cmp"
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
	problem    *problem.Problem
	equivalent *problem.Problem // see periodProblem
	sampling   Sampling
	measures   *measures
	states     []preparedState
	memo       []remembered // nil where every design changes every state
	rechecks   bool         // some state is not an instant on the lanes
	accuracy   float64      // of the general solver, unless the model's own is tighter
	stored     int          // links in all the networks that are compiled

	// Of the vectors at hand.
	results   [][]stateResult      // by vector and state
	loadCases []*problem.LoadCases // by vector, once needed
	unsolved  []int                // the vectors that the memo does not know in one state,
	slots     []memoSlot           // and their places in it

	uses   []problem.Use
	stages problem.StageCosts
	chance Chance
	fuzzy  *fuzzy
	halted func() bool // may be nil

	// Solves counts the hydraulic solutions that the scores so far rest on. One that
	// is remembered counts each time, so that the total does not depend on the threads.
	Solves int64
}

// New returns an evaluator of a problem.
func New(p *problem.Problem, sampling Sampling) *Evaluator {
	e := &Evaluator{problem: p, sampling: sampling, measures: newMeasures(p.Measures()), accuracy: problem.TightAccuracy}
	e.states, e.stages = prepareStates(p, e.measures.metered), make(problem.StageCosts, len(p.Stages))
	operated := slices.ContainsFunc(p.Variables, func(v problem.Variable) bool { return v.IsOperation() })
	e.rechecks = slices.ContainsFunc(e.states, func(s preparedState) bool { return s.route != onInstantLanes })
	if len(p.Stages) > 1 || operated && e.rechecks && len(p.States) > 1 {
		e.memo = make([]remembered, memoSize)
	}
	return e
}

// NewSingle returns an evaluator for one design at a time. It keeps off the vector lanes,
// which cost as much for one as for a block.
func NewSingle(p *problem.Problem) *Evaluator {
	e := New(p, Sampling{})
	for i := range e.states {
		if state := &e.states[i]; state.route == onEventLanes {
			state.route = rebuilt
		} else if state.isOnLanes() {
			state.route = onSuperstructure
		}
	}
	return e
}

// Evaluate fills in a score for each vector.
func (e *Evaluator) Evaluate(vectors [][]int, scores []search.Score) error {
	return e.score(vectors, scores, true)
}

// Screen is Evaluate without the general solver's second opinion on a run through time, which for
// a feasible design takes far longer than the lanes do. Keep only designs that Evaluate or Judge has passed.
func (e *Evaluator) Screen(vectors [][]int, scores []search.Score) error {
	return e.score(vectors, scores, false)
}

func (e *Evaluator) score(vectors [][]int, scores []search.Score, recheck bool) error {
	if len(vectors) > batch.Lanes &&
		slices.ContainsFunc(e.states, func(s preparedState) bool { return s.route == onEventLanes }) {
		// One block goes through all its events before the next takes the lanes.
		return cmp.Or(e.score(vectors[:batch.Lanes], scores, recheck),
			e.score(vectors[batch.Lanes:], scores[batch.Lanes:], recheck))
	}
	return e.each(vectors, recheck, func(i int, v *Verdict) {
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
	err = e.each([][]int{x}, true, func(_ int, v *Verdict) {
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

func (e *Evaluator) each(vectors [][]int, recheck bool, visit func(int, *Verdict)) error {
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
		if recheck && e.rechecks {
			if err := e.recheck(x, i); err != nil {
				return err
			}
		}
		e.loadCases[i] = nil
		e.uses = usesOf(e.uses, e.results[i])
		p.Account(e.stages, x, e.uses)
		v = (Verdict{measures: e.measures})
		if e.measures.countsWorks {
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
	e.unsolved, e.slots = e.unsolved[:0], e.slots[:0]
	for i, x := range vectors {
		switch result, slot := &e.results[i][s], e.memoSlot(x, s, 0); {
		case e.problem.IsVoid(x, state.State) && state.route != onEventLanes:
			*result = stateResult{}
		case slot.recall(result):
			e.Solves += result.solves
		default:
			e.unsolved, e.slots = append(e.unsolved, i), append(e.slots, slot)
		}
	}
	for part := range slices.Chunk(e.unsolved, batch.Lanes) {
		if err := e.solveBlock(vectors, part, s); err != nil {
			return err
		}
	}
	for k, slot := range e.slots {
		slot.keep(&e.results[e.unsolved[k]][s])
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
		if err == nil {
			doubtful, err = lanes.judge(block[:len(positions)], state.State, results[:])
		}
		if err != nil {
			return err
		}
		e.measures.allowForLanes(results[:len(positions)], laneError*e.problem.Base.Options.Scale().Length)
	}
	for lane, i := range positions {
		if e.problem.IsVoid(vectors[i], state.State) {
			*results[lane] = stateResult{}
		} else if doubtful>>lane&1 != 0 {
			if err := e.solveGenerally(vectors[i], &e.loadCases[i], state, results[lane], false); err != nil {
				return err
			}
		}
		e.Solves += results[lane].solves
	}
	return nil
}
