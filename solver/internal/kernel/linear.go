package kernel

import "pipewright/solver/internal/kernel/tape"

type row = [tape.Lanes]float64

// putSum stores base + a·b.
func putSum(to, base, a, b *row) {
	for i := 0; i < tape.Lanes; i += 4 {
		to[i], to[i+1] = base[i]+a[i]*b[i], base[i+1]+a[i+1]*b[i+1]
		to[i+2], to[i+3] = base[i+2]+a[i+2]*b[i+2], base[i+3]+a[i+3]*b[i+3]
	}
}

func combine(m tape.Memory, terms []tape.Term) {
	var sum row
	for _, term := range terms {
		x, factor := m.At(term.Row), term.Factor
		for i := 0; i < tape.Lanes; i += 4 {
			sum[i], sum[i+1] = sum[i]+factor*x[i], sum[i+1]+factor*x[i+1]
			sum[i+2], sum[i+3] = sum[i+2]+factor*x[i+2], sum[i+3]+factor*x[i+3]
		}
		if term.Result != tape.Zero {
			*m.At(term.Result), sum = sum, row{}
		}
	}
}

func multiply(m tape.Memory, products []tape.Product) {
	var sum row
	for _, product := range products {
		x, by, factor := m.At(product.Row), m.At(product.By), product.Factor
		for lane := range sum {
			sum[lane] += factor * x[lane] * by[lane]
		}
		if product.Result != tape.Zero {
			*m.At(product.Result), sum = sum, row{}
		}
	}
}

func compare(m tape.Memory, c *tape.Comparison) (above, atMost uint64) {
	second := m.At(c.Second)
	for lane, first := range m.At(c.First) {
		if sum := first + c.Factor*second[lane]; sum > c.Limit {
			above |= 1 << lane
		} else if sum <= c.Limit {
			atMost |= 1 << lane
		}
	}
	return above, atMost
}

func eliminate(m tape.Memory, columns []tape.Column, entries []tape.Entry, fills []tape.Fill) {
	zero, one := m.At(tape.Zero), m.At(tape.One)
	for _, column := range columns {
		own := entries[:column.Entries]
		entries = entries[len(own):]
		ground, surplus, inverse := *m.At(column.Ground), m.At(column.Node+tape.Rise), m.At(column.Node+tape.Pivot)
		*inverse = ground
		for _, entry := range own {
			putSum(inverse, inverse, one, m.At(entry.Weight))
		}
		for lane, pivot := range inverse {
			inverse[lane] = 1 / pivot
		}
		for i, entry := range own {
			share, later := m.At(entry.Share), m.At(entry.Node+tape.Rise)
			putSum(share, zero, inverse, m.At(entry.Weight))
			if column.Ground != tape.Zero {
				putSum(m.At(entry.Node+tape.Pivot), m.At(entry.Ground), share, &ground)
			}
			putSum(later, later, share, surplus)
			for k, other := range own[i+1:] {
				putSum(m.At(fills[k].After), m.At(fills[k].Before), share, m.At(other.Weight))
			}
			fills = fills[len(own)-i-1:]
		}
	}
}

func substitute(m tape.Memory, columns []tape.Column, entries []tape.Entry, active uint64) {
	for j := len(columns) - 1; j >= 0; j-- {
		column := &columns[j]
		rise, head := m.At(column.Node+tape.Rise), m.At(column.Head)
		putSum(rise, m.At(tape.Zero), rise, m.At(column.Node+tape.Pivot))
		first := len(entries) - int(column.Entries)
		for _, entry := range entries[first:] {
			putSum(rise, rise, m.At(entry.Share), m.At(entry.Node+tape.Rise))
		}
		entries = entries[:first]
		for lane := range tape.Each(active) {
			head[lane] += rise[lane]
		}
	}
}

func update(m tape.Memory, chains []tape.Chain, active uint64) {
	for i := range chains {
		chain := &chains[i]
		from, to := m.At(chain.FromRise), m.At(chain.ToRise)
		flow := m.At(chain.State + tape.Flow)
		conductance := m.At(chain.State + tape.Conductance)
		target := m.At(chain.State + tape.Target)
		for lane := range tape.Each(active) {
			flow[lane] = target[lane] + conductance[lane]*(from[lane]-to[lane])
		}
	}
}
