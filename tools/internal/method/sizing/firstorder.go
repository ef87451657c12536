package sizing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
)

// jointConstraints is how many of the weakest constraints of a load case enter its robustness.
const jointConstraints = 10

// uncertainInputs is a problem's multipliers of demand and roughness, placed in the model.
type uncertainInputs struct {
	*sample.Inputs
	layout             sample.Layout
	shifts, deviations []float64 // by input: its mean less one, and its standard deviation
	capped             []bool    // by constraint: whether its upper bound can be reached
}

func newUncertainInputs(m *model, p *problem.Problem) (*uncertainInputs, error) {
	layout, err := p.Inputs.Layout(p.Network)
	u := &uncertainInputs{Inputs: p.Inputs, layout: layout}
	for i := range u.List {
		mean, deviation := u.List[i].Moments()
		u.shifts, u.deviations = append(u.shifts, mean-1), append(u.deviations, deviation)
	}
	highest := m.highestSource - 3*headMargin*m.scale.Length
	if slices.ContainsFunc(m.links, func(l inp.Link) bool { return l.Kind == inp.Pump }) {
		highest = math.Inf(1)
	}
	for _, b := range m.bounds {
		u.capped = append(u.capped, b.isVelocity() || b.high < highest)
	}
	return u, err
}

// firstOrder estimates a design's chances without samples, by the first-order second-moment method: each
// constraint is taken as normal, and as linear in the inputs. One back-substitution gives its whole gradient.
type firstOrder struct {
	*annealer
	*uncertainInputs
	// By constraint, as last measured: its standard deviation, which is zero if unknown, and its mean less its value.
	deviation, shift []float64

	chance        evaluate.Chance
	adjoint       []float64 // by node
	flowByInput   []float64 // the flow that each input moves when its multiplier grows by one
	ranked        []rankedConstraint
	gradients     [jointConstraints][]float64 // by the standardised inputs
	timesCoupling [jointConstraints][]float64 // each gradient times the correlation matrix of the inputs
}

type rankedConstraint struct {
	constraint int
	index      float64
}

func newFirstOrder(a *annealer, u *uncertainInputs) *firstOrder {
	f := &firstOrder{
		annealer: a, uncertainInputs: u, chance: evaluate.Chance{Failure: make([]float64, a.Nodes())},
		deviation: make([]float64, len(a.bounds)), shift: make([]float64, len(a.bounds)),
		adjoint: make([]float64, a.Nodes()), flowByInput: make([]float64, len(u.List)),
	}
	for i := range f.gradients {
		f.gradients[i], f.timesCoupling[i] = make([]float64, len(u.List)), make([]float64, len(u.List))
	}
	return f
}

// index returns a constraint's distance from its nearer bound, in its standard deviations, or in
// a rough unit if those are unknown. Side is 1 if that is the lower bound, and else -1.
func (f *firstOrder) index(i int) (index, side float64) {
	b, mean := &f.bounds[i], f.constraints[i].value+f.shift[i]
	slack, side := mean-b.low, 1.0
	if f.capped[i] && b.high-mean < slack {
		slack, side = b.high-mean, -1
	}
	switch {
	case f.deviation[i] > 0:
		return slack / f.deviation[i], side
	case b.isVelocity():
		return slack, side
	}
	return slack / f.spareHead, side
}

// rank lists the constraints of a load case whose index is below a limit, the weakest first.
func (f *firstOrder) rank(c *loadCase, limit float64, unknownToo bool) []rankedConstraint {
	f.ranked = f.ranked[:0]
	for i := c.first; i < c.end(); i++ {
		if index, _ := f.index(i); index < limit && (unknownToo || f.deviation[i] > 0) {
			f.ranked = append(f.ranked, rankedConstraint{i, index})
		}
	}
	slices.SortFunc(f.ranked, func(a, b rankedConstraint) int {
		return cmp.Or(cmp.Compare(a.index, b.index), a.constraint-b.constraint)
	})
	f.other += 8*float64(c.end()-c.first) + 40*float64(len(f.ranked))
	return f.ranked
}

// lineariseInputs fills flowByInput for a load case. For a roughness that is the change of the
// pipe's flow at a fixed loss, by a forward difference.
func (f *firstOrder) lineariseInputs(l int) {
	const step = 1e-3
	run := f.runs[l]
	for i, node := range f.layout.Junctions {
		f.flowByInput[i] = run.Delivered(int(node))
	}
	for i, link := range f.layout.Pipes {
		f.flowByInput[f.Demands+i] = 0
		if p, flow := f.pipeIn(f.fitted, link), run.Flow(int(link)); flow != 0 {
			changed := f.newPipe(link, p.diameter, p.roughness*(1+step))
			before, gradient := p.law.Loss(flow)
			after, _ := changed.law.Loss(flow)
			f.flowByInput[f.Demands+i] = (before - after) / (step * gradient)
		}
	}
	f.other += 80 * float64(len(f.layout.Pipes))
}

// measure finds the deviation and the shift of a constraint of the load case whose
// inputs were last linearised, and leaves its gradient in a slot.
func (f *firstOrder) measure(i, slot int) {
	b := &f.bounds[i]
	run, gradient, perFlow := f.runs[b.loadCase], f.gradients[slot], 0.0
	clear(f.adjoint)
	if b.isVelocity() {
		perFlow = f.velocityPerFlow(b.loadCase, b.link)
		perHead := perFlow * run.Conductance(int(b.link))
		f.adjoint[f.From[b.link]], f.adjoint[f.To[b.link]] = perHead, -perHead
	} else {
		f.adjoint[b.node] = 1
	}
	run.Influence(f.adjoint)
	clear(f.adjoint[f.junctions:])
	f.responses++
	for k, node := range f.layout.Junctions {
		gradient[k] = -f.adjoint[node]
	}
	for k, link := range f.layout.Pipes {
		gradient[f.Demands+k] = f.adjoint[f.To[link]] - f.adjoint[f.From[link]]
		if link == b.link {
			gradient[f.Demands+k] += perFlow
		}
	}
	floats.Mul(gradient, f.flowByInput)
	f.shift[i] = floats.Dot(gradient, f.shifts)
	floats.Mul(gradient, f.deviations)
	f.Couple(f.timesCoupling[slot], gradient)
	f.deviation[i] = math.Sqrt(max(floats.Dot(gradient, f.timesCoupling[slot]), 1e-18))
}

// measureBelow measures, in each load case, up to so many of the constraints whose index is below a limit.
func (f *firstOrder) measureBelow(limit float64, most int) {
	for l := range f.cases {
		f.lineariseInputs(l)
		ranked := f.rank(&f.cases[l], limit, true)
		for _, r := range ranked[:min(len(ranked), most)] {
			f.measure(r.constraint, 0)
		}
	}
}

// estimate returns the chances of the solved design, each in the load case where it is worst.
func (f *firstOrder) estimate() *evaluate.Chance {
	c := &f.chance
	c.Robustness, c.Risk = 1, 0
	clear(c.Failure)
	for l := range f.cases {
		ranked := f.rank(&f.cases[l], mostIndex, false)
		f.lineariseInputs(l)
		c.Robustness = min(c.Robustness, f.allSucceed(ranked[:min(len(ranked), jointConstraints)]))
		risk := 0.0
		for _, r := range ranked {
			if b := &f.bounds[r.constraint]; !b.isVelocity() {
				failure := successOf(-r.index)
				c.Failure[b.node] = max(c.Failure[b.node], failure)
				risk += f.cases[l].limits.Weight[b.node] * failure
			}
		}
		c.Risk = max(c.Risk, risk)
	}
	return c
}

// allSucceed measures some constraints and returns the probability that all hold. It is a product of
// conditional probabilities, each given only the earlier constraint that is most correlated with it.
func (f *firstOrder) allSucceed(ranked []rankedConstraint) float64 {
	var scales [jointConstraints]float64 // that standardise the distance from the nearer bound
	success := 1.0
	for i := range ranked {
		r := &ranked[i]
		f.measure(r.constraint, i)
		r.index, scales[i] = f.index(r.constraint)
		scales[i] /= f.deviation[r.constraint]
		nearest, correlation := none, 0.0
		for j := range i {
			if c := floats.Dot(f.gradients[i], f.timesCoupling[j]) * scales[i] * scales[j]; c > correlation {
				nearest, correlation = j, c
			}
		}
		if nearest == none {
			success *= successOf(r.index)
		} else {
			given := ranked[nearest].index
			success *= bothSucceed(r.index, given, correlation) / max(successOf(given), 1e-300)
		}
	}
	return success
}
