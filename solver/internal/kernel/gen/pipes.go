package main

import (
	"math"

	"github.com/mmcloughlin/avo/reg"

	"pipewright/inp"
	"pipewright/internal/asmgen"
	"pipewright/solver/internal/kernel/tape"
)

// ifUsable returns value where clamping left an input as it was, and NaN elsewhere.
func (g *generator) ifUsable(input asmgen.Value, value reg.Register) reg.Register {
	return g.Select(g.Compare(g.Clamp(input), asmgen.Equal, input), value, g.Const(math.NaN()))
}

func (g *generator) resize() string {
	exponent, _ := tape.Exponents(int(g.law.formula))
	return g.kernel("resize"+g.law.name, "pipes []tape.Pipe", 18, func() {
		pipes := open[tape.Pipe](g, "pipes")
		unit := func(name string) asmgen.Value { return g.Broadcast(pipes.field("Unit." + name)) }
		pipes.each(func() {
			diameters, laws := pipes.row("Diameter"), pipes.row("Laws")
			allAbsent := g.GP32()
			g.XORL(allAbsent, allAbsent)
			for p := range g.parts() {
				diameter, zero := g.Copy(diameters.part(p)), g.zero(p)
				absent := g.Compare(diameter, asmgen.Equal, zero)
				g.note(allAbsent, p, absent)
				put := func(name string, ifAbsent, value asmgen.Value) {
					g.Put(laws.plus(lawRows[name]).part(p), g.Select(absent, ifAbsent, value))
				}
				put("Resistance", zero,
					g.ifUsable(diameter, g.Mul(g.Power(g.Clamp(diameter), exponent), unit("Resistance"))))
				inverse := g.Div(g.Const(1), diameter)
				square := g.Mul(inverse, inverse)
				put("Minor", zero, g.Mul(g.Mul(square, square), unit("Minor")))
				put("Linear", unit("Linear"), zero)
				if g.law.formula == inp.DarcyWeisbach {
					put("Roughness", zero, g.Mul(inverse, unit("Roughness")))
					put("Reynolds", g.Const(1), g.Mul(inverse, unit("Reynolds")))
				}
			}
			g.MOVL(allAbsent, pipes.field("Absent"))
		})
	})
}

func (g *generator) roughen() string {
	_, exponent := tape.Exponents(int(g.law.formula))
	return g.kernel("roughen"+g.law.name, "pipes []tape.Pipe", 18, func() {
		pipes := open[tape.Pipe](g, "pipes")
		pipes.each(func() {
			multipliers := pipes.row("Multiplier")
			plain := pipes.row("Plain")
			target := pipes.row("Laws").plus(tape.Resistance)
			if g.law.formula == inp.DarcyWeisbach {
				target = target.plus(tape.Roughness - tape.Resistance)
			}
			factor := g.Broadcast(pipes.field("Factor"))
			for p := range g.parts() {
				multiplier, value := g.Copy(multipliers.part(p)), g.Mul(plain.part(p), factor)
				if exponent < 0 {
					value = g.Mul(g.Power(g.Clamp(multiplier), exponent), value)
				}
				for range int(exponent) {
					value = g.Mul(value, multiplier)
				}
				g.Put(target.part(p), g.ifUsable(multiplier, value))
			}
		})
	})
}
