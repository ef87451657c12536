package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of vec.StrataKey.
const (
	keyJitter   = 32
	keyRotation = 40
	keyBytes    = 48
)

// sampler emits Strata.Draw, which works on 32-bit lanes until the last step.
type sampler struct {
	generator
	key operand.Mem

	// The entries of vec.strataTable.
	n, last, lowBits, lowMask, lowShift, highs, multiplier, ramp operand.Mem
	width, jitterScale, jitterOffset                             operand.Mem
}

func (g generator) draw() string {
	return g.Kernel("draw", "dst *float64, stride int, keys *byte, rows, "+
		"first, lanes int, constants *[8]uint64", 0, func() {
		next := g.table("constants")
		d := sampler{
			g, operand.Mem{Base: g.Argument("keys")}, next(), next(), next(),
			next(), next(), next(), next(), next(), next(), next(), next(),
		}
		row, stride := g.Argument("dst"), g.Argument("stride")
		g.CountDown(g.Argument("rows"), 1, func() {
			dst, first, left := g.CopyOf(row), g.Argument("first"), g.Argument("lanes")
			for _, ways := range []int{2, 1} {
				g.CountDown(left, ways*g.Bytes()/4, func() { d.deal(dst, first, ways) })
			}
			g.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 8}, row)
			g.Advance(d.key.Base, keyBytes)
		})
	})
}

// deal draws some registers of samples, and moves dst and first past them.
func (d sampler) deal(dst, first reg.Register, ways int) {
	samples, strata := take(d.New, ways), take(d.New, ways)
	for _, sample := range samples {
		low := d.XMM()
		d.VMOVQ(first, low)
		d.VPBROADCASTD(low, sample)
		d.VPADDD(d.ramp, sample, sample)
		d.VPMINUD(d.last, sample, sample)
		d.Advance(first, d.Bytes()/4)
	}
	d.shuffle(strata, samples)
	for _, stratum := range strata {
		d.walk(stratum)
	}
	rotation, jitters := d.New(), d.scramble(samples, keyJitter)
	d.VPBROADCASTD(d.key.Offset(keyRotation), rotation)
	for i, jitter := range jitters {
		d.addModulo(strata[i], rotation, d.n)
		upper := d.New()
		d.VPSRLD(operand.U8(16), jitter, upper)
		d.VXORPS(upper, jitter, jitter)
		d.VPMULLD(d.multiplier, jitter, jitter)
		d.VPSRLD(operand.U8(1), jitter, jitter)
		for half := range 2 {
			position := d.ScaleAndAdd(d.ToFloat(jitter, half), d.jitterScale, d.jitterOffset)
			d.AddProduct(position, d.ToFloat(strata[i], half), d.width)
			d.Put(operand.Mem{Base: dst, Disp: (2*i + half) * d.Bytes()}, position)
		}
	}
	d.Advance(dst, 2*ways*d.Bytes())
}

// walk shuffles again the lanes that are past the last stratum, until there are none.
func (d sampler) walk(stratum reg.Register) {
	again, done := d.NewLabel("walk"), d.NewLabel("walked")
	d.Mark(again)
	d.ReplaceAbove(stratum, d.last, done, func() reg.Register {
		shuffled := take(d.New, 1)
		d.shuffle(shuffled, []reg.Register{stratum})
		return shuffled[0]
	})
	d.JMP(again)
	d.Mark(done)
}

func (d sampler) shuffle(highs, from []reg.Register) {
	lows := take(d.New, len(from))
	for i, x := range from {
		d.VANDPS(d.lowMask, x, lows[i])
		d.VPSRLVD(d.lowBits, x, highs[i])
	}
	for round := 0; round < 4; round += 2 {
		for i, step := range d.scramble(lows, 8*round) {
			d.VPSRLD(operand.U8(16), step, step)
			d.VPMULHUW(d.highs, step, step)
			d.addModulo(highs[i], step, d.highs)
		}
		for i, flip := range d.scramble(highs, 8*(round+1)) {
			d.VPSRLVD(d.lowShift, flip, flip)
			d.VXORPS(flip, lows[i], lows[i])
		}
	}
	for i, high := range highs {
		d.VPSLLVD(d.lowBits, high, high)
		d.VORPS(lows[i], high, high)
	}
}

// scramble hashes each register with the pair of words at an offset in the key.
func (d sampler) scramble(from []reg.Register, offset int) []reg.Register {
	hashes, addend, mask := take(d.New, len(from)), d.New(), d.New()
	d.VPBROADCASTD(d.key.Offset(offset), addend)
	d.VPBROADCASTD(d.key.Offset(offset+4), mask)
	for i, x := range from {
		flipped := d.New()
		d.VPADDD(addend, x, hashes[i])
		d.VXORPS(mask, x, flipped)
		d.VPMULLD(flipped, hashes[i], hashes[i])
	}
	return hashes
}

func (d sampler) addModulo(sum, term reg.Register, modulus operand.Mem) {
	wrapped := d.New()
	d.VPADDD(term, sum, sum)
	d.VPSUBD(modulus, sum, wrapped)
	d.VPMINUD(wrapped, sum, sum)
}
