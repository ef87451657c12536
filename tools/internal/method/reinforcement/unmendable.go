package reinforcement

import (
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
)

// unmendable says why a design breaks its limits: which of them are out of reach in its loads,
// and whether the others that it leaves aside are at odds with the rest.
func (s *space) unmendable(x []int, loads []load) (notes []string, err error) {
	outOfReach, atOdds := map[place]bool{}, map[place]bool{}
	for _, l := range loads {
		if len(l.Waived) == 0 {
			continue
		}
		state, err := s.compile(x, l.State)
		if err != nil {
			return nil, err
		}
		for _, bound := range l.Waived {
			at := place{state.Element(bound), s.problem.States[l.State].Name}
			if slices.Contains(l.OutOfReach, bound) {
				outOfReach[at] = true
			} else {
				atOdds[at] = true
			}
		}
	}
	beyond, err := s.describe(s.withPipes(x, largestPipes), outOfReach)
	if err != nil {
		return nil, err
	}
	if len(beyond) > 0 {
		heading := "no choice of pipes was found that mends these limits, even at any cost and for one alone; " +
			"with every pipe at its largest"
		if len(s.plant) > 0 {
			heading += " and the best of the other decisions"
		}
		notes = slices.Concat([]string{heading}, beyond, []string{
			"they need another limit, or a pump, tank, valve or route that the problem does not offer; the design leaves them aside",
		})
	}
	conflicts, err := s.describe(x, atOdds)
	if len(conflicts) > 0 {
		notes = append(notes, "pipes can mend each of these limits, but were not found to do so without breaking others")
		notes = append(notes, conflicts...)
	}
	return notes, err
}

// place is a node or link in a state.
type place struct{ element, condition string }

// describe lists the gravest limits that a design breaks at some places.
func (s *space) describe(x []int, places map[place]bool) (lines []string, err error) {
	const listed = 8
	if len(places) == 0 {
		return nil, nil
	}
	report, err := evaluate.Confirm(s.problem, s.problem.Decisions(x))
	if err != nil {
		return nil, err
	}
	for _, v := range report.Violations {
		if places[place{v.Element, v.Condition}] {
			lines = append(lines, "  "+v.Describe(s.problem))
		}
	}
	if len(lines) > listed {
		lines = append(lines[:listed], fmt.Sprintf("  and %d more", len(lines)-listed))
	}
	return lines, nil
}
