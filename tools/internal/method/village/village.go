package village

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/internal/fastpow"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// The paper's loss law, calibrated on PVC pipe in Nicaragua: a pipe of length L and
// diameter Φ loses β·L·Q^λ/Φ^μ, in metres and seconds.
const (
	beta   = 8.94e-4
	lambda = 1.781
	mu     = 4.781
)

const hazenWilliamsExponent = 1.852

// resistance gives the loss at a flow q as friction·q^λ + square·q².
type resistance struct{ friction, square float64 }

// law is the friction law in the units of a network.
type law struct {
	flowExponent  float64
	perFlow       *fastpow.Power // to flowExponent − 1
	hazenWilliams bool
	friction      *solver.Friction
	scale         inp.Scale
	// The SI units in one of the network's.
	metres, metresOfBore, cubicMetres float64
}

func newLaw(options *inp.Options, hazenWilliams bool) law {
	scale, si := options.Scale(), (&inp.Options{FlowUnits: inp.CMS}).Scale()
	l := law{
		flowExponent: lambda, hazenWilliams: hazenWilliams, friction: solver.NewFriction(options), scale: scale,
		metres: si.Length / scale.Length, metresOfBore: si.Length / scale.Diameter, cubicMetres: si.Flow / scale.Flow,
	}
	if hazenWilliams {
		l.flowExponent = hazenWilliamsExponent
	}
	l.perFlow = fastpow.New(l.flowExponent - 1)
	return l
}

// pipe returns the resistance of a pipe. The minor loss and any friction of Hazen-Williams are the solver's own.
func (l *law) pipe(length, diameter, roughness, minorLoss float64) resistance {
	flow := l.scale.Flow // 1 cfs, far above where the solver straightens the law
	lossWith := func(minorLoss float64) float64 {
		law := l.friction.Pipe(length, diameter, roughness, minorLoss)
		loss, _ := law.Loss(flow)
		return loss
	}
	var r resistance
	if minorLoss > 0 {
		r.square = (lossWith(minorLoss) - lossWith(0)) / (flow * flow)
	}
	if l.hazenWilliams {
		r.friction = lossWith(0) / math.Pow(flow, l.flowExponent)
	} else {
		r.friction = beta * length * math.Pow(l.cubicMetres, lambda) / math.Pow(diameter*l.metresOfBore, mu)
	}
	return r
}

// loss returns the head lost at a flow of zero or more.
func (l *law) loss(r resistance, flow float64) float64 {
	return r.friction*math.Pow(flow, l.flowExponent) + r.square*flow*flow
}

// fromSI converts the coefficient of a loss that goes with the square of the flow.
func (l *law) fromSI(coefficient float64) float64 {
	return coefficient * l.cubicMetres * l.cubicMetres / l.metres
}

// Village is a tree of pipes with a faucet at each junction that has a demand.
// It does not change, and threads may share it.
type Village struct {
	*tree
	Faucets []int // nodes, in the network's order

	law         law
	resistances []resistance // by arc
	faucetLoss  float64      // at unit flow

	target, critical, maxFlow float64
}

// NewVillage binds the [village] table of a compiled problem to its network, with or without a design applied.
func NewVillage(spec *problem.Village, net *inp.Network) (*Village, error) {
	arcs, err := newTree(net)
	if err != nil {
		return nil, err
	}
	v := &Village{
		tree: arcs, law: newLaw(&net.Options, spec.Loss == HazenWilliamsLoss),
		target: spec.TargetFlow, critical: spec.CriticalFlow, maxFlow: math.Inf(1),
	}
	v.faucetLoss = v.law.fromSI(spec.FaucetCoefficient)
	if spec.MaxFlow > 0 {
		v.maxFlow = spec.MaxFlow
	}
	position := map[int]int{}
	for i := range net.Nodes {
		if limits.BaseDemand(&net.Nodes[i]) > 0 {
			position[i], v.Faucets = len(v.Faucets), append(v.Faucets, i)
		}
	}
	v.resistances = make([]resistance, len(v.arcs))
	for k := len(v.arcs) - 1; k >= 0; k-- {
		a := &v.arcs[k]
		if faucet, found := position[a.node]; found {
			if a.faucets > 0 {
				return nil, fmt.Errorf("faucet %s feeds other faucets", v.nodeID(a))
			}
			a.faucet, a.faucets = faucet, 1
		}
		if a.parent != none {
			v.arcs[a.parent].faucets += a.faucets
		}
		pipe := &net.Links[a.link]
		v.resistances[k] = v.law.pipe(pipe.Length, pipe.Diameter, pipe.Roughness, pipe.MinorLoss)
	}
	return v, nil
}

// FaucetID returns the ID of the node of a faucet.
func (v *Village) FaucetID(faucet int) string { return v.net.Nodes[v.Faucets[faucet]].ID }
