package stream

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// Numbers dominate the cost of a piped study, so they are formatted here
// eight digits at a time rather than by strconv.

// maxNumberBytes is the room that putNumber may touch.
const maxNumberBytes = 32

var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// Float is either width of floating-point number.
type Float interface{ float32 | float64 }

// AppendNumber appends x to eight significant digits, or null if x is not finite.
func AppendNumber(dst []byte, x float64) []byte {
	dst = slices.Grow(dst, maxNumberBytes)
	return dst[:len(dst)+putNumber((*[maxNumberBytes]byte)(dst[len(dst):cap(dst)]), x)]
}

// AppendNumbers appends a JSON array of values, each as AppendNumber writes it.
func AppendNumbers[T Float](dst []byte, values []T) []byte {
	dst = append(dst, '[')
	for _, x := range values {
		dst = slices.Grow(dst, maxNumberBytes)
		room := (*[maxNumberBytes]byte)(dst[len(dst):cap(dst)])
		n := putNumber(room, float64(x))
		room[n] = ','
		dst = dst[:len(dst)+n+1]
	}
	return closeArray(dst)
}

func closeArray(dst []byte) []byte {
	if dst[len(dst)-1] == ',' {
		dst = dst[:len(dst)-1]
	}
	return append(dst, ']')
}

// putNumber writes x at the start of out and returns its length.
func putNumber(out *[maxNumberBytes]byte, x float64) int {
	size := math.Abs(x)
	if !(size >= 1e-6 && size < 9.9e7) {
		return putExtreme(out, x)
	}
	out[0] = '-'
	n := int(math.Float64bits(x) >> 63)

	// The binary exponent gives the decimal one, or one less.
	exponent := (int(math.Float64bits(size)>>52) - 1023) * 1233 >> 12
	scaled := size * powersOfTen[7-exponent]
	if scaled >= 99999999.5 {
		exponent++
		scaled = size * powersOfTen[7-exponent]
	}
	digits := eightDigits(math.Float64bits(scaled+0x1p52) & 0xffffffff) // the sum rounds to a whole number
	significant := 8 - bits.LeadingZeros64(digits)/8
	digits |= 0x3030303030303030

	if exponent < 0 {
		binary.LittleEndian.PutUint64(out[n:], 0x3030303030302e30) // 0.000000
		n += 1 - exponent
		binary.LittleEndian.PutUint64(out[n:], digits)
		return n + significant
	}
	whole := exponent + 1
	binary.LittleEndian.PutUint64(out[n:], digits)
	if significant <= whole {
		return n + whole
	}
	binary.LittleEndian.PutUint64(out[n+whole:], digits>>(8*whole&63)<<8|'.')
	return n + significant + 1
}

func putExtreme(out *[maxNumberBytes]byte, x float64) int {
	switch {
	case x == 0:
		out[0] = '0'
		return 1
	case x-x != 0:
		return copy(out[:], "null")
	}
	return len(strconv.AppendFloat(out[:0], x, 'g', 8, 64))
}

// eightDigits spreads n, below 1e8, over eight bytes with its first digit in the lowest.
func eightDigits(n uint64) uint64 {
	high := n / 10000
	fours := high | (n-high*10000)<<32
	hundreds := fours * 10486 >> 20 & 0x0000007f0000007f
	twos := hundreds | (fours-hundreds*100)<<16
	tens := twos * 103 >> 10 & 0x000f000f000f000f
	return tens | (twos-tens*10)<<8
}

// Optional returns the cell of a number that may be absent.
func Optional(x *float64, decimals int) any {
	if x == nil {
		return nil
	}
	return Fixed{*x, decimals}
}

// DecimalsFor returns the decimals that show a column's typical value to three digits.
func DecimalsFor(typical float64) int {
	if !(typical > 0) {
		return 0
	}
	return int(min(max(2-math.Floor(math.Log10(typical)), 0), 6))
}
