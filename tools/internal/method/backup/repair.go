package backup

import (
	"context"
	"errors"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/problem"
)

const (
	maxRepairs = 60
	// overshoot is the share by which a repair asks for more than is missing. It grows each round, so that they end.
	overshoot = 0.002
)

// sizer finds the pipes for some requirements.
type sizer func(context.Context, *requirements) (*pipeSizes, error)

// plan is a sized network with the limits that it breaks in simulation.
type plan struct {
	decisions  []design.Decision
	cost       float64 // of the trees, as repaired
	shortfalls []evaluate.Violation
	refined    bool // the decisions are those of a search

	// Before any repair.
	treeCost        float64
	firstShortfalls []evaluate.Violation
	repairs         int
}

// build sizes the trees and simulates the network in every state of a problem. Unless repair is
// turned off, it then tightens the requirements where limits are broken, and returns the plan that breaks fewest.
func (d *designer) build(
	ctx context.Context, size sizer, b *requirements, loaded *problem.Problem,
) (best *plan, err error) {
	repair := d.problem.Spec.Backup.Repair
	var p plan
	for ; p.repairs <= maxRepairs; p.repairs++ {
		l, err := size(ctx, b)
		if best != nil && (errors.Is(err, split.ErrNoDesign) || ctx.Err() != nil) {
			break
		}
		if err != nil {
			return nil, err
		}
		p.decisions = d.decisions(b, l)
		report, err := evaluate.Confirm(loaded, p.decisions)
		if err != nil {
			return nil, err
		}
		p.cost, p.shortfalls = report.Costs.Total(), append([]evaluate.Violation{}, report.Violations...)
		if best == nil {
			p.treeCost, p.firstShortfalls = l.cost, p.shortfalls
		}
		if best == nil || len(p.shortfalls) < len(best.shortfalls) {
			best = new(p)
		}
		if repair != nil && !*repair || ctx.Err() != nil {
			break
		}
		extra := overshoot * float64(1+p.repairs)
		if raised, widened := d.raiseHeads(b, l, &p, loaded, extra), d.widen(b, l, &p); !raised && !widened {
			break
		}
	}
	return best, nil
}

// raiseHeads takes each junction that is short of pressure. In the trees that still reach
// it, the head lost on the way must shrink by the share that the network loses too much.
func (d *designer) raiseHeads(
	b *requirements, l *pipeSizes, p *plan, loaded *problem.Problem, extra float64,
) (changed bool) {
	nodes, links, failed := d.net.NodeIndex(), d.net.LinkIndex(), map[string]int{}
	for _, state := range loaded.States {
		if link, found := links[state.Outage]; found {
			failed[state.Name] = link
		}
	}
	top := d.highest
	lift := top - slices.Max(d.heads[len(d.mean):]) // by pumps
	for _, s := range p.shortfalls {
		v, known := nodes[s.Element]
		if s.Limit != limits.MinPressure || !known || v >= len(d.mean) {
			continue
		}
		share := (1 - extra) * (top - d.limits.Head(v, s.Bound)) / (top - d.limits.Head(v, s.Value))
		link, isOutage := failed[s.Condition]
		for t := range b.trees {
			lost, intact := l.lost[t][v]+lift, !isOutage || !b.trees[t].Uses(link, v)
			if share > 0 && share < 1 && lost > 0 && intact {
				b.allowed[t][v], changed = min(b.allowed[t][v], share*lost-lift), true
			}
		}
	}
	return changed
}

// widen rules out the narrow size of each pipe in which water runs too fast, if there is a wider.
func (d *designer) widen(b *requirements, l *pipeSizes, p *plan) (changed bool) {
	links := d.net.LinkIndex()
	if built, err := problem.ApplyAt(d.net, p.decisions, problem.When{}); err == nil { // as it just was
		added := built.Links[len(d.net.Links):]
		for _, decision := range p.decisions {
			if decision.Action == design.Split {
				links[added[0].ID], added = links[decision.Link], added[1:]
			}
		}
	}
	for _, s := range p.shortfalls {
		link, known := links[s.Element]
		if s.Limit != limits.MaxVelocity || !known {
			continue
		}
		narrow := min(l.mixes[link].Narrow.Diameter, l.mixes[link].Wide.Diameter)
		wider := slices.IndexFunc(d.offers[link], func(s problem.Size) bool { return s.Diameter > narrow })
		if wider >= 0 {
			b.narrowest[link], changed = d.offers[link][wider].Diameter, true
		}
	}
	return changed
}
