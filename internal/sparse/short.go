package sparse

import "pipewright/internal/unchecked"

// shortPlan lists every place that the elimination of the short columns touches.
// In a water network nearly all columns have one, two or three entries.
type shortPlan struct {
	runs []run
	// For each column: its vertex, the vertex of each row, and the slot that each pair of entries adds to.
	touched []uint32
	slots   int // of all short columns
}

// run is a stretch of columns of equal length.
type run struct{ columns, length int }

// spare is the room after the places and the weights that lets them be read four at a time.
const spare = 3

func planShort(p *Pattern) shortPlan {
	size := 0
	for j := range p.short {
		size += placesOf(int(p.count(j)))
	}
	s := shortPlan{touched: make([]uint32, 0, size+spare), slots: int(p.Start[p.short])}
	for j := range p.short {
		rows := p.Rows(j)
		if last := len(s.runs) - 1; last < 0 || s.runs[last].length != len(rows) {
			s.runs = append(s.runs, run{length: len(rows)})
		}
		s.runs[len(s.runs)-1].columns++
		s.touched = append(s.touched, uint32(p.Order[j]))
		for _, column := range rows {
			s.touched = append(s.touched, uint32(p.Order[column]))
		}
		for i, column := range rows {
			later, at := p.Rows(int(column)), 0
			for _, row := range rows[i+1:] {
				for later[at] != row {
					at++
				}
				s.touched = append(s.touched, uint32(p.Start[column])+uint32(at))
			}
		}
	}
	return s
}

func placesOf(length int) int { return 1 + length*(length+1)/2 }

// take adds a share of an eliminated neighbour's terminal.
func (t *Terminal) take(share float64, from Terminal) {
	t.Ground += share * from.Ground
	t.Supply += share * from.Supply
}

// eliminateShort turns the star of each short column into a mesh. The plan was made for arrays of these lengths.
func (l *Laplacian) eliminateShort() (floating int32) {
	n := len(l.pattern.Order)
	terminals, weights := unchecked.Of(l.Terminals[:n]), unchecked.Of(l.Weight[:l.pattern.Entries()])
	places := unchecked.Of(l.touched)
	var place, slot int
	for _, r := range l.runs {
		switch end := slot + r.columns*r.length; r.length {
		case 1:
			for ; slot < end; place, slot = place+2, slot+1 {
				at := places.Four(place)
				centre, weight := terminals.At(int(at[0])), weights.At(slot)
				t, w := *centre, *weight
				pivot := t.Ground + w
				if pivot == 0 {
					return int32(at[0])
				}
				// A true quotient is exactly 1 in a branch without ground, which then
				// passes on its demand and takes back its head with no rounding.
				share := w / pivot
				*centre, *weight = Terminal{pivot, t.Supply / pivot}, share
				terminals.At(int(at[1])).take(share, t)
			}
		case 2:
			for ; slot < end; place, slot = place+4, slot+2 {
				at, star := places.Four(place), weights.Four(slot)
				centre := terminals.At(int(at[0]))
				t, w0, w1 := *centre, star[0], star[1]
				pivot := t.Ground + (w0 + w1)
				if pivot == 0 {
					return int32(at[0])
				}
				per := 1 / pivot
				s0, s1 := w0*per, w1*per
				*centre, star[0], star[1] = Terminal{pivot, t.Supply * per}, s0, s1
				terminals.At(int(at[1])).take(s0, t)
				terminals.At(int(at[2])).take(s1, t)
				*weights.At(int(at[3])) += s0 * w1
			}
		case 3:
			for ; slot < end; place, slot = place+7, slot+3 {
				at, star := places.Four(place), weights.Four(slot)
				centre := terminals.At(int(at[0]))
				t, w0, w1, w2 := *centre, star[0], star[1], star[2]
				pivot := (t.Ground + w0) + (w1 + w2)
				if pivot == 0 {
					return int32(at[0])
				}
				per := 1 / pivot
				s0, s1, s2 := w0*per, w1*per, w2*per
				*centre, star[0], star[1], star[2] = Terminal{pivot, t.Supply * per}, s0, s1, s2
				terminals.At(int(at[1])).take(s0, t)
				terminals.At(int(at[2])).take(s1, t)
				terminals.At(int(at[3])).take(s2, t)
				targets := places.Four(place + 4)
				*weights.At(int(targets[0])) += s0 * w1
				*weights.At(int(targets[1])) += s0 * w2
				*weights.At(int(targets[2])) += s1 * w2
			}
		default:
			floating = eliminateStars(r, l.touched[place:], l.Weight[slot:], terminals, weights)
			if floating != none {
				return floating
			}
			place, slot = place+r.columns*placesOf(r.length), end
		}
	}
	return none
}

// eliminateStars eliminates a run of any length, whose places and weights lead the two slices.
func eliminateStars(
	r run, places []uint32, stars []float64, terminals unchecked.Array[Terminal], weights unchecked.Array[float64],
) (floating int32) {
	for i := range r.columns {
		at, star := unchecked.Of(places[i*placesOf(r.length):]), stars[i*r.length:][:r.length]
		centre := terminals.At(int(*at.At(0)))
		t := *centre
		pivot := t.Ground
		for _, w := range star {
			pivot += w
		}
		if pivot == 0 {
			return int32(*at.At(0))
		}
		per, pair := 1/pivot, 1+len(star)
		*centre = Terminal{pivot, t.Supply * per}
		for a, w := range star {
			share := w * per
			star[a] = share
			terminals.At(int(*at.At(1 + a))).take(share, t)
			for _, other := range star[a+1:] {
				*weights.At(int(*at.At(pair))) += share * other
				pair++
			}
		}
	}
	return none
}

func (l *Laplacian) substituteShort(potentials []float64) {
	n := len(l.pattern.Order)
	x, terminals := unchecked.Of(potentials[:n]), unchecked.Of(l.Terminals[:n])
	places, shares := unchecked.Of(l.touched), unchecked.Of(l.Weight[:l.slots])
	place, slot := len(l.touched), l.slots
	for i := len(l.runs) - 1; i >= 0; i-- {
		switch r := l.runs[i]; r.length {
		case 1:
			for range r.columns {
				place, slot = place-2, slot-1
				at := places.Four(place)
				*x.At(int(at[0])) = terminals.At(int(at[0])).Supply + *shares.At(slot)**x.At(int(at[1]))
			}
		case 2:
			for range r.columns {
				place, slot = place-4, slot-2
				at, s := places.Four(place), shares.Four(slot)
				*x.At(int(at[0])) = terminals.At(int(at[0])).Supply + s[1]**x.At(int(at[2])) + s[0]**x.At(int(at[1]))
			}
		case 3:
			for range r.columns {
				place, slot = place-7, slot-3
				at, s := places.Four(place), shares.Four(slot)
				*x.At(int(at[0])) = terminals.At(int(at[0])).Supply + s[2]**x.At(int(at[3])) +
					s[1]**x.At(int(at[2])) + s[0]**x.At(int(at[1]))
			}
		default:
			for range r.columns {
				place, slot = place-placesOf(r.length), slot-r.length
				centre := int(*places.At(place))
				sum := terminals.At(centre).Supply
				for a := r.length - 1; a >= 0; a-- {
					sum += *shares.At(slot + a) * *x.At(int(*places.At(place + 1 + a)))
				}
				*x.At(centre) = sum
			}
		}
	}
}
