package sizing

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/search"
)

// costRounding is the share of a cost within which the order of its sum can change it.
const costRounding = 1e-12

// cheapest is the goal of a feasible design that costs less than the best so far.
type cheapest struct {
	*annealer
	best search.Candidate // without a vector until there is one
}

func newCheapest(a *annealer) *cheapest {
	return &cheapest{a, search.Candidate{Score: search.Score{Objectives: []float64{0}, Violation: math.Inf(1)}}}
}

func (g *cheapest) setBounds() {}

func (g *cheapest) isPromising() bool {
	return g.violated == 0 && (!g.best.Feasible() || g.cost < g.best.Objectives[0]*(1-costRounding))
}

func (g *cheapest) record() {
	if g.isPromising() && g.holdsAtFullAccuracy() {
		g.keep(0)
	} else if !g.best.Feasible() {
		if violation := g.violation(); violation < g.best.Violation {
			g.keep(violation)
		}
	}
}

func (g *cheapest) keep(violation float64) {
	score := search.Score{Objectives: []float64{g.model.cost(g.design)}, Violation: violation}
	g.best = search.Candidate{Vector: slices.Clone(g.design), Score: score}
}

// leastCost is a memetic search. It constructs a population of designs, and then improves
// each member by annealing and by crossover with the others, while the population shrinks to its best.
type leastCost struct {
	*run
	share float64 // of the run's budget
}

func (s leastCost) advance(round *search.Round) (err error) {
	phase := round.Done / s.share
	switch {
	case round.Number == 0:
		err = s.initialise(round)
	case round.Number == 1 || phase < s.constructionShare() && !s.isLarge():
		err = s.construct(round)
	case phase > 1-intensifyingShare && s.isThorough():
		err = s.improve(round, intensifyingWork, s.favouringTheBest(round.Random(), 1-(1-phase)/intensifyingShare), (*worker).intensify)
	default:
		err = s.improve(round, reheatWork, round.Random().Perm(len(s.Population)), func(w *worker) {
			w.improve(search.Pick(s.Population, w.rng).Vector)
		})
	}
	slices.SortStableFunc(s.Population, search.Compare)
	s.history.Archive.Merge(s.Population)
	s.Population = slices.CompactFunc(s.Population, func(a, b search.Candidate) bool { return search.Compare(a, b) == 0 })
	s.Population = s.Population[:min(len(s.Population), s.populationSize(phase))]
	return err
}

// isThorough reports whether the network is small enough, and the budget large enough, for many long annealings.
func (s leastCost) isThorough() bool {
	return len(s.free) <= mostThoroughVariables && s.share*s.budget >= leastThoroughAnnealings*s.annealingWork(len(s.free))
}

func (s leastCost) constructionShare() float64 {
	if s.isThorough() {
		return thoroughConstructionShare
	}
	return constructionShare
}

// favouringTheBest draws a member for each task that a round may have: any at first, and ever better ones as progress nears 1.
func (s leastCost) favouringTheBest(rng *rand.Rand, progress float64) []int {
	const finalBias = 12
	members := make([]int, mostTasks)
	for i := range members {
		members[i] = int(math.Pow(rng.Float64(), 1+finalBias*progress) * float64(len(s.Population)))
	}
	return members
}

// populationSize falls geometrically once the construction is over.
func (s leastCost) populationSize(phase float64) int {
	if s.isLarge() {
		return 1 // one design has districts enough for every task
	}
	affordable := s.share * s.budget / (annealingsPerMember * s.annealingWork(len(s.free)))
	first := max(leastPopulation, min(affordable, mostPopulation))
	shrunk := max(0, phase-s.constructionShare()) / (1 - s.constructionShare())
	return max(int(first*math.Pow(leastPopulation/first, shrunk)), leastPopulation)
}

func (s leastCost) initialise(round *search.Round) error {
	return s.alone(round, func(w *worker) error {
		for _, design := range s.initialDesigns() {
			member, err := w.judge(design)
			if err != nil {
				return err
			}
			s.Population = append(s.Population, member)
		}
		return nil
	})
}

// offspring runs tasks that each seek the cheapest design, and returns the best of each as it is judged.
// That of a task which found none has no vector.
func (s leastCost) offspring(
	round *search.Round, tasks int, work float64, seek func(w *worker, g *cheapest, task int),
) ([]search.Candidate, error) {
	children := make([]search.Candidate, tasks)
	return children, s.each(round, tasks, work, func(w *worker, task int) (err error) {
		g := newCheapest(w.annealer)
		seek(w, g, task)
		if g.best.Vector != nil {
			children[task], err = w.judge(g.best.Vector)
		}
		return err
	})
}

// construct adds new designs to the population. Nearly all come from trees.
func (s leastCost) construct(round *search.Round) error {
	tasks, work := s.divide(s.share*s.budget/2.5, s.constructionWork())
	children, err := s.offspring(round, tasks, work, func(w *worker, g *cheapest, task int) {
		switch {
		case !w.begin(s.largest(), g, nil):
		case s.isThorough() && task%16 != 0 && task%16 != 3:
			w.constructRoughly()
		default:
			w.construct(task%8 != 3)
		}
	})
	isEmpty := func(c search.Candidate) bool { return c.Vector == nil }
	s.Population = append(s.Population, slices.DeleteFunc(children, isEmpty)...)
	return err
}

// improve replaces members by better children of their own. The tasks take the
// members in some order, and apply an operator for the work of so many whole annealings.
func (s leastCost) improve(round *search.Round, annealings float64, order []int, operator func(*worker)) error {
	tasks, work := s.divide(s.share*s.budget/8, annealings*s.annealingWork(len(s.free)))
	parent := func(task int) *search.Candidate { return &s.Population[order[task%len(order)]] }
	children, err := s.offspring(round, tasks, work, func(w *worker, g *cheapest, task int) {
		g.best = *parent(task)
		for w.hasRoom() && w.begin(g.best.Vector, g, nil) {
			operator(w)
		}
	})
	if err == nil && s.isLarge() {
		return s.alone(round, func(w *worker) error { return combine(w, &s.Population[0], children) })
	}
	for task, child := range children {
		if child.Vector != nil && search.Compare(child, *parent(task)) < 0 {
			*parent(task) = child
		}
	}
	return err
}

// combine gives a parent the changes of each of its better children, the best first, where they still improve it.
func combine(w *worker, parent *search.Candidate, children []search.Candidate) error {
	original := *parent
	isNoBetter := func(c search.Candidate) bool { return c.Vector == nil || search.Compare(c, original) >= 0 }
	children = slices.DeleteFunc(children, isNoBetter)
	if len(children) == 0 {
		return nil
	}
	slices.SortStableFunc(children, search.Compare)
	*parent = children[0]
	for _, child := range children[1:] {
		if w.halted() {
			break
		}
		design := slices.Clone(parent.Vector)
		for v, k := range child.Vector {
			if k != original.Vector[v] {
				design[v] = k
			}
		}
		combined, err := w.judge(design)
		if err != nil {
			return err
		}
		if search.Compare(combined, *parent) < 0 {
			*parent = combined
		}
	}
	return nil
}
