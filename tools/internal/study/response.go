package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pipewright/tools/internal/sample"
)

// Response is how some heads and velocities, its outputs, answer to some of the
// uncertain inputs, by the integration method of Babayan et al. (Savić, equations 11 to
// 14): each input moves alone to the points of a quadrature rule while the rest
// stay at their means, and the effects are added up. Over a period, a head is the lowest one,
// and noise counts as if it lasted.
type Response struct {
	Nodes  []int // positions in the network, from among the limits' Nodes
	Links  []int // pipes whose velocities follow the heads among the outputs; they need a velocity limit
	Inputs []int // positions in the List of the subject's inputs

	// Solved is false if any point did not converge or cut a demand off. The rest then means nothing.
	Solved          bool
	Mean, Deviation []float64 // by output

	effects        []float64 // [output*len(Inputs)+input]: the deviation that the input causes alone, with its sign
	centre, first  []float64 // outputs at the means, and at an input's first point
	whole, coupled []float64 // by position in List
	inputs         *sample.Inputs
}

// Integrate fills r for its outputs and Inputs, in two solves an input and one more.
func (s *Scorer) Integrate(r *Response) { s.integrate(context.Background(), r) }

// integrate leaves r unsolved if the context ends.
func (s *Scorer) integrate(ctx context.Context, r *Response) {
	in := s.subject.Inputs
	r.prepare(in)
	points := 1 + 2*len(r.Inputs) // the first is the centre
	for i := range in.List {
		mean, _ := in.List[i].Moments()
		for lane, row := 0, s.row(i); lane < lanes; lane++ {
			row[lane] = mean
		}
	}
	for first := 0; first < points; first += lanes {
		count := min(lanes, points-first)
		s.place(r, first, count, false)
		o := s.engine.solve(ctx, &sampleBatch{count: count})
		s.place(r, first, count, true)
		s.Solves += int64(count)
		r.Solved = o != nil && o.Unconverged|o.CutOff == 0
		if !r.Solved {
			return
		}
		for lane := range count {
			r.take(first+lane, func(k int) float64 {
				if k < len(r.Nodes) {
					return o.lowest[r.Nodes[k]*lanes+lane]
				}
				return s.engine.velocity(r.Links[k-len(r.Nodes)], lane)
			})
		}
	}
	for k := range r.Deviation {
		r.Deviation[k] = math.Sqrt(max(0, r.variance(k)))
	}
}

// row returns the lanes of an input's multiplier.
func (s *Scorer) row(input int) []float64 {
	demand, roughness := s.engine.multipliers()
	if pipe := input - len(s.layout.Junctions); pipe >= 0 {
		return roughness[int(s.layout.Pipes[pipe])*lanes:][:lanes]
	}
	return demand[int(s.layout.Junctions[input])*lanes:][:lanes]
}

// place moves one input in each lane to its point, or back to its mean.
func (s *Scorer) place(r *Response, first, count int, back bool) {
	for point := max(first, 1); point < first+count; point++ {
		input := r.Inputs[(point-1)/2]
		law := &r.inputs.List[input]
		value := law.Quadrature()[(point-1)%2].Value
		if back {
			value, _ = law.Moments()
		}
		s.row(input)[point-first] = value
	}
}

func (r *Response) prepare(in *sample.Inputs) {
	sized := func(values *[]float64, length int) { *values = slices.Grow((*values)[:0], length)[:length] }
	for _, values := range []*[]float64{&r.Mean, &r.Deviation, &r.centre, &r.first} {
		sized(values, len(r.Nodes)+len(r.Links))
	}
	sized(&r.effects, len(r.Mean)*len(r.Inputs))
	sized(&r.whole, len(in.List))
	sized(&r.coupled, len(in.List))
	clear(r.whole)
	r.inputs, r.Solved = in, true
}

// take folds in the outputs at one point.
func (r *Response) take(point int, output func(k int) float64) {
	if point%2 == 1 || point == 0 {
		values := r.first
		if point == 0 {
			values = r.centre
		}
		for k := range values {
			values[k] = output(k)
		}
		if point == 0 {
			copy(r.Mean, r.centre)
		}
		return
	}
	j := point/2 - 1
	rule := r.inputs.List[r.Inputs[j]].Quadrature()
	for k := range r.Mean {
		below, above := r.first[k]-r.centre[k], output(k)-r.centre[k]
		shift := rule[0].Weight*below + rule[1].Weight*above
		variance := rule[0].Weight*below*below + rule[1].Weight*above*above - shift*shift
		r.Mean[k] += shift
		r.effects[k*len(r.Inputs)+j] = math.Copysign(math.Sqrt(max(0, variance)), above-below)
	}
}

// variance returns that of the k-th output.
func (r *Response) variance(k int) float64 {
	if effects := r.effects[k*len(r.Inputs):][:len(r.Inputs)]; !r.inputs.Correlated() {
		return floats.Dot(effects, effects)
	}
	return r.couple(k)
}

// couple is variance that leaves its terms in whole and coupled.
func (r *Response) couple(k int) float64 {
	for j, input := range r.Inputs {
		r.whole[input] = r.effects[k*len(r.Inputs)+j]
	}
	r.inputs.Couple(r.coupled, r.whole)
	return floats.Dot(r.whole, r.coupled)
}

// Shares appends each input's share in the variance of the k-th output.
// With correlation a share includes half of each covariance, so shares still sum to 1.
func (r *Response) Shares(shares []float64, k int) []float64 {
	variance := r.couple(k)
	for _, input := range r.Inputs {
		shares = append(shares, 0)
		if variance > 0 {
			shares[len(shares)-1] = r.whole[input] * r.coupled[input] / variance
		}
	}
	return shares
}

// Effect returns the change in the k-th output for one standard deviation more of the j-th input.
func (r *Response) Effect(k, j int) float64 { return r.effects[k*len(r.Inputs)+j] }

// AllInputs returns the position of every input.
func AllInputs(in *sample.Inputs) []int {
	all := make([]int, len(in.List))
	for i := range all {
		all[i] = i
	}
	return all
}
