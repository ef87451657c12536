package village

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	dense "gonum.org/v1/gonum/optimize/convex/lp"

	"pipewright/internal/netgen"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/lp/glpk"
	"pipewright/tools/internal/sample"
)

// largest is the stored village, of the paper's largest size.
func largest(b *testing.B) *Designer { return designer(b, netgen.Village(1, 269, 289), usual) }

func within(b *testing.B, target time.Duration) {
	if each := b.Elapsed() / time.Duration(b.N); each > target {
		b.Errorf("%v each, against a target of %v", each, target)
	}
}

var protections = []Protection{{}, {Budget: 4}, {Chance: 0.05}, {Budget: 100}}

func BenchmarkDesign(b *testing.B) {
	for _, protection := range protections {
		b.Run(fmt.Sprintf("K=%g,chance=%g", protection.Budget, protection.Chance), func(b *testing.B) {
			d := largest(b)
			for b.Loop() {
				mustDesign(b, d, protection)
			}
			within(b, 5*time.Second)
			b.ReportMetric(float64(d.Program(protection).Rows()), "rows")
		})
	}
}

// BenchmarkGLPK has glpsol solve the same programs, and holds our optima to its own.
func BenchmarkGLPK(b *testing.B) {
	for _, protection := range protections {
		b.Run(fmt.Sprintf("K=%g,chance=%g", protection.Budget, protection.Chance), func(b *testing.B) {
			program := largest(b).Program(protection)
			ours, err := program.Solve(b.Context())
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				theirs, err := glpk.Optimum(b.Context(), program)
				if errors.Is(err, glpk.ErrMissing) {
					b.Skip(err)
				}
				agree(b, ours.Cost, theirs, err)
			}
		})
	}
}

func agree(b *testing.B, ours, theirs float64, err error) {
	difference := math.Abs(ours-theirs) / ours
	if b.ReportMetric(1e9*difference, "ppb-off"); err != nil || difference > 1e-6 {
		b.Errorf("our optimum is %v, and theirs %v (%v)", ours, theirs, err)
	}
}

// BenchmarkScenarios draws, solves and sums up 10,000 scenarios on one thread.
func BenchmarkScenarios(b *testing.B) {
	for _, protection := range protections[:2] {
		b.Run(fmt.Sprintf("K=%g", protection.Budget), func(b *testing.B) {
			d := largest(b)
			v, inputs := mustDesign(b, d, protection).Built, d.problem.Inputs
			for b.Loop() {
				r, err := v.Sample(b.Context(), inputs, inputs.Header(10_000, 1, sample.Shard{}), 1)
				if err != nil || r.Unconverged > 0 {
					b.Fatal(err, r)
				}
				b.ReportMetric(r.Iterations, "iterations")
			}
			within(b, 350*time.Millisecond)
		})
	}
}

// BenchmarkGonum gives the deterministic program (2.1) to gonum's dense simplex, and reports our time beside its own.
func BenchmarkGonum(b *testing.B) {
	for _, faucets := range []int{15, 30, 60} {
		b.Run(fmt.Sprint("faucets=", faucets), func(b *testing.B) {
			d := designer(b, netgen.Village(1, faucets, faucets*289/269), usual)
			costs, matrix, bounds := standardForm(paperProgram(d, Protection{}))
			began := time.Now()
			ours := mustDesign(b, d, Protection{})
			took := time.Since(began)
			for b.Loop() {
				theirs, _, err := dense.Simplex(costs, matrix, bounds, 1e-9, nil)
				agree(b, ours.Optimum, theirs, err)
			}
			b.ReportMetric(float64(took.Nanoseconds()), "our-ns/op")
		})
	}
}

// standardForm restates the deterministic paperProgram as A·x = b with x ≥ 0, in the fewest rows.
func standardForm(p *lp.Program) (costs []float64, matrix *mat.Dense, bounds []float64) {
	var rows [][]lp.Term
	costs = slices.Clone(p.Costs())
	for i := range p.Rows() {
		switch terms, bound := p.Row(i); {
		case terms[0].Coefficient < 0: // a bound of zero, or half of an equation
		case terms[0].Coefficient == 1:
			rows, bounds = append(rows, terms), append(bounds, bound)
		default:
			rows = append(rows, append(slices.Clone(terms), lp.Variable(len(costs)).Times(1)))
			bounds = append(bounds, bound)
			costs = append(costs, 0)
		}
	}
	matrix = mat.NewDense(len(rows), len(costs), nil)
	for i, row := range rows {
		for _, term := range row {
			matrix.Set(i, int(term.Variable), term.Coefficient)
		}
	}
	return costs, matrix, bounds
}
