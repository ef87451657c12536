package scheduling

import (
	"cmp"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// firstDesigns returns those that a search begins from if it is given none: the network as it stands, with all that
// only serves in an emergency, and the same with trigger levels that fill the tanks while energy is cheap.
func firstDesigns(p *problem.Problem) [][]int {
	x, _ := p.Vector(nil) // without decisions, none is unknown
	for i := range p.Variables {
		switch v := &p.Variables[i]; {
		case v.IsPipe() && v.Options[x[i]].Action != design.Leave:
			x[i] = max(x[i], v.Count/4) // it is yet to be built
		case isForEvents(p, v):
			x[i] = v.Count - 1
		case v.Role == problem.Scheduling && v.Present == 0:
			x[i] = v.Count / 2
		}
	}
	designs := [][]int{x}
	for _, drawdown := range []float64{0, 0.25, 0.5, 0.7} {
		tilted := slices.Clone(x)
		followTariff(tilted, p.Triggers(), drawdown, 0.12)
		if !slices.ContainsFunc(designs, func(known []int) bool { return slices.Equal(known, tilted) }) {
			designs = append(designs, tilted)
		}
	}
	return designs
}

func isOrdinary(s problem.State) bool { return !s.Condition.IsEvent() }

// isForEvents reports whether a variable is of plant that serves only in an emergency.
func isForEvents(p *problem.Problem, v *problem.Variable) bool {
	ordinary := slices.IndexFunc(p.States, isOrdinary)
	return !v.IsOperation() && ordinary >= 0 && !p.Matters(v, &p.States[ordinary])
}

// followTariff sets the levels of some triggers to keep each tank full at the lowest price, and let it fall
// by a share of its range at the highest. The links of a tank come on one after another, in the order that they have.
func followTariff(x []int, triggers []*problem.Trigger, drawdown, band float64) {
	const top, stagger = 0.97, 0.06
	triggers = slices.Clone(triggers)
	slices.SortStableFunc(triggers, func(a, b *problem.Trigger) int {
		return cmp.Compare(b.Levels[x[b.Low[0][0]]], a.Levels[x[a.Low[0][0]]])
	})
	earlier := map[string]float64{}
	for _, t := range triggers {
		options := float64(len(t.Levels) - 1)
		for period := range t.Prices {
			high := top - stagger*earlier[t.Tank] - drawdown*float64(period)/float64(max(1, len(t.Prices)-1))
			x[t.High[0][period]] = int(max(high, band) * options)
			x[t.Low[0][period]] = int(max(high-band, band/2) * (options - 1))
		}
		if t.IsInstalled(x) {
			earlier[t.Tank]++
		}
	}
}
