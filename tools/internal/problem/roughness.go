package problem

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// The solver's law of Hazen and Williams is loss = ω·L·(Q/C)^1.852/D^4.871. This is its ω in metres and m³/s.
const (
	hazenWilliamsConstant = 10.66683
	hazenWilliamsExponent = 1.852
)

// AltersRoughness reports whether pipes are solved with another roughness than they are given.
func (p *Problem) AltersRoughness() bool {
	return p.Spec.Planning.Ageing != 0 || p.Spec.HazenWilliams != 0
}

// Aged returns the roughness with which a pipe is solved at the end of a stage, if it was new at the start of another.
func (p *Problem) Aged(roughness float64, laid, stage int) float64 {
	if !p.AltersRoughness() {
		return roughness
	}
	years := p.Stages[stage].Start + p.Stages[stage].Years - p.Stages[laid].Start
	return (roughness + p.Spec.Planning.Ageing*years/10) * p.roughnessFactor()
}

// roughnessFactor is the factor on each C that gives the solver's law the problem's constant.
func (p *Problem) roughnessFactor() float64 {
	if p.Spec.HazenWilliams == 0 {
		return 1
	}
	return math.Pow(hazenWilliamsConstant/p.Spec.HazenWilliams, 1/hazenWilliamsExponent)
}

func (p *Problem) checkHazenWilliams() error {
	const key, least, most = "hazen_williams_constant", 9, 12
	switch constant := p.Spec.HazenWilliams; {
	case constant == 0:
	case p.Base.Options.HeadLoss != inp.HazenWilliams:
		return p.Spec.Errorf(key, "the network's head loss formula is %s", p.Base.Options.HeadLoss)
	case constant < least || constant > most:
		return p.Spec.Errorf(key, "%g is not from %d to %d: give it for metres and m³/s, in which EPANET's is %.4f",
			constant, least, most, hazenWilliamsConstant)
	}
	return nil
}

// age wears every pipe from when it was laid, or from now, to the end of a stage.
func (p *Problem) age(net *inp.Network, decisions []design.Decision, stage int) error {
	if !p.AltersRoughness() {
		return nil
	}
	laid := map[string]int{}
	for i := range decisions {
		if d := &decisions[i]; slices.Contains(p.Stages[stage].Path, p.stageOf(d)) && d.Action != design.Leave {
			laid[cmp.Or(d.ID, d.Link)] = p.stageOf(d)
		}
	}
	for i := range net.Links {
		if pipe := &net.Links[i]; pipe.Kind == inp.Pipe {
			pipe.Roughness = p.Aged(pipe.Roughness, laid[pipe.ID], stage)
			if pipe.Roughness <= 0 {
				return p.Spec.Errorf("planning.ageing", "leaves pipe %q with a roughness of %g in stage %q",
					pipe.ID, pipe.Roughness, p.Stages[stage].Name)
			}
		}
	}
	return nil
}
