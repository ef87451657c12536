package evaluate

import (
	"slices"

	"pipewright/tools/internal/problem"
)

// recheck gives the general solver the last word on the i-th of the vectors at hand, unless that surely fails.
// It first solves the states that the lanes have found near a limit.
// If all hold, it runs the sensitive ones as EPANET does.
func (e *Evaluator) recheck(x []int, i int) error {
	results := e.results[i]
	for pass, isDue := range [...]func(*stateResult) bool{
		func(r *stateResult) bool { return r.nearLimit },
		func(r *stateResult) bool { return r.sensitive },
	} {
		if slices.ContainsFunc(results, func(r stateResult) bool { return r.violation > 0 && !r.nearLimit }) {
			return nil
		}
		for s := range results {
			if r := &results[s]; isDue(r) {
				before, slot := r.solves, e.memoSlot(x, s, 1+pass)
				if !slot.recall(r) {
					if err := e.solveGenerally(x, &e.loadCases[i], &e.states[s], r, pass == 1); err != nil {
						return err
					}
					slot.keep(r)
				}
				e.Solves += r.solves - before
			}
		}
	}
	return nil
}

// solveGenerally replaces a result by the exact one, or by that of EPANET's run if this fails.
func (e *Evaluator) solveGenerally(x []int, loadCases **problem.LoadCases, state *preparedState,
	result *stateResult, asEPANET bool,
) error {
	sim, err := e.simulatorFor(x, loadCases, state, asEPANET)
	solved := unsolved
	switch {
	case err != nil:
		return err
	case sim != nil && asEPANET:
		solved = sim.asEPANET(state.State)
	case sim != nil:
		solved = sim.conserving(state.State, e.accuracy)
	}
	solves := result.solves + solved.solves
	if !asEPANET || solved.violation > 0 {
		*result = solved
	}
	result.solves = solves
	return nil
}
