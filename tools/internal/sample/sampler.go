package sample

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pipewright/internal/vec"
)

// tileRows is how many inputs are drawn at once: few enough to stay in the first-level cache.
const tileRows = 32

// Sampler draws the samples of one study. It holds work space, so each thread needs its own.
type Sampler struct {
	inputs *Inputs
	layout Layout
	runs   []run

	samples int64
	seed    uint64

	// A study of more than vec.MaxStrata samples is several hypercubes. These describe the current one.
	cube   int64
	strata vec.Strata
	keys   []vec.StrataKey // of each input, and then of the common factor

	tile []float64
	// For correlated inputs: the probabilities of one call of Fill, and work space.
	joint, scores, mixed []float64
	block                correlatedBlock
}

// run is a stretch of inputs that one call of each kernel can serve.
type run struct{ from, to int }

// NewSampler returns a sampler for a study of the given size, at least 1.
func (in *Inputs) NewSampler(layout Layout, samples int64, seed uint64) *Sampler {
	s := &Sampler{inputs: in, layout: layout, keys: make([]vec.StrataKey, len(in.List)+1)}
	for from, to := 0, 1; from < len(in.List); to++ {
		if to == len(in.List) || to == in.Demands || to-from == tileRows ||
			in.List[to].Distribution != in.List[from].Distribution {
			s.runs, from = append(s.runs, run{from, to}), to
		}
	}
	s.Reset(samples, seed)
	return s
}

// Reset turns to another study of the same inputs. Turning to the present one costs nothing.
func (s *Sampler) Reset(samples int64, seed uint64) {
	if samples == s.samples && seed == s.seed {
		return
	}
	s.samples, s.seed, s.cube = samples, seed, -1
	s.block.first, s.block.size = 0, 0
}

// Fill writes the multipliers of the samples from first on, one a lane, to
// [row*lanes+lane] of the two arrays. Lanes past the end of the study hold
// harmless values, and rows outside the layout are left as they are. [Noise] is not included.
func (s *Sampler) Fill(first int64, lanes int, demand, roughness []float64) {
	s.tile = slices.Grow(s.tile[:0], tileRows*lanes)
	if s.inputs.dependence != nil {
		s.joint = resized(s.joint, len(s.inputs.List)*lanes)
		if s.inputs.Spec.Sampling == MonteCarlo {
			s.coupled(s.joint, first, lanes)
		} else {
			s.reordered(s.joint, first, lanes)
		}
	}
	for _, r := range s.runs {
		values := s.tile[:(r.to-r.from)*lanes]
		if s.joint != nil {
			values = s.joint[r.from*lanes : r.to*lanes]
		} else {
			s.probabilities(values, r, first, lanes)
		}
		line := s.inputs.List[r.from].shape(values)
		if demands := s.inputs.Demands; r.from < demands {
			line.Scatter(demand, s.layout.Junctions[r.from:r.to], values, lanes)
		} else {
			line.Scatter(roughness, s.layout.Pipes[r.from-demands:r.to-demands], values, lanes)
		}
	}
	if s.inputs.common.Family != Certain {
		s.multiplyByCommon(first, lanes, demand)
	}
}

func (s *Sampler) multiplyByCommon(first int64, lanes int, demand []float64) {
	in, factors := s.inputs, s.tile[:lanes]
	s.probabilities(factors, run{len(in.List), len(in.List) + 1}, first, lanes)
	line := in.common.shape(factors)
	line.Scatter(factors, firstRow, factors, lanes)
	for k, row := range s.layout.Junctions {
		if in.List[k].Common.Family != Certain {
			floats.Mul(demand[int(row)*lanes:][:lanes], factors)
		}
	}
}

// probabilities draws independent values in (0, 1) for a run of inputs.
func (s *Sampler) probabilities(dst []float64, inputs run, first int64, lanes int) {
	cube, offset := first/vec.MaxStrata, int(first%vec.MaxStrata)
	s.enter(cube)
	s.strata.Draw(dst, s.keys[inputs.from:inputs.to], offset, lanes)
	inside := vec.MaxStrata - offset
	if inside >= lanes || (cube+1)*vec.MaxStrata >= s.samples {
		return
	}
	s.enter(cube + 1)
	for i := inputs.from; i < inputs.to; i++ {
		s.strata.Draw(dst[(i-inputs.from)*lanes+inside:], s.keys[i:i+1], 0, lanes-inside)
	}
}

// enter derives the keys of one hypercube. Monte Carlo is the opening of a
// hypercube so fine that its strata do not matter.
func (s *Sampler) enter(cube int64) {
	if cube == s.cube {
		return
	}
	s.cube = cube
	size := int64(vec.MaxStrata)
	if s.inputs.Spec.Sampling != MonteCarlo {
		size = max(1, min(size, s.samples-cube*vec.MaxStrata))
	}
	s.strata = vec.NewStrata(int(size))
	var random rand.PCG
	random.Seed(Derive(s.seed, uint64(cube)), 0)
	for i := range s.keys {
		s.keys[i] = s.strata.Key(random.Uint64)
	}
}

// Derive returns the seed of the numbered substream of a seed. Substreams are
// independent of one another and of the seed's own samples.
func Derive(seed, substream uint64) uint64 {
	var random rand.PCG
	random.Seed(seed, substream)
	random.Seed(random.Uint64(), random.Uint64())
	return random.Uint64()
}
