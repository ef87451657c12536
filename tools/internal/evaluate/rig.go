package evaluate

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// tightAccuracy is the relative change of flow at which a solve here has converged.
const tightAccuracy = 1e-6

// rig runs one scene on the general solver and judges every instant of it.
type rig struct {
	*judge
	problem  *problem.Problem
	engine   *hydraulic.Engine
	accuracy float64 // the user's own, which a solve must reach at least
	now      instant
	deficits []float64

	stations []stationAt
	tanks    []tankRange
	pumps    []tariff
	// Operation of a design that is set on the rig and not built into its scene.
	lifts     []float64 // by station
	schedules []scheduled

	closed []int // pipes that the design at hand does without
}

type scheduled struct {
	pump   int
	step   int64
	speeds []float64
}

func newRig(p *problem.Problem, scene *problem.LoadCase) (*rig, error) {
	net := *scene.Network
	accuracy := net.Options.Accuracy
	net.Options.Accuracy, net.Options.ExtraTrials = min(accuracy, tightAccuracy), max(net.Options.ExtraTrials, 0)
	model, err := hydraulic.Compile(&net)
	if err != nil {
		return nil, err
	}
	r := &rig{
		judge: newJudge(p, scene), problem: p, engine: model.NewEngine(), accuracy: accuracy, deficits: make([]float64, net.Junctions()),
		now: instant{head: make([]float64, len(net.Nodes)), flow: make([]float64, len(net.Links))},
	}
	r.findPlant()
	return r, nil
}

// run judges a state as EPANET would. If that drew water from an empty tank, the state must
// also hold without it, and pays for the dearer run: a search would learn to live on that water.
func (r *rig) run(state *problem.State) reading {
	usual := r.simulate(state, false)
	if !r.engine.Overdrawn || usual.violation > 0 {
		return usual
	}
	var shown StateReport
	if r.report != nil {
		shown = *r.report
	}
	strict := r.simulate(state, true)
	if strict.solves += usual.solves; strict.violation > 0 {
		return strict
	}
	if r.report != nil {
		*r.report = shown
	}
	if strict.use.Power > usual.use.Power {
		usual.use = strict.use
	}
	usual.solves = strict.solves
	return usual
}

// simulate solves a state from a cold start, so that its reading owes nothing to earlier runs.
func (r *rig) simulate(state *problem.State, strictTanks bool) reading {
	e := r.engine
	e.StrictTanks = strictTanks
	r.start()
	for {
		for _, s := range r.schedules {
			e.SetSetting(s.pump, s.speeds[int(e.Time/s.step)%len(s.speeds)])
		}
		r.solves++
		if err := e.Solve(); err != nil || !e.Converged && !(e.RelativeError <= r.accuracy) {
			r.fail(Unconverged, unsolvedWeight, e.Time, 0, 0, 0)
			return r.end()
		}
		if e.Time < state.At {
			e.AdvanceAtMost(state.At - e.Time)
			continue
		}
		r.observe()
		if state.Duration == 0 {
			r.use.Power, r.use.Spend = r.power(state)
			r.see(&r.now, 1)
			return r.end()
		}
		power, spend := r.power(state)
		seconds := float64(e.Advance())
		r.use.Power += power * seconds / float64(state.Duration)
		r.use.Spend += spend * seconds / float64(state.Duration)
		// An instant weighs by the hours it lasts, and none too little to notice.
		if r.see(&r.now, max(seconds/3600, 0.05)); seconds == 0 {
			r.checkCycle(state)
			return r.end()
		}
	}
}

func (r *rig) start() {
	e := r.engine
	for i, lift := range r.lifts {
		if pump := r.stations[i].pump; pump >= 0 {
			curve := design.FlatCurve(&e.Options, lift)
			e.SetHeadLine(pump, curve[0], curve[1])
		}
	}
	e.Init(true)
	for i, lift := range r.lifts {
		if s := r.stations[i]; s.reservoir >= 0 {
			e.SetLevel(s.reservoir, s.baseHead+lift-r.scene.Network.Nodes[s.reservoir].Elevation)
		}
	}
	for _, pipe := range r.closed {
		e.SetStatus(pipe, inp.Closed)
	}
	for i := range r.tanks {
		r.tanks[i].lowest, r.tanks[i].highest = math.Inf(1), math.Inf(-1)
	}
	r.begin()
	if len(r.stations) > 0 {
		r.use.Duties = make([]problem.Duty, len(r.stations))
	}
}

// observe copies the solved instant into the units of the network.
func (r *rig) observe() {
	e, now := r.engine, &r.now
	now.time, now.deficit, now.cutOff = e.Time, nil, now.cutOff[:0]
	for node, head := range e.Head {
		now.head[node] = head * e.Scale.Length
	}
	if r.needsFlows() || len(r.stations) > 0 {
		for link, flow := range e.Flow {
			if now.flow[link] = flow * e.Scale.Flow; e.Status[link].IsClosed() {
				now.flow[link] = 0
			}
		}
	}
	if cut := e.AnyCutOff(); cut || e.Options.PressureDriven {
		now.deficit = r.deficits
		for node := range now.deficit {
			// The solver lets delivery stray from demand by a trickle.
			const trickle = 1e-6
			if now.deficit[node] = (e.Required[node] - e.Delivered[node]) * e.Scale.Flow; now.deficit[node] < trickle*e.Scale.Flow {
				now.deficit[node] = 0
			}
			if cut && e.Required[node] > 0 && e.CutOff(node) {
				now.cutOff = append(now.cutOff, node)
			}
		}
	}
	for i := range r.tanks {
		t := &r.tanks[i]
		t.lowest, t.highest = min(t.lowest, now.head[t.node]), max(t.highest, now.head[t.node])
	}
	for i := range r.stations {
		r.observeStation(i)
	}
}
