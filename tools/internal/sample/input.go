package sample

import "math"

// Input is one uncertain multiplier: a draw from its own Distribution and, for a junction
// that draws water, times the factor Common to all such, and times its Noise.
type Input struct {
	Quantity Quantity
	ID       string
	Distribution
	Common, Noise Distribution
}

// isCompound reports whether the multiplier has other factors than its own.
func (in *Input) isCompound() bool { return in.Common.Family != Certain || in.Noise.Family != Certain }

// Moments returns the mean and the standard deviation of the whole multiplier at any one time.
func (in Input) Moments() (mean, deviation float64) {
	if !in.isCompound() {
		return in.Distribution.Moments()
	}
	mean, meanSquare := 1.0, 1.0
	for _, factor := range [...]Distribution{in.Distribution, in.Common, in.Noise} {
		m, d := factor.Moments()
		mean, meanSquare = mean*m, meanSquare*(m*m+d*d)
	}
	return mean, math.Sqrt(max(0, meanSquare-mean*mean))
}

// Quadrature is that of the whole multiplier. A product of several factors is taken to be normal.
func (in Input) Quadrature() [2]Point {
	if !in.isCompound() {
		return in.Distribution.Quadrature()
	}
	mean, deviation := in.Moments()
	if mean == 0 {
		return [2]Point{}
	}
	rule := Distribution{Family: Normal, Spread: deviation / mean}.Quadrature()
	rule[0].Value, rule[1].Value = mean*rule[0].Value, mean*rule[1].Value
	return rule
}

// covarianceTerms splits the correlation of two inputs into own·own·ρ + common·common, where ρ is
// that of their own factors. For factors a and b with a common c, cov(ac, bc) = E[c²]·cov(a, b) + var(c)·E[a]·E[b].
// It is exact unless just one of two correlated inputs has the common factor.
func (in *Input) covarianceTerms() (own, common float64) {
	if !in.isCompound() {
		return 1, 0
	}
	_, whole := in.Moments()
	if whole == 0 {
		return 0, 0
	}
	mean, deviation := in.Distribution.Moments()
	commonMean, commonDeviation := in.Common.Moments()
	return deviation * math.Hypot(commonMean, commonDeviation) / whole, mean * commonDeviation / whole
}
