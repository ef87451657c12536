// Package lp solves large, sparse linear programs by an interior-point method.
//
// A [Program] has free variables and rows of the form Σ a·x ≤ b. The work of a
// solve grows with the square of the longest row and hardly at all with the
// number of rows, so state a model in many short rows.
package lp

import (
	"context"
	"errors"
	"math"
	"slices"
)

// The ways in which a program has no optimum.
var (
	ErrInfeasible = errors.New("the linear program is infeasible")
	ErrUnbounded  = errors.New("the linear program is unbounded")
	ErrStalled    = errors.New("the linear program is too badly scaled to solve")
	ErrNotFinite  = errors.New("the linear program has a coefficient that is not a finite number")
)

// Variable is the position of an unknown in [Solution.Values].
type Variable int32

// Term is a multiple of a variable.
type Term struct {
	Variable    Variable
	Coefficient float64
}

// Times returns the term coefficient·v.
func (v Variable) Times(coefficient float64) Term { return Term{v, coefficient} }

// Program is a linear program to minimise. The zero value is empty.
type Program struct {
	costs  []float64
	bounds []float64
	terms  []Term
	ends   []int // of each row in terms
}

// Variable adds an unknown, of either sign, with its cost per unit.
func (p *Program) Variable(cost float64) Variable {
	p.costs = append(p.costs, cost)
	return Variable(len(p.costs) - 1)
}

// AtMost requires that the terms sum to no more than bound.
func (p *Program) AtMost(bound float64, terms ...Term) { p.addRow(1, bound, terms) }

// AtLeast requires that the terms sum to no less than bound.
func (p *Program) AtLeast(bound float64, terms ...Term) { p.addRow(-1, bound, terms) }

func (p *Program) addRow(sign, bound float64, terms []Term) {
	first := len(p.terms)
	for _, t := range terms {
		repeated := slices.IndexFunc(p.terms[first:], func(u Term) bool { return u.Variable == t.Variable })
		if repeated >= 0 {
			p.terms[first+repeated].Coefficient += sign * t.Coefficient
		} else if t.Coefficient != 0 {
			p.terms = append(p.terms, Term{t.Variable, sign * t.Coefficient})
		}
	}
	p.bounds, p.ends = append(p.bounds, sign*bound), append(p.ends, len(p.terms))
}

// Costs returns the cost of each variable, not to be changed.
func (p *Program) Costs() []float64 { return p.costs }

// Rows returns the number of constraints.
func (p *Program) Rows() int { return len(p.bounds) }

// Row returns a constraint in the form terms ≤ bound.
func (p *Program) Row(i int) (terms []Term, bound float64) {
	first := 0
	if i > 0 {
		first = p.ends[i-1]
	}
	return p.terms[first:p.ends[i]], p.bounds[i]
}

// Solution is an optimum. Where there are many, it lies between them rather than at a vertex.
type Solution struct {
	Values     []float64
	Cost       float64
	Iterations int
}

// Solve finds the least cost, usually to ten digits and always to seven.
func (p *Program) Solve(ctx context.Context) (*Solution, error) {
	notFinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	if slices.ContainsFunc(p.costs, notFinite) || slices.ContainsFunc(p.bounds, notFinite) ||
		slices.ContainsFunc(p.terms, func(t Term) bool { return notFinite(t.Coefficient) }) {
		return nil, ErrNotFinite
	}
	scaled, units := p.equilibrate()
	method, err := newInterior(scaled)
	if err != nil {
		return nil, err
	}
	values, iterations, err := method.run(ctx)
	if errors.Is(err, ErrUnbounded) {
		// A ray of falling cost counts only if there is a point to start it from.
		costless := Program{make([]float64, len(p.costs)), p.bounds, p.terms, p.ends}
		if _, err := costless.Solve(ctx); err != nil {
			return nil, err
		}
	}
	if err != nil {
		return nil, err
	}
	solution := &Solution{Values: values, Iterations: iterations}
	for j := range values {
		values[j] *= units[j]
		solution.Cost += p.costs[j] * values[j]
	}
	return solution, nil
}

// equilibrate returns a copy whose rows and columns have their largest entries
// near one (Ruiz, 2001), and the size of each of its variables in the original.
func (p *Program) equilibrate() (scaled *Program, units []float64) {
	const passes = 3
	scaled = &Program{slices.Clone(p.costs), slices.Clone(p.bounds), slices.Clone(p.terms), p.ends}
	units = slices.Repeat([]float64{1}, len(p.costs))
	largest := make([]float64, len(p.costs))
	for pass := 0; ; pass++ {
		clear(largest)
		for i := range scaled.bounds {
			row, _ := scaled.Row(i)
			size := 0.0
			for _, t := range row {
				size = max(size, math.Abs(t.Coefficient))
			}
			if size == 0 {
				continue
			}
			scaled.bounds[i] /= size
			for k := range row {
				t := &row[k]
				t.Coefficient /= size
				largest[t.Variable] = max(largest[t.Variable], math.Abs(t.Coefficient))
			}
		}
		if pass == passes {
			break
		}
		for j, size := range largest {
			largest[j] = 1
			if size > 0 {
				largest[j] = 1 / math.Sqrt(size)
			}
			units[j] *= largest[j]
			scaled.costs[j] *= largest[j]
		}
		for k := range scaled.terms {
			scaled.terms[k].Coefficient *= largest[scaled.terms[k].Variable]
		}
	}
	if size := maxAbs(scaled.costs); size > 0 {
		for j := range scaled.costs {
			scaled.costs[j] /= size
		}
	}
	return scaled, units
}

func maxAbs(values []float64) float64 {
	size := 0.0
	for _, v := range values {
		size = max(size, math.Abs(v))
	}
	return size
}
