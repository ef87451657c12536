package optimize

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search/front"
)

// scored is a design with the report on it, which is nil if its method built it directly.
type scored struct {
	design.Design
	report *evaluate.Report
}

// score checks the vectors of an outcome and returns the designs to write.
func (j *job) score(outcome *problem.Outcome) (found []*scored, err error) {
	for _, d := range outcome.Designs {
		found = append(found, &scored{Design: d})
	}
	reports, err := j.check(outcome.Vectors)
	if err != nil {
		return nil, err
	}
	// The fresh samples give the benefit of the doubt only to a design that has passed a test on others.
	isFeasible := func(r *evaluate.Report) bool {
		return r.Feasible() && (!outcome.Unproved || r.ProvesTargets(j.problem))
	}
	reports = j.best(reports, isFeasible)
	warnings, shortSteps := evaluate.Warnings(j.problem, reports...), j.newShortSteps(len(reports))
	for i, report := range reports {
		d, err := report.Design(j.problem, fmt.Sprint(len(found)+1))
		d.Feasible = isFeasible(report)
		s := &scored{d, report}
		more, shortErr := shortSteps.run(s)
		if err, warnings[i] = errors.Join(err, shortErr), append(warnings[i], more...); warnings[i] != nil {
			err = errors.Join(err, s.Set("warnings", warnings[i]))
		}
		for field, value := range outcome.Fields {
			err = errors.Join(err, s.Set(field, value))
		}
		if err != nil {
			return nil, err
		}
		found = append(found, s)
	}
	j.warn(warnings)
	return found, nil
}

// warn shows the warnings on the first design that has any, and counts the other such designs.
func (j *job) warn(warnings [][]string) {
	warned := 0
	for i, list := range warnings {
		if list == nil {
			continue
		}
		for k := 0; k < len(list) && warned == 0; k++ {
			j.Logf("warning: design %d: %s", i+1, list[k])
		}
		warned++
	}
	if warned > 1 {
		j.Logf("warning: %d designs have warnings, in the field of that name", warned)
	}
}

// best keeps the feasible reports that no other dominates or, if there are none, the nearest to feasible.
func (j *job) best(reports []*evaluate.Report, isFeasible func(*evaluate.Report) bool) (kept []*evaluate.Report) {
	feasible := slices.DeleteFunc(slices.Clone(reports), func(r *evaluate.Report) bool { return !isFeasible(r) })
	if len(feasible) == 0 && len(reports) > 0 {
		byViolation := func(a, b *evaluate.Report) int { return cmp.Compare(a.Violation, b.Violation) }
		return append(kept, slices.MinFunc(reports, byViolation))
	}
	points := make([][]float64, len(feasible))
	for i, report := range feasible {
		for _, objective := range j.problem.Spec.Objectives {
			points[i] = append(points[i], report.Minimand(objective))
		}
	}
	for _, i := range front.NonDominated(points) {
		kept = append(kept, feasible[i])
	}
	return kept
}
