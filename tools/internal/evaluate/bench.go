package evaluate

import (
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// hairline is the diameter of a pipe that is not there. It is closed as well,
// but a check valve or a control may open it again.
const hairline = 1e-3

// bench is a rig on a sketch, which takes any design with the sketch's tanks and
// pumps, in any state that differs from the sketch's by an outage alone.
type bench struct {
	*rig
	*layout
	outOfService int // the outage last set, or -1
	operation    []design.Decision
	uncertain    []int // the place of each of the problem's inputs, once needed
}

// inService returns a state without its outage, whose sketch the outages share.
func inService(state *problem.State) *problem.State {
	shared := *state
	shared.Outage = ""
	return &shared
}

func newBench(p *problem.Problem, x []int, state *problem.State) (*bench, error) {
	scene, err := p.Superstructure(x, inService(state))
	if err != nil {
		return nil, err
	}
	b := &bench{layout: newLayout(p, scene.Network, state), outOfService: -1}
	for _, d := range p.AppendOperation(nil, x, state.Stage) {
		if pump, present := b.links[d.Link]; present && d.Action == design.Schedule {
			scene.Network.Links[pump].Drive.SpeedPattern = "" // the rig runs it
		}
	}
	b.rig, err = newRig(p, scene)
	return b, err
}

// set puts a design and a state's outage on the bench.
func (b *bench) set(x []int, state *problem.State) {
	b.size(x)
	b.closed = b.closed[:0]
	if b.outOfService >= 0 {
		b.lay(b.outOfService, b.diameters[b.outOfService])
		b.closed = b.closed[:0]
	}
	for _, link := range b.varies {
		b.lay(link, b.diameters[link])
	}
	if b.outOfService = b.outage(state); b.outOfService >= 0 {
		b.lay(b.outOfService, 0)
	}
	b.operate(x, state)
}

func (b *bench) lay(link int, diameter float64) {
	b.engine.SetRoughness(link, b.roughnesses[link])
	if b.isPipe[link] {
		b.laid[link] = diameter
	}
	if diameter == 0 {
		b.closed, diameter = append(b.closed, link), hairline
	}
	b.engine.SetDiameter(link, diameter)
}

// operate sets the schedules and station heads of a design.
func (b *bench) operate(x []int, state *problem.State) {
	p := b.rig.problem
	b.lifts, b.schedules = b.lifts[:0], b.schedules[:0]
	for i := range b.stations {
		b.lifts = append(b.lifts, p.Lift(x, i, state))
	}
	if len(p.Spec.Pumps) == 0 || state.Condition.AllPumps {
		return
	}
	b.operation = p.AppendOperation(b.operation[:0], x, state.Stage)
	for _, d := range b.operation {
		if pump, present := b.links[d.Link]; present && d.Action == design.Schedule {
			b.schedules = append(b.schedules, scheduled{pump, d.Step, d.Speeds})
		}
	}
}
