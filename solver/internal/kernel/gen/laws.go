package main

import (
	"math"

	"github.com/mmcloughlin/avo/reg"

	"pipewright/inp"
	"pipewright/internal/asmgen"
)

// law is a friction formula.
type law struct {
	name    string
	formula inp.HeadLossFormula
	// friction returns, for the size of a flow, the loss per unit of flow and the
	// gradient of the loss over steepness.
	friction  func(g *generator, size reg.Register, figure figures) (perFlow, slope reg.Register)
	steepness float64
	branches  bool // friction does, so it cannot be interleaved
}

// figures returns a field of a tape.Law.
type figures func(name string) asmgen.Value

var laws = []law{
	{"Hazen", inp.HazenWilliams, hazenWilliams, 1.852, false},
	{"Darcy", inp.DarcyWeisbach, darcyWeisbach, 1, true},
	{"Manning", inp.ChezyManning, chezyManning, 2, false},
}

// resist returns x times the link's resistance, or x itself if the figures leave that to the caller.
func (g *generator) resist(x reg.Register, figure figures) reg.Register {
	if resistance := figure("Resistance"); resistance != nil {
		return g.Mul(x, resistance)
	}
	return x
}

func hazenWilliams(g *generator, size reg.Register, figure figures) (perFlow, slope reg.Register) {
	perFlow = g.resist(g.Power(g.Clamp(size), 0.852), figure)
	return perFlow, perFlow
}

func chezyManning(g *generator, size reg.Register, figure figures) (perFlow, slope reg.Register) {
	perFlow = g.Mul(size, figure("Resistance"))
	return perFlow, perFlow
}

const (
	laminarLimit, turbulentLimit = 2000, 4000 // Reynolds numbers
	laminarFactor                = 64.0 / laminarLimit
)

// darcyWeisbach takes Swamee and Jain's friction factor, and mends it in the lanes
// that are not turbulent, if there are any.
func darcyWeisbach(g *generator, size reg.Register, figure figures) (perFlow, slope reg.Register) {
	reynolds := g.Mul(size, figure("Reynolds"))
	smooth := g.Mul(g.Power(g.Min(g.Max(reynolds, g.Const(turbulentLimit)), g.Const(1/asmgen.Least)), -0.9),
		g.Const(5.74))
	argument := g.AddProduct(g.Copy(smooth), figure("Roughness"), g.Const(1/3.7))
	inverse := g.Div(g.Const(1), g.Mul(g.Log2(argument), argument))
	perLog := g.Mul(inverse, argument)
	factor := g.Mul(g.Mul(perLog, g.Const(math.Ln10*math.Ln10/(4*math.Ln2*math.Ln2))), perLog)
	// The derivative of the factor by the logarithm of the Reynolds number.
	trend := g.Mul(g.Mul(g.Mul(smooth, g.Const(1.8/math.Ln2)), inverse), factor)
	scale := g.resist(size, figure)

	turbulent := g.NewLabel("turbulent")
	slow := g.Compare(reynolds, asmgen.Less, g.Const(turbulentLimit))
	bits := g.MaskBits(slow)
	g.TESTL(bits, bits)
	g.JEQ(turbulent)
	slowFactor, slowTrend := transition(g, reynolds, factor, trend)
	g.VMOVUPD(g.Select(slow, slowFactor, factor), factor)
	g.VMOVUPD(g.Select(slow, slowTrend, trend), trend)
	// Laminar loss per unit of flow stays what it is at the limit.
	atLimit := g.resist(g.Div(g.Const(laminarLimit), figure("Reynolds")), figure)
	g.VMOVUPD(g.Select(g.Compare(reynolds, asmgen.Less, g.Const(laminarLimit)), atLimit, scale), scale)
	g.Mark(turbulent)
	return g.Mul(factor, scale), g.Mul(g.Add(g.Add(factor, factor), trend), scale)
}

// transition returns the cubic that joins the laminar law, at its limit and below,
// to a turbulent factor and trend.
func transition(g *generator, reynolds, factor, trend reg.Register) (slowFactor, slowTrend reg.Register) {
	rise := g.Sub(factor, g.Const(laminarFactor))
	cube := g.SubProduct(g.AddProduct(g.Copy(g.Const(-laminarFactor)), trend, g.Const(0.5)), rise, g.Const(2))
	square := g.Sub(g.Add(rise, g.Const(laminarFactor)), cube)
	t := g.Max(g.AddProduct(g.Copy(g.Const(-1)), reynolds, g.Const(1.0/laminarLimit)), g.Const(0))
	slowTrend = g.AddProduct(g.Add(square, square), g.Mul(cube, g.Const(3)), t)
	slowTrend = g.ScaleAndAdd(slowTrend, t, g.Const(-laminarFactor))
	inner := g.ScaleAndAdd(g.ScaleAndAdd(cube, t, square), t, g.Const(-laminarFactor))
	slowFactor = g.ScaleAndAdd(inner, t, g.Const(laminarFactor))
	return slowFactor, g.AddProduct(slowTrend, slowTrend, t)
}
