package sample

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"pipewright/inp"
	"pipewright/internal/vec"
)

// noiseSubstream sets the noise of a seed apart from its hypercubes, which are numbered from zero.
const noiseSubstream = math.MaxUint64

// Noise varies demands from one pattern step to the next, in each of some lanes. It serves one thread.
//
// Each junction has a series of its own. Its normal scores are a stationary autoregression of
// first order, z(t) = r·z(t-1) + √(1-r²)·e(t), so that steps k apart have the correlation rᵏ.
// The series follow from the seed and the number of the sample alone.
type Noise struct {
	law         Distribution
	r           float64
	rows        []int32 // of the junctions that have noise
	step, start int64   // of the patterns, in seconds

	strata vec.Strata
	key    [1]vec.StrataKey
	series []series // by lane
	draws  []float64
}

// series is the noise of one sample.
type series struct {
	random rand.PCG
	period int64     // the pattern step that scores are of
	scores []float64 // by junction
	steady []float64 // the multipliers without noise
}

// NewNoise returns the noise of these inputs in a network, or nil if there is none. A nil Noise does nothing.
func (in *Inputs) NewNoise(layout Layout, times inp.Times, lanes int) *Noise {
	if in == nil || in.Spec.DemandNoise == "" {
		return nil
	}
	n := &Noise{r: in.Spec.Autocorrelation, step: times.InForce().PatternStep, start: times.PatternStart}
	for k, row := range layout.Junctions {
		if law := in.List[k].Noise; law.Family != Certain {
			n.law, n.rows = law, append(n.rows, row)
		}
	}
	if len(n.rows) == 0 {
		return nil
	}
	const vectorValues = 16 // a whole number of which is drawn quickest
	size := (len(n.rows) + vectorValues - 1) / vectorValues * vectorValues
	n.strata, n.series, n.draws = vec.NewStrata(vec.MaxStrata), make([]series, lanes), make([]float64, size)
	for lane := range n.series {
		n.series[lane] = series{scores: make([]float64, size), steady: make([]float64, len(n.rows))}
	}
	return n
}

// Start begins a sample's series at time zero, and multiplies by it one lane of demand, at [row*lanes+lane].
func (n *Noise) Start(lane int, seed uint64, sample int64, demand []float64) {
	if n == nil {
		return
	}
	s := &n.series[lane]
	s.random.Seed(Derive(Derive(seed, noiseSubstream), uint64(sample)), 0)
	s.period = n.start / n.step
	for k, row := range n.rows {
		s.steady[k] = demand[int(row)*len(n.series)+lane]
	}
	n.draw(s, s.scores)
	n.apply(lane, demand)
}

// Advance moves a lane's series on to a time, and reports whether its demand has changed.
func (n *Noise) Advance(lane int, time int64, demand []float64) bool {
	if n == nil {
		return false
	}
	s, period := &n.series[lane], (time+n.start)/n.step
	if period == s.period {
		return false
	}
	for ; s.period < period; s.period++ {
		n.draw(s, n.draws)
		floats.Scale(n.r, s.scores)
		floats.AddScaled(s.scores, math.Sqrt(1-float64(n.r*n.r)), n.draws)
	}
	n.apply(lane, demand)
	return true
}

// draw writes independent normal scores: the opening of a permutation so long that its strata do not matter.
func (n *Noise) draw(s *series, scores []float64) {
	n.key[0] = n.strata.Key(s.random.Uint64)
	n.strata.Draw(scores, n.key[:], 0, len(scores))
	vec.NormalQuantile(scores)
}

func (n *Noise) apply(lane int, demand []float64) {
	s := &n.series[lane]
	copy(n.draws, s.scores)
	line := n.law.shapeScores(n.draws)
	line.Scatter(n.draws, firstRow, n.draws, len(n.draws))
	for k, row := range n.rows {
		demand[int(row)*len(n.series)+lane] = s.steady[k] * n.draws[k]
	}
}
