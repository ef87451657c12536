package sparse

// Inverse holds the entries of a solved [Laplacian]'s inverse that lie in the pattern of its factor.
// They come from the recurrence of Takahashi, Fagan and Chen (1973), at about the cost of the solve.
type Inverse struct {
	Diagonal []float64 // by vertex
	Lower    []float64 // by [Pattern.Slot]
}

// Invert fills z from the work of the last Solve. It allocates only if z is empty.
func (l *Laplacian) Invert(z *Inverse) {
	p := l.pattern
	if z.Diagonal == nil {
		z.Diagonal, z.Lower = make([]float64, len(p.Order)), make([]float64, p.Entries())
	}
	for j := len(p.Order) - 1; j >= 0; j-- {
		rows := p.Rows(j)
		shares, column := l.Weight[p.Start[j]:][:len(rows)], z.Lower[p.Start[j]:][:len(rows)]
		clear(column)
		diagonal := 1 / l.Terminals[p.Order[j]].Ground
		for a, row := range rows {
			sum := column[a] + shares[a]*z.Diagonal[p.Order[row]]
			// The later rows of this column are among those of the column of each earlier one.
			others, entries, at := p.Rows(int(row)), z.Lower[p.Start[row]:], 0
			for b := a + 1; b < len(rows); b++ {
				for others[at] != rows[b] {
					at++
				}
				sum += shares[b] * entries[at]
				column[b] += shares[a] * entries[at]
			}
			column[a] = sum
			diagonal += shares[a] * sum
		}
		z.Diagonal[p.Order[j]] = diagonal
	}
}
