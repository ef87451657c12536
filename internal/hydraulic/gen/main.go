// Command gen writes the AVX2 twin of linearisePipesFrom for the Hazen-Williams formula.
// It does the same operations in the same order, so that both give the same bits.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes        = 4
	mantissaBits = 8 // as in Power
)

type vector = reg.VecVirtual

// The rows of the constants, each a whole vector.
const (
	magnitudeMask = iota
	fractionMask
	one
	exponent
	floor
	flooredGradient
	closedStatus
	closedConductance
	series
)

var constants reg.Register

func constant(row int) operand.Mem { return operand.Mem{Base: constants, Disp: row * lanes * 8} }

// result runs an instruction into a new register.
func result(instruction func(...operand.Op), operands ...operand.Op) vector {
	v := build.YMM()
	instruction(append(operands, v)...)
	return v
}

func add(a vector, b operand.Op) vector { return result(build.VADDPD, b, a) }
func sub(a vector, b operand.Op) vector { return result(build.VSUBPD, b, a) }
func mul(a vector, b operand.Op) vector { return result(build.VMULPD, b, a) }
func and(a vector, b operand.Op) vector { return result(build.VANDPD, b, a) }
func load(from operand.Mem) vector      { return result(build.VMOVUPD, from) }

func shiftRight(a vector, bits uint8) vector { return result(build.VPSRLQ, operand.U8(bits), a) }

func choose(mask vector, ifSet operand.Op, otherwise vector) vector {
	v := build.YMM()
	build.VBLENDVPD(mask, ifSet, otherwise, v)
	return v
}

func gather(table reg.Register, index vector, displacement int) vector {
	v, every := build.YMM(), build.YMM()
	build.VPCMPEQQ(index, index, every)
	build.VPXOR(index, index, v) // ends the dependence on the register's last value
	// The index has a fixed register, since QEMU 7.2 silently ignores one in Y4.
	build.VMOVDQA(index, reg.Y14)
	build.VGATHERQPD(every, operand.Mem{Base: table, Index: reg.Y14, Scale: 8, Disp: displacement}, v)
	return v
}

// power is Power.of.
func power(q vector, ofExponent, ofMantissa reg.Register) vector {
	fraction := and(q, constant(fractionMask))
	pair := shiftRight(fraction, 52-mantissaBits)
	build.VPADDQ(pair, pair, pair)
	r := sub(mul(result(build.VORPD, constant(one), fraction), gather(ofMantissa, pair, 8)), constant(one))
	sum := mul(r, constant(series+3))
	for term := 2; term >= 0; term-- {
		sum = mul(add(sum, constant(series+term)), r)
	}
	return mul(mul(gather(ofExponent, shiftRight(q, 52), 0), gather(ofMantissa, pair, 0)), add(sum, constant(one)))
}

func main() {
	build.ConstraintExpr("amd64")
	build.TEXT("hazenWilliamsAVX2", build.NOSPLIT,
		"func(links int, flow, resistance, minor, conductance, intercept, ofExponent, ofMantissa, constants *float64, status *uint8)")
	build.Pragma("noescape")
	argument := func(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
	link := build.GP64()
	array := func(name string) operand.Mem { return operand.Mem{Base: argument(name), Index: link, Scale: 8} }
	flows, resistances, minors := array("flow"), array("resistance"), array("minor")
	conductances, intercepts := array("conductance"), array("intercept")
	links, statuses := argument("links"), operand.Mem{Base: argument("status"), Index: link, Scale: 1}
	ofExponent, ofMantissa := argument("ofExponent"), argument("ofMantissa")
	constants = argument("constants")
	build.XORQ(link, link)

	build.Label("next")
	flow := load(flows)
	q := and(flow, constant(magnitudeMask))
	perFlow := mul(power(q, ofExponent, ofMantissa), resistances)
	gradient := mul(perFlow, constant(exponent))
	const less = 1
	linear := result(build.VCMPPD, operand.U8(less), constant(floor), gradient)
	perFlow, gradient = choose(linear, constant(flooredGradient), perFlow), choose(linear, constant(flooredGradient), gradient)
	minor := mul(q, minors)
	conductance := result(build.VDIVPD, add(gradient, add(minor, minor)), load(constant(one)))
	intercept := sub(flow, mul(mul(add(perFlow, minor), flow), conductance))

	open := result(build.VPMOVZXBQ, statuses)
	build.VPCMPGTQ(constant(closedStatus), open, open)
	build.VMOVUPD(choose(open, conductance, load(constant(closedConductance))), conductances)
	build.VMOVUPD(and(intercept, open), intercepts)
	build.ADDQ(operand.U8(lanes), link)
	build.CMPQ(link, links)
	build.JL(operand.LabelRef("next"))
	build.VZEROUPPER()
	build.RET()
	build.Generate()
}
