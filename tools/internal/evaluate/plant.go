package evaluate

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/problem"
)

// idleLift is the head, in feet, up to which a station counts as idle.
const idleLift = 0.1

// stationAt places a station in a scene: on a pump or at a reservoir. The other is -1.
type stationAt struct {
	pump, reservoir int
	baseHead        float64      // of the reservoir without it
	duty            problem.Duty // at the solved instant
	tariff          tariff
}

type tankRange struct {
	node            int
	lowest, highest float64 // the heads reached
}

// tariff is the price of a pump's energy.
type tariff struct {
	link    int
	price   float64
	factors []float64
}

// findPlant notes where the scene's tanks, pumps and stations are.
func (r *rig) findPlant() {
	net, base := r.scene.Network, r.problem.Base
	for node := range net.Nodes {
		if net.Nodes[node].Kind == inp.Tank {
			r.tanks = append(r.tanks, tankRange{node: node})
		}
	}
	tariffOf := func(link int, drive *inp.Drive) tariff {
		t := tariff{link: link, price: cmp.Or(drive.Price, net.Energy.Price), factors: []float64{1}}
		for _, pattern := range net.Patterns {
			if pattern.ID == cmp.Or(drive.PricePattern, net.Energy.PricePattern) && len(pattern.Factors) > 0 {
				t.factors = pattern.Factors
			}
		}
		return t
	}
	for link := range net.Links {
		if net.Links[link].Kind == inp.Pump {
			r.pumps = append(r.pumps, tariffOf(link, net.Links[link].Drive))
		}
	}
	for _, s := range r.problem.Spec.Stations {
		named := func(n inp.Node) bool { return n.ID == string(s.Reservoir) }
		at := stationAt{
			pump:      slices.IndexFunc(net.Links, func(l inp.Link) bool { return l.ID == string(s.Pump) }),
			reservoir: slices.IndexFunc(net.Nodes, named), tariff: tariffOf(-1, &inp.Drive{}),
		}
		if at.reservoir >= 0 {
			at.baseHead = base.Nodes[slices.IndexFunc(base.Nodes, named)].Elevation
		}
		r.stations = append(r.stations, at)
	}
}

// observeStation notes the duty of a station. Water must not run back through one that lifts.
func (r *rig) observeStation(i int) {
	const trickle = 1e-4 // cfs
	e, s := r.engine, &r.stations[i]
	inlet := s.reservoir
	switch s.duty = (problem.Duty{}); {
	case s.reservoir >= 0:
		s.duty = problem.Duty{Flow: -e.Outflow[inlet] * e.Scale.Flow, Head: r.now.head[inlet] - s.baseHead}
	case s.pump >= 0:
		inlet = int(e.From[s.pump])
		s.duty = problem.Duty{Flow: r.now.flow[s.pump], Head: r.now.head[e.To[s.pump]] - r.now.head[inlet]}
	}
	lifts := s.duty.Head > idleLift*e.Scale.Length
	if s.duty.Flow < -trickle*e.Scale.Flow && (lifts || s.pump >= 0) {
		r.fail(Backflow, backflowWeight-s.duty.Flow/e.Scale.Flow, e.Time, inlet, s.duty.Flow, 0)
	}
	if !lifts || s.duty.Flow <= 0 {
		s.duty = problem.Duty{}
	}
	most := &r.use.Duties[i]
	most.Flow, most.Head = max(most.Flow, s.duty.Flow), max(most.Head, s.duty.Head)
}

// power returns the kW that all pumps draw at the solved instant and their cost an hour, if the state counts energy.
func (r *rig) power(state *problem.State) (kilowatts, spend float64) {
	if state.Condition.Hours == 0 {
		return 0, 0
	}
	e := r.engine
	period := int((e.Time + e.Times.PatternStart) / e.Times.PatternStep)
	charge := func(t *tariff, drawn float64) {
		kilowatts, spend = kilowatts+drawn, spend+drawn*t.price*t.factors[period%len(t.factors)]
	}
	for i := range r.pumps {
		drawn, _ := e.Power(r.pumps[i].link)
		charge(&r.pumps[i], drawn)
	}
	for i := range r.stations {
		const kilowattsPerCFSFoot = 0.7457 / 8.814
		if s := &r.stations[i]; s.reservoir >= 0 {
			lifted := s.duty.Flow / e.Scale.Flow * s.duty.Head / e.Scale.Length * e.Options.SpecificGravity
			charge(&s.tariff, lifted*kilowattsPerCFSFoot/(max(r.scene.Network.Energy.Efficiency, 1)/100))
		}
	}
	return kilowatts, spend
}

// checkCycle requires each tank to have been full and empty, and to end where it began, all within a tolerance.
func (r *rig) checkCycle(state *problem.State) {
	tolerance := state.Condition.TankCycle
	if tolerance == nil {
		return
	}
	for _, t := range r.tanks {
		node := &r.scene.Network.Nodes[t.node]
		check := func(limit Limit, head, want float64) {
			level := head - node.Elevation
			// The solver stops a tank within a hair of its limit.
			if gap := math.Abs(level-want) - *tolerance; gap > 1e-3 {
				r.tankGap, r.overfull = r.tankGap+gap, r.overfull || level > want
				r.fail(limit, gap, r.engine.Time, t.node, level, want+math.Copysign(*tolerance, level-want))
			}
		}
		check(TankFills, t.highest, node.Storage.MaxLevel)
		check(TankEmpties, t.lowest, node.Storage.MinLevel)
		check(TankReturns, r.now.head[t.node], node.Storage.InitialLevel)
	}
}
