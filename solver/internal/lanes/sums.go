package lanes

import (
	"cmp"
	"slices"

	"pipewright/solver/internal/kernel/tape"
)

// sumWriter records sums of rows, one after the other.
type sumWriter interface {
	add(row tape.Row, factor float64)
	// end stores the sum of the terms added since the last one.
	end(result tape.Row)
	// anchor is end with a constant term that leaves lane 0 of the result as it is.
	anchor(result tape.Row)
}

// sums is a sumWriter that writes a tape for the Combine or the Multiply kernel.
type sums struct {
	terms []tape.Product
	spans []span
	depth map[tape.Row]int // of the latest sum stored in a row
	open  span
}

// span is one sum. It waits for a line of so many others as its depth.
type span struct{ first, count, depth int }

func newSums() *sums { return &sums{depth: map[tape.Row]int{}} }

func (s *sums) add(row tape.Row, factor float64) { s.addProduct(multiple{row, tape.One, factor}) }

func (s *sums) addProduct(m multiple) {
	if m.row != tape.Zero {
		s.terms = append(s.terms, tape.Product{Row: m.row, By: m.by, Factor: m.factor})
		s.open.count, s.open.depth = s.open.count+1, max(s.open.depth, s.depth[m.row])
	}
}

func (s *sums) end(result tape.Row) {
	if s.open.count == 0 {
		s.add(tape.One, 0)
	}
	s.terms[len(s.terms)-1].Result, s.depth[result] = result, s.open.depth+1
	s.spans, s.open = append(s.spans, s.open), span{first: len(s.terms)}
}

func (s *sums) anchor(result tape.Row) {
	s.add(tape.One, 0)
	s.end(result)
}

// set stores a constant.
func (s *sums) set(result tape.Row, value float64) {
	s.add(tape.One, value)
	s.end(result)
}

// schedule returns the tape and, for the terms in the order they were added, their
// places in it. Sums are sorted by depth and length, so that neighbours do not wait
// for each other and the kernel's branches are predictable.
func (s *sums) schedule() (terms []tape.Product, places []int32) {
	slices.SortStableFunc(s.spans, func(a, b span) int {
		return cmp.Or(cmp.Compare(a.depth, b.depth), cmp.Compare(a.count, b.count))
	})
	terms, places = make([]tape.Product, 0, len(s.terms)), make([]int32, len(s.terms))
	for _, sum := range s.spans {
		for i := sum.first; i < sum.first+sum.count; i++ {
			places[i], terms = int32(len(terms)), append(terms, s.terms[i])
		}
	}
	return terms, places
}

// products returns the tape for Multiply.
func (s *sums) products() []tape.Product {
	products, _ := s.schedule()
	return products
}

// tape returns the tape for Combine, of sums that hold no product of two rows.
func (s *sums) tape() []tape.Term { return termsOf(s.products()) }

func termsOf(products []tape.Product) []tape.Term {
	terms := make([]tape.Term, len(products))
	for i, p := range products {
		terms[i] = tape.Term{Row: p.Row, Result: p.Result, Factor: p.Factor}
	}
	return terms
}

// refill is a sumWriter that gives new factors to a tape, when it is told the same sums
// that made the tape. It works them out in lane 0 as it goes.
type refill struct {
	memory tape.Memory
	terms  []tape.Term
	places []int32 // of the terms to come
	count  int
	sum    float64
}

func (r *refill) add(row tape.Row, factor float64) {
	if row != tape.Zero {
		r.terms[r.places[0]].Factor, r.places = factor, r.places[1:]
		r.count, r.sum = r.count+1, r.sum+factor*r.memory.At(row)[0]
	}
}

func (r *refill) end(result tape.Row) {
	if r.count == 0 {
		r.add(tape.One, 0)
	}
	r.memory.At(result)[0], r.count, r.sum = r.sum, 0, 0
}

func (r *refill) anchor(result tape.Row) {
	r.add(tape.One, r.memory.At(result)[0]-r.sum)
	r.count, r.sum = 0, 0
}
