package reinforcement

import (
	"cmp"
	"slices"
	"sort"

	"pipewright/inp"
	"pipewright/tools/internal/design"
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

	leastPipeCost float64
	judgeWork     float64 // of one evaluation, in nanoseconds
	countsWorks   bool    // their number is limited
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

func newSpace(p *problem.Problem) *space {
	s := &space{problem: p, pipes: make([]pipeOptions, len(p.Variables)), nothing: p.InitialGuess()}
	sizer := forecast.NewSizer(&p.Base.Options)
	for i := range p.Variables {
		v := &p.Variables[i]
		switch {
		case v.IsPipe():
			s.pipes[i] = newPipeOptions(p, v, sizer)
			s.nothing[i] = s.pipes[i].efficient[0]
			continue
		case !v.IsOperation():
			s.nothing[i] = 0
		}
		if v.Count > 1 {
			s.plant = append(s.plant, i)
		}
	}
	s.countsWorks = p.Measure(problem.Works).Bound != nil
	s.leastPipeCost = s.pipeCost(s.nothing)
	for _, state := range p.States {
		if s.judgeWork += s.runWork(max(state.Duration, state.At)); state.Start > 0 {
			s.judgeWork += compileWork * float64(len(p.Network.Links))
		}
	}
	return s
}

// runWork estimates the nanoseconds that the general solver takes for a run of so many seconds, with every duplicate in place.
func (s *space) runWork(duration int64) float64 {
	const cold, step, overhead = 400, 120, 10 // for each link, and in links
	steps := duration / s.problem.Base.Times.InForce().HydraulicStep
	return (cold + step*float64(steps)) * float64(len(s.problem.Network.Links)+overhead)
}

// check refuses vectors that are not designs of the problem.
func (s *space) check(vectors [][]int) error {
	var counts []int
	for i := range s.problem.Variables {
		counts = append(counts, s.problem.Variables[i].Count)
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

func newPipeOptions(p *problem.Problem, v *problem.Variable, sizer *forecast.Sizer) (pipe pipeOptions) {
	link := &p.Base.Links[v.Link]
	mergeable := v.Twin >= 0 && p.Base.Options.HeadLoss == inp.HazenWilliams && link.MinorLoss == 0
	pipe.perLength = sizer.PerLength(link.Length)
	var order []int
	for i, o := range v.Options {
		own := sizer.Size(link.Length, o.Diameter, p.Aged(o.Roughness, 0, 0), link.MinorLoss)
		twin := sizer.Size(link.Length, o.TwinDiameter, p.Aged(o.TwinRoughness, 0, 0), 0)
		pipe.own, order = append(pipe.own, own), append(order, i)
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

func cheapestPipes(p *pipeOptions) int { return p.efficient[0] }
func largestPipes(p *pipeOptions) int  { return p.efficient[len(p.efficient)-1] }
func smallestPipes(p *pipeOptions) int { return slices.Index(p.conveyance, slices.Min(p.conveyance)) }

// withPipes returns a design with the plant of x, and an extreme option for each pipe.
func (s *space) withPipes(x []int, extreme func(*pipeOptions) int) []int {
	x = slices.Clone(x)
	for v := range s.pipes {
		if pipe := &s.pipes[v]; pipe.cost != nil {
			x[v] = extreme(pipe)
		}
	}
	return x
}

// compile prepares a state with the plant of x, so that it takes any design of the pipes.
// A pipe and its duplicate become one link wherever that is exact.
func (s *space) compile(x []int, state int) (*compiledState, error) {
	p := s.problem
	loaded, err := p.Superstructure(x, &p.States[state])
	if err != nil {
		return nil, err
	}
	net := loaded.Network
	index := net.LinkIndex()
	inService := func(link int) (id string, found bool) {
		if link < 0 {
			return "", false
		}
		id = p.Network.Links[link].ID
		at, found := index[id]
		return id, found && (net.Links[at].Status != inp.Closed || design.IsWorked(net, id))
	}
	var pipes []forecast.Pipe
	var ids []string
	add := func(v int, id string, sizes []forecast.Size) {
		pipes, ids = append(pipes, forecast.Pipe{Variable: v, Sizes: sizes}), append(ids, id)
	}
	merged := map[string]bool{}
	for v := range s.pipes {
		pipe := &s.pipes[v]
		if pipe.own == nil {
			continue
		}
		own, hasOwn := inService(p.Variables[v].Link)
		twin, hasTwin := inService(p.Variables[v].Twin)
		if hasOwn && hasTwin && pipe.merged != nil && !design.IsWorked(net, own) && !design.IsWorked(net, twin) {
			add(v, own, pipe.merged)
			merged[twin] = true
			continue
		}
		if hasOwn {
			add(v, own, pipe.own)
		}
		if hasTwin {
			add(v, twin, pipe.twin)
		}
	}
	net.Links = slices.DeleteFunc(net.Links, func(link inp.Link) bool { return merged[link.ID] })
	index = net.LinkIndex()
	for k, id := range ids {
		pipes[k].Link = index[id]
	}
	model, err := forecast.NewModel(net, loaded.Limits, p.States[state].At, pipes, len(p.Variables))
	return &compiledState{Model: model, loaded: loaded}, err
}
