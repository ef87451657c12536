package sparse

import "math"

const (
	// A front is updated in tiles, which may overhang its edges.
	tileRows, tileColumns = 4, 8
	// panelDepth is how many pivots update the rest of a front in one pass.
	panelDepth = 32
)

// front is a chain of long columns with nearly the same rows. They are eliminated
// together in a dense matrix, and what is left of it waits on a stack for the front
// that holds its first row (Duff and Reid, ACM Trans. Math. Softw. 9(3), 1983).
type front struct {
	first, last int // columns
	children    int // remainders that it takes off the stack
}

type frontPlan struct {
	fronts                  []front
	largestFront, stackSize int
}

func triangle(rows int) int { return rows * (rows - 1) / 2 }

func planFronts(p *Pattern) (plan frontPlan) {
	var waiting []int // last columns of the remainders on the stack
	stack := 0
	for j := p.short; j < len(p.Order); j++ {
		f := front{first: j}
		// Carrying some zeros along is cheaper than handing over a remainder.
		for zeros := 0; p.parent(j) == int32(j+1); j++ {
			rows := int(p.count(j))
			zeros += (j + 1 - f.first) * (int(p.count(j+1)) + 1 - rows)
			if zeros > 4*rows+(j-f.first)*rows/8 {
				break
			}
		}
		f.last = j
		for len(waiting) > 0 && int(p.parent(waiting[len(waiting)-1])) <= j {
			stack -= triangle(int(p.count(waiting[len(waiting)-1])))
			waiting = waiting[:len(waiting)-1]
			f.children++
		}
		if rows := int(p.count(j)); rows > 0 {
			waiting, stack = append(waiting, j), stack+triangle(rows)
		}
		plan.fronts = append(plan.fronts, f)
		plan.largestFront = max(plan.largestFront, j+1-f.first+int(p.count(j)))
		plan.stackSize = max(plan.stackSize, stack)
	}
	return plan
}

// frontSpace is where one Laplacian works on its fronts.
type frontSpace struct {
	dense        []float64 // the front by rows; only the part above the diagonal counts
	size, stride int
	members      []int32    // the column of each row of the front
	local        []Terminal // and its terminal
	place        []int32    // by long column, its row in the front
	places       []int32    // of the rows of one remainder

	stack   []float64
	waiting []int // the last column of each remainder on the stack
}

// strideFor is an odd number of cache lines, so that rows do not evict each other.
func strideFor(size int) int { return (size/tileColumns + 2 | 1) * tileColumns }

func (e *Elimination) newFrontSpace() frontSpace {
	if len(e.fronts) == 0 {
		return frontSpace{}
	}
	size := e.largestFront
	return frontSpace{
		dense:   make([]float64, (size+tileRows)*strideFor(size)),
		members: make([]int32, 0, size), local: make([]Terminal, size), places: make([]int32, size),
		place: make([]int32, len(e.pattern.Order)-e.pattern.short),
		stack: make([]float64, 0, e.stackSize), waiting: make([]int, 0, len(e.fronts)),
	}
}

func (s *frontSpace) row(i int) []float64 { return s.dense[i*s.stride:][:s.size] }

func (l *Laplacian) eliminateFronts() (floating int32) {
	l.stack, l.waiting = l.stack[:0], l.waiting[:0]
	for _, f := range l.fronts {
		l.openFront(f)
		for range f.children {
			l.addRemainder()
		}
		floating = l.factorFront(f)
		if floating != none {
			return floating
		}
		l.closeFront(f)
	}
	return none
}

// openFront copies the columns of a front into the dense matrix.
func (l *Laplacian) openFront(f front) {
	p := l.pattern
	l.members = l.members[:0]
	for j := f.first; j <= f.last; j++ {
		l.members = append(l.members, int32(j))
	}
	l.members = append(l.members, p.Rows(f.last)...)
	l.size, l.stride = len(l.members), strideFor(len(l.members))
	for i, j := range l.members {
		l.place[int(j)-p.short], l.local[i] = int32(i), l.Terminals[p.Order[j]]
		clear(l.dense[i*l.stride:][max(i-tileRows, 0):l.stride])
	}
	for j := f.first; j <= f.last; j++ {
		row, weights := l.row(j-f.first), l.Weight[p.Start[j]:]
		for i, other := range p.Rows(j) {
			row[l.place[int(other)-p.short]] = weights[i]
		}
	}
}

// addRemainder moves the top of the stack into the front.
func (l *Laplacian) addRemainder() {
	top := len(l.waiting) - 1
	rows := l.pattern.Rows(l.waiting[top])
	places := l.places[:len(rows)]
	for i, j := range rows {
		places[i] = l.place[int(j)-l.pattern.short]
	}
	start := len(l.stack) - triangle(len(rows))
	values := l.stack[start:]
	for i, place := range places {
		row, later := l.row(int(place)), places[i+1:]
		for k, value := range values[:len(later)] {
			row[later[k]] += value
		}
		values = values[len(later):]
	}
	l.stack, l.waiting = l.stack[:start], l.waiting[:top]
}

// factorFront eliminates the front's own columns. Each leaves its row divided by the
// root of its pivot, so that the mesh it adds is that row's product with itself.
func (l *Laplacian) factorFront(f front) (floating int32) {
	pivots := f.last + 1 - f.first
	for panel := 0; panel < pivots; panel += panelDepth {
		end, strip := min(panel+panelDepth, pivots), panel
		for ; strip < end; strip += tileRows {
			l.updateStrip(strip, panel, strip)
			for i := strip; i < min(strip+tileRows, end); i++ {
				if !l.eliminateRow(i, min(strip+tileRows, l.size)) {
					return l.pattern.Order[f.first+i]
				}
			}
		}
		for ; strip < l.size; strip += tileRows {
			l.updateStrip(strip, panel, end)
		}
	}
	return none
}

// updateStrip adds the meshes of the pivots from first to end to a strip of rows.
func (s *frontSpace) updateStrip(strip, first, end int) {
	if end > first {
		tiles := (s.size - strip + tileColumns - 1) / tileColumns
		addMeshes(s.dense[strip*s.stride+strip:], s.dense[first*s.stride+strip:], s.stride, end-first, tiles)
	}
}

// eliminateRow adds the mesh of a pivot to the rest of its strip only.
func (s *frontSpace) eliminateRow(i, stripEnd int) (grounded bool) {
	star, t := s.row(i)[i+1:], s.local[i]
	pivot := t.Ground
	for _, w := range star {
		pivot += w
	}
	if pivot == 0 {
		return false
	}
	per := 1 / pivot
	perRoot, ends := math.Sqrt(per), s.local[i+1:][:len(star)]
	s.local[i] = Terminal{pivot, t.Supply * per}
	for k, w := range star {
		ends[k].take(w*per, t)
		star[k] = w * perRoot
	}
	for next := i + 1; next < stripEnd; next++ {
		row, factor := s.row(next)[i+1:][:len(star)], star[next-i-1]
		for k, w := range star {
			row[k] += factor * w
		}
	}
	return true
}

// closeFront writes back the shares and terminals, and stacks the remainder.
func (l *Laplacian) closeFront(f front) {
	p := l.pattern
	for i, j := range l.members {
		l.Terminals[p.Order[j]] = l.local[i]
	}
	for j := f.first; j <= f.last; j++ {
		row, shares := l.row(j-f.first), l.Weight[p.Start[j]:]
		perRoot := math.Sqrt(1 / l.local[j-f.first].Ground)
		for i, other := range p.Rows(j) {
			shares[i] = row[l.place[int(other)-p.short]] * perRoot
		}
	}
	if p.count(f.last) > 0 {
		for i := f.last + 1 - f.first; i < l.size; i++ {
			l.stack = append(l.stack, l.row(i)[i+1:]...)
		}
		l.waiting = append(l.waiting, f.last)
	}
}

func (l *Laplacian) substituteFronts(x []float64) {
	p := l.pattern
	for j := len(p.Order) - 1; j >= p.short; j-- {
		v, shares := p.Order[j], l.Weight[p.Start[j]:]
		sum := l.Terminals[v].Supply
		for i, row := range p.Rows(j) {
			sum += shares[i] * x[p.Order[row]]
		}
		x[v] = sum
	}
}
