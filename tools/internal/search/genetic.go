package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"pipewright/tools/internal/search/front"
)

// Genetic is a genetic algorithm for one objective that keeps the better half
// of each generation and penalises violation. With [Noise] it is the rccGA of
// Kapelan, Savić and Walters.
func Genetic(ctx context.Context, problem *Problem, options Options) (Result, error) {
	if err := needOneObjective(problem, "the genetic algorithm", "NSGA-II"); err != nil {
		return Result{}, err
	}
	return evolve(ctx, problem, options, "genetic", (*evolution).rankByFitness)
}

// NSGA2 is the non-dominated sorting genetic algorithm of Deb et al. (2002).
// With [Noise] it is rNSGA-II.
func NSGA2(ctx context.Context, problem *Problem, options Options) (Result, error) {
	return evolve(ctx, problem, options, "NSGA-II", (*evolution).rankByDominance)
}

// chromosome is a candidate with the sums of its noisy measures over its age.
type chromosome struct {
	Candidate
	Age  int // sets of samples that it has been measured on
	Sums []float64
}

// generation is the state of a genetic search.
type generation struct {
	Ranked    []chromosome // best first
	Penalty   float64      // objective per unit of violation
	Discarded Archive      // noisy chromosomes that reached the least age and were then dropped
}

type evolution struct {
	*run
	generation
	survivors int // chromosomes kept from one generation to the next, and children added
}

func evolve(
	ctx context.Context, problem *Problem, options Options, method string, rank func(*evolution),
) (Result, error) {
	r, err := newRun(problem, options)
	if err != nil {
		return Result{}, err
	}
	e := &evolution{run: r, survivors: max(options.Population, 2)}
	if options.Population == 0 {
		// A larger population searches better, but needs a few hundred generations.
		e.survivors = int(max(20, min(200, r.expectedBudget()/400)))
	}
	result, err := drive(ctx, r, method, &e.generation, func(round *Round) error {
		if err := e.reproduce(round); err != nil {
			return err
		}
		rank(e)
		e.truncate()
		return nil
	})
	result.Mature = e.mature(e.Ranked)
	return result, err
}

// reproduce adds scored children to the survivors.
func (e *evolution) reproduce(round *Round) error {
	rng := round.Random()
	left := round.Left
	if e.Noise != nil {
		left -= int64(len(e.Ranked)) // the survivors are measured again
	}
	if left <= 0 {
		e.history.Finished = true
		return nil
	}
	count := int(min(int64(e.survivors), left))
	var children []Candidate
	if len(e.Ranked) == 0 {
		children = e.initialCandidates(count, rng)
	} else {
		children = e.offspring(count, rng)
	}
	if e.Noise == nil {
		if err := e.scoreAll(round, children); err != nil {
			return err
		}
	}
	for _, child := range children {
		e.Ranked = append(e.Ranked, chromosome{Candidate: child})
	}
	if e.Noise != nil {
		return e.measure(round)
	}
	return nil
}

// offspring breeds from the winners of binary tournaments. No child equals a chromosome of the population.
func (e *evolution) offspring(count int, rng *random) []Candidate {
	const attempts = 4
	present := make(map[uint64]bool, len(e.Ranked)+count)
	for i := range e.Ranked {
		present[Hash(e.Ranked[i].Vector)] = true
	}
	parent := func() []int { return e.Ranked[min(rng.IntN(len(e.Ranked)), rng.IntN(len(e.Ranked)))].Vector }
	var children []Candidate
	for try := 0; try < attempts*count && len(children) < count; try++ {
		child := e.breed(parent(), parent(), rng)
		if key := Hash(child); !present[key] {
			present[key] = true
			children = append(children, e.newCandidate(child))
		}
	}
	if len(children) == 0 {
		e.history.Spent++ // the population fills the space
	}
	return children
}

// measure gives every chromosome one more set of samples and judges it by the mean over its age.
func (e *evolution) measure(round *Round) error {
	e.history.Spent += int64(len(e.Ranked))
	e.history.Evaluations += int64(len(e.Ranked))
	var work atomic.Int64
	defer func() { e.history.Work += work.Load() }()
	return round.Each(len(e.Ranked), func(thread, task int, _ *random) error {
		c := &e.Ranked[task]
		if c.Age == 0 {
			c.Violation = unsolvable // unless it is measured in time
		}
		if round.Halted() && task > 0 {
			return nil
		}
		evaluator, err := e.evaluator(thread, round)
		if err != nil {
			return err
		}
		noisy, ok := evaluator.(NoisyEvaluator)
		if !ok {
			return errors.New("the problem is noisy, but its evaluator cannot measure samples")
		}
		if counter, counts := evaluator.(Counter); counts {
			work.Add(-counter.Work())
			defer func() { work.Add(counter.Work()) }()
		}
		measures := make([]float64, e.Noise.Measures)
		if err := noisy.Measure(c.Vector, round.Number, measures); errors.Is(err, ErrHalted) {
			return nil
		} else if err != nil {
			return err
		}
		c.Age++
		if c.Age == 1 {
			c.Sums = make([]float64, len(measures))
		}
		for k := range measures {
			c.Sums[k] += measures[k]
			measures[k] = c.Sums[k] / float64(c.Age)
		}
		c.Score = Score{Objectives: make([]float64, e.Objectives)}
		noisy.Judge(c.Vector, c.Age, measures, &c.Score)
		c.sanitise()
		return nil
	})
}

// truncate keeps the better chromosomes. In a noisy search it also rebuilds the
// archive, since the scores of the population keep changing.
func (e *evolution) truncate() {
	kept := min(e.survivors, len(e.Ranked))
	dropped := e.Ranked[kept:]
	e.Ranked = e.Ranked[:kept]
	if e.Noise == nil {
		return
	}
	e.Discarded.Merge(e.mature(dropped))
	best := Archive{slices.Clone(e.Discarded.Members)}
	best.Merge(e.mature(e.Ranked))
	if len(best.Members) == 0 {
		// None has reached the least age, and the oldest are the best that there is to report.
		oldest := slices.MaxFunc(e.Ranked, func(a, b chromosome) int { return cmp.Compare(a.Age, b.Age) }).Age
		best.Merge(aged(e.Ranked, oldest))
	}
	e.history.Archive = best
}

func (e *evolution) mature(chromosomes []chromosome) []Candidate {
	if e.Noise == nil {
		return nil
	}
	return aged(chromosomes, max(e.Noise.MinAge, 1))
}

func aged(chromosomes []chromosome, age int) []Candidate {
	var candidates []Candidate
	for _, c := range chromosomes {
		if c.Age >= age {
			candidates = append(candidates, c.Candidate)
		}
	}
	return candidates
}

// rankByFitness sorts by objective plus penalty, and steers the penalty so that
// half of the leading chromosomes are feasible.
func (e *evolution) rankByFitness() {
	const steering = 1.1
	if e.Penalty == 0 {
		e.Penalty = startingPenalty(aged(e.Ranked, 0), func(s Score) float64 { return s.Objectives[0] })
	}
	fitness := func(c *chromosome) float64 { return c.Objectives[0] + e.Penalty*c.Violation }
	slices.SortStableFunc(e.Ranked, func(a, b chromosome) int { return cmp.Compare(fitness(&a), fitness(&b)) })
	best, feasible := e.Ranked[:(len(e.Ranked)+3)/4], 0
	for _, c := range best {
		if c.Feasible() {
			feasible++
		}
	}
	if 2*feasible < len(best) {
		e.Penalty = min(e.Penalty*steering, maxPenalty)
	} else if feasible < len(best) {
		e.Penalty /= steering
	}
}

const maxPenalty = 1e100

// startingPenalty prices the median violation at the spread of the values.
func startingPenalty(candidates []Candidate, value func(Score) float64) float64 {
	var violations []float64
	low, high := math.Inf(1), math.Inf(-1)
	for _, c := range candidates {
		if c.Violation < unsolvable {
			low, high = min(low, value(c.Score)), max(high, value(c.Score))
			if !c.Feasible() {
				violations = append(violations, c.Violation)
			}
		}
	}
	if !(high > low) {
		return 1
	}
	if len(violations) == 0 {
		return high - low
	}
	slices.Sort(violations)
	return (high - low) / violations[len(violations)/2]
}

// rankByDominance sorts the feasible chromosomes by front and then by crowding,
// and puts the others after them by violation.
func (e *evolution) rankByDominance() {
	slices.SortStableFunc(e.Ranked, func(a, b chromosome) int { return cmp.Compare(a.Violation, b.Violation) })
	var points [][]float64
	for _, c := range e.Ranked {
		if c.Feasible() {
			points = append(points, c.Objectives)
		}
	}
	ranked := make([]chromosome, 0, len(e.Ranked))
	for _, layer := range front.Layers(points) {
		layerPoints, order := make([][]float64, len(layer)), make([]int, len(layer))
		for k, i := range layer {
			layerPoints[k], order[k] = points[i], k
		}
		crowding := front.Crowding(layerPoints)
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(crowding[b], crowding[a]) })
		for _, k := range order {
			ranked = append(ranked, e.Ranked[layer[k]])
		}
	}
	e.Ranked = append(ranked, e.Ranked[len(points):]...)
}
