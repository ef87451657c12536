package backup

import (
	"errors"
	"fmt"
	"strings"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// details is the field "backup" of a design record.
type details struct {
	Omega   float64     `json:"omega"`
	Pairs   string      `json:"pairs"` // how many, as text, since that may outgrow a number
	Scanned bool        `json:"scanned"`
	Trees   [2][]string `json:"trees"` // their pipes

	TreeCost      float64  `json:"tree_cost"` // before any repair
	TreeViolation *float64 `json:"tree_violation,omitempty"`

	Refined         bool                 `json:"refined"`
	Repairs         int                  `json:"repairs"`
	FirstShortfalls []evaluate.Violation `json:"shortfalls_before_repair"`
	Shortfalls      []evaluate.Violation `json:"shortfalls"`
}

func (s *sweep) record(r *result, id string) (design.Design, error) {
	d, err := r.report.Design(s.problems[r.level], id)
	d.Feasible = r.feasible()
	if len(s.problem.Spec.Backup.Pressures) > 0 {
		d.Objectives["min_pressure"] = s.problem.Spec.Backup.Pressures[r.level]
	}
	a := details{
		Omega: r.omega, Pairs: s.count(), Scanned: s.scanned, TreeCost: r.treeCost,
		Refined: r.refined, Repairs: r.repairs, FirstShortfalls: r.firstShortfalls, Shortfalls: r.shortfalls,
	}
	for t, tree := range r.trees {
		for _, v := range tree.Order {
			a.Trees[t] = append(a.Trees[t], s.net.Links[tree.Link[v]].ID)
		}
	}
	if r.report.Chance.Samples > 0 {
		a.TreeViolation = &r.treeViolation
		if len(s.omegas) > 1 { // or a later tool would see only that the others cost more
			d.Objectives[string(problem.Robustness)] = r.report.Chance.Robustness
		}
	}
	return d, errors.Join(err, d.Set("backup", a))
}

func (s *sweep) describeChoice() string {
	if s.scanned {
		return fmt.Sprintf("scanned all %s pairs of backup trees", s.count())
	}
	return fmt.Sprintf("searched among %s pairs of backup trees, by %d linear programs", s.count(), s.programs)
}

// name tells a result from the others of a sweep.
func (s *sweep) name(r *result) string {
	name := fmt.Sprintf("ω = %g", r.omega)
	if pressures := s.problem.Spec.Backup.Pressures; len(pressures) > 0 {
		name = fmt.Sprintf("%g %s and %s", pressures[r.level], modelio.UnitsOf(&s.net.Options).Pressure, name)
	}
	return "backup trees for " + name
}

// describeShortfalls words the gravest limits that a design still breaks. Its record has them all.
func (s *sweep) describeShortfalls(r *result, id string) (notes []string) {
	const worded = 5
	broken := r.shortfalls
	if len(broken) == 0 {
		broken = r.report.Violations
	}
	if len(broken) == 0 && !r.proved {
		return []string{
			fmt.Sprintf("design %s: %d samples cannot show that it meets the target", id, r.report.Chance.Samples),
		}
	}
	for i := range broken[:min(worded, len(broken))] {
		notes = append(notes, fmt.Sprintf("design %s: %s", id, broken[i].Describe(s.problem)))
	}
	if len(broken) > worded {
		notes = append(notes, fmt.Sprintf("design %s: and %d more shortfalls", id, len(broken)-worded))
	}
	return notes
}

// tables returns a row for each design, and one for each shortfall that remains.
func (s *sweep) tables(results []*result) []stream.Table {
	summary := stream.Table{
		Header: []string{"design", "omega", "cost of trees", "shortfalls", "final cost", "shortfalls left"},
	}
	shortfalls := stream.Table{Header: []string{"design", "condition", "limit", "at", "value", "bound"}}
	sampled := results[0].report.Chance.Samples > 0
	if sampled {
		summary.Header = append(summary.Header, "a tree fails", "the worst outage fails")
	}
	for i, r := range results {
		row := []any{
			i + 1, r.omega, stream.Fixed{Value: r.treeCost}, len(r.firstShortfalls),
			stream.Fixed{Value: r.report.Costs.Total()}, len(r.shortfalls),
		}
		if sampled {
			row = append(row, stream.Fixed{Value: r.treeViolation, Decimals: 4}, stream.Fixed{
				Value: 1 - r.report.Chance.Robustness, Decimals: 4,
			})
		}
		summary.Add(row...)
		for _, v := range r.shortfalls {
			shortfalls.Add(i+1, v.Condition, strings.ReplaceAll(string(v.Limit), "_", " "), v.Element,
				stream.Fixed{Value: v.Value, Decimals: 2}, stream.Fixed{Value: v.Bound, Decimals: 2})
		}
	}
	if shortfalls.Rows == nil {
		return []stream.Table{summary}
	}
	return []stream.Table{summary, shortfalls}
}
