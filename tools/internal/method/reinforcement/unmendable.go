package reinforcement

import (
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
)

// unmendable says which of the limits that a design breaks are out of reach in its loads.
func (s *space) unmendable(x []int, loads []load) (notes []string, err error) {
	const listed = 8
	p := s.problem
	type place struct{ element, condition string }
	outOfReach := map[place]bool{}
	for _, l := range loads {
		if len(l.OutOfReach) == 0 {
			continue
		}
		state, err := s.compile(x, l.State)
		if err != nil {
			return nil, err
		}
		for _, bound := range l.OutOfReach {
			outOfReach[place{state.Element(bound), p.States[l.State].Name}] = true
		}
	}
	if len(outOfReach) == 0 {
		return nil, nil
	}
	largest, err := evaluate.Confirm(p, p.Decisions(s.withPipes(x, largestPipes)))
	if err != nil {
		return nil, err
	}
	for _, v := range largest.Violations {
		if outOfReach[place{v.Element, v.Condition}] {
			notes = append(notes, "  "+v.Describe(p))
		}
	}
	if len(notes) > listed {
		notes = append(notes[:listed], fmt.Sprintf("  and %d more", len(notes)-listed))
	}
	heading := "no choice of pipes mends these limits, even at any cost and for one alone; with every pipe at its largest"
	if len(s.plant) > 0 {
		heading += " and the best of the other decisions"
	}
	return slices.Concat([]string{heading}, notes, []string{
		"they need another limit, or a pump, tank, valve or route that the problem does not offer; the design leaves them aside",
	}), nil
}
