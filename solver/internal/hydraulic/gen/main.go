// Command gen writes the vector twins of linearisePipesFrom for the Hazen-Williams formula.
// They do the same operations in the same order, so that all give the same bits.
package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
)

const (
	mantissaBits = 8     // as in fastpow.Power
	exponent     = 1.852 // of the flow
	rowBytes     = 32
)

// The rows of the figures, each of which repeats one value.
const (
	floor = iota
	flooredGradient
	closedStatus
	closedConductance
	series
)

type generator struct {
	*asmgen.File
	figures, ofExponent, ofMantissa reg.Register
}

func main() {
	const parameters = "links int, flow, resistance, minor, conductance, intercept, " +
		"ofExponent, ofMantissa, figures *float64, status *uint8"
	asmgen.Generate("hydraulic", asmgen.Narrow, func(t *asmgen.Target) {
		t.Assemble("pipe", func(f *asmgen.File) {
			f.Kernel("hazenWilliamsByVector", parameters, 4, func() {
				generator{f, f.Argument("figures"), f.Argument("ofExponent"), f.Argument("ofMantissa")}.linearise()
			})
		})
	})
}

func (g generator) figure(row int) operand.Mem {
	return operand.Mem{Base: g.figures, Disp: row * rowBytes}
}

// power is fastpow.Power.Of.
func (g generator) power(q reg.Register) reg.Register {
	lookUp := func(table, index reg.Register, field int) reg.Register {
		return g.Gather(operand.Mem{Base: table, Scale: 8, Disp: 8 * field}, index)
	}
	fraction := g.And(q, g.Bits(1<<52-1))
	pair := g.Shifted(fraction, 52-mantissaBits)
	g.VPADDQ(pair, pair, pair)
	r := g.Sub(g.Mul(g.Or(fraction, g.Const(1)), lookUp(g.ofMantissa, pair, 1)), g.Const(1))
	sum := g.Mul(r, g.figure(series+3))
	for term := 2; term >= 0; term-- {
		sum = g.Mul(g.Add(sum, g.figure(series+term)), r)
	}
	return g.Mul(g.Mul(lookUp(g.ofExponent, g.Shifted(q, 52), 0), lookUp(g.ofMantissa, pair, 0)),
		g.Add(sum, g.Const(1)))
}

func (g generator) linearise() {
	link := g.GP64()
	array := func(name string) operand.Mem { return operand.Mem{Base: g.Argument(name), Index: link, Scale: 8} }
	flows, resistances, minors := array("flow"), array("resistance"), array("minor")
	conductances, intercepts := array("conductance"), array("intercept")
	statuses := operand.Mem{Base: g.Argument("status"), Index: link, Scale: 1}
	g.XORQ(link, link)
	g.CountDown(g.Argument("links"), g.Width(), func() {
		flow := g.Copy(flows)
		q := g.Abs(flow)
		perFlow := g.Mul(g.power(q), resistances)
		gradient := g.Mul(perFlow, g.Const(exponent))
		linear := g.Compare(gradient, asmgen.Less, g.figure(floor))
		perFlow = g.Select(linear, g.figure(flooredGradient), perFlow)
		gradient = g.Select(linear, g.figure(flooredGradient), gradient)
		minor := g.Mul(q, minors)
		conductance := g.Div(g.Const(1), g.Add(gradient, g.Add(minor, minor)))
		intercept := g.Sub(flow, g.Mul(g.Mul(g.Add(perFlow, minor), flow), conductance))

		open := g.BytesAbove(statuses, g.figure(closedStatus))
		g.Put(conductances, g.Select(open, conductance, g.figure(closedConductance)))
		g.Put(intercepts, g.Select(open, intercept, g.Const(0)))
		g.Advance(link, g.Width())
	})
}
