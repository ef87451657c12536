package works

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// Reason says why a work is there: what happens without it, with all the others in place.
type Reason struct {
	Text      string
	Violation evaluate.Violation // the gravest, or zero if no limit fails
}

// Analysis finds the reasons for the works of a design.
type Analysis struct {
	Problem *problem.Problem
	Design  *design.Design
	Threads int
	Seed    uint64
	// Progress, if it is set, is told about how many works are done.
	Progress func(done int64)

	samples int64
	with    *evaluate.Report  // on the whole design
	sizing  map[pipeStage]int // the variable of each pipe
}

type pipeStage struct {
	link  string
	stage int
}

// Explain gives each work its reason. It solves the design once more for each.
func (a *Analysis) Explain(parent context.Context, list []Work) (err error) {
	p := a.Problem
	if method := p.Spec.ExactMethod(); method != "" {
		return fmt.Errorf("the method %s chooses its pipes together, so that none has a reason of its own", method)
	}
	if a.with, err = evaluate.Confirm(p, a.Design.Decisions); err != nil {
		return err
	}
	if !a.with.Feasible() {
		return fmt.Errorf("design %s fails even with all its works: %s", a.Design.ID, a.with.Violations[0].Describe(p))
	}
	if p.NeedsSamples() {
		a.samples = evaluate.FreshSamples(p, len(list)+1, false)
		if err := a.with.Sample(p, a.samples, a.Seed); err != nil {
			return err
		}
	}
	a.sizing = map[pipeStage]int{}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.IsPipe() {
			a.sizing[pipeStage{p.Network.Links[v.Link].ID, v.Stage}] = i
		}
	}
	group, ctx := errgroup.WithContext(parent)
	group.SetLimit(a.Threads)
	for i := 0; i < len(list) && ctx.Err() == nil; i++ {
		group.Go(func() (err error) {
			list[i].Reason, err = a.reasonFor(&list[i])
			return err
		})
		if a.Progress != nil {
			a.Progress(int64(i))
		}
	}
	return cmp.Or(group.Wait(), context.Cause(parent))
}

func (a *Analysis) reasonFor(w *Work) (Reason, error) {
	decisions, change := a.without(w)
	if decisions == nil {
		return Reason{Text: change}, nil
	}
	p := a.Problem
	report, err := evaluate.Confirm(p, decisions)
	if err == nil && report.Feasible() && a.samples > 0 {
		err = report.Sample(p, a.samples, a.Seed)
	}
	if err != nil {
		return Reason{}, fmt.Errorf("%s %s, %s: %w", w.Action, w.Element(), change, err)
	}
	if !report.Feasible() {
		violation := report.Violations[0]
		return Reason{change + ", " + violation.Describe(p) + a.mostAffected(report), violation}, nil
	}
	if losses := a.losses(report); len(losses) > 0 {
		return Reason{Text: change + ", " + strings.Join(losses, " and ") + a.mostAffected(report)}, nil
	}
	return Reason{Text: change + ", no limit fails"}, nil
}

// without returns the design's decisions but for one work, and says what was changed. A pipe that has to be built is
// made one size smaller. Where there is nothing to try, it returns nil and says why.
func (a *Analysis) without(w *Work) (decisions []design.Decision, change string) {
	switch {
	case w.Form == problem.Omitted:
		return nil, "it is not built"
	case problem.IsOperation(w.Decision):
		return problem.Without(a.Design.Decisions, w.Position), "as the model runs it"
	case w.Form != problem.NewPipe || w.Link == "":
		return problem.Without(a.Design.Decisions, w.Position), "without it"
	}
	var options []problem.Option
	if variable, found := a.sizing[pipeStage{w.Link, w.Period}]; found {
		options = slices.Clone(a.Problem.Variables[variable].Options)
	}
	options = slices.DeleteFunc(options, func(o problem.Option) bool { return o.Diameter >= w.Diameter })
	if len(options) == 0 {
		return nil, "it has the smallest size on offer"
	}
	smaller := slices.MaxFunc(options, func(a, b problem.Option) int { return cmp.Compare(a.Diameter, b.Diameter) })
	decisions = slices.Clone(a.Design.Decisions)
	d := &decisions[w.Position]
	d.Action, d.Diameter, d.Roughness = smaller.Action, smaller.Diameter, smaller.Roughness
	d.Cost, d.Carbon = smaller.Cost, smaller.Carbon
	if d.Diameter == 0 {
		return decisions, "without it"
	}
	return decisions, fmt.Sprintf("at %.6g %s", d.Diameter, modelio.UnitsOf(&a.Problem.Base.Options).Diameter)
}

// losses lists the objectives that get worse, as the cost does without a work that saves energy.
func (a *Analysis) losses(without *evaluate.Report) (losses []string) {
	const noticeable = 1e-4 // of the value
	for _, objective := range a.Problem.Spec.Objectives {
		if objective == problem.FuzzyRobustness { // Confirm and Sample leave it out
			continue
		}
		m := measure.Describe(string(objective), modelio.UnitsOf(&a.Problem.Base.Options))
		before, after := a.with.Value(objective), without.Value(objective)
		loss, verb := after-before, "rises"
		if m.Maximised {
			loss, verb = -loss, "falls"
		}
		if loss > noticeable*math.Abs(before) {
			change := fmt.Sprintf("%s %s from %s to %s %s", m.Title, verb, figure(before), figure(after), m.Unit)
			losses = append(losses, strings.TrimSpace(change))
		}
	}
	return losses
}

// mostAffected names the node whose probability of failure rises most, if samples were drawn.
func (a *Analysis) mostAffected(without *evaluate.Report) string {
	worst, most := -1, 0.0
	for node, failure := range without.Chance.Failure {
		if rise := failure - a.with.Chance.Failure[node]; rise > most {
			worst, most = node, rise
		}
	}
	if worst < 0 {
		return ""
	}
	return ", most at node " + a.Problem.Base.Nodes[worst].ID
}

// figure writes a number to four significant digits, and a large one in full.
func figure(value float64) string {
	if math.Abs(value) >= 1000 {
		return stream.Fixed{Value: value}.String()
	}
	return fmt.Sprintf("%.4g", value)
}
