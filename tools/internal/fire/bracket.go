package fire

import "math"

const (
	// tolerance is the share by which the available flow may exceed the one that is reported.
	tolerance = 0.002
	// usualExponent is that by which a loss of head grows with the flow, until two trials show another.
	usualExponent = 1.852
	// maxFactor bounds how far one trial lies from the last.
	maxFactor = 30
	// freeTrials are interpolated. After them every other trial bisects, since the heads may jump.
	freeTrials = 6
)

// trial is the network with one flow drawn at a hydrant.
type trial struct {
	flow  float64
	holds bool // the verdict
	// use is the greatest share of its margin without a fire that any node or pipe has lost, and limit that
	// element. Use is 1 where the verdict turns, and infinite without a solution or a source.
	use   float64
	limit limit
	head  float64 // of the hydrant
}

// bracket finds the greatest flow that keeps the limits. Use grows about as a power of the flow,
// so it takes secants on logarithmic axes, which need three or four trials where bisection needs a dozen.
type bracket struct {
	none, most float64 // the flows that count as none, and as enough

	holding, failing trial // the closest on either side; the flow of failing is infinite until one has failed
	previous, last   trial
	trials           int
}

func newBracket(none, most, staticHead float64) bracket {
	return bracket{
		none: none, most: most, holding: trial{holds: true, head: staticHead}, failing: trial{flow: math.Inf(1)},
	}
}

// add takes a trial and returns the flow of the next, or zero if holding is the answer.
// It then has the limit that binds.
func (b *bracket) add(t trial) (next float64) {
	b.previous, b.last = b.last, t
	b.trials++
	if t.holds {
		b.holding = t
	} else {
		b.failing = t
	}
	low, high := b.holding.flow, b.failing.flow
	root, isSmooth := b.estimate()
	switch {
	case t.holds && isSmooth && root <= low*(1+tolerance):
		return 0
	case high <= low*(1+tolerance)+b.none:
		b.holding.limit = b.failing.limit
		return 0
	case low >= b.most:
		b.holding.limit = limit{MaxFlow, -1}
		return 0
	case low == 0 && t.limit.isCutOff():
		return b.none
	}
	next = min(max(root*(1-tolerance/2), t.flow/maxFactor, b.none), t.flow*maxFactor, b.most)
	if next > low*(1+tolerance/4) && next < high*(1-tolerance/4) && (b.trials <= freeTrials || b.trials%2 == 0) {
		return next
	}
	return b.bisect()
}

// bisect returns the geometric middle of the bracket. While one end is open, it doubles the flow that holds,
// or quarters the one that fails.
func (b *bracket) bisect() float64 {
	switch low, high := b.holding.flow, b.failing.flow; {
	case math.IsInf(high, 1):
		return min(2*low, b.most)
	case low == 0:
		return high / 4
	default:
		return math.Sqrt(low * high)
	}
}

// estimate returns the flow at which use is 1, and whether the last two trials lie on a curve such as pipes give.
func (b *bracket) estimate() (root float64, isSmooth bool) {
	t, exponent := b.last, usualExponent
	if t.use <= 0 {
		return math.Inf(1), false
	}
	if b.trials > 1 {
		slope := math.Log(t.use/b.previous.use) / math.Log(t.flow/b.previous.flow)
		isSmooth = slope > 0.6 && slope < 4
		if slope > 0.1 && slope < 20 {
			exponent = slope
		}
	}
	return t.flow * math.Pow(t.use, -1/exponent), isSmooth
}
