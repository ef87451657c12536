package sample

import (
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
// marginals and the strata are kept. It is done in blocks, to bound memory. A block
// must be large: it understates joint extremes that are rarer than a few in its samples.
const (
	largestBlock  = 8192
	smallestBlock = 256
	blockValues   = 1 << 23 // a block shrinks towards smallestBlock to hold no more

	// maxWhitened bounds the inputs whose chance correlation is removed first, at quadratic cost.
	maxWhitened = 64
	// widestScore bounds the normal scores that are told apart.
	widestScore = 6
)

// correlatedBlock holds the probabilities of a range of samples, a row for each input.
type correlatedBlock struct {
	first int64
	size  int
	draws []float64

	scores      []float64 // a row for each correlated input, unless draws can lend them
	row, sorted []float64 // the draws of one input
	ranker      ranker
}

// BlockSize returns how many samples are correlated together; the last block
// of a study also takes the remainder. It is 1 where no samples are reordered.
// Work split at multiples of it draws no block twice.
func (in *Inputs) BlockSize() int {
	if in.dependence == nil || in.Spec.Sampling == MonteCarlo {
		return 1
	}
	size := largestBlock
	for size > smallestBlock && size*len(in.List) > blockValues {
		size /= 2
	}
	return size
}

// reordered writes the probabilities of lanes samples from first on, a row for each input.
func (s *Sampler) reordered(dst []float64, first int64, lanes int) {
	b, inputs := &s.block, len(s.inputs.List)
	for lane := 0; lane < lanes; {
		sample := min(first+int64(lane), s.samples-1)
		if sample < b.first || sample >= b.first+int64(b.size) {
			s.drawBlock(sample)
		}
		offset := int(sample - b.first)
		count := min(lanes-lane, b.size-offset)
		for i := range inputs {
			copy(dst[i*lanes+lane:], b.draws[i*b.size+offset:][:count])
		}
		lane += count
	}
}

// drawBlock draws and reorders the block that holds a sample.
func (s *Sampler) drawBlock(sample int64) {
	b, d, size := &s.block, s.inputs.dependence, int64(s.inputs.BlockSize())
	last := max(0, s.samples/size-1)
	b.first = min(sample/size, last) * size
	b.size = int(size)
	if b.first == last*size {
		b.size = int(s.samples - b.first)
	}
	b.draws = resized(b.draws, len(s.inputs.List)*b.size)
	s.probabilities(b.draws, run{0, len(s.inputs.List)}, b.first, b.size)

	scores := b.draws[:len(d.members)*b.size] // the members of a common coefficient come first
	if d.matrix != nil {
		b.scores = d.gather(b.scores, b.draws, b.size)
		scores = b.scores
	}
	vec.NormalQuantile(scores)
	whiten(mat.NewDense(len(d.members), b.size, scores))
	scores = d.mix(scores, &s.mixed)
	b.row, b.sorted = resized(b.row, b.size), resized(b.sorted, b.size)
	for k, input := range d.members {
		s.probabilities(b.row, run{input, input + 1}, b.first, b.size)
		for rank, position := range b.ranker.order(b.row, 0, 1) {
			b.sorted[rank] = b.row[uint16(position)]
		}
		draws := b.draws[input*b.size:][:b.size]
		for rank, position := range b.ranker.order(scores[k*b.size:][:b.size], -widestScore, widestScore) {
			draws[uint16(position)] = b.sorted[rank]
		}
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

// ranker sorts at most 65,536 values by their first 16 bits within a range, in linear time.
// Values nearer than that keep their order, which no correlation can tell.
type ranker struct{ items, spare []uint32 }

// order returns the positions of the values, from least to greatest, in the low
// 16 bits of each item. They are valid until the next call.
func (r *ranker) order(values []float64, low, high float64) []uint32 {
	r.items, r.spare = resized(r.items, len(values)), resized(r.spare, len(values))
	items, spare, scale := r.items, r.spare, (1<<16)/(high-low)
	var fine, coarse [256]uint32
	for i, x := range values {
		key := uint32(min(max(int((x-low)*scale), 0), 1<<16-1))
		items[i] = key<<16 | uint32(i)
		fine[uint8(key)]++
		coarse[uint8(key>>8)]++
	}
	var fineStart, coarseStart uint32
	for digit := range fine {
		fine[digit], fineStart = fineStart, fineStart+fine[digit]
		coarse[digit], coarseStart = coarseStart, coarseStart+coarse[digit]
	}
	for _, item := range items {
		spare[fine[uint8(item>>16)]] = item
		fine[uint8(item>>16)]++
	}
	for _, item := range spare {
		items[coarse[item>>24]] = item
		coarse[item>>24]++
	}
	return items
}

// resized returns a slice of the given length and any content, in the same memory if that fits.
func resized[T any](values []T, length int) []T { return slices.Grow(values[:0], length)[:length] }
