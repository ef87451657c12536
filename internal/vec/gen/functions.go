package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// inPlace opens a function of each value of an array. It returns the function's table of constants,
// and what emits the loop around a body that is given the places of some registers of values.
func (s isa) inPlace(name string) (next func() operand.Mem, loop func(body func(places []operand.Mem))) {
	s.begin(name, "func(values *float64, count int, constants *[8]uint64)")
	values, left := argument("values"), argument("count")
	return table("constants"), func(body func([]operand.Mem)) {
		for _, ways := range []int{4, 1} {
			places := make([]operand.Mem, ways)
			for i := range places {
				places[i] = operand.Mem{Base: values, Disp: i * s.bytes}
			}
			countDown(left, ways*s.bytes/8, func() {
				body(places)
				advance(values, ways*s.bytes)
			})
		}
		s.end()
	}
}

// polynomial evaluates coefficients, lowest power first, at each of xs by Horner's rule.
func (s isa) polynomial(coefficients []operand.Mem, xs []reg.VecVirtual) []reg.VecVirtual {
	sums := s.vectors(len(xs))
	for power, coefficient := range slices.Backward(coefficients) {
		for i, x := range xs {
			if power == len(coefficients)-1 {
				build.VMOVUPD(coefficient, sums[i])
			} else {
				build.VFMADD213PD(coefficient, x, sums[i])
			}
		}
	}
	return sums
}

// normalQuantile reads vec.quantileTable.
func (s isa) normalQuantile() {
	next, loop := s.inPlace("normalQuantile")
	rebias, mantissa, rootHalf, wholeNumber, wholeOrigin, one := next(), next(), next(), next(), next(), next()
	logarithm, numerator, denominator := take(next, 8), take(next, 6), take(next, 6)
	loop(func(places []operand.Mem) {
		fs, ws := s.vectors(len(places)), s.vectors(len(places))
		for i, place := range places {
			f, exponent := fs[i], s.vector()
			build.VMOVUPD(place, f)
			build.VFNMADD213PD(f, f, f)
			build.VPADDQ(rebias, f, f)
			// The biased exponent goes into the low bits of 2⁵², which converts it.
			build.VPSRLQ(operand.U8(52), f, exponent)
			build.VORPD(wholeNumber, exponent, exponent)
			build.VMOVUPD(wholeOrigin, ws[i])
			build.VSUBPD(exponent, ws[i], ws[i])
			build.VANDPD(mantissa, f, f)
			build.VPADDQ(rootHalf, f, f)
			build.VSUBPD(one, f, f)
		}
		for i, log := range s.polynomial(logarithm, fs) {
			build.VFNMADD231PD(fs[i], log, ws[i])
		}
		aboves, belows := s.polynomial(numerator, ws), s.polynomial(denominator, ws)
		for i, place := range places {
			z := s.vector()
			build.VMOVUPD(place, z)
			build.VADDPD(z, z, z)
			build.VSUBPD(one, z, z)
			build.VMULPD(aboves[i], z, z)
			build.VDIVPD(belows[i], z, z)
			build.VMOVUPD(z, place)
		}
	})
}

// exp reads vec.expTable.
func (s isa) exp() {
	next, loop := s.inPlace("exp")
	rounder, perLn2, ln2 := next(), next(), next()
	series := take(next, 12)
	loop(func(places []operand.Mem) {
		rests, powers := s.vectors(len(places)), s.vectors(len(places))
		for i, place := range places {
			whole := s.vector()
			build.VMOVUPD(place, rests[i])
			build.VMOVUPD(rounder, powers[i])
			build.VFMADD231PD(perLn2, rests[i], powers[i])
			build.VSUBPD(rounder, powers[i], whole)
			build.VFNMADD231PD(ln2, whole, rests[i])
			build.VPSLLQ(operand.U8(52), powers[i], powers[i])
		}
		for i, sum := range s.polynomial(series, rests) {
			build.VPADDQ(powers[i], sum, sum)
			build.VMOVUPD(sum, places[i])
		}
	})
}

func (s isa) scatter() {
	s.begin("scatter", "func(dst *float64, rows *int32, count int, src *float64, lanes int, slope, offset, floor float64)")
	dst, rows, src, lanes := argument("dst"), argument("rows"), argument("src"), argument("lanes")
	spread := func(name string) reg.VecVirtual {
		x := s.vector()
		parameter, _ := build.Param(name).Resolve() // the signature above has it
		build.VBROADCASTSD(parameter.Addr, x)
		return x
	}
	slope, offset, floor := spread("slope"), spread("offset"), spread("floor")
	countDown(argument("count"), 1, func() {
		row := build.GP64()
		build.MOVLQSX(operand.Mem{Base: rows}, row)
		to := rowStart(dst, row, lanes)
		countDown(copyOf(lanes), 8, func() {
			for at := 0; at < 64; at += s.bytes {
				x := s.vector()
				build.VMOVUPD(operand.Mem{Base: src, Disp: at}, x)
				build.VFMADD213PD(offset, slope, x)
				build.VMAXPD(x, floor, x)
				build.VMOVUPD(x, operand.Mem{Base: to, Disp: at})
			}
			advance(src, 64)
			advance(to, 64)
		})
		advance(rows, 4)
	})
	s.end()
}
