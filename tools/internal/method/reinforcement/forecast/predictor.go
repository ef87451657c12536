package forecast

import (
	"math"
	"slices"
)

// Predictor follows a design through changes of its pipes, and forecasts the slack of every watched bound.
// Its methods that solve report false if a case has no solution, after which it must Return or Start.
type Predictor struct {
	Cases []*Case
	X     []int     // the design, which only Set may change
	Slack []float64 // by row, beyond the case's margin

	work        *Work
	predictions []*prediction // by case
	terms       []term
	rows        []rowAt
	frozen      []int // a copy of X that predictions may keep, or nil
	changed     []int // work space
}

// term is a response with the rows that follow it.
type term struct {
	*response
	first   int         // the position of its first row; the others come next
	weights [][]float32 // by row, or nil where the term has no effect
	rows    []*row      // nil in a term of carried effects
}

type rowAt struct {
	*row
	inCase int
	// Bounds on the error of the forecast, at the instant and through the tanks.
	doubt, carriedDoubt float64
}

// Mark is an earlier state of a predictor.
type Mark struct {
	X           []int
	predictions []*prediction
}

// NewPredictor returns a predictor that counts its work in work.
func NewPredictor(work *Work) *Predictor { return &Predictor{work: work} }

// Start solves every case for a design.
func (o *Predictor) Start(cases []*Case, x []int) bool {
	o.Cases, o.X, o.frozen, o.predictions = cases, slices.Clone(x), nil, make([]*prediction, len(cases))
	for i, c := range cases {
		if o.predictions[i] = c.predict(o.design()); o.predictions[i] == nil {
			return false
		}
	}
	o.assemble()
	return true
}

func (o *Predictor) design() []int {
	if o.frozen == nil {
		o.frozen = slices.Clone(o.X)
	}
	return o.frozen
}

// Mark returns the present state.
func (o *Predictor) Mark() Mark { return Mark{o.design(), slices.Clone(o.predictions)} }

// Return goes back to a mark that was made since the last Start.
func (o *Predictor) Return(mark Mark) {
	copy(o.X, mark.X)
	copy(o.predictions, mark.predictions)
	o.frozen = mark.X
	o.assemble()
}

// assemble lists the terms and rows of the predictions, and forecasts the slacks of X.
func (o *Predictor) assemble() {
	o.terms, o.rows, o.Slack = o.terms[:0], o.rows[:0], o.Slack[:0]
	for i, p := range o.predictions {
		carried := term{response: p.carried, first: len(o.rows)}
		for _, now := range p.instants {
			direct := term{now.response, len(o.rows), make([][]float32, len(now.rows)), now.rows}
			for k, r := range now.rows {
				direct.weights[k] = r.direct
				if p.carried != nil {
					carried.weights = append(carried.weights, r.carried)
				}
				o.rows, o.Slack = append(o.rows, rowAt{row: r, inCase: i}), append(o.Slack, r.slack-o.Cases[i].Margin)
			}
			o.terms = append(o.terms, direct)
		}
		if p.carried != nil {
			o.terms = append(o.terms, carried)
		}
	}
	for i := range o.terms {
		t := &o.terms[i]
		for _, v := range o.changesFrom(t.design) {
			t.add(v, t.design[v], o.X[v], o.Slack)
		}
	}
}

// changesFrom lists the variables in which X differs from a design. The list is valid until the next call.
func (o *Predictor) changesFrom(design []int) []int {
	o.changed = o.changed[:0]
	if o.frozen != nil && &o.frozen[0] == &design[0] {
		return o.changed
	}
	for v, option := range design[:len(o.X)] {
		if option != o.X[v] {
			o.changed = append(o.changed, v)
		}
	}
	o.work.Time += scanWork*float64(len(design))/2 + 2*effectWork*float64(len(o.changed))
	return o.changed
}

// add adds to the slacks what a term gains as a variable goes from one option to another.
func (t *term) add(v, from, to int, slacks []float64) {
	slacks = slacks[t.first:][:len(t.weights)]
	for _, k := range t.pipesOf[v] {
		relief := t.relief(k, to) - t.relief(k, from)
		for i, weights := range t.weights {
			if weights != nil {
				slacks[i] += float64(weights[k]) * relief
			}
		}
		for i, r := range t.rows {
			if r.own == k {
				slacks[i] += velocityWeight * (t.velocity(r, from) - t.velocity(r, to))
			}
		}
	}
}

// velocity forecasts the velocity that a row bounds, under an option of its own pipe.
func (t *term) velocity(r *row, option int) float64 {
	pipe := &t.pipes[r.own]
	before := pipe.Sizes[t.design[pipe.Variable]].speed
	if before == 0 {
		return 0
	}
	return r.velocity * t.flowRatio(r.own, option) * pipe.Sizes[option].speed / before
}

// Set changes one variable.
func (o *Predictor) Set(v, option int) {
	o.forecastInto(o.Slack, v, option)
	o.X[v], o.frozen = option, nil
}

// With returns the slacks that one change would leave, in the space of into.
func (o *Predictor) With(v, option int, into []float64) []float64 {
	into = append(into[:0], o.Slack...)
	o.forecastInto(into, v, option)
	return into
}

func (o *Predictor) forecastInto(slacks []float64, v, option int) {
	for i := range o.terms {
		o.terms[i].add(v, o.X[v], option, slacks)
	}
	o.work.Time += 2*effectWork*float64(len(o.terms)) + 2*scanWork*float64(len(slacks))
}

// AddPromise adds to each variable's promise, with a weight, the most that any larger option could gain for a row,
// up to a ceiling.
func (o *Predictor) AddPromise(at int, ceiling, weight float64, promise []float64) {
	r := &o.rows[at]
	pipes := o.Cases[r.inCase].pipes
	for k, gain := range r.direct {
		if r.carried != nil {
			gain += r.carried[k]
		}
		if gain > 0 {
			promise[pipes[k].Variable] += weight * min(float64(gain), ceiling)
		}
	}
	if r.own >= 0 {
		promise[pipes[r.own].Variable] += weight * min(ceiling, velocityWeight*r.velocity)
	}
	o.work.Time += 2 * scanWork * float64(len(pipes))
}

// Place returns the case of a row, and a node at its bound.
func (o *Predictor) Place(at int) (c *Case, node int) {
	c = o.Cases[o.rows[at].inCase]
	b := &c.bounds[o.rows[at].key/windows]
	if b.kind == maxVelocity {
		return c, c.To[b.element]
	}
	return c, b.element
}

// BoundAt identifies a bound of a case, whichever row it has.
type BoundAt struct{ inCase, bound int }

// Bound returns the bound of a row.
func (o *Predictor) Bound(at int) BoundAt {
	return BoundAt{o.rows[at].inCase, o.rows[at].key / windows}
}

// Shortfall returns the sum of the slacks that are negative, as a positive number.
func Shortfall(slacks []float64) (sum float64) {
	for _, slack := range slacks {
		if slack < 0 {
			sum -= slack
		}
	}
	return sum
}

// Least returns the least slack of a case when it was last run, without its margin.
func (o *Predictor) Least(inCase int) float64 {
	return math.Min(o.predictions[inCase].least, math.MaxFloat32)
}
