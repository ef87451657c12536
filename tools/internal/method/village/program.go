package village

import (
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

// maxCouplings bounds the entries of the matrix that the solver factors.
const maxCouplings = 20_000_000

var errTooLarge = errors.New("the robust program is too large at this protection")

// Designer sizes the pipes of a village. Threads may share it.
type Designer struct {
	*Village
	problem *problem.Problem
	spec    *problem.Village
	sizing  []arcSizing
}

// arcSizing is what the program needs to know of an arc.
type arcSizing struct {
	hull split.Hull // losses are at the nominal flow
	// perFaucet is the share by which the loss grows when one more faucet opens.
	perFaucet float64
	spare     float64 // the head that may be lost between the source and the arc's end
	fixed     bool
}

// NewDesigner prepares the design of a problem that has a [village] table.
func NewDesigner(p *problem.Problem) (*Designer, error) {
	if len(p.States) > 1 {
		return nil, p.Spec.Errorf("conditions", "a village takes one loading condition")
	}
	linear, err := split.NewLinear(p, "village", p.States[0])
	if err != nil {
		return nil, err
	}
	if pipes := len(linear.Network.Links); pipes > MaxPipes {
		return nil, p.Spec.Errorf("village", "%d pipes are more than the limit of %d", pipes, MaxPipes)
	}
	village, err := NewVillage(p.Spec.Village, linear.Network)
	if err != nil {
		return nil, p.Spec.Errorf("village", "%w", err)
	}
	d := &Designer{Village: village, problem: p, spec: p.Spec.Village, sizing: make([]arcSizing, len(village.arcs))}
	offers, bounds := linear.Offers, linear.Limits
	for k := range d.arcs {
		a, s := &d.arcs[k], &d.sizing[k]
		if d.head > bounds.MaxHead[a.node] {
			return nil, split.UnfitError(fmt.Sprintf(
				"the static pressure at %s is %.4g, above its maximum whatever the pipes",
				d.nodeID(a), bounds.Pressure(a.node, d.head)))
		}
		s.spare = a.drop
		if a.faucet != none {
			s.spare -= d.faucetLoss * d.target * d.target
		}
		s.spare = min(s.spare, d.head-bounds.MinHead[a.node])
		if err := d.chooseSizes(k, offers[a.link], bounds); err != nil {
			return nil, p.Spec.Errorf("pipes", "%w", err)
		}
	}
	return d, nil
}

// nominalFaucets returns θ, how many faucets below an arc are open on average, given that one is.
func (d *Designer) nominalFaucets(a *arc) float64 {
	if a.faucets == 0 {
		return 0
	}
	return 1 + float64(a.faucets-1)*d.spec.OpenProbability
}

// chooseSizes keeps the sizes that bear an arc's static head and its nominal flow.
func (d *Designer) chooseSizes(k int, offer []problem.Size, bounds *limits.Set) error {
	a, s := &d.arcs[k], &d.sizing[k]
	pipe, flow := &d.net.Links[a.link], d.nominalFaucets(a)*d.target
	if open := d.nominalFaucets(a); open > 0 {
		s.perFaucet = d.law.flowExponent / open
		if pipe.MinorLoss > 0 {
			s.perFaucet = 2 / open
		}
	}
	s.fixed = offer == nil
	if s.fixed {
		s.hull = split.Hull{{Loss: d.law.loss(d.resistances[k], flow)}}
		return nil
	}
	duty := split.Duty{
		Pressure:  max(a.drop, d.head-d.upstream(a).Elevation) * bounds.PressurePerHead,
		Narrowest: split.Narrowest(&d.net.Options, flow, bounds.MaxVelocity),
	}
	sizes, err := split.Sizes(pipe, offer, duty, func(size problem.Size) float64 {
		return d.law.loss(d.law.pipe(pipe.Length, size.Diameter, size.Roughness, pipe.MinorLoss), flow)
	})
	s.hull = split.NewHull(sizes)
	return err
}

// check refuses a program that is too large, and names the nodes that fall
// short even with the least loss in every arc.
func (d *Designer) check(protection Protection) error {
	lost, perFaucet := make([]float64, len(d.arcs)+1), make([]float64, len(d.arcs)+1) // the source's first
	var shortages []split.Shortage
	couplings := 0
	for k := range d.arcs {
		a, s, set := &d.arcs[k], &d.sizing[k], d.uncertainty(k, protection)
		couplings += len(set.forks) * len(set.forks)
		if couplings > maxCouplings {
			return fmt.Errorf("%w: the squared numbers of forks above each faucet come to more than the limit of %d",
				errTooLarge, maxCouplings)
		}
		lost[k+1] = lost[a.parent+1] + s.hull[0].Loss
		perFaucet[k+1] = perFaucet[a.parent+1] + s.perFaucet*s.hull[0].Loss
		if worst := lost[k+1] + set.worstLoss(perFaucet[1:]); a.faucets > 0 && worst > s.spare {
			shortages = append(shortages, split.Shortage{Node: d.nodeID(a), Head: worst - s.spare})
		}
	}
	if shortages != nil {
		return &split.UnservedError{Shortages: shortages, Unit: modelio.UnitsOf(&d.net.Options).Length}
	}
	return nil
}

// program states (2.1) with the robust rows (2.9), and returns each flowing
// arc's loss. Sums along the path from the source are variables, each defined by
// a row of three terms, so that no row grows with the depth of the tree.
func (d *Designer) program(protection Protection) (p *lp.Program, losses []lp.Variable) {
	p = new(lp.Program)
	losses = make([]lp.Variable, len(d.arcs))
	lost, perFaucet := slices.Clone(losses), slices.Clone(losses)
	robust := protection != Protection{} && d.spec.OpenProbability < 1
	for k := range d.arcs {
		a, s := &d.arcs[k], &d.sizing[k]
		if a.faucets == 0 {
			continue
		}
		losses[k] = s.hull.Add(p, s.spare)
		accumulate := func(sums []lp.Variable, factor float64) {
			sums[k] = p.Variable(0)
			terms := []lp.Term{sums[k].Times(1), losses[k].Times(-factor)}
			if a.parent != none {
				terms = append(terms, sums[a.parent].Times(-1))
			}
			p.AtLeast(0, terms...)
		}
		accumulate(lost, 1)
		if robust && a.faucets > 1 {
			accumulate(perFaucet, s.perFaucet)
		}
		p.AtMost(s.spare, append(d.uncertainty(k, protection).addDual(p, perFaucet), lost[k].Times(1))...)
	}
	return p, losses
}
