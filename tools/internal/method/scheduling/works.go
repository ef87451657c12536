package scheduling

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/method/reinforcement"
	"pipewright/tools/internal/problem"
)

// designWorks decides works and operation together. The reinforcement search fits the pipes to an operation,
// and annealing, which changes plant and single pipes as well, fits the operation to the pipes.
func (r *run) designWorks(share float64) error {
	p, starts := r.problem, r.options.Start
	if len(freePipes(p)) == 0 || !reinforcement.Fits(withoutSamples(p)) {
		_, err := r.operate(r.next("works", share), starts, nil)
		return err
	}
	for i, turn := range []struct{ operation, pipes float64 }{{0.01, 0.08}, {0.27, 0.04}, {0.27, 0.04}, {0.25, 0.04}} {
		options := r.next(fmt.Sprint("operation", i+1), share*turn.operation)
		options.keepsWorks = i == 0 // while the pipes are far too small, any plant would seem worth its cost
		_, err := r.operate(options, starts, nil)
		if err == nil && r.ctx.Err() == nil {
			err = r.fitPipes(withoutSamples(p), r.next(fmt.Sprint("pipes", i+1), share*turn.pipes))
		}
		if starts = r.outcome.Vectors; err != nil || r.ctx.Err() != nil {
			return err
		}
	}
	return nil
}

// fitPipes has the reinforcement search improve the pipes of the lead, for the run's problem or a variant of it.
// What it finds joins the outcome, and becomes the lead.
func (r *run) fitPipes(p *problem.Problem, options part) error {
	const slower = 8 // one of its evaluations runs every state on the general solver
	options.Start, options.Evaluations = nil, (options.Evaluations+slower-1)/slower
	fitted, err := reinforcement.Improve(r.ctx, p, r.lead, freePipes(p), options.Options)
	if r.outcome.Count(fitted); len(fitted.Vectors) > 0 {
		r.lead, r.outcome.Vectors = fitted.Vectors[0], slices.Concat(fitted.Vectors, r.outcome.Vectors)
		if fitted.Unproved {
			slices.Reverse(r.outcome.Vectors) // a hurried check may get no further than the first
		}
	}
	return err
}

func freePipes(p *problem.Problem) []int {
	return slices.DeleteFunc(freeVariables(p, false), func(v int) bool { return !p.Variables[v].IsPipe() })
}

// withoutSamples returns the problem of the first objective alone, without chance constraints.
func withoutSamples(p *problem.Problem) *problem.Problem {
	certain, spec, set := *p, *p.Spec, *p.Limits
	certain.Spec, certain.Limits, spec.Objectives = &spec, &set, spec.Objectives[:1]
	spec.Constraints, set.MinRobustness = problem.Constraints{Bounds: spec.Constraints.Bounds}, make([]float64, len(set.MinRobustness))
	return &certain
}

// choosePipes lets the chains duplicate the steepest pipes of the best design, besides those that the starts do.
func (s *operationSearch) choosePipes() (err error) {
	const most = 60
	state := &s.state
	if state.Steepness, err = steepness(s.problem, s.best().Vector); err != nil {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(s.free), func(v int) bool {
		return !mayBeDuplicated(&s.problem.Variables[v]) || slices.Contains(state.Pipes, v)
	})
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(state.Steepness[b], state.Steepness[a]) })
	state.Pipes, s.judge, s.stages = append(state.Pipes, others[:min(len(others), most)]...), nil, nil
	return nil
}

// steepness returns, by variable, the highest hydraulic gradient of its pipe in a design's first ordinary state.
// A steep pipe is where more capacity buys most head for its length.
func steepness(p *problem.Problem, x []int) ([]float64, error) {
	gradients := make([]float64, len(x))
	loaded, err := p.LoadCase(p.Decisions(x), &p.States[max(0, slices.IndexFunc(p.States, isOrdinary))])
	if err != nil {
		return nil, err
	}
	simulation, err := problem.NewTightSimulation(loaded.Network)
	if err != nil {
		return nil, err
	}
	links := loaded.Network.LinkIndex()
	for more := true; more && problem.Solve(simulation, loaded.Network); more = simulation.Advance() {
		for i := 0; i < len(x) && p.Variables[i].IsPipe(); i++ {
			link, exists := links[p.Network.Links[p.Variables[i].Link].ID]
			if exists && simulation.Status(link) != inp.Closed {
				gradients[i] = max(gradients[i], math.Abs(simulation.HeadLoss(link))/loaded.Network.Links[link].Length)
			}
		}
	}
	return gradients, nil
}

// layPipes gives a steep pipe, and some that follow on from it, one of their larger options.
func (n *neighbourhood) layPipes(x []int, random *rand.Rand) {
	const tournament = 6
	v := n.pipes[random.IntN(len(n.pipes))]
	for range random.IntN(tournament) {
		if other := n.pipes[random.IntN(len(n.pipes))]; n.steepness[other] > n.steepness[v] {
			v = other
		}
	}
	size := random.Float64() * random.Float64()
	for laid := []int{v}; ; laid = append(laid, v) {
		x[v] = min(x[v]+1+int(size*float64(n.variables[v].Count)), n.variables[v].Count-1)
		next := -1
		for _, other := range n.variables[v].Related {
			if slices.Contains(n.pipes, other) && !slices.Contains(laid, other) && (next < 0 || n.steepness[other] > n.steepness[next]) {
				next = other
			}
		}
		if v = next; v < 0 || random.IntN(2) == 0 {
			return
		}
	}
}
