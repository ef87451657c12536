package render

import (
	"fmt"
	"image/color"
	"math"
)

// colour is 0xRRGGBB.
type colour uint32

const (
	paper        colour = 0xffffff
	ink          colour = 0x1f2933
	muted        colour = 0x5f6b76
	plainPipe    colour = 0x9aa5af
	existingPipe colour = 0xb4bdc5 // beside new ones
	unfailing    colour = 0xc9d1d8
	gridLine     colour = 0xe4e8eb
)

// The colours of Okabe and Ito, which readers with any colour blindness tell apart.
const (
	blue      colour = 0x0072b2
	vermilion colour = 0xd55e00
	green     colour = 0x009e73
	orange    colour = 0xe69f00
	purple    colour = 0xcc79a7
	skyBlue   colour = 0x56b4e9
)

var lineColours = [...]colour{blue, vermilion, green, orange, purple, skyBlue, ink, plainPipe}

// ramp is a scale of colours whose lightness runs one way, so that it keeps its
// order under colour blindness and on a grey printer.
type ramp []colour

// Samples of viridis (dark to light) and of inferno (light to dark), by van der Walt and Smith.
var (
	viridis = ramp{0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xeed31f}
	inferno = ramp{0xf6d746, 0xfca50a, 0xdd513a, 0x932667, 0x420a68, 0x160b39}
)

// step returns colour i of count that are spread evenly over the ramp.
func (r ramp) step(i, count int) colour {
	share := 0.5
	if count > 1 {
		share = float64(i) / float64(count-1)
	}
	position := share * float64(len(r)-1)
	below := min(int(position), len(r)-2)
	var mixed colour
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(r[below]>>shift&0xff), float64(r[below+1]>>shift&0xff)
		mixed |= colour(math.Round(from+(to-from)*(position-float64(below)))) << shift
	}
	return mixed
}

func (c colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// RGBA makes a colour a [color.Color].
func (c colour) RGBA() (r, g, b, a uint32) { return c.withOpacity(1).RGBA() }

func (c colour) withOpacity(share float64) color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: uint8(0xff * share)}
}
