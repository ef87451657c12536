// Babonneau repeats table 3 of Babonneau, Gilbert, Piller and Vial on the villages
// that its arguments name, as problem files or NeatWork topologies. It fails if a
// robust design leaves a faucet failing on fresh samples.
package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

func main() {
	for _, name := range os.Args[1:] {
		if err := study(context.Background(), name); err != nil {
			fmt.Fprintln(os.Stderr, "babonneau:", err)
			os.Exit(1)
		}
	}
}

func load(name string) (p *problem.Problem, err error) {
	spec, path := &problem.Spec{}, name
	if filepath.Ext(name) == ".toml" {
		if spec, err = problem.Load(name); err != nil {
			return nil, err
		}
		path = spec.Path(spec.Network, builtin.Networks)
	}
	net, err := village.ReadSurvey(spec, path)
	if net == nil && err == nil {
		net, err = inp.ReadFile(path)
	}
	if err != nil {
		return nil, err
	}
	return village.Compile(spec, net)
}

func study(ctx context.Context, name string) error {
	p, err := load(name)
	if err != nil {
		return err
	}
	designer, err := village.NewDesigner(p)
	if err != nil {
		return err
	}
	planner := &village.Planner{Designer: designer, Seed: 1}
	least, err := planner.LeastProtection(ctx)
	if err != nil {
		return err
	}
	var trials []village.Trial
	for _, protection := range []village.Protection{{}, least.Protection, {Chance: 0.05}} {
		plan, err := planner.Design(ctx, protection)
		if err != nil {
			return err
		}
		trial, err := planner.Confirm(ctx, plan)
		if err != nil {
			return err
		}
		trials = append(trials, trial)
	}
	robust := trials[1].Report
	fmt.Printf("\n%s: %d faucets, target %g and critical flow %g %s, %d fresh samples\n",
		filepath.Base(name), len(robust.Nodes), robust.TargetFlow,
		robust.CriticalFlow, robust.Units["flow"], robust.Samples)
	if err := table(trials).Write(os.Stdout, stream.Text); err != nil {
		return err
	}
	if robust.FailingFaucets > 0 {
		return fmt.Errorf("%s: the robust design leaves %d faucets failing", name, robust.FailingFaucets)
	}
	return nil
}

// table averages over all faucets, and over the critical ones: those that fail in the first design.
func table(trials []village.Trial) *stream.Table {
	t := &stream.Table{
		Header: []string{
			"design", "cost", "price (%)", "failing", "least cVaR 5%",
			"cVaR 5%", "mean", "cVaR 95%", "cv", "iterations",
		},
	}
	critical := trials[0].Report.Failing()
	fixed := func(value float64, decimals int) any { return stream.Fixed{Value: value, Decimals: decimals} }
	averages := func(faucets []village.Service) []any {
		var mean village.Service
		for _, f := range faucets {
			mean.CVaR5 += f.CVaR5
			mean.Mean += f.Mean
			mean.CVaR95 += f.CVaR95
			mean.Variation += f.Variation
		}
		n := float64(len(faucets))
		return []any{
			fixed(faucets[0].CVaR5, 3), fixed(mean.CVaR5/n, 3), fixed(mean.Mean/n, 3),
			fixed(mean.CVaR95/n, 3), fixed(mean.Variation/n, 3),
		}
	}
	for _, trial := range trials {
		name, r := fmt.Sprintf("K = %.3g", trial.Budget), trial.Report
		if trial.Chance > 0 {
			name = fmt.Sprint("chance ", trial.Chance)
		}
		t.Add(slices.Concat([]any{
			name, fixed(trial.Cost, 0), fixed(100*trial.Price(trials[0].Plan), 1), r.FailingFaucets,
		}, averages(r.Nodes), []any{fixed(r.Iterations, 2)})...)
		some := slices.DeleteFunc(slices.Clone(r.Nodes), func(f village.Service) bool {
			return !slices.Contains(critical, f.ID)
		})
		if len(some) > 0 {
			t.Add(slices.Concat([]any{"  critical faucets", nil, nil, nil}, averages(some), []any{nil})...)
		}
	}
	return t
}
