package vec

import (
	"math"
	"slices"
)

// The inverse normal is (2u-1)·P(w)/Q(w) with w = -log₂(4u(1-u)), the variable
// of Giles's erfinv. These are minimax fits for w up to 34, lowest power first.
var (
	quantileNumerator = [...]float64{
		1.2533141477084562, 0.30132686018157323, 0.04046897275721677,
		0.003630392924643223, 0.0002054407200080737, 5.0597194783949195e-06,
	}
	quantileDenominator = [...]float64{
		1, 0.05895872527804817, 0.0153286716140489,
		0.0006241630878502112, 3.924251955813786e-05, 1.8401481568433448e-07,
	}
	// log₂(1+f)/f for 1+f between √½ and √2.
	quantileLog = [...]float64{
		1.4426947724363364, -0.7213571490365064, 0.48093944355940865, -0.36008721039185665,
		0.2867074868534249, -0.25006913335312225, 0.23689017215304015, -0.14574394512880984,
	}
)

// rootHalfBits is √½, where the mantissa of the logarithm starts.
const rootHalfBits = 0x3fe6a09e667f3bcd

// quantileTable is for the assembly, which biases the exponent by 1023 to keep it positive.
var quantileTable = slices.Concat(
	[]constant{
		repeated(1023<<52 - rootHalfBits), repeated(1<<52 - 1), repeated(rootHalfBits),
		floats(1 << 52), floats(1<<52 + 1023 - 2), floats(1),
	},
	tableOf(quantileLog[:]...), tableOf(quantileNumerator[:]...), tableOf(quantileDenominator[:]...))

// NormalQuantile replaces each probability, at least 2⁻³⁵ from 0 and 1, by the
// standard normal value below which it lies. Its error is under 1e-8 in
// probability, and under 1e-4 in value even in the farthest tail.
func NormalQuantile(values []float64) {
	if whole := wholeRegisters(len(values)); whole > 0 {
		native.normalQuantile(&values[0], whole, &quantileTable[0])
		values = values[whole:]
	}
	p, q, l := &quantileNumerator, &quantileDenominator, &quantileLog
	for i, u := range values {
		spread := math.Float64bits(math.FMA(-u, u, u))
		exponent := int64(spread-rootHalfBits) >> 52
		f := math.Float64frombits(spread-uint64(exponent)<<52) - 1
		log := math.FMA(math.FMA(math.FMA(l[7], f, l[6]), f, l[5]), f, l[4])
		log = math.FMA(math.FMA(math.FMA(math.FMA(log, f, l[3]), f, l[2]), f, l[1]), f, l[0])
		w := math.FMA(-log, f, float64(-2-exponent))
		above := math.FMA(math.FMA(math.FMA(math.FMA(math.FMA(p[5], w, p[4]), w, p[3]), w, p[2]), w, p[1]), w, p[0])
		below := math.FMA(math.FMA(math.FMA(math.FMA(math.FMA(q[5], w, q[4]), w, q[3]), w, q[2]), w, q[1]), w, q[0])
		values[i] = math.FMA(u, 2, -1) * above / below
	}
}

// expSeries is Taylor's, which is within 1e-14 for arguments up to half of ln 2.
var expSeries = [...]float64{
	1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040,
	1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800,
}

// rounder, added to a number, leaves the nearest integer in the low bits of the sum.
const rounder = 3 << 51

var expTable = append(tableOf(rounder, math.Log2E, math.Ln2), tableOf(expSeries[:]...)...)

// Exp replaces each value, which must be between -700 and 700, by its exponential.
func Exp(values []float64) {
	if whole := wholeRegisters(len(values)); whole > 0 {
		native.exp(&values[0], whole, &expTable[0])
		values = values[whole:]
	}
	for i, x := range values {
		power := math.FMA(x, math.Log2E, rounder)
		rest, sum := math.FMA(rounder-power, math.Ln2, x), 0.0
		for _, coefficient := range slices.Backward(expSeries[:]) {
			sum = math.FMA(sum, rest, coefficient)
		}
		values[i] = math.Float64frombits(math.Float64bits(sum) + math.Float64bits(power)<<52)
	}
}

// Line maps x to Offset + Slope·x, but not below Floor.
type Line struct{ Slope, Offset, Floor float64 }

// Scatter maps row k of src, which has lanes values a row, to row rows[k] of dst.
func (l *Line) Scatter(dst []float64, rows []int32, src []float64, lanes int) {
	if isNative(len(rows), lanes) {
		for _, row := range rows {
			_ = dst[int(row)*lanes:][:lanes] // the assembly checks no bounds
		}
		native.scatter(&dst[0], &rows[0], len(rows), &src[:len(rows)*lanes][0], lanes, l.Slope, l.Offset, l.Floor)
		return
	}
	slope, offset, floor := l.Slope, l.Offset, l.Floor
	for k, row := range rows {
		to := dst[int(row)*lanes:][:lanes]
		for lane, x := range src[k*lanes:][:lanes] {
			x = math.FMA(slope, x, offset)
			if x < floor {
				x = floor
			}
			to[lane] = x
		}
	}
}
