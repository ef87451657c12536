package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/design"
)

// ErrNoStart is the error of an event whose ordinary run has no solution before it begins.
var ErrNoStart = errors.New("the hydraulics do not converge before the event begins")

// TightAccuracy is the relative change of flow at which a solve of a design has converged.
const TightAccuracy = 1e-6

// timing holds the times of a condition, in seconds.
type timing struct{ at, duration, lasts, every int64 }

func (p *Problem) timingOf(c *Condition, key string) (t timing, err error) {
	read := func(name string, text Text, seconds *int64) {
		if text != "" && err == nil {
			*seconds, err = p.seconds(key+"."+name, text)
		}
	}
	t.duration = p.Base.Times.Duration
	read("at", c.At, &t.at)
	read("duration", c.Duration, &t.duration)
	read("lasts", c.Lasts, &t.lasts)
	read("every", c.Every, &t.every)
	switch {
	case err != nil:
	case c.Every == "" && c.Duration != "" && c.At+c.Lasts != "":
		err = p.Spec.Errorf(key+".duration",
			"give either at or duration, not both: the length of an event is its key lasts")
	case c.Every != "" && (t.every == 0 || t.duration/t.every > MaxStates):
		err = p.Spec.Errorf(key+".every", "is too short")
	case c.Every != "" && t.at+max(t.lasts, 1) > t.duration:
		err = p.Spec.Errorf(key+".every", "no event fits into the duration of %s", inp.FormatTime(t.duration))
	case c.TankCycle != nil && (t.duration == 0 || c.At+c.Lasts+c.Every != ""):
		err = p.Spec.Errorf(key+".tank_cycle", "tanks can only cycle over a duration")
	}
	return t, err
}

// timesOf returns a state for each time at which its condition is judged.
func (p *Problem) timesOf(state State, key string) (times []State, err error) {
	c := state.Condition
	t, err := p.timingOf(c, key)
	if err != nil {
		return nil, err
	}
	if c.At+c.Lasts+c.Every == "" {
		state.Duration = t.duration
		return []State{state}, nil
	}
	for start := t.at; times == nil || t.every > 0 && start+max(t.lasts, 1) <= t.duration; start += t.every {
		state.Duration = t.lasts
		if c.IsEvent() && (t.lasts > 0 || HasMemory(p.Base) || !p.isStatic()) {
			state.Start, state.timing = start, t
		} else {
			state.At = start
		}
		times = append(times, state)
	}
	return times, nil
}

// isStatic reports whether the problem has no table of decisions that might add a tank or a control.
func (p *Problem) isStatic() bool {
	for _, table := range p.Spec.tables() {
		if _, isPipes := table.(*PipeGroup); !isPipes {
			return false
		}
	}
	return true
}

// HasMemory reports whether a network's state at one time depends on what came before.
func HasMemory(net *inp.Network) bool {
	return len(net.Controls)+len(net.Rules) > 0 ||
		slices.ContainsFunc(net.Nodes[net.Junctions():], func(n inp.Node) bool { return n.Kind == inp.Tank })
}

// StartAfter returns the first time after a given one at which an event of the state's
// condition starts. There must be one.
func (s *State) StartAfter(time int64) int64 {
	t := &s.timing
	if time < t.at {
		return t.at
	}
	return time + t.every - (time-t.at)%t.every
}

// OrdinaryRunOf returns two states from time zero: the ordinary run in which an event starts, and the
// same with the event's controls and tanks. The event is the second with its fires and what it closes.
func (p *Problem) OrdinaryRunOf(event *State) (before, during *State) {
	c, t := event.Condition, &event.timing
	before = &State{Name: event.Name, Stage: event.Stage, Duration: max(t.at, t.duration) + t.lasts}
	before.Condition = &Condition{DemandFactor: c.DemandFactor, IgnorePatterns: c.IgnorePatterns}
	during = new(*before)
	during.Condition = new(*before.Condition)
	during.Condition.AllPumps, during.Condition.UseReserve = c.AllPumps, c.UseReserve
	return before, during
}

// CanResume reports whether an event is no more than [Problem.OrdinaryRunOf] says.
func (p *Problem) CanResume(event *State) bool {
	c := event.Condition
	return !c.PressureDriven && !p.Base.Options.PressureDriven && c.TankLevels == "" && !event.PaysForEnergy()
}

// ordinaryRun is a design under a condition's demands, without its fires and outages.
type ordinaryRun struct {
	state      *State // the last that it served
	net        *inp.Network
	simulation *solver.Simulation
	next       int64 // the start that it has not yet reached
	every      int64
	asEPANET   bool
}

// startEvent moves time zero of net to the start of an event, with the levels and statuses of the ordinary run.
func (l *LoadCases) startEvent(net *inp.Network, state *State) error {
	run := &l.run
	run.asEPANET = l.asEPANET
	// A station has other heads in each state, and so another run.
	if run.state == nil || !run.state.IsLike(state) || run.state.Start > state.Start || len(l.problem.stations) > 0 {
		if err := run.begin(l.problem, l.decisions, state); err != nil {
			return err
		}
	}
	run.state = state
	// It stops at every start, so that a state is the same whichever were asked for before it.
	for ; run.next <= state.Start; run.next += max(run.every, 1) {
		if !run.reach(run.next) {
			run.state = nil
			return fmt.Errorf("condition %q: %w", state.Name, ErrNoStart)
		}
	}
	run.handOver(net)
	refinePatterns(net, state.patternStep(net))
	shiftTime(net, state.Start)
	net.Times.ReportStep = state.ReportStep(net)
	return nil
}

// ReportStep returns that of an event in a network. It divides the event, so that a step ends with it.
func (s *State) ReportStep(net *inp.Network) int64 {
	return gcd(gcd(net.Times.ReportStep, s.patternStep(net)), s.Duration)
}

// patternStep returns the longest step of the patterns, down to a minute, on which each event of the condition starts.
// EPANET does not end a hydraulic step where patterns change if they are entered within one.
func (s *State) patternStep(net *inp.Network) int64 {
	own := cmp.Or(net.Times.PatternStep, 3600)
	if step := gcd(gcd(own, s.timing.every), s.timing.at+net.Times.PatternStart); step >= 60 {
		return step
	}
	return own
}

func (r *ordinaryRun) begin(p *Problem, decisions []design.Decision, state *State) error {
	net, _, err := p.build(decisions, state)
	if err != nil {
		return err
	}
	before, _ := p.OrdinaryRunOf(state)
	p.load(net, before)
	simulation, err := NewTightSimulation(net)
	*r = ordinaryRun{
		net: net, simulation: simulation, next: state.timing.at, every: state.timing.every, asEPANET: r.asEPANET,
	}
	if err != nil {
		return err
	}
	if r.asEPANET {
		simulation.SetAccuracy(net.Options.Accuracy)
		simulation.ConserveTanks(false)
	}
	if !r.solve() {
		return fmt.Errorf("condition %q: %w", state.Name, ErrNoStart)
	}
	return nil
}

// NewTightSimulation returns a simulation that is solved to [TightAccuracy], draws no water from
// an empty tank and goes on after a step that does not converge. Use [Solve] to judge its steps.
func NewTightSimulation(net *inp.Network) (*solver.Simulation, error) {
	tight := *net
	tight.Options.Accuracy = min(net.Options.Accuracy, TightAccuracy)
	tight.Options.ExtraTrials = max(net.Options.ExtraTrials, 0)
	model, err := solver.Compile(&tight)
	if err != nil {
		return nil, err
	}
	simulation := model.NewSimulation()
	simulation.ConserveTanks(true)
	return simulation, nil
}

// Solve balances a simulation of net, and reports whether it reached at least the network's own accuracy.
func Solve(simulation *solver.Simulation, net *inp.Network) bool {
	return simulation.Solve() == nil && (simulation.Converged() || simulation.RelativeError() <= net.Options.Accuracy)
}

func (r *ordinaryRun) solve() bool { return Solve(r.simulation, r.net) }

// reach runs on to a time, and reports whether every step converged.
func (r *ordinaryRun) reach(time int64) bool {
	for s := r.simulation; s.Time() < time; {
		if !s.AdvanceAtMost(time-s.Time()) || !r.solve() {
			return false
		}
	}
	return true
}

// handOver gives net the run's present tank levels, and what controls have made of its links, as initial ones.
func (r *ordinaryRun) handOver(net *inp.Network) {
	nodes, links := r.net.NodeIndex(), r.net.LinkIndex()
	for _, node := range net.Nodes[net.Junctions():] {
		if tank := node.Storage; node.Kind == inp.Tank {
			level := r.simulation.Head(nodes[node.ID]) - node.Elevation
			tank.InitialLevel = min(max(level, tank.MinLevel), tank.MaxLevel)
		}
	}
	for i := range net.Links {
		link := &net.Links[i]
		at, ran := links[link.ID]
		if !ran || !design.IsWorked(r.net, link.ID) {
			continue
		}
		status, setting := r.simulation.ControlState(at)
		link.Status = status
		if status == inp.Active || link.Kind == inp.Pump && status == inp.Open {
			link.Setting = setting
		}
	}
}
