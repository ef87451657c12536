package sparse

// Terminal is what a vertex of a [Laplacian] has besides its edges.
type Terminal struct {
	Ground float64 // conductance to potential zero; not negative
	Supply float64 // the right-hand side
}

// Elimination is the immutable programme that solves Laplacians of one pattern.
type Elimination struct {
	pattern *Pattern
	runs    []run
	vertex  []int32 // for each slot of a short column, the vertex of its row
	targets []int32 // for each pair of entries of a short column, the slot it adds to
}

// run is a stretch of short columns of equal length.
type run struct{ columns, length int32 }

// NewElimination works out every step of a solve in advance.
func NewElimination(p *Pattern) *Elimination {
	e := &Elimination{pattern: p}
	for j := range p.Order {
		rows := p.Rows(j)
		if last := len(e.runs) - 1; last < 0 || e.runs[last].length != int32(len(rows)) {
			e.runs = append(e.runs, run{length: int32(len(rows))})
		}
		e.runs[len(e.runs)-1].columns++
		for i, column := range rows {
			e.vertex = append(e.vertex, p.Order[column])
			for _, row := range rows[i+1:] {
				e.targets = append(e.targets, p.slotAt(row, column))
			}
		}
	}
	return e
}

// Laplacian is a network of conductances: at each vertex v,
//
//	Ground·x[v] + Σ Weight·(x[v] − x[neighbour]) = Supply.
//
// Each pivot is formed as the sum of the conductances that are left at its vertex
// (Grassmann, Taksar and Heyman, Operations Research 33(5), 1985). Nothing is
// subtracted, so conductances may span any number of magnitudes with no loss of
// accuracy, and a pivot is zero only where there truly is no path to ground.
type Laplacian struct {
	// Weight holds the conductances by [Pattern.Slot], none negative. It ends in a
	// spare slot, which is ignored.
	Weight []float64
	// Terminals is indexed by vertex. Any beyond the pattern's are ignored.
	Terminals []Terminal

	*Elimination
}

// NewLaplacian returns a system of zeros with room for so many terminals.
func (e *Elimination) NewLaplacian(terminals int) *Laplacian {
	return &Laplacian{
		Weight: make([]float64, e.pattern.Entries()+1), Terminals: make([]Terminal, terminals),
		Elimination: e,
	}
}

// Solve writes the potentials to x and uses up the system. If a part of the
// network has no path to ground, it returns a vertex of that part and false, and
// leaves x alone.
func (l *Laplacian) Solve(x []float64) (floating int32, ok bool) {
	if floating = l.eliminateShort(); floating != none {
		return floating, false
	}
	l.substituteShort(x)
	return none, true
}

// Resolve replaces the supplies x with their potentials, reusing the work of the last Solve.
func (l *Laplacian) Resolve(x []float64) {
	p := l.pattern
	for j, v := range p.Order {
		shares := l.Weight[p.Start[j]:]
		for i, row := range p.Rows(j) {
			x[p.Order[row]] += shares[i] * x[v]
		}
		l.Terminals[v].Supply = x[v] / l.Terminals[v].Ground
	}
	l.substituteShort(x)
}

// eliminateShort turns each short column's star of conductances into a mesh. The
// column's ground becomes its pivot, its weights shares of that, its supply a potential.
func (l *Laplacian) eliminateShort() (floating int32) {
	order, weights, vertex, targets := l.pattern.Order, l.Weight, l.vertex, l.targets
	terminals := l.Terminals
	slot := 0
	for _, r := range l.runs {
		columns := order[:r.columns]
		order = order[r.columns:]
		length := int(r.length)
		for _, v := range columns {
			star, ends := weights[slot:slot+length], vertex[slot:slot+length]
			slot += length
			t := terminals[v]
			pivot := t.Ground
			for _, w := range star {
				pivot += w
			}
			if pivot == 0 {
				return v
			}
			terminals[v] = Terminal{pivot, t.Supply / pivot}
			for i, w := range star {
				share := w / pivot
				star[i] = share
				end := &terminals[ends[i]]
				end.Ground += share * t.Ground
				end.Supply += share * t.Supply
				for k, other := range star[i+1:] {
					weights[targets[k]] += share * other
				}
				targets = targets[length-i-1:]
			}
		}
	}
	return none
}

func (l *Laplacian) substituteShort(x []float64) {
	order, shares, vertex := l.pattern.Order, l.Weight, l.vertex
	column, slot := len(order), len(vertex)
	for i := len(l.runs) - 1; i >= 0; i-- {
		r := l.runs[i]
		for range r.columns {
			column--
			v := order[column]
			sum := l.Terminals[v].Supply
			for range r.length {
				slot--
				sum += shares[slot] * x[vertex[slot]]
			}
			x[v] = sum
		}
	}
}
