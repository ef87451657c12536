package planning

import (
	"context"
	"fmt"
	"slices"

	"pipewright/tools/internal/search"
)

// inSubspace returns a method that searches only the free variables, and leaves the others as they are in held.
func inSubspace(method search.Method, held []int, free []int) search.Method {
	embed := func(whole, part []int) []int {
		whole = append(whole[:0], held...)
		for k, value := range part {
			whole[free[k]] = value
		}
		return whole
	}
	return func(ctx context.Context, whole *search.Problem, options search.Options) (search.Result, error) {
		part := *whole
		part.Identity = fmt.Sprint(whole.Identity, held, free)
		part.Variables = subspaceVariables(whole.Variables, free)
		if whole.LowerBound != nil {
			part.LowerBound = func(x []int) float64 { return whole.LowerBound(embed(nil, x)) }
		}
		part.NewEvaluator = func() (search.Evaluator, error) {
			evaluator, err := whole.NewEvaluator()
			return &subspaceEvaluator{Evaluator: evaluator, embed: embed}, err
		}
		starts := options.Start
		options.Start = nil
		for _, x := range starts {
			start := make([]int, len(free))
			for k, variable := range free {
				start[k] = x[variable]
			}
			options.Start = append(options.Start, start)
		}
		result, err := method(ctx, &part, options)
		for i := range result.Best {
			result.Best[i].Vector = embed(nil, result.Best[i].Vector)
		}
		return result, err
	}
}

// withCeilings returns a method that gives some variables no option above their ceilings.
func withCeilings(method search.Method, ceilings map[int]int) search.Method {
	return func(ctx context.Context, whole *search.Problem, options search.Options) (search.Result, error) {
		part := *whole
		part.Identity, part.Variables = fmt.Sprint(whole.Identity, ceilings), slices.Clone(whole.Variables)
		options.Start = slices.Clone(options.Start)
		for k := range options.Start {
			options.Start[k] = slices.Clone(options.Start[k])
		}
		for v, ceiling := range ceilings {
			part.Variables[v].Options = ceiling + 1
			for _, x := range options.Start {
				x[v] = min(x[v], ceiling)
			}
		}
		return method(ctx, &part, options)
	}
}

// subspaceVariables returns the free variables, which are in rising order, related among themselves.
func subspaceVariables(all []search.Variable, free []int) []search.Variable {
	narrow := make([]search.Variable, len(free))
	for k, variable := range free {
		narrow[k] = all[variable]
		narrow[k].Related = nil
		for _, other := range all[variable].Related {
			if at, isFree := slices.BinarySearch(free, other); isFree {
				narrow[k].Related = append(narrow[k].Related, at)
			}
		}
	}
	return narrow
}

// subspaceEvaluator scores vectors of the free variables as whole ones.
type subspaceEvaluator struct {
	search.Evaluator
	embed   func(whole, part []int) []int
	vectors [][]int
}

func (w *subspaceEvaluator) Evaluate(parts [][]int, scores []search.Score) error {
	for i, part := range parts {
		if i == len(w.vectors) {
			w.vectors = append(w.vectors, nil)
		}
		w.vectors[i] = w.embed(w.vectors[i], part)
	}
	return w.Evaluator.Evaluate(w.vectors[:len(parts)], scores)
}

func (w *subspaceEvaluator) HaltWhen(halted func() bool) {
	if slow, ok := w.Evaluator.(search.Haltable); ok {
		slow.HaltWhen(halted)
	}
}

func (w *subspaceEvaluator) Work() int64 {
	if counter, counts := w.Evaluator.(search.Counter); counts {
		return counter.Work()
	}
	return 0
}
