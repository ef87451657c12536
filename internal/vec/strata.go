package vec

import (
	"math"
	"math/bits"
	"unsafe"
)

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
	table             strataTable
}

// strataTable holds the fields of Strata as the assembly reads them.
type strataTable struct {
	n, last, lowBits, lowMask, lowShift, highs, multiplier, ramp constant
	width, jitterScale, jitterOffset                             constant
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
	s := Strata{
		n: uint32(n), lowBits: uint32(lowBits), highs: uint32((n-1)>>lowBits + 1),
		width: width, jitterScale: scale, jitterOffset: math.FMA(scale, 0.5, margin),
	}
	s.table = strataTable{
		n: words(s.n), last: words(s.n - 1), highs: words(s.highs), multiplier: words(jitterMultiplier),
		lowBits: words(s.lowBits), lowMask: words(1<<s.lowBits - 1), lowShift: words(32 - s.lowBits),
		width: floats(width), jitterScale: floats(scale), jitterOffset: floats(s.jitterOffset),
	}
	for i := range s.table.ramp {
		s.table.ramp[i] = uint64(2*i) | uint64(2*i+1)<<32
	}
	return s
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
	done := 0
	if native != nil && len(keys) > 0 && lanes >= wordLanes {
		done = lanes &^ (wordLanes - 1)
		native.draw(&dst[:len(keys)*lanes][0], lanes,
			(*byte)(unsafe.Pointer(&keys[0])), len(keys), first, done, &s.table.n)
	}
	for k := 0; k < len(keys) && done < lanes; k++ {
		key, row := &keys[k], dst[k*lanes:][:lanes]
		for lane := done; lane < lanes; lane++ {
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
