package evaluate

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// designBlock holds a design in each lane of a period. Its model is compiled from the widest design,
// which has every link that any other has. A lane whose plant differs gets an edited copy of that.
type designBlock struct {
	*batch.PeriodBlock
	problem *problem.Problem
	widest  *inp.Network
	sizes   *pipeSizes

	state   *problem.State // whose networks the lanes hold
	outages problem.State  // whose condition takes links out of service
	plant   []int          // the variables that change a lane's network
	edits   bool           // a lane's network may differ from the compiled one
	times   *inp.Times     // in place of a lane's own, or nil
	lanes   [batch.Lanes]laneDesign
}

type laneDesign struct {
	plant    uint64 // its hash, or zero
	closed   []int  // the links that are out of service, or that the design lacks
	settings []placedSetting
	hasRules bool // its own network has
}

// widestVector returns x with the last option of each of some variables.
func widestVector(p *problem.Problem, x, variables []int) []int {
	widest := slices.Clone(x)
	for _, v := range variables {
		widest[v] = p.Variables[v].Count - 1
	}
	return widest
}

// newDesignBlock returns a block of a model that has been compiled from the given superstructure
// of a state, or of one like it.
func newDesignBlock(model *batch.PeriodModel, widest *inp.Network, sizes *pipeSizes,
	state *problem.State, plant []int,
) *designBlock {
	b := &designBlock{PeriodBlock: model.NewBlock(), problem: sizes.problem, widest: widest, sizes: sizes}
	b.state, b.plant = state, plant
	b.outages.Condition = state.Condition
	b.edits = slices.ContainsFunc(plant, func(v int) bool { return b.problem.Variables[v].Count > 1 })
	return b
}

// set puts a design in a lane that is not running, with a state's outage.
func (b *designBlock) set(lane int, x []int, state *problem.State) error {
	d := &b.lanes[lane]
	if plant := hash(0, x, b.plant) | 1; b.edits && d.plant != plant {
		if err := b.rebuild(lane, x); err != nil {
			return err
		}
		d.plant = plant
	}
	b.sizes.size(x, state)
	for _, link := range b.sizes.changed {
		b.Lane(lane).SetPipe(link, b.sizes.diameters[link], b.sizes.roughnesses[link])
	}
	d.settings = b.sizes.placeSettings(d.settings[:0], x, b.state)
	return nil
}

// rebuild gives a lane the plant of a design, with its links in the order of the widest.
func (b *designBlock) rebuild(lane int, x []int) error {
	loaded, _, err := superstructure(b.problem, x, b.state)
	if err != nil {
		return err
	}
	net, d := loaded.Network, &b.lanes[lane]
	d.hasRules = len(net.Rules) > 0
	if b.times != nil {
		net.Times = *b.times
	}
	own, index := net.Links, net.LinkIndex()
	net.Links, d.closed = make([]inp.Link, len(b.widest.Links)), d.closed[:0]
	for k := range net.Links {
		at, built := index[b.widest.Links[k].ID]
		if built {
			net.Links[k] = own[at]
		} else {
			net.Links[k] = absentPump(net, &b.widest.Links[k])
		}
		if !built || b.outages.Closes(&net.Links[k]) {
			d.closed = append(d.closed, k)
		}
	}
	return b.Lane(lane).Update(net)
}

// absentPump returns a closed stand-in for a pump that net lacks.
func absentPump(net *inp.Network, pump *inp.Link) inp.Link {
	curve := design.AddCurve(net, "absent", inp.PumpCurve, []inp.Point{{X: 1, Y: 1}})
	return inp.Link{
		ID: pump.ID, Kind: inp.Pump, From: pump.From, To: pump.To,
		Status: inp.Closed, Setting: 1, Curve: curve, Drive: &inp.Drive{},
	}
}

// close takes out of service the links that a lane lacks, after each Start or Resume.
func (b *designBlock) close(lane int) {
	for _, link := range b.lanes[lane].closed {
		b.Lane(lane).SetInService(link, false)
	}
}

// endOutage returns the pipe of the last outage to all lanes.
func (b *designBlock) endOutage(a *assessor) {
	for lane := 0; lane < batch.Lanes && b.sizes.outage >= 0; lane++ {
		link := b.sizes.outage
		b.Lane(lane).SetPipe(link, b.sizes.baseDiameters[link], b.sizes.baseRoughnesses[link])
		a.setDiameter(link, lane, b.sizes.baseDiameters[link])
	}
}

// operate gives the lanes that stand before a step their settings. A step ends when these change, and at the
// time that stop gives for its beginning, if that lies ahead.
func (b *designBlock) operate(lanes uint64, stop func(time int64) int64) {
	for i := range limits.Each(lanes) {
		lane, settings := b.Lane(i), b.lanes[i].settings
		for k := range settings {
			lane.SetSetting(settings[k].link, settings[k].At(lane.Time()))
		}
		if next := nextBreak(settings, stop(lane.Time()), lane.Time()); next < math.MaxInt64 {
			lane.BreakAt(next)
		}
	}
}
