package evaluate

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// Audit is the `robustness` record of a study whose samples are the problem's states, each with its probability.
type Audit struct {
	Design      string     `json:"design,omitempty"`
	Samples     int        `json:"samples"`
	Robustness  float64    `json:"robustness"`
	CI95        [2]float64 `json:"ci95"` // without width, since nothing is drawn
	Risk        float64    `json:"risk"`
	Failures    int        `json:"failures"`
	Unconverged int        `json:"unconverged"`

	PressureViolation float64 `json:"pressure_violation"`
	DemandViolation   float64 `json:"demand_violation"`

	Nodes  []AuditedNode `json:"nodes"` // worst first
	Report *Report       `json:"-"`
}

// AuditedNode is a node that has a demand or a limit.
type AuditedNode struct {
	ID                 string  `json:"id"`
	FailureProbability float64 `json:"failure_probability"`
	Weight             float64 `json:"weight"` // its share of all demand
}

// NewAudit solves a design, which may be empty, in every state of a problem.
func NewAudit(p *problem.Problem, d *design.Design) (*Audit, error) {
	report, err := confirm(p, d.Decisions, exactRun) // as a study judges its samples
	if err != nil && d.ID != "" {
		err = fmt.Errorf("design %q: %w", d.ID, err)
	}
	if err != nil {
		return nil, err
	}
	a := &Audit{Design: d.ID, Samples: len(report.States), Report: report}
	a.PressureViolation = report.Value(problem.PressureViolation)
	a.DemandViolation = report.Value(problem.DemandViolation)
	var total, held, unconverged float64
	failing := map[string]float64{}
	for _, state := range report.States {
		total += state.Probability
		if state.Feasible {
			held += state.Probability
			continue
		}
		a.Failures++
		nodes, solved := state.failingNodes()
		if !solved {
			a.Unconverged, unconverged = a.Unconverged+1, unconverged+state.Probability
		}
		for _, node := range nodes {
			failing[node] += state.Probability
		}
	}
	a.Robustness = held / total
	a.CI95 = [2]float64{a.Robustness, a.Robustness}
	for i := range p.Base.Junctions() {
		node := AuditedNode{ID: p.Base.Nodes[i].ID, Weight: p.Limits.Weight[i]}
		node.FailureProbability = (failing[node.ID] + unconverged) / total
		if failing[node.ID] > 0 || limits.IsCustomer(&p.Base.Nodes[i]) {
			a.Nodes, a.Risk = append(a.Nodes, node), a.Risk+node.Weight*node.FailureProbability
		}
	}
	slices.SortStableFunc(a.Nodes, func(a, b AuditedNode) int {
		return cmp.Compare(b.FailureProbability, a.FailureProbability)
	})
	return a, nil
}

// failingNodes lists the nodes that break a limit, unless the state has no solution.
func (s *StateReport) failingNodes() (nodes []string, solved bool) {
	for _, key := range s.violations {
		switch key.Limit {
		case limits.Unconverged:
			return nil, false
		case limits.MinPressure, limits.MaxPressure, limits.CutOff:
			nodes = append(nodes, key.Element)
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), true
}
