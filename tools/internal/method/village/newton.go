package village

import "math"

const (
	maxIterations = 100
	// finalStep is the Newton step, as a share of the target flow, that is taken
	// unchecked and ends the search. The error left is about its square.
	finalStep = 1e-4
	// armijoShare is the share of the predicted fall in content that a step must achieve.
	armijoShare = 1e-4
)

// Simulator finds the flows of a village by Bertsekas's projected reduced Newton
// method. It minimises the content, the integral of all losses less gravity, over
// the flows of the open faucets. Each thread needs its own.
type Simulator struct {
	village *Village
	branch  []int32 // during open: the reach that carries each arc's flow
	reaches []reach // children before their parent, and so the source's last
	outlets []outlet
}

// reach is a run of pipes that carry the same flow, given the faucets that are
// open. There are fewer than two for each, however large the village.
type reach struct {
	resistance
	parent int32

	flow, loss, slope float64
	// To first order a step adds change − conductance·δ to the flow, when δ more head is lost upstream.
	change, conductance float64
	upstream            float64 // head lost from the source to its end; in a step, the change in that
}

// outlet is an open faucet.
type outlet struct {
	faucet, reach int32
	drop          float64

	flow, gradient float64 // the gradient is all losses less the drop
	from, step     float64
	held           bool // at a bound
}

// NewSimulator returns work space for finding flows.
func (v *Village) NewSimulator() *Simulator {
	return &Simulator{
		village: v, branch: make([]int32, len(v.arcs)+1),
		reaches: make([]reach, 0, 2*len(v.Faucets)), outlets: make([]outlet, 0, len(v.Faucets)),
	}
}

// Solve sets the flow of each faucet when those marked are open. Each iteration
// takes time in proportion to their number.
func (s *Simulator) Solve(open []bool, flows []float64) (iterations int, converged bool) {
	iterations, converged = s.solve(open)
	clear(flows)
	for _, o := range s.outlets {
		flows[o.faucet] = o.flow
	}
	return iterations, converged
}

func (s *Simulator) solve(open []bool) (iterations int, converged bool) {
	s.open(open)
	if len(s.outlets) == 0 {
		return 0, true
	}
	content := s.evaluate()
	for iterations = 1; iterations <= maxIterations; iterations++ {
		s.direction()
		if s.move(1) <= finalStep*s.village.target {
			return iterations, true
		}
		content, converged = s.search(content)
		if !converged {
			break
		}
	}
	return iterations, false
}

// open reduces the tree to the reaches that carry water.
func (s *Simulator) open(open []bool) {
	v := s.village
	s.reaches, s.outlets = s.reaches[:0], s.outlets[:0]
	for i := range s.branch {
		s.branch[i] = none
	}
	for k := len(v.arcs) - 1; k >= 0; k-- {
		a, at := &v.arcs[k], s.branch[k+1]
		if at == none {
			if a.faucet == none || !open[a.faucet] {
				continue
			}
			at = int32(len(s.reaches))
			s.reaches = append(s.reaches, reach{resistance: resistance{square: v.faucetLoss}, parent: none})
			s.outlets = append(s.outlets, outlet{faucet: int32(a.faucet), reach: at, drop: a.drop, flow: v.target})
		}
		r := &s.reaches[at]
		r.friction += v.resistances[k].friction
		r.square += v.resistances[k].square
		if sibling := s.branch[a.parent+1]; sibling != none {
			at = int32(len(s.reaches))
			r.parent, s.reaches[sibling].parent = at, at
			s.reaches = append(s.reaches, reach{parent: none})
		}
		s.branch[a.parent+1] = at
	}
}

// evaluate returns the content at the outlets' flows, and leaves its derivatives.
func (s *Simulator) evaluate() (content float64) {
	exponent, perFlow := s.village.law.flowExponent, s.village.law.perFlow
	for i := range s.reaches {
		s.reaches[i].flow = 0
	}
	for _, o := range s.outlets {
		s.reaches[o.reach].flow = o.flow
		content -= o.drop * o.flow
	}
	perPower := 1 / (exponent + 1)
	for i := range s.reaches {
		r := &s.reaches[i]
		q := r.flow
		friction, square := r.friction*perFlow.Of(q), r.square*q // each loss over the flow
		r.loss, r.slope = (friction+square)*q, exponent*friction+2*square
		content += (friction*perPower + square*(1.0/3)) * q * q
		if r.parent != none {
			s.reaches[r.parent].flow += q
		}
	}
	for i := len(s.reaches) - 1; i >= 0; i-- {
		r := &s.reaches[i]
		r.upstream = r.loss
		if r.parent != none {
			r.upstream += s.reaches[r.parent].upstream
		}
	}
	return content
}

// direction solves for the Newton step of the outlets that no bound holds. The
// Hessian is that of a tree of linear resistors, so one sweep up the tree reduces
// it in series and in parallel, and one sweep down shares the result out.
func (s *Simulator) direction() {
	v := s.village
	for i := range s.reaches {
		s.reaches[i].change, s.reaches[i].conductance = 0, 0
	}
	near := finalStep * v.target / 2
	for i := range s.outlets {
		o := &s.outlets[i]
		r := &s.reaches[o.reach]
		o.from, o.gradient = o.flow, r.upstream-o.drop
		o.held = o.flow <= near && o.gradient >= 0 || o.flow >= v.maxFlow-near && o.gradient <= 0
		if !o.held {
			// The slope vanishes with the flow. That of the chord to the flow which the
			// spare head would drive does not.
			if chord := r.square * (math.Abs(o.gradient) + r.square*near*near); r.slope*r.slope < chord {
				r.slope = math.Sqrt(chord)
			}
			r.conductance = 1 / r.slope
			r.change = -o.gradient * r.conductance
		}
		r.slope = 0 // accounted for
	}
	for i := range s.reaches {
		r := &s.reaches[i]
		series := 1 / (1 + r.conductance*r.slope)
		r.change, r.conductance = r.change*series, r.conductance*series
		if r.parent != none {
			s.reaches[r.parent].change += r.change
			s.reaches[r.parent].conductance += r.conductance
		}
	}
	for i := len(s.reaches) - 1; i >= 0; i-- {
		r := &s.reaches[i]
		r.upstream = 0
		if r.parent != none {
			r.upstream = s.reaches[r.parent].upstream
		}
		r.change -= r.conductance * r.upstream
		r.upstream += r.slope * r.change
	}
	for i := range s.outlets {
		o := &s.outlets[i]
		o.step = s.reaches[o.reach].change
		if o.held {
			o.step = -math.Copysign(near, o.gradient)
		}
	}
}

// move takes a share of the step, within the bounds, and returns the longest step.
func (s *Simulator) move(share float64) (longest float64) {
	for i := range s.outlets {
		o := &s.outlets[i]
		o.flow = min(max(o.from+share*o.step, 0), s.village.maxFlow)
		longest = max(longest, math.Abs(o.step))
	}
	return longest
}

// search halves the step just taken until the content has fallen enough (Armijo's rule).
func (s *Simulator) search(before float64) (content float64, found bool) {
	rounding := 1e-13 * math.Abs(before)
	for share := 1.0; share > 1e-12; s.move(share) {
		predicted := 0.0
		for i := range s.outlets {
			o := &s.outlets[i]
			predicted += o.gradient * (o.from - o.flow)
		}
		content = s.evaluate()
		if before-content >= armijoShare*max(predicted, 0)-rounding {
			return content, true
		}
		share /= 2
	}
	return before, false
}
