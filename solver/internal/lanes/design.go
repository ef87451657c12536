package lanes

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// SetDesign gives all lanes these diameters and roughnesses, by link. Nil means those compiled.
func (s *Solver) SetDesign(diameters, roughnesses []float64) error {
	p := s.plan
	if diameters == nil {
		diameters = p.diameters
	}
	if roughnesses == nil {
		roughnesses = p.roughnesses
	}
	if links := len(p.diameters); len(diameters) != links || len(roughnesses) != links {
		return fmt.Errorf("a design has %d diameters and %d roughnesses for %d links",
			len(diameters), len(roughnesses), links)
	}
	for _, k := range p.pipes {
		if !isValidPipe(&p.frozen.Options, diameters[k], roughnesses[k]) {
			return fmt.Errorf("pipe %s cannot have diameter %g and roughness %g",
				p.frozen.LinkIDs[k], diameters[k], roughnesses[k])
		}
	}
	for _, k := range p.pipes {
		if s.Diameter != nil {
			s.memory.Fill(nth(p.arrays.diameter, k), diameters[k])
		}
		if diameters[k] != s.diameters[k] || roughnesses[k] != s.roughnesses[k] {
			s.diameters[k], s.roughnesses[k] = diameters[k], roughnesses[k]
			s.changePipe(k)
		}
	}
	if p.frozenLayout != nil {
		s.solveNominal()
	}
	return nil
}

// pipeLaw returns the law of a pipe with heads in the units of the file.
func (p *Plan) pipeLaw(link int, diameter, roughness float64) tape.Law {
	length := p.frozen.Scale.Length
	if diameter == 0 {
		return closedLaw(p.frozen.Model)
	}
	return kernelLaw(&p.friction, p.frozen.LinkLaw(link, diameter, roughness), length)
}

// kernelLaw converts a law to heads of which a foot has a given length.
func kernelLaw(friction *hydraulic.Friction, law hydraulic.PipeLaw, length float64) tape.Law {
	return tape.Law{
		Resistance: law.Resistance * length, Minor: law.Minor * length,
		Roughness: law.RelativeRoughness, Reynolds: friction.Reynolds(law.Diameter),
	}
}

// changePipe brings the tapes into line with the design of a pipe.
func (s *Solver) changePipe(k int) {
	p := s.plan
	if p.frozenLayout == nil || p.edges[k].behaviour != hydraulic.AsPipe {
		return
	}
	link := &s.links[p.place[k]]
	link.Law = p.pipeLaw(k, s.diameters[k], s.roughnesses[k])
	if !p.lawsVary() {
		return
	}
	p.spreadLaw(s.memory, link)
	affected, value := tape.Resistance, link.Resistance
	if p.friction.Formula() == inp.DarcyWeisbach {
		affected, value = tape.Roughness, link.Roughness
	}
	pipe := &s.pipes[p.openAt[k]]
	*pipe = tape.Pipe{
		Diameter:   nth(p.arrays.diameter, k),
		Multiplier: nth(p.arrays.roughness, k),
		Laws:       link.Laws,
		Plain:      tape.One,
		Factor:     value,
	}
	if p.options.VaryDiameters {
		pipe.Unit, pipe.Plain, pipe.Factor = p.pipeLaw(k, 1, s.roughnesses[k]), link.Laws+affected, 1
		pipe.Unit.Linear = p.pipeLaw(k, 0, 0).Linear
	}
}

// spreadLaw copies a link's law to every lane of its rows.
func (l *layout) spreadLaw(m tape.Memory, link *tape.Link) {
	// In the order of the rows.
	figures := [...]float64{link.Resistance, link.Minor, link.Linear, link.Roughness, link.Reynolds}
	for i, figure := range figures[:l.lawRows()] {
		m.Fill(nth(link.Laws, i), figure)
	}
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// solveNominal solves the design at multipliers of one, in lane 0, and makes its
// solution the start of the solves to come.
func (s *Solver) solveNominal() {
	p, m, k := s.plan, s.memory, s.plan.kernels
	for i := range s.links {
		s.links[i].Extra = uint32(bit(s.links[i].Minor != 0 || s.links[i].Linear != 0))
	}
	for _, link := range p.open {
		s.missing[link] = allLanes * bit(s.diameters[link] == 0)
	}
	s.findUnsupplied()

	s.swapFirstLane()
	defer s.swapFirstLane()
	k.Combine(m, p.gather)
	k.Combine(m, p.cold)
	s.warm = s.iterate(&k.Uniform, 1, false, nominalTightening) != 0
	if !s.warm {
		return
	}
	if p.predicts() {
		k.Combine(m, p.assemble)
		k.Eliminate(m, p.columns, p.entries, p.fills)
	} else {
		for _, node := range p.unknown {
			m.At(p.headRow(node))[0] = p.startingHead(int(node))
		}
	}
	s.refill = refill{memory: m, terms: s.start, places: p.startAt}
	p.writeStart(&s.refill, s)
}

// swapFirstLane exchanges the multipliers in lane 0 with those set aside, which are ones between calls.
func (s *Solver) swapFirstLane() {
	aside := s.aside
	for _, inputs := range [...][]float64{s.Demand, s.Roughness} {
		for i := range len(inputs) / Count {
			inputs[i*Count], aside[i] = aside[i], inputs[i*Count]
		}
		aside = aside[len(inputs)/Count:]
	}
}

// derivatives returns those of a link's loss by its flow and by its roughness multiplier.
func (s *Solver) derivatives(at int, flow float64) (byFlow, byRoughness float64) {
	friction, law := &s.plan.friction, &s.links[at].Law
	pipe := friction.LawAt(law.Resistance, law.Roughness, law.Reynolds)
	loss, gradient := friction.Loss(pipe, flow)
	_, exponent := tape.Exponents(int(friction.Formula()))
	byRoughness = exponent * loss
	if friction.Formula() == inp.DarcyWeisbach && s.Roughness != nil {
		const change = 1e-3
		pipe.RelativeRoughness *= 1 + change
		rougher, _ := friction.Loss(pipe, flow)
		byRoughness = (rougher - loss) / change
	}
	return gradient + 2*law.Minor*math.Abs(flow) + law.Linear, byRoughness
}
