package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const inPlaceParameters = "values *float64, count int, constants *[8]uint64"

// inPlace runs body over an array, and gives it the places of several vectors at a time, which hides latency.
func (g generator) inPlace(body func(places []operand.Mem)) {
	values, left := g.Argument("values"), g.Argument("count")
	for _, ways := range []int{4, 1} {
		places := make([]operand.Mem, ways)
		for i := range places {
			places[i] = operand.Mem{Base: values, Disp: i * g.Bytes()}
		}
		g.CountDown(left, ways*g.Width(), func() {
			body(places)
			g.Advance(values, ways*g.Bytes())
		})
	}
}

// polynomial evaluates coefficients, lowest power first, at each of xs by Horner's rule.
func (g generator) polynomial(coefficients []operand.Mem, xs []reg.Register) []reg.Register {
	last := len(coefficients) - 1
	sums := take(func() reg.Register { return g.Copy(coefficients[last]) }, len(xs))
	for _, coefficient := range slices.Backward(coefficients[:last]) {
		for i, x := range xs {
			sums[i] = g.ScaleAndAdd(sums[i], x, coefficient)
		}
	}
	return sums
}

// normalQuantile reads vec.quantileTable.
func (g generator) normalQuantile() string {
	return g.Kernel("normalQuantile", inPlaceParameters, 0, func() {
		next := g.table("constants")
		rebias, mantissa, rootHalf, wholeNumber, wholeOrigin, one := next(), next(), next(), next(), next(), next()
		logarithm, numerator, denominator := take(next, 8), take(next, 6), take(next, 6)
		g.inPlace(func(places []operand.Mem) {
			var fs, ws []reg.Register
			for _, place := range places {
				f := g.Copy(place)
				g.SubProduct(f, f, f)
				g.VPADDQ(rebias, f, f)
				// The biased exponent goes into the low bits of 2⁵², which converts it.
				ws = append(ws, g.Sub(wholeOrigin, g.Or(g.Shifted(f, 52), wholeNumber)))
				f = g.And(f, mantissa)
				g.VPADDQ(rootHalf, f, f)
				fs = append(fs, g.Sub(f, one))
			}
			for i, log := range g.polynomial(logarithm, fs) {
				g.SubProduct(ws[i], log, fs[i])
			}
			aboves, belows := g.polynomial(numerator, ws), g.polynomial(denominator, ws)
			for i, place := range places {
				u := g.Copy(place)
				g.Put(place, g.Div(g.Mul(g.Sub(g.Add(u, u), one), aboves[i]), belows[i]))
			}
		})
	})
}

// exp reads vec.expTable.
func (g generator) exp() string {
	return g.Kernel("exp", inPlaceParameters, 0, func() {
		next := g.table("constants")
		rounder, perLn2, ln2 := next(), next(), next()
		series := take(next, 12)
		g.inPlace(func(places []operand.Mem) {
			var rests, powers []reg.Register
			for _, place := range places {
				x := g.Copy(place)
				power := g.AddProduct(g.Copy(rounder), x, perLn2)
				rests, powers = append(rests, g.SubProduct(x, g.Sub(power, rounder), ln2)), append(powers, power)
				g.VPSLLQ(operand.U8(52), power, power)
			}
			for i, sum := range g.polynomial(series, rests) {
				g.VPADDQ(powers[i], sum, sum)
				g.Put(places[i], sum)
			}
		})
	})
}

func (g generator) scatter() string {
	return g.Kernel("scatter", "dst *float64, rows *int32, count int, src *float64, "+
		"lanes int, slope, offset, floor float64", 0, func() {
		dst, rows, src, lanes := g.Argument("dst"), g.Argument("rows"), g.Argument("src"), g.Argument("lanes")
		spread := func(name string) reg.Register {
			parameter, _ := g.Param(name).Resolve() // the signature above has it
			return g.Copy(g.Broadcast(parameter.Addr))
		}
		slope, offset, floor := spread("slope"), spread("offset"), spread("floor")
		g.CountDown(g.Argument("count"), 1, func() {
			row := g.GP64()
			g.MOVLQSX(operand.Mem{Base: rows}, row)
			to := g.rowStart(dst, row, lanes)
			g.CountDown(g.CopyOf(lanes), 8, func() {
				for at := 0; at < 64; at += g.Bytes() {
					x := g.ScaleAndAdd(g.Copy(operand.Mem{Base: src, Disp: at}), slope, offset)
					g.Put(operand.Mem{Base: to, Disp: at}, g.Max(floor, x))
				}
				g.Advance(src, 64)
				g.Advance(to, 64)
			})
			g.Advance(rows, 4)
		})
	})
}
