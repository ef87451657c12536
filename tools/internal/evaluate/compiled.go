package evaluate

import (
	"slices"

	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// route is the way by which the designs of a state are solved. It does not depend on the design.
type route uint8

const (
	onSuperstructure route = iota // set on a compiled network, for the general solver
	onInstantLanes                // the same for the vector lanes, at time zero
	onPeriodLanes                 // and through time
	onEventLanes                  // and from the middle of an ordinary run
	rebuilt                       // each built into a network of its own
)

// preparedState is what an Evaluator knows of a state.
type preparedState struct {
	*problem.State
	*compiledState
	first    *compiledState // of its condition and stage
	route    route
	operated []int // the variables of operation that bear on it
}

func (s *preparedState) isOnLanes() bool {
	return s.route == onInstantLanes || s.route == onPeriodLanes || s.route == onEventLanes
}

// compiledState holds the compiled forms of the states that differ by an outage or a start alone.
type compiledState struct {
	built, plant []int // the variables that build anything by its stage, and those that build more than pipes

	simulators    map[uint64]*simulator // by the hash of the plant
	lanes, events laneSolver            // from time zero, and from a later start
	ordinary      *ordinaryRuns
	scorer        *sizedScorer
}

// laneSolver judges up to a block of designs at once.
type laneSolver interface {
	// judge fills in the results, and returns the lanes that it leaves to the general solver.
	judge(vectors [][]int, state *problem.State, results []*stateResult) (doubtful uint64, err error)
}

// mostStored bounds the links of all the networks that an Evaluator keeps compiled.
const mostStored = 200_000

func prepareStates(p *problem.Problem, metered []problem.Measure) []preparedState {
	var operation []int
	for i := range p.Variables {
		if v := &p.Variables[i]; v.IsOperation() && !v.Rebuilds() {
			operation = append(operation, i)
		}
	}
	type load struct {
		hydrant string
		at      int64
	}
	var first *compiledState
	var compiled map[load]*compiledState
	states, fit := make([]preparedState, len(p.States)), onLanes(p)
	for i := range states {
		s := &states[i]
		s.State = &p.States[i]
		for _, v := range operation {
			if p.Matters(&p.Variables[v], s.State) {
				s.operated = append(s.operated, v)
			}
		}
		if i == 0 || !s.IsLike(states[i-1].State) {
			first = newCompiledState(p, s.State)
			compiled = map[load]*compiledState{{s.Hydrant, s.At}: first}
		}
		s.first, s.compiledState = first, compiled[load{s.Hydrant, s.At}]
		if s.compiledState == nil {
			s.compiledState = &compiledState{built: first.built, plant: first.plant}
			compiled[load{s.Hydrant, s.At}] = s.compiledState
		}
		switch {
		case s.Start > 0 && p.CanResume(s.State) && suitsPeriodLanes(p, s.State, metered):
			s.route = onEventLanes
		case s.Start > 0, !s.Condition.IsEvent() && needsBuilding(metered):
			s.route = rebuilt
		case fit[i]:
			s.route = onInstantLanes
		case suitsPeriodLanes(p, s.State, metered):
			s.route = onPeriodLanes
		}
	}
	return states
}

func newCompiledState(p *problem.Problem, state *problem.State) *compiledState {
	c := &compiledState{}
	for i := range p.Variables {
		if v := &p.Variables[i]; (v.IsPipe() || v.Rebuilds()) && p.Matters(v, state) {
			c.built = append(c.built, i)
			if !v.IsPipe() {
				c.plant = append(c.plant, i)
			}
		}
	}
	return c
}

// simulatorFor returns a simulator of a design in a state, or nil if the design cannot reach it.
// LoadCases keeps the design's own for its other states.
func (e *Evaluator) simulatorFor(
	x []int, loadCases **problem.LoadCases, state *preparedState, asEPANET bool,
) (*simulator, error) {
	p := e.problem
	if state.route == rebuilt || state.Start > 0 {
		if *loadCases == nil {
			*loadCases = p.LoadCases(p.Decisions(x))
		}
		if asEPANET {
			return builtSimulator(p, (*loadCases).AsEPANET(), state.State, e.measures.metered)
		}
		return builtSimulator(p, *loadCases, state.State, e.measures.metered)
	}
	key := hash(0, x, state.plant)
	s := state.simulators[key]
	if s == nil {
		loaded, sizes, err := superstructure(p, x, state.State)
		if err != nil {
			return nil, err
		}
		if s, err = newSimulator(p, loaded, state.State, e.measures.metered); err != nil {
			return nil, err
		}
		e.makeRoom()
		if state.simulators == nil {
			state.simulators = map[uint64]*simulator{}
		}
		s.sizes, state.simulators[key] = sizes, s
	}
	s.set(x, state.State)
	return s, nil
}

func (e *Evaluator) lanesFor(x []int, state *preparedState) (lanes laneSolver, err error) {
	kept := &state.lanes
	if state.route == onEventLanes {
		kept = &state.events
	}
	if *kept != nil {
		return *kept, nil
	}
	switch e.makeRoom(); state.route {
	case onInstantLanes:
		lanes, err = newInstants(e.problem, x, state.State, e.measures.metered)
	case onPeriodLanes:
		lanes, err = newPeriods(e.periodProblem(), x, state, e.measures.metered)
	default:
		lanes, err = newEvents(e.periodProblem(), x, state, e.measures.metered)
	}
	if err != nil {
		return nil, err
	}
	*kept = lanes
	return lanes, nil
}

// periodProblem returns the problem as the period lanes solve it.
func (e *Evaluator) periodProblem() *problem.Problem {
	if e.equivalent == nil {
		e.equivalent = simplified(e.problem)
	}
	return e.equivalent
}

// simplified returns a problem with equivalent pipes, unless a limit or a measure on the lanes reads their flows.
func simplified(p *problem.Problem) *problem.Problem {
	readsFlows := p.Spec.Limits.MaxVelocity != nil ||
		slices.ContainsFunc(p.Spec.Conditions, func(c problem.Condition) bool { return c.MaxVelocity != nil }) ||
		slices.ContainsFunc(meteredOf(p), func(m problem.Measure) bool { return m.Reads == measure.Flows })
	if readsFlows {
		return p
	}
	return p.WithEquivalentPipes()
}

// makeRoom counts one more compiled network, and forgets the others when there are too many.
func (e *Evaluator) makeRoom() {
	const overhead = 50
	size := len(e.problem.Network.Links) + overhead
	e.stored += size
	if e.stored > max(mostStored, 4*size) {
		for _, state := range e.states {
			*state.compiledState = compiledState{built: state.built, plant: state.plant}
		}
		e.stored = size
	}
}
