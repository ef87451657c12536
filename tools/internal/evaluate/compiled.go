package evaluate

import "pipewright/tools/internal/problem"

// route is the way by which the designs of a state are solved. It does not depend on the design.
type route uint8

const (
	onSuperstructure route = iota // set on a compiled network, for the general solver
	onInstantLanes                // the same for the vector lanes, at time zero
	onPeriodLanes                 // and through time
	rebuilt                       // each built into a network of its own
)

// preparedState is what an Evaluator knows of a state.
type preparedState struct {
	*problem.State
	*compiledState
	route    route
	operated []int // the variables of operation that bear on it
}

func (s *preparedState) isOnLanes() bool {
	return s.route == onInstantLanes || s.route == onPeriodLanes
}

// compiledState holds the compiled forms of the states that differ by an outage alone.
type compiledState struct {
	built, plant []int // the variables that build anything by its stage, and those that build more than pipes

	simulators map[uint64]*simulator // by the hash of the plant
	lanes      laneSolver
	scorer     *sizedScorer
}

// laneSolver judges up to a block of designs at once.
type laneSolver interface {
	// judge fills in the results, and returns the lanes that it leaves to the general solver.
	judge(vectors [][]int, state *problem.State, results []*stateResult) (doubtful uint64)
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
	states, fit := make([]preparedState, len(p.States)), onLanes(p)
	for i := range states {
		s := &states[i]
		s.State = &p.States[i]
		for _, v := range operation {
			if p.Matters(&p.Variables[v], s.State) {
				s.operated = append(s.operated, v)
			}
		}
		switch last := &states[max(i-1, 0)]; {
		case i == 0 || !s.IsLike(last.State):
			s.compiledState = newCompiledState(p, s.State)
		case s.Hydrant != last.Hydrant || s.At != last.At:
			s.compiledState = &compiledState{built: last.built, plant: last.plant}
		default:
			s.compiledState = last.compiledState
		}
		switch {
		case s.Start > 0, !s.Condition.IsEvent() && needsBuilding(metered):
			s.route = rebuilt
		case fit[i]:
			s.route = onInstantLanes
		case suitsPeriodLanes(p, s, metered):
			s.route = onPeriodLanes
		}
	}
	return states
}

func newCompiledState(p *problem.Problem, state *problem.State) *compiledState {
	c := &compiledState{}
	for i := range p.Variables {
		if v := &p.Variables[i]; (v.IsPipe() || v.Rebuilds()) && p.Matters(v, state) {
			if c.built = append(c.built, i); !v.IsPipe() {
				c.plant = append(c.plant, i)
			}
		}
	}
	return c
}

// simulatorFor returns a simulator of a design in a state, or nil if the design cannot reach it.
// LoadCases keeps the design's own for its other states.
func (e *Evaluator) simulatorFor(x []int, loadCases **problem.LoadCases, state *preparedState) (*simulator, error) {
	p := e.problem
	if state.route == rebuilt {
		if *loadCases == nil {
			*loadCases = p.LoadCases(p.Decisions(x))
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
		if e.makeRoom(); state.simulators == nil {
			state.simulators = map[uint64]*simulator{}
		}
		s.sizes, state.simulators[key] = sizes, s
	}
	s.set(x, state.State)
	return s, nil
}

func (e *Evaluator) lanesFor(x []int, state *preparedState) (lanes laneSolver, err error) {
	switch {
	case state.lanes != nil:
		return state.lanes, nil
	case state.route == onInstantLanes:
		lanes, err = newInstants(e.problem, x, state.State, e.measures.metered)
	default:
		lanes, err = newPeriods(e.problem, x, state.State, e.measures.metered)
	}
	if err != nil {
		return nil, err
	}
	e.makeRoom()
	state.lanes = lanes
	return lanes, nil
}

// makeRoom counts one more compiled network, and forgets the others when there are too many.
func (e *Evaluator) makeRoom() {
	const overhead = 50
	size := len(e.problem.Network.Links) + overhead
	if e.stored += size; e.stored > max(mostStored, 4*size) {
		for _, state := range e.states {
			*state.compiledState = compiledState{built: state.built, plant: state.plant}
		}
		e.stored = size
	}
}
