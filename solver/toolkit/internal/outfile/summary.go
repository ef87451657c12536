package outfile

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// summary reduces the report times to one. Flows count without their sign, and
// a link is open if the statistic of being open reaches a half.
type summary struct {
	statistic      inp.Statistic
	sum, low, high []float64
}

func newSummary(statistic inp.Statistic, p *Period) *summary {
	n := len(p.words)
	return &summary{
		statistic, make([]float64, n), slices.Repeat([]float64{math.Inf(1)}, n),
		slices.Repeat([]float64{math.Inf(-1)}, n),
	}
}

func (s *summary) add(p *Period) {
	for k, flow := range p.Flow {
		p.Flow[k] = max(flow, -flow)
		p.Status[k] = min(max(p.Status[k]-float32(hydraulic.Closed), 0), 1)
	}
	for i, word := range p.words {
		x := float64(word)
		s.sum[i], s.low[i], s.high[i] = s.sum[i]+x, min(s.low[i], x), max(s.high[i], x)
	}
}

func (s *summary) result(p *Period, periods int) {
	for i := range p.words {
		var x float64
		switch {
		case periods == 0:
		case s.statistic == inp.Average:
			x = s.sum[i] / float64(periods)
		case s.statistic == inp.Minimum:
			x = s.low[i]
		case s.statistic == inp.Maximum:
			x = s.high[i]
		default:
			x = s.high[i] - s.low[i]
		}
		p.words[i] = float32(x)
	}
	for k, open := range p.Status {
		p.Status[k] = float32(hydraulic.Open)
		if open < 0.5 {
			p.Status[k] = float32(hydraulic.Closed)
		}
	}
}
