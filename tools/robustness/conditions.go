package robustness

import (
	"cmp"
	"fmt"
	"io"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
	"pipewright/tools/internal/summary"
)

// isAudit reports whether the job has loading conditions to solve, and nothing to sample.
func (j *job) isAudit() bool {
	p := j.problem
	return p != nil && !j.holdsSamples() && len(p.Inputs.List) == 0 &&
		p.Spec.ExactMethod() == "" && (len(p.States) > 1 || j.IsSet("problem"))
}

// conditionType is the type of the record of one state in an audit.
const conditionType = "condition"

// auditConditions serves a problem in which nothing is sampled:
// it solves the network, or each design, once in every loading condition.
func (j *job) auditConditions() error {
	for _, name := range []string{"at", "shard", "samples"} {
		if j.IsSet(name) {
			return cli.Usagef("--%s has no effect: nothing is uncertain, "+
				"so each of the problem's loading conditions is solved once", name)
		}
	}
	if !j.problem.HasLimits() {
		return cli.Usagef("the problem has no limits: give --min-pressure, --max-pressure, --max-velocity or --limits")
	}
	designs := j.designs
	if len(designs) == 0 {
		designs = []*design.Design{{}}
	}
	audits, best, met := make([]*evaluate.Audit, len(designs)), 0.0, false
	for i, d := range designs {
		var err error
		if audits[i], err = evaluate.NewAudit(j.problem, d); err != nil {
			return err
		}
		if err := j.ctx().Err(); err != nil && i+1 < len(designs) {
			return fmt.Errorf("interrupted after %d of %d designs", i+1, len(designs))
		}
		best = max(best, audits[i].Robustness)
		met = met || audits[i].Robustness >= j.Float64("require") && j.meetsNodeTargets(audits[i])
		if err := d.Set("robustness", audits[i].Robustness); err != nil {
			return err
		}
		if d.Objectives != nil {
			d.Objectives["robustness"] = audits[i].Robustness
		}
	}
	if err := cmp.Or(j.writeAudits(designs, audits), j.plotAudits(audits)); err != nil {
		return err
	}
	if required := j.Float64("require"); best < required {
		return cli.Unmetf("the limits hold in loading conditions of probability %.6g, below the required %g",
			best, required)
	}
	if j.IsSet("require") && !met {
		return cli.Unmetf("a node misses its min_robustness")
	}
	return nil
}

func (j *job) meetsNodeTargets(a *evaluate.Audit) bool {
	const rounding = 1e-12 // of a sum of probabilities
	index := j.problem.Base.NodeIndex()
	for _, node := range a.Nodes {
		if 1-node.FailureProbability+rounding < j.problem.Limits.MinRobustness[index[node.ID]] {
			return false
		}
	}
	return true
}

func (j *job) plotAudits(audits []*evaluate.Audit) error {
	if len(audits) > 1 {
		return j.plotDesigns()
	}
	failures := map[string]float64{}
	for _, node := range audits[0].Nodes {
		failures[node.ID] = node.FailureProbability
	}
	return plotMap(j.Context, j.problem.Base, failures, fmt.Sprintf("over %d loading conditions", audits[0].Samples))
}

func (j *job) writeAudits(designs []*design.Design, audits []*evaluate.Audit) error {
	out, err := j.Output()
	switch format := j.Format(); {
	case err != nil:
		return err
	case format != stream.NDJSON && len(audits) > 1:
		table := stream.Table{
			Header: []string{"design", "cost", "robustness", "risk", "pressure_violation", "demand_violation"},
		}
		for i, a := range audits {
			table.Add(a.Design, stream.Fixed{Value: designs[i].Objectives["cost"]},
				stream.Fixed{Value: a.Robustness, Decimals: 4},
				stream.Fixed{Value: a.Risk, Decimals: 4}, stream.Fixed{Value: a.PressureViolation, Decimals: 2},
				stream.Fixed{Value: a.DemandViolation, Decimals: 2})
		}
		return table.Write(out, format)
	case format == stream.CSV:
		table := stream.Table{
			Header: []string{
				"stage", "condition", "probability", "feasible", "min_pressure",
				"node", "pressure_violation", "demand_violation",
			},
		}
		for _, s := range audits[0].Report.States {
			table.Add(s.Stage, s.Condition, s.Probability, s.Feasible,
				s.MinPressure, s.Node, s.PressureViolation, s.DemandViolation)
		}
		return table.Write(out, format)
	case format == stream.Text:
		return j.showAudit(out, audits[0])
	}
	return j.passAudits(out, audits)
}

// passAudits writes the records of each audit, after its design if it has one.
func (j *job) passAudits(out *stream.Writer, audits []*evaluate.Audit) (err error) {
	if len(j.designs) > 0 {
		err = j.model.Write(out)
		for _, record := range j.others {
			if record.Type != conditionType { // of an earlier audit
				err = cmp.Or(err, out.Pass(record))
			}
		}
	}
	for i, a := range audits {
		if len(j.designs) > 0 {
			line, failure := j.designs[i].MarshalJSON()
			if err = cmp.Or(err, failure); err != nil {
				return err
			}
			err = out.Pass(stream.Record{Line: line})
		}
		for _, state := range a.Report.States {
			err = cmp.Or(err, out.Record(conditionType, struct {
				evaluate.StateReport
				Violations []evaluate.Violation `json:"violations,omitempty"`
			}{state, state.Violations()}))
		}
		err = cmp.Or(err, out.Record(study.ReportType, a))
	}
	return err
}

func (j *job) showAudit(out io.Writer, a *evaluate.Audit) error {
	const leastStates = 25
	states, violations := a.Report.States, a.Report.Violations
	if top := j.Int("top"); top > 0 {
		states, violations = a.Report.Worst(max(top, leastStates)), violations[:min(top, len(violations))]
	}
	fmt.Fprintf(out, "robustness  %.4f  (the limits hold in %d of %d loading conditions)\nrisk        %.4f\n\n",
		a.Robustness, a.Samples-a.Failures, a.Samples, a.Risk)
	table := summary.States(j.problem, states)
	if err := table.Write(out, stream.Text); err != nil {
		return err
	}
	if len(violations) > 0 {
		fmt.Fprintln(out, "\nBroken limits:")
	}
	for i := range violations {
		fmt.Fprintln(out, " ", stream.Printable(violations[i].Describe(j.problem)))
	}
	if len(states) < a.Samples || len(violations) < len(a.Report.Violations) {
		fmt.Fprintln(out, "These are the worst; --top 0 shows all.")
	}
	return nil
}
