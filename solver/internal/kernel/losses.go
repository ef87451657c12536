package kernel

import (
	"math"
	"sync"

	"pipewright/inp"
	"pipewright/internal/fastpow"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

func plainSet(friction *hydraulic.Friction) *Set {
	uniform, varying := plainLosses{friction, false}, plainLosses{friction, true}
	pipes := plainPipes(friction.Formula())
	return &Set{
		Combine: combine, Compare: compare, Eliminate: eliminate, Substitute: substitute, Update: update,
		Multiply: multiply, Discharge: discharge,
		Uniform: Losses{uniform.walk, uniform.descend}, Varying: Losses{varying.walk, varying.descend},
		Rough:  Losses{varying.walk, varying.descend},
		Resize: pipes.resize, Roughen: pipes.roughen,
	}
}

const hazenWilliamsExponent = 1.852

var hazenWilliamsPower = sync.OnceValue(func() *fastpow.Power { return fastpow.New(hazenWilliamsExponent - 1) })

// plainLosses applies laws in plain Go, with the general solver's own friction.
type plainLosses struct {
	friction *hydraulic.Friction
	varying  bool
}

// figure is a field of a link's law: the same for all lanes, or in a row.
type figure struct {
	uniform float64
	varying *row
}

func (p plainLosses) figure(m tape.Memory, at tape.Row, uniform float64) figure {
	if p.varying {
		return figure{varying: m.At(at)}
	}
	return figure{uniform: uniform}
}

func (f figure) in(lane int) float64 {
	if f.varying != nil {
		return f.varying[lane]
	}
	return f.uniform
}

// lose takes the loss of a link from head, and adds its gradient to gradients.
func (p plainLosses) lose(m tape.Memory, link *tape.Link, chainFlow, head, gradients *row, active uint64) {
	carried, losses := m.At(link.Carried), m.At(tape.Losses)
	take := func(lane int, loss, gradient float64) {
		head[lane] -= loss
		losses[lane] += math.Abs(loss)
		gradients[lane] += gradient
	}
	resistance := p.figure(m, link.Laws+tape.Resistance, link.Resistance)
	switch p.friction.Formula() {
	case inp.HazenWilliams:
		power := hazenWilliamsPower()
		for lane := range tape.Each(active) {
			flow := chainFlow[lane] + carried[lane]
			perFlow := resistance.in(lane) * power.Of(flow)
			take(lane, perFlow*flow, perFlow*hazenWilliamsExponent)
		}
	case inp.ChezyManning:
		for lane := range tape.Each(active) {
			flow := chainFlow[lane] + carried[lane]
			perFlow := resistance.in(lane) * math.Abs(flow)
			take(lane, perFlow*flow, 2*perFlow)
		}
	default:
		roughness := p.figure(m, link.Laws+tape.Roughness, link.Roughness)
		reynolds := p.figure(m, link.Laws+tape.Reynolds, link.Reynolds)
		for lane := range tape.Each(active) {
			law := p.friction.LawAt(resistance.in(lane), roughness.in(lane), reynolds.in(lane))
			loss, gradient := p.friction.Loss(law, chainFlow[lane]+carried[lane])
			take(lane, loss, gradient)
		}
	}
	if link.Extra == 0 {
		return
	}
	minor, linear := p.figure(m, link.Laws+tape.Minor, link.Minor), p.figure(m, link.Laws+tape.Linear, link.Linear)
	for lane := range tape.Each(active) {
		flow := chainFlow[lane] + carried[lane]
		square := minor.in(lane) * math.Abs(flow)
		take(lane, (square+linear.in(lane))*flow, 2*square+linear.in(lane))
	}
}

func (p plainLosses) walk(m tape.Memory, chains []tape.Chain, links []tape.Link, active uint64) {
	m.Fill(tape.Residual, 0)
	m.Fill(tape.Drift, 0)
	m.Fill(tape.Losses, 0)
	for i := range chains {
		chain := &chains[i]
		head, gradients := *m.At(chain.From), row{}
		for k := range chain.Links {
			p.lose(m, &links[k], m.At(chain.State+tape.Flow), &head, &gradients, active)
			if k+1 < chain.Links {
				put(m.At(links[k].Head), &head, active)
			}
		}
		links = links[chain.Links:]
		Linearise(m, chain, &head, &gradients, active)
	}
}

func put(to, from *row, active uint64) {
	for lane := range tape.Each(active) {
		to[lane] = from[lane]
	}
}

// Linearise ends a walk along a chain whose flows lead to these heads at these gradients.
func Linearise(m tape.Memory, chain *tape.Chain, head, gradients *[tape.Lanes]float64, active uint64) {
	end, total, drift, floor := m.At(chain.To), m.At(tape.Residual), m.At(tape.Drift), m.At(tape.Floor)
	flow := m.At(chain.State + tape.Flow)
	conductance := m.At(chain.State + tape.Conductance)
	target := m.At(chain.State + tape.Target)
	for lane := range tape.Each(active) {
		residual := head[lane] - end[lane]
		total[lane] += math.Abs(residual)
		conductance[lane] = 1 / (gradients[lane] + floor[lane])
		target[lane] = flow[lane] + conductance[lane]*residual
		drift[lane] += math.Abs(conductance[lane] * residual)
	}
}

func (p plainLosses) descend(m tape.Memory, links []tape.Link, active uint64) {
	m.Fill(tape.Losses, 0)
	var gradients row
	for k := range links {
		head := *m.At(links[k].From)
		p.lose(m, &links[k], m.At(tape.Zero), &head, &gradients, active)
		*m.At(links[k].Head) = head
	}
}
