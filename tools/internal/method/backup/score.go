package backup

import (
	"cmp"
	"context"
	"slices"

	"pipewright/inp"
	"pipewright/internal/parallel"
	"pipewright/solver"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/backup/topology"
)

// result is the plan for one pressure and one ω, and its scores.
type result struct {
	*plan
	level int
	omega float64
	trees [2]topology.Tree

	report        *evaluate.Report // at the nominal demands, and on samples
	treeViolation float64
	proved        bool // the samples show that it meets any target
}

func (r *result) feasible() bool { return r.report.Feasible() && r.proved && len(r.shortfalls) == 0 }

// outranks prefers the cheaper of feasible results, and else the more robust.
func (r *result) outranks(other *result) bool {
	switch {
	case r.feasible() != other.feasible():
		return r.feasible()
	case r.feasible():
		return cmp.Or(cmp.Compare(r.report.Costs.Total(), other.report.Costs.Total()),
			cmp.Compare(r.omega, other.omega)) < 0
	}
	return cmp.Or(cmp.Compare(r.report.Chance.Robustness, other.report.Chance.Robustness),
		cmp.Compare(other.omega, r.omega)) > 0
}

// scoreAll scores the results in order, and returns those that it has scored by the time that ctx ends: one at least.
func (s *sweep) scoreAll(ctx context.Context, results []*result, samples int64) (scored []*result, err error) {
	started := 0
	err = parallel.Ordered[*result]{
		Threads: s.options.ThreadCount(),
		Next: func(r **result) (more bool, err error) {
			if started == len(results) || started > 0 && ctx.Err() != nil {
				return false, nil
			}
			*r = results[started]
			started++
			return true, nil
		},
		NewWorker: func() (func(**result) error, error) {
			return func(r **result) error { return s.score(*r, samples) }, nil
		},
		Finish: func(**result) error { return nil },
	}.Run()
	return results[:started], err
}

func (s *sweep) score(r *result, samples int64) (err error) {
	p, seed := s.problems[r.level], evaluate.FreshSeed(s.options.Seed)
	r.report, err = evaluate.Confirm(p, r.decisions)
	if err != nil || len(p.Inputs.List) == 0 {
		r.proved = true
		return err
	}
	r.treeViolation = s.treeViolation(s.newRequirements(r.trees, s.levels[r.level], 0), r.decisions, samples, seed)
	err = r.report.Sample(p, samples, seed)
	r.proved = r.report.ProvesTargets(p)
	return err
}

// treeViolation returns the paper's measure:
// the share of samples in which either tree, on its own, leaves a head too low.
func (d *designer) treeViolation(b *requirements, decisions []design.Decision, samples int64, seed uint64) float64 {
	const lanes = 16
	laws, sampler := d.laws(decisions), d.inputs.NewSampler(d.inputs.Packed(), samples, seed)
	multipliers, demand, failures := make([]float64, lanes*len(d.junctions)), slices.Clone(d.nominal), 0
	fails := func(t int) bool {
		flows := b.trees[t].Accumulate(demand)
		lost := b.lostAlong(t, func(v int) float64 {
			sum := -d.gains[b.trees[t].Link[v]]
			for _, law := range laws[b.trees[t].Link[v]] {
				loss, _ := law.Loss(flows[v])
				sum += loss
			}
			return sum
		})
		return slices.ContainsFunc(b.trees[t].Order, func(v int) bool { return lost[v] > b.allowed[t][v] })
	}
	for i := range samples {
		if i%lanes == 0 {
			sampler.Fill(i, lanes, multipliers, nil)
		}
		for k, v := range d.junctions {
			demand[v] = d.nominal[v] * multipliers[k*lanes+int(i%lanes)]
		}
		if fails(0) || fails(1) {
			failures++
		}
	}
	return float64(failures) / float64(samples)
}

// laws returns those of the segments of each link, once the decisions are built.
func (d *designer) laws(decisions []design.Decision) [][]solver.PipeLaw {
	segments, index := make([][]design.Segment, len(d.net.Links)), d.net.LinkIndex()
	for link, pipe := range d.net.Links {
		if pipe.Kind == inp.Pipe {
			segments[link] = []design.Segment{{Length: pipe.Length, Diameter: pipe.Diameter, Roughness: pipe.Roughness}}
		}
	}
	for _, decision := range decisions {
		if link := index[decision.Link]; decision.Segments != nil {
			segments[link] = decision.Segments
		} else {
			segments[link][0].Diameter, segments[link][0].Roughness = decision.Diameter, decision.Roughness
		}
	}
	laws := make([][]solver.PipeLaw, len(segments))
	for link := range laws {
		minorLoss := d.net.Links[link].MinorLoss // goes with the first
		for _, s := range segments[link] {
			laws[link], minorLoss = append(laws[link], d.friction.Pipe(s.Length, s.Diameter, s.Roughness, minorLoss)), 0
		}
	}
	return laws
}
