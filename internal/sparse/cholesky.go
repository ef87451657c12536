package sparse

// Cholesky factors a symmetric positive definite matrix as L·D·Lᵀ.
type Cholesky struct {
	// Diagonal, by vertex, and Lower, by [Pattern.Slot], hold the matrix before
	// Factor and the factors after it. Slots without an edge must start at zero.
	Diagonal, Lower []float64

	pattern *Pattern
	work    []float64 // by column
	// Each finished column waits in the list of the next row it has an entry in.
	waiting, next, cursor []int32
}

// NewCholesky returns a zero matrix of this pattern.
func (p *Pattern) NewCholesky() *Cholesky {
	n := len(p.Order)
	return &Cholesky{
		Diagonal: make([]float64, n), Lower: make([]float64, p.Entries()),
		pattern: p, work: make([]float64, n),
		waiting: make([]int32, n), next: make([]int32, n), cursor: make([]int32, n),
	}
}

// Clear sets the matrix to zero.
func (c *Cholesky) Clear() {
	clear(c.Diagonal)
	clear(c.Lower)
}

// Factor factors the matrix in place. A pivot that has shrunk to tolerance times
// its diagonal entry, or less, marks a row that depends on earlier ones: Solve
// then gives that unknown the value zero. Factor returns the number of such rows.
func (c *Cholesky) Factor(tolerance float64) (dependent int) {
	const ignored = 1e128
	p := c.pattern
	for j := range c.waiting {
		c.waiting[j] = none
	}
	for j, v := range p.Order {
		rows, values := p.Rows(j), c.Lower[p.Start[j]:p.Start[j+1]]
		for i, row := range rows {
			c.work[row] = values[i]
		}
		pivot := c.Diagonal[v]
		for k := c.waiting[j]; k != none; {
			next, at := c.next[k], c.cursor[k]
			earlier := c.Lower[p.Start[k]+at : p.Start[k+1]]
			scale := earlier[0] * c.Diagonal[p.Order[k]]
			pivot -= scale * earlier[0]
			for i, row := range p.Rows(int(k))[at+1:] {
				c.work[row] -= scale * earlier[i+1]
			}
			c.await(k, at+1)
			k = next
		}
		if !(pivot > tolerance*c.Diagonal[v] && pivot > 0) {
			pivot = ignored
			dependent++
		}
		c.Diagonal[v] = pivot
		for i, row := range rows {
			values[i] = c.work[row] / pivot
		}
		c.await(int32(j), 0)
	}
	return dependent
}

func (c *Cholesky) await(column, entry int32) {
	if rows := c.pattern.Rows(int(column)); int(entry) < len(rows) {
		c.cursor[column] = entry
		c.next[column], c.waiting[rows[entry]] = c.waiting[rows[entry]], column
	}
}

// Solve replaces the right-hand side x, by vertex, with the solution.
func (c *Cholesky) Solve(x []float64) {
	p, y := c.pattern, c.work
	for j, v := range p.Order {
		y[j] = x[v]
	}
	for j, v := range p.Order {
		values, known := c.Lower[p.Start[j]:], y[j]
		for i, row := range p.Rows(j) {
			y[row] -= values[i] * known
		}
		y[j] = known / c.Diagonal[v]
	}
	for j := len(y) - 1; j >= 0; j-- {
		values, sum := c.Lower[p.Start[j]:], y[j]
		for i, row := range p.Rows(j) {
			sum -= values[i] * y[row]
		}
		y[j], x[p.Order[j]] = sum, sum
	}
}
