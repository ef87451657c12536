package sample

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"pipewright/internal/vec"
)

// coupled writes the probabilities of lanes samples from first on, a row for each input. Monte
// Carlo has no strata to keep, so it takes the correlated normal scores themselves: a Gaussian copula.
func (s *Sampler) coupled(dst []float64, first int64, lanes int) {
	const farthest = 0x1p-34 // within the range of vec.NormalQuantile
	d := s.inputs.dependence
	s.probabilities(dst, run{0, len(s.inputs.List)}, first, lanes)
	s.scores = d.gather(s.scores, dst, lanes)
	vec.NormalQuantile(s.scores)
	scores := d.mix(s.scores, &s.mixed)
	for k, input := range d.members {
		for lane, z := range scores[k*lanes:][:lanes] {
			dst[input*lanes+lane] = min(max(distuv.UnitNormal.CDF(z), farthest), 1-farthest)
		}
	}
}

// gather copies the rows of the correlated inputs into the memory of dst.
func (d *dependence) gather(dst, rows []float64, size int) []float64 {
	dst = resized(dst, len(d.members)*size)
	for k, input := range d.members {
		copy(dst[k*size:], rows[input*size:][:size])
	}
	return dst
}

// mix gives uncorrelated rows of scores the wanted correlation, in their own memory or in spare.
func (d *dependence) mix(scores []float64, spare *[]float64) []float64 {
	rows := len(d.members)
	size := len(scores) / rows
	if d.root != nil {
		*spare = resized(*spare, len(scores))
		mat.NewDense(rows, size, *spare).Mul(d.root, mat.NewDense(rows, size, scores))
		return *spare
	}
	// The root of a matrix with one coefficient is own·I + shared·11ᵀ.
	own := math.Sqrt(1 - d.common)
	shared := (math.Sqrt(max(0, 1+float64(rows-1)*d.common)) - own) / float64(rows)
	*spare = resized(*spare, size)
	clear(*spare)
	for i := range rows {
		floats.AddScaled(*spare, shared, scores[i*size:][:size])
	}
	for i := range rows {
		floats.AddScaledTo(scores[i*size:][:size], *spare, own, scores[i*size:][:size])
	}
	return scores
}
