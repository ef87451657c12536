package search

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pipewright/tools/internal/search/front"
)

// pipeline is a multiple-choice knapsack: options of rising cost and falling
// whole-numbered loss, whose total is limited. Dynamic programming solves it exactly.
type pipeline struct {
	cost  [][]float64
	loss  [][]int
	limit int
}

func newPipeline(variables, options int) *pipeline {
	rng := rand.New(rand.NewPCG(1, 2))
	p := &pipeline{limit: 25 * variables}
	for range variables {
		length, flow := 1+rng.Float64(), 100+300*rng.Float64()
		var cost []float64
		var loss []int
		for k := range options {
			cost = append(cost, math.Round(100*length*math.Pow(float64(k+1), 1.5)))
			loss = append(loss, int(flow/math.Pow(float64(k+1), 2)))
		}
		p.cost, p.loss = append(p.cost, cost), append(p.loss, loss)
	}
	return p
}

func (p *pipeline) totals(vector []int) (cost, loss float64) {
	for i, k := range vector {
		cost, loss = cost+p.cost[i][k], loss+float64(p.loss[i][k])
	}
	return cost, loss
}

func (p *pipeline) Evaluate(vectors [][]int, scores []Score) error {
	for i, vector := range vectors {
		cost, loss := p.totals(vector)
		copy(scores[i].Objectives, []float64{cost, loss})
		scores[i].Violation = max(0, loss-float64(p.limit))
	}
	return nil
}

// exactFront returns the least cost of each total loss within the limit, cheapest first.
func (p *pipeline) exactFront() [][]float64 {
	least := map[int]float64{0: 0}
	for i := range p.cost {
		next := map[int]float64{}
		for loss, cost := range least {
			for k := range p.cost[i] {
				total := loss + p.loss[i][k]
				if known, ok := next[total]; total <= p.limit && (!ok || cost+p.cost[i][k] < known) {
					next[total] = cost + p.cost[i][k]
				}
			}
		}
		least = next
	}
	var points, exact [][]float64
	for loss, cost := range least {
		points = append(points, []float64{cost, float64(loss)})
	}
	for _, i := range front.NonDominated(points) {
		exact = append(exact, points[i])
	}
	return exact
}

func (p *pipeline) problem(objectives int) *Problem {
	return &Problem{
		Variables:    slices.Repeat([]Variable{{Options: len(p.cost[0])}}, len(p.cost)),
		Objectives:   objectives,
		NewEvaluator: func() (Evaluator, error) { return p, nil },
		Identity:     "pipeline",
		LowerBound:   func(vector []int) float64 { cost, _ := p.totals(vector); return cost },
	}
}

// noisyPipeline measures the loss with an error of mean zero.
type noisyPipeline struct{ *pipeline }

func (p noisyPipeline) Measure(vector []int, set uint64, measures []float64) error {
	_, loss := p.totals(vector)
	measures[0] = loss * (1 + 0.05*rand.New(rand.NewPCG(Hash(vector), set)).NormFloat64())
	return nil
}

func (p noisyPipeline) Judge(vector []int, _ int, mean []float64, score *Score) {
	cost, _ := p.totals(vector)
	copy(score.Objectives, []float64{cost, mean[0]})
	score.Violation = max(0, mean[0]-float64(p.limit))
}

func (p *pipeline) noisyProblem(objectives int) *Problem {
	problem := p.problem(objectives)
	problem.Noise = &Noise{Measures: 1, MinAge: 20}
	problem.NewEvaluator = func() (Evaluator, error) { return noisyPipeline{p}, nil }
	return problem
}

type evaluatorFunc func([][]int, []Score) error

func (f evaluatorFunc) Evaluate(vectors [][]int, scores []Score) error { return f(vectors, scores) }

func evaluatedBy(problem *Problem, f evaluatorFunc) *Problem {
	problem.NewEvaluator = func() (Evaluator, error) { return f, nil }
	return problem
}

type methodCase struct {
	name       string
	method     Method
	objectives int
	noisy      bool
}

var methodCases = []methodCase{
	{"default", Default, 1, false}, {"default front", Default, 2, false},
	{"genetic", Genetic, 1, false}, {"NSGA-II", NSGA2, 2, false},
	{"annealing", Anneal, 1, false}, {"archive annealing", ArchiveAnneal, 2, false},
	{"rccGA", Genetic, 1, true}, {"rNSGA-II", NSGA2, 2, true},
}

func (c methodCase) problem(p *pipeline) *Problem {
	if c.noisy {
		return p.noisyProblem(c.objectives)
	}
	return p.problem(c.objectives)
}

func eachMethod(t *testing.T, withNoisy bool, test func(*testing.T, methodCase)) {
	for _, c := range methodCases {
		if withNoisy || !c.noisy {
			t.Run(c.name, func(t *testing.T) { test(t, c) })
		}
	}
}

func mustRun(t *testing.T, method Method, problem *Problem, options Options) Result {
	t.Helper()
	result, err := method(t.Context(), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestMethodsApproachTheExactAnswer(t *testing.T) {
	p := newPipeline(16, 6)
	exact := p.exactFront()
	eachMethod(t, true, func(t *testing.T, c methodCase) {
		result := mustRun(t, c.method, c.problem(p), Options{Seed: 1, Evaluations: 30000})
		var points [][]float64
		for _, best := range result.Best {
			cost, loss := p.totals(best.Vector)
			if cost != best.Objectives[0] || !c.noisy && loss > float64(p.limit) || loss > 1.04*float64(p.limit) {
				t.Fatalf("reported %v for cost %v and loss %v", best.Score, cost, loss)
			}
			points = append(points, []float64{cost, loss})
		}
		if c.objectives == 1 {
			if gap := points[0][0]/exact[0][0] - 1; gap > 0.01 || c.name == "default" && gap > 0 {
				t.Errorf("cost %v, optimum %v", points[0][0], exact[0][0])
			}
		} else if ratio := front.ScaledHypervolume(points, exact) / front.ScaledHypervolume(exact, exact); ratio < 0.95 {
			t.Errorf("hypervolume ratio %.4f", ratio)
		}
	})
}

func TestThreadCountDoesNotChangeTheResult(t *testing.T) {
	p := newPipeline(16, 6)
	eachMethod(t, true, func(t *testing.T, c methodCase) {
		problem := c.problem(p)
		problem.Lanes = 4
		one := mustRun(t, c.method, problem, Options{Seed: 3, Evaluations: 2000, Threads: 1})
		five := mustRun(t, c.method, problem, Options{Seed: 3, Evaluations: 2000, Threads: 5})
		if !reflect.DeepEqual(one, five) {
			t.Errorf("one thread gave %v, five gave %v", one, five)
		}
		if !c.noisy && one.Evaluations > 2000 {
			t.Errorf("%d evaluations on a budget of 2000", one.Evaluations)
		}
	})
}

func TestStartIsNeverLost(t *testing.T) {
	p := newPipeline(16, 6)
	good := mustRun(t, Default, p.problem(1), Options{Evaluations: 5000}).Best[0]
	eachMethod(t, false, func(t *testing.T, c methodCase) {
		result := mustRun(t, c.method, c.problem(p), Options{Evaluations: 20, Start: [][]int{good.Vector}})
		if got := result.Best[0].Objectives[0]; got > good.Objectives[0] {
			t.Errorf("started from %v and ended at %v", good.Objectives[0], got)
		}
	})
}

func TestAFewEvaluationsCutAnOversizedStartDown(t *testing.T) {
	const variables, options = 100, 12
	p := newPipeline(variables, options)
	p.limit = 8 * variables // which no random vector keeps
	start := [][]int{slices.Repeat([]int{options - 1}, variables)}
	got := mustRun(t, Default, p.problem(1), Options{Evaluations: 20 * variables, Start: start}).Best[0].Objectives[0]
	if least := p.exactFront()[0][0]; got > 1.1*least {
		t.Errorf("the cost is %v, and the least is %v", got, least)
	}
}

func TestTinySpacesEndWithTheOptimum(t *testing.T) {
	for _, options := range []int{1, 3} {
		p := newPipeline(2, options)
		p.limit = 1000
		eachMethod(t, false, func(t *testing.T, c methodCase) {
			result := mustRun(t, c.method, c.problem(p), Options{Evaluations: 200})
			if got, want := result.Best[0].Objectives[0], p.exactFront()[0][0]; got != want {
				t.Errorf("cost %v, want %v", got, want)
			}
		})
	}
}

func TestNothingFeasibleGivesTheLeastViolation(t *testing.T) {
	p := newPipeline(8, 6)
	p.limit = 0
	_, least := p.totals(slices.Repeat([]int{5}, 8))
	eachMethod(t, false, func(t *testing.T, c methodCase) {
		result := mustRun(t, c.method, c.problem(p), Options{Evaluations: 500})
		if len(result.Best) != 1 || result.Best[0].Violation != least {
			t.Errorf("got %v, want one design with violation %v", result.Best, least)
		}
	})
}

func TestNotANumberIsNeverTheBest(t *testing.T) {
	p := newPipeline(8, 6)
	eachMethod(t, false, func(t *testing.T, c methodCase) {
		problem := evaluatedBy(c.problem(p), func(vectors [][]int, scores []Score) error {
			err := p.Evaluate(vectors, scores)
			for i, vector := range vectors {
				switch vector[0] {
				case 2:
					scores[i].Objectives[0] = math.NaN()
				case 3:
					scores[i].Violation = math.NaN()
				}
			}
			return err
		})
		for _, best := range mustRun(t, c.method, problem, Options{Evaluations: 1000}).Best {
			if !best.Feasible() || best.Vector[0] == 2 || best.Vector[0] == 3 {
				t.Errorf("reported %v", best)
			}
		}
	})
}

func TestAnEvaluatorsErrorEndsTheSearch(t *testing.T) {
	broken := errors.New("broken")
	eachMethod(t, false, func(t *testing.T, c methodCase) {
		problem := evaluatedBy(c.problem(newPipeline(8, 6)), func([][]int, []Score) error { return broken })
		if _, err := c.method(t.Context(), problem, Options{}); !errors.Is(err, broken) {
			t.Errorf("got %v", err)
		}
	})
}

func TestCancellingReturnsTheBestFound(t *testing.T) {
	p := newPipeline(16, 6)
	eachMethod(t, false, func(t *testing.T, c methodCase) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var calls atomic.Int64
		problem := evaluatedBy(c.problem(p), func(vectors [][]int, scores []Score) error {
			if calls.Add(1) == 50 {
				cancel()
			}
			return p.Evaluate(vectors, scores)
		})
		result, err := c.method(ctx, problem, Options{Time: time.Hour})
		if err != nil || !result.Interrupted || len(result.Best) == 0 || !result.Best[0].Feasible() {
			t.Errorf("got %v, %v", result, err)
		}
	})
}

func TestBadProblemsAreRefused(t *testing.T) {
	p := newPipeline(2, 3)
	for want, attempt := range map[string]func() (Result, error){
		"takes one objective": func() (Result, error) { return Genetic(t.Context(), p.problem(2), Options{}) },
		"nothing to decide": func() (Result, error) {
			return Default(t.Context(),
				&Problem{Objectives: 1}, Options{})
		},
		"noisy": func() (Result, error) { return Anneal(t.Context(), p.noisyProblem(1), Options{}) },
		"has no option 3": func() (Result, error) {
			return Default(t.Context(),
				p.problem(1), Options{Start: [][]int{{0, 3}}})
		},
		"has 1 decisions": func() (Result, error) {
			return NSGA2(t.Context(),
				p.problem(1), Options{Start: [][]int{{0}}})
		},
	} {
		if _, err := attempt(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestALargeBudgetHasChainsForManyThreads(t *testing.T) {
	var results [2]Result
	for i, threads := range []int{1, 64} {
		rounds := 0
		options := Options{
			Evaluations: 1e7, Threads: threads, Enough: func([]Candidate) bool { rounds++; return rounds == 2 },
		}
		problem := newPipeline(16, 6).problem(1)
		problem.Effort = 200 // for short rounds
		r, err := newRun(problem, options)
		if err != nil {
			t.Fatal(err)
		}
		e := &ensemble{run: r}
		results[i], err = drive(t.Context(), r, "default", &e.ensembleState, e.advance)
		if err != nil || len(e.Chains) < 48 {
			t.Fatalf("%d chains, %v", len(e.Chains), err)
		}
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Errorf("one thread gave %v, and 64 gave %v", results[0], results[1])
	}
}
