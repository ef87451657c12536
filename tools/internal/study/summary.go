package study

import "math"

// summary holds the statistics of some values, in a form that can be joined with others.
type summary struct {
	count         int64
	mean, squares float64 // squares is the sum of squared differences from mean
	least, most   float64
}

// join adds other values, by the pairwise update of Chan, Golub and LeVeque.
func (s *summary) join(other summary) {
	switch {
	case other.count == 0:
	case s.count == 0:
		*s = other
	default:
		step, part := other.mean-s.mean, share(other.count, s.count+other.count)
		s.squares += other.squares + step*step*float64(s.count)*part
		s.mean += step * part
		s.count += other.count
		s.least, s.most = min(s.least, other.least), max(s.most, other.most)
	}
}

func (s *summary) deviation() float64 { return math.Sqrt(s.squares / float64(max(s.count-1, 1))) }
