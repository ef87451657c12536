package vec

import (
	"math"
	"math/bits"
)

// The sampling kernels give the same bits on every processor, so the shards of
// a study may run on different machines. Hence the explicit math.FMA and
// float64 conversions, which leave the compiler no choice of rounding.

// MaxStrata is the largest number of strata.
const MaxStrata = 1 << 30

// edgeMargin keeps a draw this far, in probability, from the edges of its
// stratum, so that neither the inverse normal's error nor printing moves it out.
const edgeMargin = 1.0 / (1 << 23)

// Strata divides (0, 1) into n equal parts and deals them out to n samples.
//
// The deal is a keyed permutation that needs no memory: a four-round Feistel
// network on the low and high parts of the sample's number, repeated in the
// rare case that it lands past n (Black and Rogaway's cycle walking).
type Strata struct {
	n, lowBits, highs uint32
	width             float64 // of a stratum
	jitterScale       float64 // from 31 random bits to a position in the stratum
	jitterOffset      float64
}

// StrataKey selects one permutation, and the position of each draw in its stratum.
type StrataKey struct {
	rounds   [4][2]uint32
	jitter   [2]uint32
	rotation uint32 // makes each sample's stratum exactly uniform over keys
	_        uint32
}

// NewStrata returns n strata, from 1 to MaxStrata.
func NewStrata(n int) Strata {
	lowBits := bits.Len(uint(n)) / 2
	width := 1 / float64(n)
	margin := min(edgeMargin, width/2)
	scale := (width - float64(2*margin)) / (1 << 31)
	return Strata{
		n: uint32(n), lowBits: uint32(lowBits), highs: uint32((n-1)>>lowBits + 1),
		width: width, jitterScale: scale, jitterOffset: math.FMA(scale, 0.5, margin),
	}
}

// Key makes a key from a source of random bits.
func (s *Strata) Key(random func() uint64) StrataKey {
	pair := func() [2]uint32 {
		word := random()
		return [2]uint32{uint32(word), uint32(word >> 32)}
	}
	key := StrataKey{rounds: [4][2]uint32{pair(), pair(), pair(), pair()}, jitter: pair()}
	rotation, _ := bits.Mul64(random(), uint64(s.n))
	key.rotation = uint32(rotation)
	return key
}

// Draw writes, for each key, a row of the draws in (0, 1) of lanes samples from
// first on. Lanes past the last sample repeat it.
func (s *Strata) Draw(dst []float64, keys []StrataKey, first, lanes int) {
	s.drawGo(dst, keys, first, lanes)
}

func (s *Strata) drawGo(dst []float64, keys []StrataKey, first, lanes int) {
	for k := range keys {
		key, row := &keys[k], dst[k*lanes:][:lanes]
		for lane := range row {
			sample := min(uint32(first+lane), s.n-1)
			stratum := s.shuffle(sample, key)
			for stratum >= s.n {
				stratum = s.shuffle(stratum, key)
			}
			stratum = addModulo(stratum, key.rotation, s.n)
			jitter := scramble(sample, key.jitter)
			jitter = (jitter ^ jitter>>16) * jitterMultiplier >> 1
			row[lane] = math.FMA(float64(stratum), s.width, math.FMA(float64(jitter), s.jitterScale, s.jitterOffset))
		}
	}
}

// jitterMultiplier is odd, and 2³² over the golden ratio.
const jitterMultiplier = 0x9e3779b1

// shuffle permutes the numbers below highs<<lowBits.
func (s *Strata) shuffle(x uint32, key *StrataKey) uint32 {
	lowBits := s.lowBits & 31
	low, high := x&(1<<lowBits-1), x>>lowBits
	for round := 0; round < 4; round += 2 {
		high = addModulo(high, scramble(low, key.rounds[round])>>16*s.highs>>16, s.highs)
		low ^= uint32(uint64(scramble(high, key.rounds[round+1])) >> (32 - lowBits))
	}
	return high<<lowBits | low
}

// scramble is a one-multiply hash whose top bits are good.
func scramble(x uint32, key [2]uint32) uint32 { return (x + key[0]) * (x ^ key[1]) }

// addModulo adds two numbers below n.
func addModulo(a, b, n uint32) uint32 { return min(a+b, a+b-n) }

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

// NormalQuantile replaces each probability, at least 2⁻³⁵ from 0 and 1, by the
// standard normal value below which it lies. The error in probability is under 1e-8.
func NormalQuantile(values []float64) { normalQuantileGo(values) }

func normalQuantileGo(values []float64) {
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

// Line maps x to Offset + Slope·x, but not below Floor.
type Line struct{ Slope, Offset, Floor float64 }

// Scatter maps row k of src, which has lanes values a row, to row rows[k] of dst.
func (l *Line) Scatter(dst []float64, rows []int32, src []float64, lanes int) {
	l.scatterGo(dst, rows, src, lanes)
}

func (l *Line) scatterGo(dst []float64, rows []int32, src []float64, lanes int) {
	slope, offset, floor := l.Slope, l.Offset, l.Floor
	for k, row := range rows {
		to := dst[int(row)*lanes:][:lanes]
		for lane, x := range src[k*lanes:][:lanes] {
			if x = math.FMA(slope, x, offset); x < floor {
				x = floor
			}
			to[lane] = x
		}
	}
}
