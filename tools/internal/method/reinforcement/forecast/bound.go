package forecast

import (
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
)

// Slack is counted in units of head.
const (
	velocityWeight  = 10   // for a unit of velocity
	cutOffShortfall = 1000 // of a junction without water
)

type boundKind uint8

const (
	minHead boundKind = iota
	maxHead
	maxVelocity
	tankLow // the least head of a tank after time zero
	tankEnd // and at the end of the period
)

// bound is one limit on one node or link.
type bound struct {
	kind    boundKind
	element int
	value   float64
}

// listBounds leaves out that a tank may not fill, since a full tank has no sensitivities.
func (m *Model) listBounds(net *inp.Network, set *limits.Set) {
	for _, node := range set.Nodes {
		m.bounds = append(m.bounds, bound{minHead, node, limits.Floor(set.MinHead[node])})
		if !math.IsInf(set.MaxHead[node], 1) {
			m.bounds = append(m.bounds, bound{maxHead, node, limits.Ceiling(set.MaxHead[node])})
		}
	}
	sizer := NewSizer(&net.Options)
	for i := 0; i < len(net.Links) && !math.IsInf(set.MaxVelocity, 1); i++ {
		var size Size
		if link := &net.Links[i]; link.Kind == inp.Pipe {
			m.bounds = append(m.bounds, bound{maxVelocity, i, set.MaxVelocity})
			size = sizer.Size(link.Length, link.Diameter, link.Roughness, link.MinorLoss)
		}
		m.fixedSizes = append(m.fixedSizes, size)
	}
	for _, t := range m.tanks {
		if may := set.TankMayEmpty; may != nil && !*may {
			m.bounds = append(m.bounds, bound{tankLow, t.node, t.empty()})
		}
		if site := &net.Nodes[t.node]; set.TankEnd == limits.EndAtInitial {
			m.bounds = append(m.bounds, bound{
				tankEnd, t.node, limits.Floor(site.Elevation + site.Storage.InitialLevel),
			})
		}
	}
}

// headSlack returns the slack of a bound on a node.
func (m *Model) headSlack(b *bound, head float64, time int64) float64 {
	switch {
	case b.kind == maxHead:
		return b.value - head
	case b.kind == tankLow && time == 0, b.kind == tankEnd && time < m.duration:
		return math.Inf(1)
	}
	return head - b.value
}

// measure writes the slack of every bound at the solved instant.
func (c *Case) measure() {
	run, slacks := c.run, c.slacks[:len(c.bounds)]
	for i := range c.bounds {
		switch b := &c.bounds[i]; {
		case b.kind == maxVelocity:
			slacks[i] = velocityWeight * (b.value - c.velocity(b.element))
		case b.kind != minHead:
			slacks[i] = c.headSlack(b, run.Head(b.element), run.Time())
		case run.CutOff(b.element) && run.Deficit(b.element) > 0:
			slacks[i] = -cutOffShortfall
		default:
			slacks[i] = run.Head(b.element) - b.value
		}
	}
	for _, i := range c.Waived {
		slacks[i] = math.Inf(1)
	}
	c.work.Time += boundWork * float64(len(slacks))
}

// velocity returns the speed of the water in a pipe, or in the faster of the two that it stands for.
func (c *Case) velocity(link int) float64 {
	if k := c.pipeAt[link]; k >= 0 {
		return c.size(k).velocity(c.run.Flow(link))
	}
	return c.run.Velocity(link)
}

// influenceOn returns the derivatives of a bound's slack at the solved instant, as [solver.Simulation.Influence] does.
func (c *Case) influenceOn(b *bound) []float64 {
	weights := c.influence
	clear(weights)
	switch b.kind {
	case minHead, tankLow, tankEnd:
		weights[b.element] = 1
	case maxHead:
		weights[b.element] = -1
	case maxVelocity:
		if flow := c.run.Flow(b.element); flow != 0 {
			perHead := velocityWeight * c.velocity(b.element) / flow * c.run.Conductance(b.element)
			weights[c.From[b.element]], weights[c.To[b.element]] = -perHead, perHead
		}
	}
	c.solveAdjoint()
	return weights
}

func (c *Case) solveAdjoint() {
	c.run.Influence(c.influence)
	c.work.Time += adjointWork * float64(len(c.From))
}
