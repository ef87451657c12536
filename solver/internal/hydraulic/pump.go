package hydraulic

import (
	"math"

	"pipewright/inp"
)

// headFlowPerHP is the product of head and flow that takes one horsepower.
const headFlowPerHP = 8.814

// pump gains head by one of three laws: a table, a constant power, or else
// shutoff − coefficient·flow^exponent. All figures are for full speed.
type pump struct {
	link int32

	table                 curve
	power                 float64 // head times flow
	coefficient, exponent float64

	shutoff, designFlow, maxFlow float64
	speedPattern                 int32

	efficiency   curve // per cent by flow
	rated        bool  // whether it has an efficiency curve of its own
	price        float64
	pricePattern int32
}

func newPump(k int32, link *inp.Link, net *inp.Network, refs *references) pump {
	scale := net.Options.Scale()
	var drive inp.Drive
	if link.Drive != nil {
		drive = *link.Drive
	}
	p := pump{link: k, speedPattern: refs.pattern(drive.SpeedPattern)}
	p.readTariff(&drive, net, refs)

	points := refs.curve(link.Curve, scale.Flow, scale.Length)
	valid := true
	switch {
	case len(points) == 0:
		p.power = headFlowPerHP * drive.Power / scale.Power
		p.shutoff, p.designFlow, p.maxFlow = math.Inf(1), 1, math.Inf(1)
		valid = p.power > 0
	case len(points) == 1:
		// By convention, shutoff is a third above the design head and runout twice the design flow.
		valid = p.fit(1.33334*points[0].Y, points[0], inp.Point{X: 2 * points[0].X})
	case len(points) == 3 && points[0].X == 0:
		valid = p.fit(points[0].Y, points[1], points[2])
	default:
		p.table, p.shutoff, p.maxFlow = points, points[0].Y, points[len(points)-1].X
		p.designFlow = (points[0].X + p.maxFlow) / 2
		for i, point := range points[1:] {
			valid = valid && point.X > points[i].X && point.Y < points[i].Y
		}
	}
	if !valid {
		refs.faultf("pump %s: needs a power, or a curve whose head falls as flow rises", link.ID)
	}
	return p
}

// fit passes the power law through three points, and reports whether one does.
func (p *pump) fit(shutoff float64, design, far inp.Point) bool {
	p.shutoff, p.designFlow = shutoff, design.X
	p.exponent = math.Log((shutoff-far.Y)/(shutoff-design.Y)) / math.Log(far.X/design.X)
	p.coefficient = (shutoff - design.Y) / math.Pow(design.X, p.exponent)
	p.maxFlow = math.Pow(shutoff/p.coefficient, 1/p.exponent)
	if math.Abs(p.exponent-1) < tiny {
		p.exponent = 1
	}
	return p.coefficient > 0 && p.exponent > 0 && p.exponent <= 20
}

// tangent linearises a running pump. Speed acts by the affinity laws.
func (p *pump) tangent(flow, speed, gradientFloor float64) tangent {
	q := math.Abs(flow)
	switch {
	case p.table != nil:
		intercept, slope := p.table.line(q / speed)
		return tangentAt(flow, -speed*(intercept*speed+slope*flow), -slope*speed)
	case p.power > 0:
		return p.poweredTangent(flow, speed)
	}
	perFlow := p.coefficient * speed
	if p.exponent != 1 {
		perFlow *= math.Exp((p.exponent - 1) * math.Log(max(q, tiny*tiny)/speed))
	}
	gradient := p.exponent * perFlow
	if gradient < gradientFloor {
		perFlow, gradient = gradientFloor, gradientFloor
	}
	return tangentAt(flow, perFlow*flow-p.shutoff*speed*speed, gradient)
}

func (e *Engine) linearisePumps() {
	for i := range e.pumps {
		p := &e.pumps[i]
		if k := p.link; e.isShut(k) {
			e.setTangent(k, closedTangent)
		} else {
			e.setTangent(k, p.tangent(e.Flow[k], e.Setting[k], e.Options.GradientFloor))
		}
	}
}

// pumpStatus says whether a pump that is switched on can deliver.
func (e *Engine) pumpStatus(k int32) Status {
	p, speed := &e.pumps[e.device[k]], e.Setting[k]
	switch {
	case p.power > 0:
		return e.Status[k] // see settlePoweredPumps
	case -e.drop(k) > speed*speed*p.shutoff+e.Options.HeadTolerance:
		return CannotLift
	}
	return Open
}

// PumpState is the status of a pump, made [BeyondCurve] or [CannotLift] where it
// runs past either end of its curve.
func (e *Engine) PumpState(link int) Status {
	switch status := e.Status[link]; {
	case e.isShut(int32(link)):
		return status
	case e.Flow[link] < -stillFlow:
		return CannotLift
	case e.Flow[link] > e.Setting[link]*e.pumps[e.device[link]].maxFlow:
		return BeyondCurve
	default:
		return status
	}
}
