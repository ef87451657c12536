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

// jointRows is how many of the least safe rows of a load enter its robustness.
const jointRows = 10

// uncertainty is a problem's inputs, placed in the model.
type uncertainty struct {
	*sample.Inputs
	layout            sample.Layout
	drift, deviations []float64 // by input: of the multiplier, the mean less one and the standard deviation
	capped            []bool    // by row: whether its upper bound can be reached
}

func newUncertainty(m *model, p *problem.Problem) (*uncertainty, error) {
	layout, err := p.Inputs.Layout(p.Network)
	u := &uncertainty{Inputs: p.Inputs, layout: layout}
	for i := range u.List {
		mean, deviation := u.List[i].Moments()
		u.drift, u.deviations = append(u.drift, mean-1), append(u.deviations, deviation)
	}
	highest := m.highestSource
	if slices.ContainsFunc(p.Network.Links, func(l inp.Link) bool { return l.Kind == inp.Pump }) {
		highest = math.Inf(1)
	}
	for _, b := range m.bounds {
		u.capped = append(u.capped, b.isSpeed() || b.high < highest-3*headMargin)
	}
	return u, err
}

// spread estimates a design's chances without samples. Each row is taken as
// linear in the uncertain inputs, whose effects one response gives all at once.
type spread struct {
	*walker
	*uncertainty
	deviation, shift []float64 // by row, as last gauged; a deviation of zero is unknown

	chance           evaluate.Chance
	inflow, leverage []float64 // scratch, by node and by input
	effects, coupled [jointRows][]float64
	ranked           []rankedRow
}

type rankedRow struct {
	row    int
	safety float64
}

func newSpread(w *walker, u *uncertainty) *spread {
	s := &spread{
		walker: w, uncertainty: u, deviation: make([]float64, len(w.rows)), shift: make([]float64, len(w.rows)),
		chance: evaluate.Chance{Failure: make([]float64, w.nodes())}, inflow: make([]float64, w.nodes()), leverage: make([]float64, len(u.List)),
	}
	for i := range s.effects {
		s.effects[i], s.coupled[i] = make([]float64, len(u.List)), make([]float64, len(u.List))
	}
	return s
}

// safety returns a row's distance from its nearer bound, in its deviations.
// Side is 1 if that is the lower bound, and else -1.
func (s *spread) safety(row int) (safety, side float64) {
	b, mean := &s.bounds[row], s.rows[row].value+s.shift[row]
	slack, side := mean-b.low, 1.0
	if s.capped[row] && b.high-mean < slack {
		slack, side = b.high-mean, -1
	}
	if s.deviation[row] > 0 {
		return slack / s.deviation[row], side
	}
	if b.isSpeed() {
		return slack, side
	}
	return slack / s.reach, side
}

// rank lists the rows from first up to end that are less safe than a limit, the least safe first.
func (s *spread) rank(first, end int, limit float64, unknownToo bool) []rankedRow {
	s.ranked = s.ranked[:0]
	for row := first; row < end; row++ {
		if safety, _ := s.safety(row); safety < limit && (unknownToo || s.deviation[row] > 0) {
			s.ranked = append(s.ranked, rankedRow{row, safety})
		}
	}
	slices.SortFunc(s.ranked, func(a, b rankedRow) int { return cmp.Or(cmp.Compare(a.safety, b.safety), a.row-b.row) })
	s.other += 8*float64(end-first) + 40*float64(len(s.ranked))
	return s.ranked
}

// weigh finds, for a load, the flow that each input moves when its multiplier grows by one.
func (s *spread) weigh(l int) {
	e := s.engines[l]
	for i, node := range s.layout.Junctions {
		s.leverage[i] = e.Delivered[node]
	}
	const nudge = 1e-3
	for i, link := range s.layout.Pipes {
		given := &s.loads[l].network.Links[link]
		diameter, roughness := given.Diameter, given.Roughness
		if v := s.variableOf[link]; v != none {
			p := s.variables[v].pipeOf(link, s.fitted[v])
			diameter, roughness = p.diameter, p.roughness
		}
		if s.leverage[s.Demands+i] = 0; !e.Status[link].IsClosed() {
			before, gradient := s.friction.Loss(e.PipeLaw(int(link)), e.Flow[link])
			after, _ := s.friction.Loss(s.friction.Pipe(given.Length, diameter, roughness*(1+nudge), given.MinorLoss), e.Flow[link])
			s.leverage[s.Demands+i] = (before - after) / (nudge * gradient)
		}
	}
	s.other += 80 * float64(len(s.layout.Pipes))
}

// gauge finds the deviation and the shift of a row of the load last weighed, and leaves its effects in a slot.
func (s *spread) gauge(row, slot int) {
	b := &s.bounds[row]
	e, effects, perFlow := s.engines[b.load], s.effects[slot], 0.0
	if clear(s.inflow); b.isSpeed() {
		perFlow = math.Copysign(4/(math.Pi*e.Diameter[b.link]*e.Diameter[b.link]*s.loads[b.load].maxVelocity), e.Flow[b.link])
		s.inflow[s.From[b.link]], s.inflow[s.To[b.link]] = perFlow*e.Conductance[b.link], -perFlow*e.Conductance[b.link]
	} else {
		s.inflow[b.node] = 1
	}
	e.Respond(s.inflow) // the matrix is symmetric, so this is the row's answer to an inflow at each node
	s.responses++
	for i, node := range s.layout.Junctions {
		effects[i] = -s.inflow[node]
	}
	for i, link := range s.layout.Pipes {
		if effects[s.Demands+i] = s.inflow[s.To[link]] - s.inflow[s.From[link]]; link == b.link {
			effects[s.Demands+i] += perFlow
		}
	}
	floats.Mul(effects, s.leverage)
	s.shift[row] = floats.Dot(effects, s.drift)
	floats.Mul(effects, s.deviations)
	s.Couple(s.coupled[slot], effects)
	s.deviation[row] = math.Sqrt(max(floats.Dot(effects, s.coupled[slot]), 1e-18))
}

// gaugeBelow gauges, in each load, up to so many of the rows that are less safe than a limit.
func (s *spread) gaugeBelow(limit float64, most int) {
	for l := range s.loads {
		s.weigh(l)
		ranked := s.rank(s.loads[l].firstRow, s.loads[l].endRow(), limit, true)
		for _, r := range ranked[:min(len(ranked), most)] {
			s.gauge(r.row, 0)
		}
	}
}

// estimate returns the chances of the solved design, each in the load where it is worst.
func (s *spread) estimate() *evaluate.Chance {
	c := &s.chance
	c.Robustness, c.Risk = 1, 0
	clear(c.Failure)
	for l := range s.loads {
		load := &s.loads[l]
		ranked := s.rank(load.firstRow, load.endRow(), mostSafety, false)
		s.weigh(l)
		c.Robustness = min(c.Robustness, s.allSucceed(ranked[:min(len(ranked), jointRows)]))
		risk := 0.0
		for _, r := range ranked {
			if b := &s.bounds[r.row]; !b.isSpeed() {
				failure := successOf(-r.safety)
				c.Failure[b.node] = max(c.Failure[b.node], failure)
				risk += load.limits.Weight[b.node] * failure
			}
		}
		c.Risk = max(c.Risk, risk)
	}
	return c
}

// allSucceed gauges some rows and returns the probability that all hold. Each
// is taken to depend only on the earlier row that it is most correlated with.
func (s *spread) allSucceed(ranked []rankedRow) float64 {
	var scales [jointRows]float64
	success := 1.0
	for i := range ranked {
		r := &ranked[i]
		s.gauge(r.row, i)
		r.safety, scales[i] = s.safety(r.row)
		scales[i] /= s.deviation[r.row]
		kin, correlation := none, 0.0
		for j := range i {
			if c := floats.Dot(s.effects[i], s.coupled[j]) * scales[i] * scales[j]; c > correlation {
				kin, correlation = j, c
			}
		}
		if kin == none {
			success *= successOf(r.safety)
		} else {
			success *= bothSucceed(r.safety, ranked[kin].safety, correlation) / max(successOf(ranked[kin].safety), 1e-300)
		}
	}
	return success
}
