package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/method/backup/topology"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/search"
)

// MaxEnumerated is the most linear programs that a scan of all pairs may take: one for each pair and pressure.
const MaxEnumerated = 1_000_000

const (
	// The numberings that are tried and the default budget of the choice, as linear programs times pipes.
	numberingWork, choiceWork = 20_000, 80_000
	shortenings               = 30 // of each numbering
)

// pairSearch finds the cheapest pair of trees at each level of minimum pressure.
type pairSearch struct {
	*designer
	levels []*limits.Set
	omega  float64
	pairs  *topology.Pairs

	best     []pairResult // by level
	scanned  bool         // every pair was
	programs int64
}

// pairResult is a choice of feeds with its cost, or else by how much its trees fall short.
type pairResult struct {
	choice          []int
	cost, violation float64
}

func (p pairResult) beats(other pairResult) bool {
	return other.choice == nil || p.violation < other.violation || p.violation == other.violation && p.cost < other.cost
}

func (c *pairSearch) sizePair(ctx context.Context, pairs *topology.Pairs, choice []int, level int) (pairResult, error) {
	result := pairResult{choice: choice}
	l, err := c.sizeLinearly(ctx, c.newRequirements(pairs.Trees(choice), c.levels[level], c.omega))
	if unserved, ok := errors.AsType[*split.UnservedError](err); ok {
		for _, shortage := range unserved.Shortages {
			result.violation += shortage.Head
		}
	} else if errors.Is(err, split.ErrNoDesign) || errors.Is(err, lp.ErrStalled) {
		result.violation = math.MaxFloat32
	} else if err != nil {
		return result, err
	} else {
		result.cost = l.cost
	}
	return result, nil
}

// number keeps the best of several numberings, each judged by its shortest paths at the
// highest pressure. They do not depend on the seed, so all seeds choose among the same pairs.
func (c *pairSearch) number(ctx context.Context, budget int64) error {
	var best pairResult
	pipes := int64(len(c.net.Links))
	for i := range uint64(min(1+budget/4, numberingWork/pipes, 8*pipes)) {
		if ctx.Err() != nil && i > 0 {
			break
		}
		random := rand.New(rand.NewPCG(i, 0))
		numbering := c.graph.Number(random)
		numbering.Shorten(random, shortenings)
		pairs := numbering.Pairs()
		found, err := c.sizePair(context.WithoutCancel(ctx), pairs, pairs.Shortest(), len(c.levels)-1)
		if err != nil {
			return err
		}
		c.programs++
		if found.beats(best) {
			best, c.pairs = found, pairs
		}
	}
	return nil
}

// choose scans all pairs if the budget allows, and else searches among them. An interruption leaves the best so far.
func (c *pairSearch) choose(ctx context.Context, options search.Options) error {
	c.best = make([]pairResult, len(c.levels))
	budget := cmp.Or(options.Evaluations, int64(max(200, choiceWork/len(c.net.Links))*len(c.levels)))
	if err := c.number(ctx, budget); err != nil {
		return err
	}
	if err := c.offer(context.WithoutCancel(ctx), options, slices.Values([][]int{c.pairs.Shortest()})); err != nil {
		return err
	}
	var err error
	switch programs, way := math.Pow(10, c.pairs.Log10Count())*float64(len(c.levels)), c.problem.Spec.Backup.Pairs; {
	case way == AllPairs && programs > MaxEnumerated+0.5:
		return c.problem.Spec.Errorf("backup.pairs",
			"%s pairs at %d pressures are more than the limit of %d programs for a scan: leave the choice to a search",
			c.count(), len(c.levels), MaxEnumerated)
	case way == AllPairs || way == AutomaticPairs && programs <= float64(min(budget-c.programs, MaxEnumerated))+0.5:
		err = c.scan(ctx, options)
	default:
		if options.Time == 0 || options.Evaluations > 0 {
			// The best pair of each level is then sized at every level.
			options.Evaluations = budget - c.programs - int64(len(c.levels)*len(c.levels))
			if options.Evaluations <= 0 {
				return nil
			}
		}
		err = c.search(ctx, options)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// count returns the number of pairs as text.
func (c *pairSearch) count() string {
	digits := c.pairs.Log10Count()
	if digits < 9 {
		return fmt.Sprintf("%.0f", math.Pow(10, digits))
	}
	return fmt.Sprintf("%.2fe%.0f", math.Pow(10, digits-math.Floor(digits)), math.Floor(digits))
}

// offer sizes choices at every level, and keeps the best.
func (c *pairSearch) offer(ctx context.Context, options search.Options, choices iter.Seq[[]int]) error {
	next, stop := iter.Pull(choices)
	defer stop()
	return parallel.Ordered[[]pairResult]{
		Threads: options.ThreadCount(),
		Next: func(results *[]pairResult) (bool, error) {
			choice, more := next()
			*results = slices.Repeat([]pairResult{{choice: slices.Clone(choice)}}, len(c.levels))
			return more, nil
		},
		NewWorker: func() (func(*[]pairResult) error, error) {
			return func(results *[]pairResult) (err error) {
				for level := 0; level < len(*results) && err == nil; level++ {
					(*results)[level], err = c.sizePair(ctx, c.pairs, (*results)[level].choice, level)
				}
				return cmp.Or(err, ctx.Err())
			}, nil
		},
		Finish: func(results *[]pairResult) error {
			for level, found := range *results {
				c.programs++
				if found.beats(c.best[level]) {
					c.best[level] = found
				}
			}
			return nil
		},
	}.Run()
}

func (c *pairSearch) scan(ctx context.Context, options search.Options) error {
	began, complete := time.Now(), false
	err := c.offer(ctx, options, func(yield func([]int) bool) {
		for choice := make([]int, len(c.pairs.Feeds)); yield(choice); {
			complete = !c.pairs.Next(choice)
			if complete || options.Time > 0 && time.Since(began) > options.Time {
				return
			}
		}
	})
	c.scanned = complete && err == nil
	return err
}

// search runs NSGA-II for cost against level. A vector is the feed of each junction and then the level.
func (c *pairSearch) search(ctx context.Context, options search.Options) error {
	const microsecondsPerPipe, population = 30, 24
	space := &search.Problem{
		Objectives: 2, Identity: "pairs " + evaluate.Identity(c.problem),
		Effort:       microsecondsPerPipe * float64(len(c.net.Links)),
		NewEvaluator: func() (search.Evaluator, error) { return pairEvaluator{c}, nil },
	}
	for _, feeds := range c.pairs.Feeds {
		space.Variables = append(space.Variables, search.Variable{Options: len(feeds), Unordered: true})
	}
	space.Variables = append(space.Variables, search.Variable{Options: len(c.levels)})
	options.Population = cmp.Or(options.Population, population)
	for level := range c.levels {
		options.Start = append(options.Start, append(c.pairs.Shortest(), level))
	}
	result, err := search.NSGA2(ctx, space, options)
	c.programs += result.Evaluations
	if err != nil {
		return err
	}
	var front [][]int
	for _, found := range result.Best {
		front = append(front, found.Vector[:len(c.pairs.Feeds)])
	}
	return c.offer(context.WithoutCancel(ctx), options, slices.Values(front))
}

type pairEvaluator struct{ *pairSearch }

func (e pairEvaluator) Evaluate(vectors [][]int, scores []search.Score) error {
	for i, vector := range vectors {
		choice, level := vector[:len(vector)-1], vector[len(vector)-1]
		found, err := e.sizePair(context.Background(), e.pairs, choice, level)
		if err != nil {
			return err
		}
		scores[i].Objectives[0] = found.cost
		scores[i].Objectives[1] = -float64(level)
		scores[i].Violation = found.violation
	}
	return nil
}
