package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of vec.StrataKey.
const (
	keyJitter   = 32
	keyRotation = 40
	keyBytes    = 48
)

// dealer emits Strata.Draw, which works on 32-bit lanes until the last step.
type dealer struct {
	isa
	key operand.Mem

	// The entries of vec.strataTable.
	n, last, lowBits, lowMask, lowShift, highs, multiplier, ramp operand.Mem
	width, jitterScale, jitterOffset                             operand.Mem
}

func (s isa) draw() {
	s.begin("draw", "func(dst *float64, stride int, keys *byte, rows, first, lanes int, constants *[8]uint64)")
	next := table("constants")
	d := dealer{s, operand.Mem{Base: argument("keys")}, next(), next(), next(), next(), next(), next(), next(), next(), next(), next(), next()}
	row, stride := argument("dst"), argument("stride")
	countDown(argument("rows"), 1, func() {
		dst, first, left := copyOf(row), argument("first"), argument("lanes")
		for _, ways := range []int{2, 1} {
			countDown(left, ways*s.bytes/4, func() { d.deal(dst, first, ways) })
		}
		build.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 8}, row)
		advance(d.key.Base, keyBytes)
	})
	s.end()
}

// deal draws some registers of samples, and moves dst and first past them.
func (d dealer) deal(dst, first reg.Register, ways int) {
	samples, strata := d.vectors(ways), d.vectors(ways)
	for _, sample := range samples {
		build.VMOVQ(first, sample.AsX())
		build.VPBROADCASTD(sample.AsX(), sample)
		build.VPADDD(d.ramp, sample, sample)
		build.VPMINUD(d.last, sample, sample)
		advance(first, d.bytes/4)
	}
	d.shuffle(strata, samples)
	for _, stratum := range strata {
		d.walk(stratum)
	}
	rotation, jitters := d.vector(), d.scramble(samples, keyJitter)
	build.VPBROADCASTD(d.key.Offset(keyRotation), rotation)
	for i, jitter := range jitters {
		d.addModulo(strata[i], rotation, d.n)
		upper := d.vector()
		build.VPSRLD(operand.U8(16), jitter, upper)
		build.VXORPS(upper, jitter, jitter)
		build.VPMULLD(d.multiplier, jitter, jitter)
		build.VPSRLD(operand.U8(1), jitter, jitter)
		for half := range 2 {
			stratum, position, scale := d.toFloat(strata[i], half), d.toFloat(jitter, half), d.vector()
			build.VMOVUPD(d.jitterScale, scale)
			build.VFMADD213PD(d.jitterOffset, scale, position)
			build.VFMADD231PD(d.width, stratum, position)
			build.VMOVUPD(position, operand.Mem{Base: dst, Disp: (2*i + half) * d.bytes})
		}
	}
	advance(dst, 2*ways*d.bytes)
}

// walk shuffles again the lanes that are past the last stratum, until there are none.
func (d dealer) walk(stratum reg.VecVirtual) {
	again, done := newLabel("walk"), newLabel("walked")
	build.Label(string(again))
	var past reg.Register
	if d.wide() {
		past = build.K()
		build.VPCMPGTD(d.last, stratum, past)
		build.KORTESTW(past, past)
	} else {
		past = d.vector()
		build.VPCMPGTD(d.last, stratum, past)
		build.VPTEST(past, past)
	}
	build.JZ(done)
	shuffled := d.vectors(1)
	d.shuffle(shuffled, []reg.VecVirtual{stratum})
	if d.wide() {
		build.VPBLENDMD(shuffled[0], stratum, past, stratum)
	} else {
		build.VPBLENDVB(past, shuffled[0], stratum, stratum)
	}
	build.JMP(again)
	build.Label(string(done))
}

func (d dealer) shuffle(highs, from []reg.VecVirtual) {
	lows := d.vectors(len(from))
	for i, x := range from {
		build.VANDPS(d.lowMask, x, lows[i])
		build.VPSRLVD(d.lowBits, x, highs[i])
	}
	for round := 0; round < 4; round += 2 {
		for i, step := range d.scramble(lows, 8*round) {
			build.VPSRLD(operand.U8(16), step, step)
			build.VPMULHUW(d.highs, step, step)
			d.addModulo(highs[i], step, d.highs)
		}
		for i, flip := range d.scramble(highs, 8*(round+1)) {
			build.VPSRLVD(d.lowShift, flip, flip)
			build.VXORPS(flip, lows[i], lows[i])
		}
	}
	for i, high := range highs {
		build.VPSLLVD(d.lowBits, high, high)
		build.VORPS(lows[i], high, high)
	}
}

// scramble hashes each register with the pair of words at an offset in the key.
func (d dealer) scramble(from []reg.VecVirtual, offset int) []reg.VecVirtual {
	hashes, addend, mask := d.vectors(len(from)), d.vector(), d.vector()
	build.VPBROADCASTD(d.key.Offset(offset), addend)
	build.VPBROADCASTD(d.key.Offset(offset+4), mask)
	for i, x := range from {
		flipped := d.vector()
		build.VPADDD(addend, x, hashes[i])
		build.VXORPS(mask, x, flipped)
		build.VPMULLD(flipped, hashes[i], hashes[i])
	}
	return hashes
}

func (d dealer) addModulo(sum, term reg.VecVirtual, modulus operand.Mem) {
	wrapped := d.vector()
	build.VPADDD(term, sum, sum)
	build.VPSUBD(modulus, sum, wrapped)
	build.VPMINUD(wrapped, sum, sum)
}

// toFloat converts the lower or the upper half of a register of integers.
func (d dealer) toFloat(x reg.VecVirtual, half int) reg.VecVirtual {
	converted := d.vector()
	switch {
	case d.wide() && half == 0:
		build.VCVTDQ2PD(x.AsY(), converted)
	case d.wide():
		build.VEXTRACTI64X4(operand.U8(1), x, converted.AsY())
		build.VCVTDQ2PD(converted.AsY(), converted)
	case half == 0:
		build.VCVTDQ2PD(x.AsX(), converted)
	default:
		build.VEXTRACTI128(operand.U8(1), x, converted.AsX())
		build.VCVTDQ2PD(converted.AsX(), converted)
	}
	return converted
}
