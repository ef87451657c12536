package kernel

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/internal/kernel/tape"
)

func plainSet(friction *hydraulic.Friction) *Set {
	uniform, varying := plainLosses{friction, false}, plainLosses{friction, true}
	pipes := plainPipes(friction.Formula())
	return &Set{
		Combine: combine, Eliminate: eliminate, Substitute: substitute, Update: update,
		Uniform: Losses{uniform.walk, uniform.descend}, Varying: Losses{varying.walk, varying.descend},
		Resize: pipes.resize, Roughen: pipes.roughen,
	}
}

// plainLosses applies laws in plain Go, with the general solver's own friction.
type plainLosses struct {
	friction *hydraulic.Friction
	varying  bool
}

// lose takes the loss of a link from head and adds its gradient to gradients.
func (p plainLosses) lose(m tape.Memory, link *tape.Link, chainFlow, head, gradients *row) {
	carried, losses := m.At(link.Carried), m.At(tape.Losses)
	law, linear := p.pipeLaw(&link.Law), link.Linear
	for lane := range head {
		if p.varying {
			own := p.lawIn(m, link.Laws, lane)
			law, linear = p.pipeLaw(&own), own.Linear
		}
		flow := chainFlow[lane] + carried[lane]
		loss, gradient := p.friction.Loss(law, flow)
		loss += linear * flow
		head[lane] -= loss
		losses[lane] += math.Abs(loss)
		gradients[lane] += gradient + linear
	}
}

func (p plainLosses) pipeLaw(law *tape.Law) hydraulic.PipeLaw {
	pipe := hydraulic.PipeLaw{Resistance: law.Resistance, Minor: law.Minor}
	if p.friction.Formula() == inp.DarcyWeisbach {
		pipe.RelativeRoughness, pipe.Diameter = law.Roughness, p.friction.Reynolds(1)/law.Reynolds
	}
	return pipe
}

func (p plainLosses) lawIn(m tape.Memory, rows tape.Row, lane int) tape.Law {
	law := tape.Law{Resistance: m.At(rows + tape.Resistance)[lane], Minor: m.At(rows + tape.Minor)[lane], Linear: m.At(rows + tape.Linear)[lane]}
	if p.friction.Formula() == inp.DarcyWeisbach {
		law.Roughness, law.Reynolds = m.At(rows + tape.Roughness)[lane], m.At(rows + tape.Reynolds)[lane]
	}
	return law
}

func (p plainLosses) walk(m tape.Memory, chains []tape.Chain, links []tape.Link) {
	m.Fill(tape.Residual, 0)
	m.Fill(tape.Drift, 0)
	m.Fill(tape.Losses, 0)
	for i := range chains {
		chain := &chains[i]
		head, gradients := *m.At(chain.From), row{}
		for k := range chain.Links {
			if p.lose(m, &links[k], m.At(chain.State+tape.Flow), &head, &gradients); k+1 < chain.Links {
				*m.At(links[k].Head) = head
			}
		}
		links = links[chain.Links:]
		Linearise(m, chain, &head, &gradients)
	}
}

// Linearise ends a walk along a chain whose flows lead to these heads at these gradients.
func Linearise(m tape.Memory, chain *tape.Chain, head, gradients *[tape.Lanes]float64) {
	end, total, drift, floor := m.At(chain.To), m.At(tape.Residual), m.At(tape.Drift), m.At(tape.Floor)
	flow, conductance, target := m.At(chain.State+tape.Flow), m.At(chain.State+tape.Conductance), m.At(chain.State+tape.Target)
	for lane := range head {
		residual := head[lane] - end[lane]
		total[lane] += math.Abs(residual)
		conductance[lane] = 1 / (gradients[lane] + floor[lane])
		target[lane] = flow[lane] + conductance[lane]*residual
		drift[lane] += math.Abs(conductance[lane] * residual)
	}
}

func (p plainLosses) descend(m tape.Memory, links []tape.Link) {
	var gradients row
	for k := range links {
		head := *m.At(links[k].From)
		p.lose(m, &links[k], m.At(tape.Zero), &head, &gradients)
		*m.At(links[k].Head) = head
	}
}
