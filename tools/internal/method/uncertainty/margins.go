package uncertainty

import (
	"context"
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

// leastMultiplier keeps a wide margin from taking a roughness to zero.
const leastMultiplier = 0.05

// margins makes each input worse than its mean by the same number of its standard deviations.
type margins struct {
	problem   *problem.Problem
	solve     evaluate.Optimiser
	screening *screening // nil if every input takes a margin
}

// Margins returns the method of safety margins, or redundant design (Savić, section 2.2.1),
// on all inputs or only on the significant ones. Solve finds the design of each margin.
func Margins(solve evaluate.Optimiser, onlySignificant bool) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		if err := checkCostOnly(p, "a safety margin"); err != nil {
			return problem.Outcome{}, err
		}
		m, tester := &margins{problem: p, solve: solve}, evaluate.NewTester(ctx, p, options.Seed, 0)
		if onlySignificant {
			m.screening = newScreening(p, tester.Evaluator)
		}
		return m.calibration(tester, options).run(ctx, 1, 1)
	}
}

func (m *margins) calibration(tester *evaluate.Tester, options search.Options) *calibration {
	nominal := func(ctx context.Context, options search.Options) (problem.Outcome, error) {
		return m.design(ctx, 0, options)
	}
	return &calibration{marginMethod: m, problem: m.problem, tester: tester, options: options, nominal: nominal}
}

func (m *margins) learn(x []int, _ float64) error {
	if m.screening == nil {
		return nil
	}
	return m.screening.learn(x, normalQuantile(max(highestTarget(m.problem), 0.9)))
}

func (m *margins) design(ctx context.Context, index float64, options search.Options) (problem.Outcome, error) {
	return m.solve(ctx, m.at(index), options)
}

// at returns the problem without uncertainty that has a margin of so many standard deviations.
func (m *margins) at(index float64) *problem.Problem {
	p := m.problem
	multipliers, nodes := make([]float64, len(p.Inputs.List)), p.Base.NodeIndex()
	for i, input := range p.Inputs.List {
		mean, deviation := input.Moments()
		if m.screening != nil && !m.screening.significant[input] {
			deviation = 0
		}
		switch {
		case input.Quantity == sample.Roughness && p.Base.Options.HeadLoss == inp.HazenWilliams:
			multipliers[i] = max(mean-index*deviation, leastMultiplier) // a lower coefficient is rougher
		case input.Quantity == sample.Demand && limits.BaseDemand(&p.Base.Nodes[nodes[input.ID]]) == 0:
			multipliers[i] = max(mean-index*deviation, 0) // an inflow
		default:
			multipliers[i] = max(mean+index*deviation, leastMultiplier)
		}
	}
	return p.Certain(multipliers)
}

func (m *margins) describe(index float64) (map[string]any, string) {
	fields := map[string]any{"safety": math.Round(index*1e4) / 1e4}
	note := fmt.Sprintf("the margin is %.2f standard deviations of each input", index)
	if m.screening != nil {
		note += " that is significant; " + m.screening.describe(fields)
	}
	return fields, note
}
