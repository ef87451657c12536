package pareto

import (
	"maps"
	"slices"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/search/front"
)

const cost = "cost"

// objectives names what designs are compared by.
type objectives []string

// chooseObjectives returns those of --objectives, or all that the designs share, with cost first.
func chooseObjectives(c *cli.Context, entries []*entry) (objectives, error) {
	if c.IsSet("objectives") {
		var named objectives
		for name := range strings.SplitSeq(strings.ToLower(c.String("objectives")), ",") {
			name = strings.TrimSpace(name)
			if err := checkObjective("--objectives", name, entries); err != nil {
				return nil, err
			}
			if !slices.Contains(named, name) {
				named = append(named, name)
			}
		}
		return named, nil
	}
	scored := map[string]int{}
	for _, e := range entries {
		for name := range e.Objectives {
			scored[name]++
		}
	}
	var shared objectives
	for _, name := range slices.Sorted(maps.Keys(scored)) {
		switch {
		case scored[name] < len(entries):
			c.Logf("warning: only %d of %d designs have a %s, so it is left out of the comparison",
				scored[name], len(entries), name)
		case name == cost:
			shared = slices.Insert(shared, 0, name)
		default:
			shared = append(shared, name)
		}
	}
	if len(shared) == 0 {
		return nil, entries[0].record.Errorf("the designs have no objective in common")
	}
	return shared, nil
}

// checkObjective refuses a name from a flag unless every design has that objective.
func checkObjective(flag, name string, entries []*entry) error {
	has := func(e *entry) bool { _, found := e.Objectives[name]; return found }
	if !slices.ContainsFunc(entries, has) {
		known := slices.Sorted(maps.Keys(entries[0].Objectives))
		return cli.Usagef("%s: no objective %q%s; the designs have %s",
			flag, name, suggest.Hint(name, known), strings.Join(known, ", "))
	}
	for _, e := range entries {
		if !has(e) {
			return e.record.Errorf("design %s has no %s", e.ID, name)
		}
	}
	return nil
}

// loss turns the value of an objective into one to minimise.
func loss(name string, value float64) float64 {
	if design.Maximised(name) {
		return -value
	}
	return value
}

func (o objectives) points(entries []*entry) [][]float64 {
	points := make([][]float64, len(entries))
	for i, e := range entries {
		for _, name := range o {
			points[i] = append(points[i], loss(name, e.Objectives[name]))
		}
	}
	return points
}

// nonDominated returns the front of the entries, by the first objective, best first.
func (o objectives) nonDominated(entries []*entry) []*entry {
	var kept []*entry
	for _, i := range front.NonDominated(o.points(entries)) {
		kept = append(kept, entries[i])
	}
	return kept
}
