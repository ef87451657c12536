package forecast

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"pipewright/solver/batch"
)

// Nanoseconds for each link of a sample on the lanes: at its first step, and at each later one.
const firstLaneWork, laneWork = 40, 11

// Survey runs samples of a model on the vector lanes, to rank them. It serves one thread.
type Survey struct {
	*Model
	block *batch.PeriodBlock
	laid  []int
}

// Worst is where a sample comes nearest to failing, or fails most.
type Worst struct {
	Slack float64
	Bound int // its position
}

// NewSurvey returns a survey, whose samples vary the roughnesses too if asked.
func (m *Model) NewSurvey(varyRoughness bool) (*Survey, error) {
	flows := slices.ContainsFunc(m.bounds, func(b bound) bool { return b.kind == maxVelocity })
	lanes, err := batch.CompilePeriod(m.net, batch.PeriodOptions{VaryRoughness: varyRoughness, Flows: flows})
	if err != nil {
		return nil, err
	}
	return &Survey{m, lanes.NewBlock(), slices.Repeat([]int{-1}, len(m.pipesOf))}, nil
}

// Multipliers returns the arrays for the caller to fill before Run, laid out as in [batch.PeriodBlock].
func (s *Survey) Multipliers() (demand, roughness []float64) {
	return s.block.Demand, s.block.Roughness
}

// Lay gives every lane the pipes of a design.
func (s *Survey) Lay(x []int) {
	for _, pipe := range s.pipes {
		option := x[pipe.Variable]
		for lane := 0; lane < batch.Lanes && option != s.laid[pipe.Variable]; lane++ {
			size := &pipe.Sizes[option]
			s.block.Lane(lane).SetPipe(pipe.Link, size.Diameter, cmp.Or(size.Roughness, s.roughness[pipe.Link]))
		}
	}
	copy(s.laid, x)
}

// Run solves a block of samples through the period, and returns the worst of each.
func (s *Survey) Run(work *Work) (worst [batch.Lanes]Worst) {
	for lane := range worst {
		worst[lane].Slack = math.MaxFloat32
	}
	solves := 0
	for s.block.Start(1<<batch.Lanes - 1); s.block.Running() != 0; s.block.Advance() {
		step := s.block.Solve()
		solves += bits.OnesCount64(step.Solved)
		judged := step.Solved
		for lane := range worst {
			if step.Unconverged>>lane&1 != 0 {
				worst[lane] = Worst{Slack: -2 * cutOffShortfall}
			}
			if s.block.Lane(lane).Time() < s.from {
				judged &^= 1 << lane
			}
		}
		s.measure(judged, step.CutOff, &worst)
	}
	work.Solves += int64(solves)
	work.Time += (firstLaneWork*batch.Lanes + laneWork*float64(solves)) * float64(len(s.From))
	return worst
}

// measure lowers the worst of some lanes to the slacks of their present step.
func (s *Survey) measure(lanes, cutOff uint64, worst *[batch.Lanes]Worst) {
	var least [batch.Lanes]float64 // minus infinity in the other lanes
	for lane := range least {
		least[lane] = math.Inf(-1)
		if lanes>>lane&1 != 0 {
			least[lane] = worst[lane].Slack
		}
	}
	var slacks [batch.Lanes]float64
	for i := range s.bounds {
		b := &s.bounds[i]
		values, offset := &slacks, 0.0
		if b.kind == minHead && cutOff == 0 {
			values, offset = (*[batch.Lanes]float64)(s.block.Head[b.element*batch.Lanes:]), b.value
		} else {
			for lane := range slacks {
				slacks[lane] = s.slack(b, lane)
			}
		}
		for lane, value := range values {
			if slack := value - offset; slack < least[lane] {
				least[lane], worst[lane] = slack, Worst{slack, i}
			}
		}
	}
}

// slack is that of a bound in one lane.
func (s *Survey) slack(b *bound, lane int) float64 {
	at := b.element*batch.Lanes + lane
	switch {
	case b.kind == maxVelocity:
		size := &s.fixedSizes[b.element]
		if k := s.pipeAt[b.element]; k >= 0 {
			size = &s.pipes[k].Sizes[s.laid[s.pipes[k].Variable]]
		}
		return velocityWeight * (b.value - size.velocity(s.block.Flow[at]))
	case b.kind == minHead && s.block.CutOff(b.element)>>lane&1 != 0:
		return -cutOffShortfall
	}
	return s.headSlack(b, s.block.Head[at], s.block.Lane(lane).Time())
}
