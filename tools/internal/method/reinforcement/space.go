package reinforcement

import (
	"cmp"
	"slices"
	"sort"

	"pipewright/inp"
	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// space is the decisions of a problem as the search sees them. It does not change.
type space struct {
	problem *problem.Problem
	pipes   []pipeOptions // by variable; empty for the others
	plant   []int         // the variables that are not pipes and have a choice
	nothing []int         // the design that builds least
	held    []int         // by variable: the option that it must keep, or free

	leastPipeCost float64
	judgeWork     float64 // of one evaluation, in nanoseconds
	ceilings
}

// pipeOptions is what can be done with one pipe. Its slices are by option.
type pipeOptions struct {
	cost, conveyance []float64
	perLength        float64 // turns a conveyance into that of a unit of length
	// efficient lists, by rising cost and conveyance, the options that no other beats in both.
	// A smaller pipe in place of a sound one is not among them.
	efficient   []int
	firstLarger []int // the position in efficient of the first that conveys more
	// The pipe, its duplicate, and the one pipe that acts as both. The last two are nil where there is no such thing.
	own, twin, merged []forecast.Size
}

// free marks a variable that is not held at one option.
const free = -1

func newSpace(p *problem.Problem, held []int) *space {
	s := &space{problem: p, pipes: make([]pipeOptions, len(p.Variables)), nothing: p.InitialGuess(), held: held}
	sizer := forecast.NewSizer(&p.Base.Options)
	for i := range p.Variables {
		switch v := &p.Variables[i]; {
		case v.IsPipe():
			s.pipes[i] = newPipeOptions(p, v, sizer, held[i])
			s.nothing[i] = s.pipes[i].efficient[0]
		case held[i] != free:
			s.nothing[i] = held[i]
		case v.Count > 1:
			s.plant = append(s.plant, i)
			if v.Role != problem.Scheduling && v.Role != problem.Lifting { // a model states no option of those
				s.nothing[i] = v.Present
			}
		}
	}
	s.ceilings = ceilingsOf(p)
	s.leastPipeCost = s.pipeCost(s.nothing)
	for _, state := range p.States {
		if s.judgeWork += s.runWork(max(state.Duration, state.At)); state.Start > 0 {
			s.judgeWork += compileWork * float64(len(p.Network.Links))
		}
	}
	return s
}

// runWork estimates the nanoseconds that the general solver takes for a run of so many seconds, with every
// duplicate in place.
func (s *space) runWork(duration int64) float64 {
	const cold, step, overhead = 400, 120, 10 // for each link, and in links
	steps := duration / s.problem.Base.Times.InForce().HydraulicStep
	return (cold + step*float64(steps)) * float64(len(s.problem.Network.Links)+overhead)
}

// admit returns some designs with the held variables at their options. It refuses vectors that are not designs of
// the problem.
func (s *space) admit(vectors [][]int) (admitted [][]int, err error) {
	if err := checkVectors(s.problem, vectors); err != nil {
		return nil, err
	}
	for _, x := range vectors {
		x = slices.Clone(x)
		for v, option := range s.held {
			if option != free {
				x[v] = option
			}
		}
		admitted = append(admitted, x)
	}
	return admitted, nil
}

func checkVectors(p *problem.Problem, vectors [][]int) error {
	var counts []int
	for i := range p.Variables {
		counts = append(counts, p.Variables[i].Count)
	}
	return search.CheckStart(vectors, counts)
}

// changes counts the variables in which a design differs from doing nothing.
func (s *space) changes(x []int) (count int) {
	for v, option := range x {
		if option != s.nothing[v] {
			count++
		}
	}
	return count
}

// costsAsBuilt reports whether a design is judged to cost what it takes to build, with no energy or penalty.
func (s *space) costsAsBuilt(judged search.Candidate) bool {
	return judged.Objectives[0] == s.problem.Cost(judged.Vector)
}

func newPipeOptions(p *problem.Problem, v *problem.Variable, sizer *forecast.Sizer, held int) (pipe pipeOptions) {
	link := &p.Base.Links[v.Link]
	mergeable := v.Twin >= 0 && p.Base.Options.HeadLoss == inp.HazenWilliams && link.MinorLoss == 0
	pipe.perLength = sizer.PerLength(link.Length)
	var order []int
	for i, o := range v.Options {
		own := sizer.Size(link.Length, o.Diameter, p.Aged(o.Roughness, 0, 0), link.MinorLoss)
		twin := sizer.Size(link.Length, o.TwinDiameter, p.Aged(o.TwinRoughness, 0, 0), 0)
		if pipe.own = append(pipe.own, own); held == free || held == i {
			order = append(order, i)
		}
		pipe.cost, pipe.conveyance = append(pipe.cost, o.Cost), append(pipe.conveyance, own.Conveyance+twin.Conveyance)
		if v.Twin >= 0 {
			pipe.twin = append(pipe.twin, twin)
		}
		if mergeable = mergeable && own.Diameter > 0; mergeable {
			pipe.merged = append(pipe.merged, forecast.Equivalent(own, twin))
		}
	}
	if !mergeable {
		pipe.merged = nil
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(pipe.cost[a], pipe.cost[b]), cmp.Compare(pipe.conveyance[b], pipe.conveyance[a]))
	})
	most := -1.0
	for _, option := range order {
		if pipe.conveyance[option] > most {
			pipe.efficient, most = append(pipe.efficient, option), pipe.conveyance[option]
		}
	}
	for _, conveyance := range pipe.conveyance {
		more := func(i int) bool { return pipe.conveyance[pipe.efficient[i]] > conveyance }
		pipe.firstLarger = append(pipe.firstLarger, sort.Search(len(pipe.efficient), more))
	}
	return pipe
}

// larger returns the efficient options that convey more than the given one.
func (p *pipeOptions) larger(option int) []int {
	if option >= len(p.firstLarger) { // the variable is not a pipe
		return nil
	}
	return p.efficient[p.firstLarger[option]:]
}

// cheaper returns the efficient options that cost less than the given one.
func (p *pipeOptions) cheaper(option int) []int {
	for i, other := range p.efficient {
		if p.cost[other] >= p.cost[option] {
			return p.efficient[:i]
		}
	}
	return p.efficient
}

// pipeCost returns what the pipes of a design cost.
func (s *space) pipeCost(x []int) (cost float64) {
	for v := range s.pipes {
		if s.pipes[v].cost != nil {
			cost += s.pipes[v].cost[x[v]]
		}
	}
	return cost
}

// plantCost returns what all else in it costs to build.
func (s *space) plantCost(x []int) float64 { return s.problem.Cost(x) - s.pipeCost(x) }

func cheapestPipes(p *pipeOptions) int { return p.efficient[0] }
func largestPipes(p *pipeOptions) int  { return p.efficient[len(p.efficient)-1] }
func smallestPipes(p *pipeOptions) int { return slices.Index(p.conveyance, slices.Min(p.conveyance)) }

// withPipes returns a design with the plant of x, and an extreme option for each pipe.
func (s *space) withPipes(x []int, extreme func(*pipeOptions) int) []int {
	x = slices.Clone(x)
	for v := range s.pipes {
		if pipe := &s.pipes[v]; pipe.cost != nil && s.held[v] == free {
			x[v] = extreme(pipe)
		}
	}
	return x
}
