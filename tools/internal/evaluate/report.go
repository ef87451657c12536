package evaluate

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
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

	violations map[Violation]Violation // by limit and element
}

// Violations lists the limits that are broken, the gravest first.
func (s *StateReport) Violations() []Violation {
	violations := slices.Collect(maps.Values(s.violations))
	sortViolations(violations)
	return violations
}

func (s *StateReport) notePressures(scene *problem.LoadCase, now *instant) {
	for _, node := range scene.Limits.Nodes {
		if pressure := scene.Limits.Pressure(node, now.head[node]); s.Node == "" || pressure < s.MinPressure {
			s.MinPressure, s.Node = pressure, scene.Network.Nodes[node].ID
		}
	}
}

func (s *StateReport) note(net *inp.Network, limit Limit, time int64, element int, value, bound float64) {
	key := Violation{Limit: limit, Stage: s.Stage, Condition: s.Condition}
	if limit == MaxVelocity {
		key.Element = net.Links[element].ID
	} else if limit != Unconverged {
		key.Element = net.Nodes[element].ID
	}
	found := key
	found.Time, found.Value, found.Bound = time, value, bound
	if earlier, seen := s.violations[key]; !seen || found.gravity() > earlier.gravity() {
		s.violations[key] = found
	}
}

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

// Confirm builds a design into the network, solves every state of the world to
// tight convergence and reports on it. It shares no shortcut with [Evaluator].
// Matters of chance are left to [Report.Sample].
func Confirm(p *problem.Problem, decisions []design.Decision) (*Report, error) {
	r := &Report{Decisions: slices.Clone(decisions)}
	readings := make([]reading, len(p.States))
	for i := range p.States {
		state := &p.States[i]
		if p.IsVoidAfter(decisions, state) {
			readings[i] = voidReading
			continue
		}
		report := StateReport{Condition: state.Name, Probability: p.Stages[state.Stage].Probability * state.Chance, violations: map[Violation]Violation{}}
		if len(p.Stages) > 1 {
			report.Stage = p.Stages[state.Stage].Name
		}
		scene, err := p.LoadCase(decisions, state)
		if err != nil {
			return nil, err
		}
		rig, err := newRig(p, scene)
		if err != nil {
			return nil, err
		}
		rig.report = &report
		readings[i] = rig.run(state)
		report.Feasible, report.PressureViolation, report.DemandViolation = len(report.violations) == 0, readings[i].pressure, readings[i].demand
		r.States, r.Violations = append(r.States, report), append(r.Violations, report.Violations()...)
	}
	r.StageCosts = p.AccountFor(r.Decisions, usesOf(nil, readings))
	if r.Verdict = sum(p, readings, r.StageCosts, r.add); math.IsNaN(r.Costs.Total()) {
		return nil, errors.New("a station's cost formula gives no cost of zero or more at the flow and head that it runs at")
	}
	sortViolations(r.Violations)
	return r, nil
}

func (r *Report) add(violation Violation) { r.Violations = append(r.Violations, violation) }

func sortViolations(violations []Violation) {
	slices.SortFunc(violations, func(a, b Violation) int {
		return cmp.Or(cmp.Compare(b.gravity(), a.gravity()), cmp.Compare(a.Stage, b.Stage), cmp.Compare(a.Condition, b.Condition),
			cmp.Compare(a.Element, b.Element), cmp.Compare(a.Limit, b.Limit))
	})
}
