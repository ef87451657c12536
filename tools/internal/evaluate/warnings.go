package evaluate

import (
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

// tankOutcome is how a tank fares over the period of a state.
type tankOutcome struct {
	id          string
	emptyAt     int64   // when it first runs empty, or zero
	last, depth float64 // its level at the end, and its operating range
	endIsRuled  bool    // a limit says where it may end
}

// tankOutcomes reads those of the last run, if that was an ordinary period.
func tankOutcomes(sim *simulator, state *problem.State) (outcomes []tankOutcome) {
	if !sim.loaded.Ordinary || state.Duration == 0 || state.Condition.TankCycle != nil {
		return nil
	}
	for k, node := range sim.loaded.Limits.Tanks {
		tank := &sim.loaded.Network.Nodes[node]
		outcome := tankOutcome{id: tank.ID, last: sim.step.Head[node] - tank.Elevation}
		outcome.depth = tank.Storage.MaxLevel - tank.Storage.MinLevel
		if tank.Storage.InitialLevel > tank.Storage.MinLevel {
			outcome.emptyAt = sim.Emptied(k, 0)
		}
		outcome.endIsRuled = sim.loaded.Limits.TankEnd == limits.EndAtInitial
		outcomes = append(outcomes, outcome)
	}
	return outcomes
}

// muchLower is the share of its operating range by which a tank may end below its level in the unchanged model.
const muchLower = 0.25

// Warnings returns what a planner should know of each design although no limit forbids it: negative
// pressures, tanks that run empty or end far lower than today, and pipes replaced by smaller ones.
func Warnings(p *problem.Problem, reports ...*Report) [][]string {
	today := map[string]StateReport{}
	if slices.ContainsFunc(reports, (*Report).hasTanks) {
		// Today's network may be past solving under these loads, and then there is nothing to compare with.
		if unchanged, err := confirm(p.Today(), nil, exactRun); err == nil {
			for _, state := range unchanged.States {
				today[state.Condition] = state
			}
		}
	}
	warnings := make([][]string, len(reports))
	for i, r := range reports {
		warnings[i] = slices.Concat(r.suction(p), r.tankWarnings(p, today), r.smallerPipes(p))
	}
	return warnings
}

func (r *Report) hasTanks() bool {
	return slices.ContainsFunc(r.States, func(s StateReport) bool { return s.tanks != nil })
}

// suction names the lowest pressure of a feasible design, if that is negative at a node which has no minimum.
func (r *Report) suction(p *problem.Problem) []string {
	for _, state := range r.States {
		if r.Feasible() && state.unbounded && limits.Below(state.MinPressure, 0) {
			return []string{fmt.Sprintf("node %s has no minimum, and its pressure falls to %.4g %s%s",
				state.Node, state.MinPressure, modelio.UnitsOf(&p.Base.Options).Pressure,
				p.Describe(state.Stage, state.Condition))}
		}
	}
	return nil
}

// tankWarnings has at most one for each tank.
func (r *Report) tankWarnings(p *problem.Problem, today map[string]StateReport) (warnings []string) {
	unit, warned := modelio.UnitsOf(&p.Base.Options).Length, map[string]bool{}
	for _, state := range r.States {
		for _, tank := range state.tanks {
			before, text := today[state.Condition].tanks, ""
			k := slices.IndexFunc(before, func(t tankOutcome) bool { return t.id == tank.id })
			switch {
			case warned[tank.id]:
				continue
			case tank.emptyAt > 0 && k >= 0 && before[k].emptyAt > 0:
				text = fmt.Sprintf("runs empty at %s, as it does today at %s",
					inp.FormatTime(tank.emptyAt), inp.FormatTime(before[k].emptyAt))
			case tank.emptyAt > 0:
				text = "runs empty at " + inp.FormatTime(tank.emptyAt)
			case k >= 0 && !tank.endIsRuled && tank.last < before[k].last-muchLower*tank.depth:
				text = fmt.Sprintf("ends at a level of %.3g %s, against %.3g %[2]s today",
					tank.last, unit, before[k].last)
			default:
				continue
			}
			warned[tank.id] = true
			warnings = append(warnings, "tank "+tank.id+" "+text+p.Describe(state.Stage, state.Condition))
		}
	}
	return warnings
}

func (r *Report) smallerPipes(p *problem.Problem) []string {
	var ids []string
	links := p.Base.LinkIndex()
	for _, d := range r.Decisions {
		link, known := links[d.Link]
		if known && d.Action == design.Replace && problem.IsSmaller(d.Diameter, &p.Base.Links[link]) {
			ids = append(ids, d.Link)
		}
	}
	if ids == nil {
		return nil
	}
	return []string{"smaller pipes replace " + problem.ListIDs(ids) + "; no_smaller = true in [[pipes]] forbids that"}
}
