package sparse

// shortPlan lists every place that the elimination of the short columns touches.
// In a water network nearly all columns have one, two or three entries.
type shortPlan struct {
	runs    []run
	vertex  []int32 // for each slot, the vertex of its row
	targets []int32 // for each pair of entries of a column, the slot it adds to
}

// run is a stretch of columns of equal length.
type run struct{ columns, length int }

func planShort(p *Pattern) shortPlan {
	pairs := 0
	for j := range p.short {
		pairs += int(p.count(j) * (p.count(j) - 1) / 2)
	}
	s := shortPlan{vertex: make([]int32, 0, p.Start[p.short]), targets: make([]int32, 0, pairs)}
	for j := range p.short {
		rows := p.Rows(j)
		if last := len(s.runs) - 1; last < 0 || s.runs[last].length != len(rows) {
			s.runs = append(s.runs, run{length: len(rows)})
		}
		s.runs[len(s.runs)-1].columns++
		for i, column := range rows {
			s.vertex = append(s.vertex, p.Order[column])
			later, at := p.Rows(int(column)), 0
			for _, row := range rows[i+1:] {
				for later[at] != row {
					at++
				}
				s.targets = append(s.targets, p.Start[column]+int32(at))
			}
		}
	}
	return s
}

// stars is a run of columns, ready to eliminate or to substitute.
type stars struct {
	centres, ends []int32
	weights       []float64
}

func (l *Laplacian) stars(column, slot int, r run) stars {
	end := slot + r.columns*r.length
	return stars{l.pattern.Order[column : column+r.columns], l.vertex[slot:end], l.Weight[slot:end]}
}

func (l *Laplacian) eliminateShort() (floating int32) {
	var column, slot, pair int
	for _, r := range l.runs {
		switch s := l.stars(column, slot, r); r.length {
		case 1:
			floating = s.eliminateLeaves(l.Terminals)
		case 2:
			floating = s.eliminateSeries(l.Terminals, l.Weight, l.targets[pair:])
		case 3:
			floating = s.eliminateWyes(l.Terminals, l.Weight, l.targets[pair:])
		default:
			floating = s.eliminate(r.length, l.Terminals, l.Weight, l.targets[pair:])
		}
		if floating != none {
			return floating
		}
		column += r.columns
		slot += r.columns * r.length
		pair += r.columns * r.length * (r.length - 1) / 2
	}
	return none
}

// take adds a share of an eliminated neighbour's terminal.
func (t *Terminal) take(share float64, from Terminal) {
	t.Ground += share * from.Ground
	t.Supply += share * from.Supply
}

func (s *stars) eliminateLeaves(terminals []Terminal) (floating int32) {
	weights, ends := s.weights[:len(s.centres)], s.ends[:len(s.centres)]
	for i, v := range s.centres {
		t, w := terminals[v], weights[i]
		pivot := t.Ground + w
		if pivot == 0 {
			return v
		}
		// A true quotient is exactly 1 in a branch without ground, which then
		// passes on its demand and takes back its head with no rounding.
		share := w / pivot
		terminals[v], weights[i] = Terminal{pivot, t.Supply / pivot}, share
		terminals[ends[i]].take(share, t)
	}
	return none
}

func (s *stars) eliminateSeries(terminals []Terminal, mesh []float64, targets []int32) (floating int32) {
	weights, ends := s.weights, s.ends[:len(s.weights)]
	targets = targets[:len(s.centres)]
	for i, v := range s.centres {
		t, at := terminals[v], 2*i
		w0, w1 := weights[at], weights[at+1]
		pivot := t.Ground + (w0 + w1)
		if pivot == 0 {
			return v
		}
		per := 1 / pivot
		s0, s1 := w0*per, w1*per
		terminals[v], weights[at], weights[at+1] = Terminal{pivot, t.Supply * per}, s0, s1
		terminals[ends[at]].take(s0, t)
		terminals[ends[at+1]].take(s1, t)
		mesh[targets[i]] += s0 * w1
	}
	return none
}

func (s *stars) eliminateWyes(terminals []Terminal, mesh []float64, targets []int32) (floating int32) {
	weights, ends := s.weights, s.ends[:len(s.weights)]
	targets = targets[:len(weights)]
	for i, v := range s.centres {
		t, at := terminals[v], 3*i
		w0, w1, w2 := weights[at], weights[at+1], weights[at+2]
		pivot := (t.Ground + w0) + (w1 + w2)
		if pivot == 0 {
			return v
		}
		per := 1 / pivot
		s0, s1, s2 := w0*per, w1*per, w2*per
		terminals[v], weights[at], weights[at+1], weights[at+2] = Terminal{pivot, t.Supply * per}, s0, s1, s2
		terminals[ends[at]].take(s0, t)
		terminals[ends[at+1]].take(s1, t)
		terminals[ends[at+2]].take(s2, t)
		mesh[targets[at]] += s0 * w1
		mesh[targets[at+1]] += s0 * w2
		mesh[targets[at+2]] += s1 * w2
	}
	return none
}

func (s *stars) eliminate(length int, terminals []Terminal, mesh []float64, targets []int32) (floating int32) {
	pair := 0
	for i, v := range s.centres {
		star, ends := s.weights[i*length:][:length], s.ends[i*length:][:length]
		t := terminals[v]
		pivot := t.Ground
		for _, w := range star {
			pivot += w
		}
		if pivot == 0 {
			return v
		}
		per := 1 / pivot
		terminals[v] = Terminal{pivot, t.Supply * per}
		for a, w := range star {
			share := w * per
			star[a] = share
			terminals[ends[a]].take(share, t)
			for b := a + 1; b < len(star); b++ {
				mesh[targets[pair]] += share * star[b]
				pair++
			}
		}
	}
	return none
}

func (l *Laplacian) substituteShort(x []float64) {
	column, slot := l.pattern.short, len(l.vertex)
	for i := len(l.runs) - 1; i >= 0; i-- {
		r := l.runs[i]
		column -= r.columns
		slot -= r.columns * r.length
		s := l.stars(column, slot, r)
		s.substitute(r.length, l.Terminals, x)
	}
}

func (s *stars) substitute(length int, terminals []Terminal, x []float64) {
	centres, shares, ends := s.centres, s.weights, s.ends[:len(s.weights)]
	switch length {
	case 1:
		for i := len(centres) - 1; i >= 0; i-- {
			v := centres[i]
			x[v] = terminals[v].Supply + shares[i]*x[ends[i]]
		}
	case 2:
		for i := len(centres) - 1; i >= 0; i-- {
			v, at := centres[i], 2*i
			x[v] = terminals[v].Supply + shares[at+1]*x[ends[at+1]] + shares[at]*x[ends[at]]
		}
	default:
		for i := len(centres) - 1; i >= 0; i-- {
			v := centres[i]
			sum := terminals[v].Supply
			for at := (i+1)*length - 1; at >= i*length; at-- {
				sum += shares[at] * x[ends[at]]
			}
			x[v] = sum
		}
	}
}
