package sparse

import "slices"

const (
	// maxShortColumn is the most entries in a column that is eliminated entry by
	// entry. Longer columns, and all that depend on them, go into dense fronts.
	maxShortColumn = 12
	// window is how many columns are shuffled together, few enough to stay in cache.
	window = 1 << 12
)

// scheduledOrder returns an order with the same fill that runs faster: first the
// short columns, then the rest with each subtree in one piece.
//
// Short columns are grouped by height in the elimination tree and then by length,
// so that neighbours do not wait for each other and branches are predictable.
func (p *Pattern) scheduledOrder() (order []int32, shortColumns int) {
	n := len(p.Order)
	long := make([]bool, n)
	height := make([]int32, n)
	for j := range n {
		long[j] = long[j] || p.count(j) > maxShortColumn
		if parent := p.parent(j); parent != none {
			long[parent] = long[parent] || long[j]
			height[parent] = max(height[parent], height[j]+1)
		}
	}
	short := make([]int32, 0, n)
	var rest []int32
	for _, j := range p.postorder() {
		if long[j] {
			rest = append(rest, j)
		} else {
			short = append(short, j)
		}
	}

	order = make([]int32, 0, n)
	keys := make([]uint64, 0, min(n, window))
	for columns := range slices.Chunk(short, window) {
		keys = keys[:0]
		for i, j := range columns {
			keys = append(keys, uint64(height[j])<<32|uint64(p.count(int(j)))<<16|uint64(i))
		}
		slices.Sort(keys)
		for _, key := range keys {
			order = append(order, p.Order[columns[uint16(key)]])
		}
	}
	for _, j := range rest {
		order = append(order, p.Order[j])
	}
	return order, len(short)
}

// postorder lists the columns so that each subtree is contiguous, root last.
func (p *Pattern) postorder() []int32 {
	n := len(p.Order)
	size := filled(n, 1)
	for j := range n {
		if parent := p.parent(j); parent != none {
			size[parent] += size[j]
		}
	}
	order := make([]int32, n)
	free := make([]int32, n) // the end of the room left for the children of a column
	roots := int32(n)
	for j := n - 1; j >= 0; j-- {
		end := &roots
		if parent := p.parent(j); parent != none {
			end = &free[parent]
		}
		free[j] = *end - 1
		order[free[j]] = int32(j)
		*end -= size[j]
	}
	return order
}
