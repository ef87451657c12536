package scheduling

import (
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

const day = 86400 // seconds

// periodModel is a design whose timetables are left open, compiled for the lanes in each ordinary
// period. It only proposes: package evaluate judges. Threads may share it.
type periodModel struct {
	base   []int // gives all that is not in a timetable
	tables []problem.Timetable
	states []periodState
	loads  []load // first each state as it is, and then the samples

	// The first day is cut into so many intervals of some seconds, in which no timetable changes.
	intervals int
	interval  int64
	// firstInterval gives, by variable, the first that it bears on.
	firstInterval []int
	fixed         float64 // the objective without any energy
}

// periodState is one state of the problem.
type periodState struct {
	*problem.LoadCase
	model *batch.PeriodModel
	links [][]int // by timetable
	// What a kilowatt-hour, and a unit of money for energy, add to the objective.
	perKilowattHour, perSpend float64
}

// load is a state with one sample of what is uncertain, or with none.
type load struct {
	state  int
	sample *drawnSample
}

// isPeriod reports whether a state is one that a periodModel runs.
func isPeriod(s problem.State) bool { return s.Duration > 0 && isOrdinary(s) && !s.Condition.AllPumps }

// hasPeriodModel reports whether there are timetables, and a period for them.
func hasPeriodModel(p *problem.Problem) bool {
	return len(p.Timetables(p.InitialGuess(), 0)) > 0 && slices.ContainsFunc(p.States, isPeriod)
}

// onlyTimetables reports whether a periodModel knows all the operation of a problem, its limits and its objective.
func onlyTimetables(p *problem.Problem) bool {
	unknownState := func(s problem.State) bool { return !isPeriod(s) || s.Condition.TankCycle != nil }
	unknownMeasure := func(m problem.Measure) bool {
		_, metered := m.Measure.(measure.Metered)
		return metered || m.Bound != nil
	}
	cyclings, timed := p.Cyclings(), 0
	for _, table := range p.Timetables(p.InitialGuess(), 0) {
		for _, id := range table.Links {
			delete(cyclings, id)
		}
		if len(table.Values) > 1 {
			timed += len(table.Variables)
		}
	}
	return hasPeriodModel(p) && len(cyclings) == 0 && timed == len(freeVariables(p, true)) &&
		!slices.ContainsFunc(p.States, unknownState) && !slices.ContainsFunc(p.Measures(), unknownMeasure)
}

// newPeriodModel compiles a design. Its runs end after the given seconds at the latest.
func newPeriodModel(p *problem.Problem, base []int, samples []*drawnSample, longest int64) (*periodModel, error) {
	m := &periodModel{base: base, tables: p.Timetables(base, 0), interval: day, firstInterval: make([]int, len(base))}
	for _, table := range m.tables {
		for step := table.Step; step > 0; {
			m.interval, step = step, m.interval%step
		}
	}
	for _, table := range m.tables {
		for slot, v := range table.Variables {
			m.firstInterval[v] = slot * int(table.Step/m.interval)
		}
	}
	m.fixed = objectiveOf(p, base, 0, problem.Use{})
	loadCases, shortest := p.LoadCases(p.Decisions(base)), int64(day)
	for i := range p.States {
		state := &p.States[i]
		if !isPeriod(*state) {
			continue
		}
		loaded, err := loadCases.In(state)
		if err != nil {
			return nil, err
		}
		loaded.Network.Times.Duration = min(state.Duration, longest)
		shortest, m.loads = min(shortest, state.Duration), append(m.loads, load{state: len(m.states)})
		if err := m.addState(p, i, loaded); err != nil {
			return nil, err
		}
	}
	m.intervals = int((shortest + m.interval - 1) / m.interval)
	for _, sample := range samples {
		m.loads = append(m.loads, load{sample.state, sample})
	}
	return m, nil
}

func (m *periodModel) addState(p *problem.Problem, state int, loaded *problem.LoadCase) (err error) {
	s, net, positions := periodState{LoadCase: loaded}, loaded.Network, loaded.Network.LinkIndex()
	for _, table := range m.tables {
		var links []int
		for _, id := range table.Links {
			link := &net.Links[positions[id]]
			if design.Release(net, id); link.Kind == inp.Pump {
				link.Drive.SpeedPattern = ""
			}
			links = append(links, positions[id])
		}
		s.links = append(s.links, links)
	}
	hours := float64(net.Times.Duration) / 3600
	worth := func(use problem.Use) float64 { return objectiveOf(p, m.base, state, use) - m.fixed }
	s.perKilowattHour, s.perSpend = worth(problem.Use{Power: 1 / hours}), worth(problem.Use{Spend: 1 / hours})
	if s.perSpend > 0 { // a lane counts the demand charge as money for energy
		net.Energy.DemandCharge *= worth(problem.Use{Charge: 1}) / s.perSpend
	}
	s.model, err = batch.CompilePeriod(net, batch.PeriodOptions{
		Flows: loaded.Limits.LimitsVelocity(), VaryRoughness: len(p.Inputs.List) > p.Inputs.Demands,
	})
	m.states = append(m.states, s)
	return err
}

// objectiveOf returns the emissions of a design if they are minimised, and else its cost, with some use in one state.
func objectiveOf(p *problem.Problem, x []int, state int, use problem.Use) float64 {
	uses, stages := make([]problem.Use, len(p.States)), make(problem.StageCosts, len(p.Stages))
	uses[state] = use
	p.Account(stages, x, uses)
	verdict := evaluate.Verdict{Costs: p.Expected(stages)}
	if p.Spec.Objectives[0] == problem.Emissions {
		return verdict.Value(problem.Emissions)
	}
	return verdict.Value(problem.Cost)
}

// option returns what a vector chooses in a timetable at a time.
func option(table *problem.Timetable, x []int, time int64) int {
	return x[table.Variables[time%day/table.Step]]
}
