package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"pipewright/internal/vec"
)

// Iman and Conover (1982) correlate inputs by reordering each one's draws to
// follow the ranks of correlated normal scores. Only the order changes, so the
// marginals and the strata are kept. It is done in blocks, to bound memory.
const (
	largestBlock  = 8192
	smallestBlock = 256
	blockValues   = 1 << 19 // a block shrinks towards smallestBlock to hold no more

	// maxWhitened bounds the inputs whose chance correlation is removed first, at quadratic cost.
	maxWhitened = 64
)

// correlatedBlock holds the probabilities of a range of samples, a row for each input.
type correlatedBlock struct {
	first int64
	size  int
	draws []float64

	scores, mixed []float64 // a row for each correlated input
	lanes         []float64 // what correlated returned last
	sorted        []float64
	ranker        ranker
}

// BlockSize returns how many samples are correlated together; the last block
// of a study also takes the remainder. It is 1 for independent inputs.
// Work split at multiples of it draws no block twice.
func (in *Inputs) BlockSize() int {
	if in.dependence == nil {
		return 1
	}
	size := largestBlock
	for size > smallestBlock && size*len(in.List) > blockValues {
		size /= 2
	}
	return size
}

// correlated returns the probabilities of lanes samples from first on, a row for each input.
func (s *Sampler) correlated(first int64, lanes int) []float64 {
	b, inputs := &s.block, len(s.keys)
	b.lanes = resized(b.lanes, inputs*lanes)
	for lane := 0; lane < lanes; {
		sample := min(first+int64(lane), s.samples-1)
		if sample < b.first || sample >= b.first+int64(b.size) {
			s.drawBlock(sample)
		}
		offset := int(sample - b.first)
		count := min(lanes-lane, b.size-offset)
		for i := range inputs {
			copy(b.lanes[i*lanes+lane:], b.draws[i*b.size+offset:][:count])
		}
		lane += count
	}
	return b.lanes
}

// drawBlock draws and reorders the block that holds a sample.
func (s *Sampler) drawBlock(sample int64) {
	b, d, size := &s.block, s.inputs.dependence, int64(s.inputs.BlockSize())
	last := max(0, s.samples/size-1)
	b.first = min(sample/size, last) * size
	if b.size = int(size); b.first == last*size {
		b.size = int(s.samples - b.first)
	}
	b.draws = resized(b.draws, len(s.keys)*b.size)
	s.probabilities(b.draws, run{0, len(s.keys)}, b.first, b.size)

	b.scores = resized(b.scores, len(d.members)*b.size)
	for k, input := range d.members {
		copy(b.scores[k*b.size:], b.draws[input*b.size:][:b.size])
	}
	vec.NormalQuantile(b.scores)
	scores := mat.NewDense(len(d.members), b.size, b.scores)
	whiten(scores)
	scores = b.mix(scores, d)
	for k, input := range d.members {
		b.follow(b.draws[input*b.size:][:b.size], scores.RawRowView(k))
	}
}

// whiten removes the correlation that independent rows have by chance.
func whiten(scores *mat.Dense) {
	rows, size := scores.Dims()
	if rows > maxWhitened || size < 2*rows+2 {
		return
	}
	gram := mat.NewSymDense(rows, nil)
	for i := range rows {
		row := scores.RawRowView(i)
		floats.AddConst(-floats.Sum(row)/float64(size), row)
		for j := range i + 1 {
			gram.SetSym(i, j, floats.Dot(row, scores.RawRowView(j))/float64(size))
		}
	}
	if factor, ok := lapack64.Potrf(gram.RawSymmetric()); ok {
		blas64.Trsm(blas.Left, blas.Trans, 1, factor, scores.RawMatrix())
	}
}

// mix gives uncorrelated rows the wanted correlation.
func (b *correlatedBlock) mix(scores *mat.Dense, d *dependence) *mat.Dense {
	rows, size := scores.Dims()
	if d.root != nil {
		b.mixed = resized(b.mixed, rows*size)
		mixed := mat.NewDense(rows, size, b.mixed)
		mixed.Mul(d.root, scores)
		return mixed
	}
	// The root of a matrix with one coefficient is own·I + shared·11ᵀ.
	own := math.Sqrt(1 - d.common)
	shared := (math.Sqrt(max(0, 1+float64(rows-1)*d.common)) - own) / float64(rows)
	b.mixed = resized(b.mixed, size)
	clear(b.mixed)
	for i := range rows {
		floats.AddScaled(b.mixed, shared, scores.RawRowView(i))
	}
	for i := range rows {
		floats.AddScaledTo(scores.RawRowView(i), b.mixed, own, scores.RawRowView(i))
	}
	return scores
}

// follow reorders draws so that their ranks are those of scores.
func (b *correlatedBlock) follow(draws, scores []float64) {
	b.sorted = resized(b.sorted, len(draws))
	for rank, position := range b.ranker.order(draws) {
		b.sorted[rank] = draws[position]
	}
	for rank, position := range b.ranker.order(scores) {
		draws[position] = b.sorted[rank]
	}
}

// ranker sorts values that are spread smoothly, in linear time.
type ranker struct{ starts, positions []int32 }

// order returns the positions of the values from least to greatest, valid until the next call.
// It deals them into twice as many buckets, and an insertion sort finishes.
func (r *ranker) order(values []float64) []int32 {
	buckets := 2 * len(values)
	r.starts, r.positions = resized(r.starts, buckets+2), resized(r.positions, len(values))
	starts, positions := r.starts, r.positions
	clear(starts)
	least := floats.Min(values)
	scale := float64(buckets) / max(floats.Max(values)-least, 1e-300)
	for _, x := range values {
		starts[int((x-least)*scale)+1]++
	}
	for i := range buckets {
		starts[i+1] += starts[i]
	}
	for i, x := range values {
		start := &starts[int((x-least)*scale)]
		positions[*start] = int32(i)
		*start++
	}
	for i, position := range positions {
		for ; i > 0 && values[positions[i-1]] > values[position]; i-- {
			positions[i] = positions[i-1]
		}
		positions[i] = position
	}
	return positions
}

// resized returns a slice of the given length and any content, in the same memory if that fits.
func resized[T any](values []T, length int) []T { return slices.Grow(values[:0], length)[:length] }
