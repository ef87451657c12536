package evaluate

import (
	"errors"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// StateReport is how a design fares in one state of the world.
type StateReport struct {
	Stage       string  `json:"stage,omitempty"` // empty without a tree
	Condition   string  `json:"condition"`
	Probability float64 `json:"probability"`
	Feasible    bool    `json:"feasible"`

	// The lowest pressure at a node that has a demand or a limit, and that node.
	MinPressure float64 `json:"min_pressure"`
	Node        string  `json:"node"`

	PressureViolation float64 `json:"pressure_violation"`
	DemandViolation   float64 `json:"demand_violation"`

	unbounded  bool // Node has no minimum
	violations []Violation
	tanks      []tankOutcome
}

// Violations lists the limits that are broken, the gravest first.
func (s *StateReport) Violations() []Violation { return s.violations }

// Report is the full account of a design.
type Report struct {
	Verdict
	Decisions  []design.Decision // with the costs of stations filled in
	StageCosts problem.StageCosts
	States     []StateReport
	Violations []Violation // the gravest first
}

// Feasible reports whether every limit and constraint that was checked holds.
func (r *Report) Feasible() bool { return len(r.Violations) == 0 }

func (r *Report) add(violation Violation) { r.Violations = append(r.Violations, violation) }

// Confirm builds a design into the network, solves every state of the world and reports on it.
// A run with tanks must hold both tightly converged without water from an empty tank, and as
// EPANET runs it. It shares no shortcut with [Evaluator]. Robustness is left to [Report.Sample].
func Confirm(p *problem.Problem, decisions []design.Decision) (*Report, error) {
	return confirm(p, decisions, exactRun|epanetRun)
}

// runs is a set of the two ways to solve a state.
type runs uint8

const (
	exactRun  runs = 1 << iota // tightly converged, without water from an empty tank
	epanetRun                  // at the model's own accuracy, which can move the switching of a pump
)

func confirm(p *problem.Problem, decisions []design.Decision, wanted runs) (*Report, error) {
	r := &Report{Decisions: slices.Clone(decisions)}
	r.measures = newMeasures(p.Measures(problem.PressureViolation, problem.DemandViolation))
	r.works = problem.CountWorks(decisions)
	results, loadCases := make([]stateResult, len(p.States)), p.LoadCases(decisions)
	for i := range p.States {
		state := &p.States[i]
		if p.IsVoidAfter(decisions, state) {
			continue
		}
		report := StateReport{Condition: state.Name, Probability: p.Stages[state.Stage].Probability * state.Chance}
		if len(p.Stages) > 1 {
			report.Stage = p.Stages[state.Stage].Name
		}
		var err error
		results[i], err = report.simulate(p, loadCases, state, r.measures.metered, wanted)
		if err != nil {
			return nil, err
		}
		r.States, r.Violations = append(r.States, report), append(r.Violations, report.violations...)
	}
	r.StageCosts = p.AccountFor(r.Decisions, usesOf(nil, results))
	if !r.sum(p, results, r.StageCosts, r.add) {
		if math.IsNaN(r.Costs.Total()) {
			return nil, errors.New(
				"a station's cost formula gives no cost of zero or more at the flow and head that it runs at")
		}
		return nil, errors.New("a measure of the design is not a number")
	}
	sortViolations(r.Violations)
	return r, nil
}

// simulate fills in the report from the first of some runs, or from the second if only that fails.
func (s *StateReport) simulate(p *problem.Problem, loadCases *problem.LoadCases, state *problem.State,
	metered []problem.Measure, wanted runs,
) (result stateResult, err error) {
	var sim *simulator
	for _, run := range [...]struct {
		runs
		loadCases *problem.LoadCases
		solve     func(*simulator, *problem.State) stateResult
	}{{exactRun, loadCases, (*simulator).exact}, {epanetRun, loadCases.AsEPANET(), (*simulator).asEPANET}} {
		isSecond := sim != nil
		if wanted&run.runs == 0 || isSecond && (result.violation > 0 || !dependsOnAccuracy(sim.loaded, state)) {
			continue
		}
		if !isSecond || state.Start > 0 {
			if sim, err = builtSimulator(p, run.loadCases, state, metered); err != nil {
				return result, err
			}
		}
		if sim == nil {
			s.note(nil, state, limits.Violation{Kind: limits.Unconverged, Element: -1}, isSecond)
			return unsolved, nil
		}
		if solved := run.solve(sim, state); !isSecond || solved.violation > 0 {
			result = solved
			s.noteLowest(sim)
			s.noteViolations(sim, state, isSecond)
		}
		if !isSecond {
			s.tanks = tankOutcomes(sim, state)
		}
	}
	s.Feasible = len(s.violations) == 0
	s.PressureViolation = result.values[position(metered, problem.PressureViolation)]
	s.DemandViolation = result.values[position(metered, problem.DemandViolation)]
	return result, nil
}

func (s *StateReport) noteLowest(sim *simulator) {
	set := sim.loaded.Limits
	for _, node := range set.Nodes {
		head, _ := sim.Lowest(node, 0)
		if pressure := set.Pressure(node, head); !math.IsInf(head, 0) && (s.Node == "" || pressure < s.MinPressure) {
			s.MinPressure, s.Node = pressure, sim.loaded.Network.Nodes[node].ID
			s.unbounded = math.IsInf(set.MinHead[node], -1)
		}
	}
}

// noteViolations lists those of the last run, each limit and element at its worst.
func (s *StateReport) noteViolations(sim *simulator, state *problem.State, asEPANET bool) {
	for _, fault := range slices.AppendSeq(sim.runs[0].faults, sim.Violations(0)) {
		s.note(sim.loaded.Network, state, fault, asEPANET)
		if asEPANET && sim.accuracy != sim.loaded.Network.Options.Accuracy {
			s.violations[len(s.violations)-1].accuracy = sim.accuracy
		}
	}
	sortViolations(s.violations)
	seen := map[[2]string]bool{}
	s.violations = slices.DeleteFunc(s.violations, func(v Violation) bool {
		key := [2]string{string(v.Limit), v.Element}
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

func (s *StateReport) note(net *inp.Network, state *problem.State, fault limits.Violation, asEPANET bool) {
	v := Violation{
		Limit: fault.Kind, Stage: s.Stage, Condition: s.Condition,
		Time: state.Start + fault.Time, Value: fault.Value, Bound: fault.Bound, AsEPANET: asEPANET,
	}
	if concernsLink(fault.Kind) {
		v.Element = net.Links[fault.Element].ID
	} else if fault.Element >= 0 {
		v.Element = net.Nodes[fault.Element].ID
	}
	s.violations = append(s.violations, v)
}
