package sparse

import (
	"errors"
	"slices"
)

// ErrTooDense reports a matrix whose factor would not fit in any likely memory.
var ErrTooDense = errors.New("too densely connected: its equations would take many gigabytes")

const (
	maxEntries = 500_000_000
	maxColumn  = 1 << 14
)

// Pattern is an elimination order and the non-zero structure of the triangular
// factor below its diagonal. It is immutable.
//
// Columns are numbered in elimination order. The values of column j lie in slots
// Start[j] to Start[j+1]-1, in the order of [Pattern.Rows].
type Pattern struct {
	Order    []int32 // the vertex of each column
	Position []int32 // the column of each vertex
	Start    []int32

	// Consecutive columns of equal structure share their rows.
	rows     []int32
	firstRow []int32
	short    int // so many columns lead the order; see scheduledOrder
}

// Analyze finds a fill-reducing order for an n by n matrix. Repeated edges and
// edges from a vertex to itself are allowed.
func Analyze(n int, edges []Edge) (*Pattern, error) { return orderAndFactor(newGraph(n, edges), false) }

// AnalyzeShallow is [Analyze] with a lower elimination tree. That suits one system solved at
// a time, whose speed is set by the longest sequence of dependent divisions.
func AnalyzeShallow(n int, edges []Edge) (*Pattern, error) {
	return orderAndFactor(newGraph(n, edges), true)
}

func orderAndFactor(g *graph, halving bool) (*Pattern, error) {
	p, err := newPattern(g, minimumDegree(g, halving))
	if err != nil {
		return nil, err
	}
	order, short := p.scheduledOrder()
	if p, err = newPattern(g, order); err == nil {
		p.short = short
	}
	return p, err
}

// Entries returns the number of slots.
func (p *Pattern) Entries() int { return int(p.Start[len(p.Order)]) }

// Rows returns the later columns that column j has entries in, ascending. The
// first is its parent in the elimination tree.
func (p *Pattern) Rows(j int) []int32 {
	first := p.firstRow[j]
	return p.rows[first : first+p.count(j)]
}

func (p *Pattern) count(j int) int32 { return p.Start[j+1] - p.Start[j] }

// Slot returns where the entry between two distinct vertices lies, or -1 if the
// factor has none.
func (p *Pattern) Slot(a, b int32) int32 {
	i, j := p.Position[a], p.Position[b]
	return p.slotAt(max(i, j), min(i, j))
}

func (p *Pattern) slotAt(row, column int32) int32 {
	at, found := slices.BinarySearch(p.Rows(int(column)), row)
	if !found {
		return none
	}
	return p.Start[column] + int32(at)
}

func (p *Pattern) parent(j int) int32 {
	if p.count(j) == 0 {
		return none
	}
	return p.rows[p.firstRow[j]]
}

// newPattern factors symbolically: a column has the rows of its own edges and
// those of its children in the elimination tree.
func newPattern(g *graph, order []int32) (*Pattern, error) {
	n := g.size()
	p := &Pattern{
		Order: order, Position: inverse(order), Start: make([]int32, n+1),
		rows: make([]int32, 0, 2*len(g.adjacent)), firstRow: make([]int32, n),
	}
	lastChild, sibling := filled(n, none), make([]int32, n)
	listedBy := filled(n, none) // the latest column to have written out each row
	var writer int32
	for j := range int32(n) {
		end := len(p.rows)
		child := lastChild[j]
		var inherited []int32
		if j > 0 && child == j-1 {
			inherited, child = p.Rows(int(child))[1:], sibling[child]
		} else {
			writer = j
		}
		add := func(row int32) {
			if row > j && listedBy[row] != writer {
				listedBy[row] = writer
				p.rows = append(p.rows, row)
			}
		}
		for _, v := range g.neighbours(order[j]) {
			add(p.Position[v])
		}
		for ; child != none; child = sibling[child] {
			for _, row := range p.Rows(int(child)) {
				add(row)
			}
		}
		first := end - len(inherited)
		if len(p.rows) > end {
			first = end
			p.rows = append(p.rows, inherited...)
			slices.Sort(p.rows[first:])
		}
		p.firstRow[j] = int32(first)
		p.Start[j+1] = p.Start[j] + int32(len(p.rows)-first)
		if p.Start[j+1] > maxEntries || p.count(int(j)) > maxColumn {
			return nil, ErrTooDense
		}
		if parent := p.parent(int(j)); parent != none {
			sibling[j], lastChild[parent] = lastChild[parent], j
		}
	}
	return p, nil
}
