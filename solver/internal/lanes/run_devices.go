package lanes

import (
	"math"

	"pipewright/solver/internal/kernel/tape"
)

type row = [Count]float64

// chainRows points at the rows of a chain, for the scalar code that runs in every trial.
type chainRows struct{ from, to, flow, conductance, target *row }

func rowsOf(m tape.Memory, c *tape.Chain) chainRows {
	return chainRows{
		m.At(c.From), m.At(c.To), m.At(c.State + tape.Flow),
		m.At(c.State + tape.Conductance), m.At(c.State + tape.Target),
	}
}

// watchedRows is a watched link that is a chain of its own.
type watchedRows struct {
	chainRows
	link      int32
	direction float64 // 1 if the chain runs as the link does, and otherwise −1
}

// devices passes heads, flows and tangents between the rows and the plant of each lane.
type devices struct {
	pumpsAndValves []watchedRows
	passive        []watchedRows
	betweenTanks   []chainRows // the passive links between two fixed heads

	// By lane, what the pumps and valves add to the rows Residual and Losses.
	deviceResidual, deviceLosses row
	deviceFlows                  []float64 // of one lane
	informed                     uint64    // the lanes whose plants have all that they watch
}

func (r *Runs) prepareDevices() {
	l := r.plan
	for _, d := range l.devices {
		r.pumpsAndValves = append(r.pumpsAndValves, watchedRows{rowsOf(r.memory, d.chain), d.link, 1})
	}
	for i, k := range l.watch.Passive {
		chain := l.watched[i]
		rows := rowsOf(r.memory, &l.chains[chain])
		r.passive = append(r.passive, watchedRows{rows, k, l.direction(l.series[chain][0])})
		if l.fixed[l.model.From[k]] && l.fixed[l.model.To[k]] {
			r.betweenTanks = append(r.betweenTanks, rows)
		}
	}
	r.deviceFlows = make([]float64, len(l.devices))
}

// lineariseDevices does the work of the Walk kernel for the pumps and valves of a lane.
func (r *Runs) lineariseDevices(u *Run) {
	p, lane := u.plant, u.lane&(Count-1)
	length := p.Scale.Length
	perLength := 1 / length
	var residual, losses float64
	for i := range r.pumpsAndValves {
		d := &r.pumpsAndValves[i]
		drop := (d.from[lane] - d.to[lane]) * perLength
		conductance, target, unexplained := p.Linearise(d.link, drop)
		d.conductance[lane], d.target[lane] = conductance*perLength, target
		residual, losses = residual+unexplained, losses+math.Abs(drop)
	}
	r.deviceResidual[lane], r.deviceLosses[lane] = residual*length, losses*length
	r.pinRegulatedHeads(u)
}

// passFlows hands a lane's plant the flows of its pumps and valves after a Newton step, with
// the heads that every trial needs. It reports whether the plant has cut the step of a pump short.
func (r *Runs) passFlows(u *Run) (heldBack bool) {
	lane := u.lane & (Count - 1)
	for i := range r.pumpsAndValves {
		d := &r.pumpsAndValves[i]
		r.deviceFlows[i] = d.flow[lane]
		if d.flow[lane] < 0 && r.shut[d.link]&u.bit == 0 {
			r.passHeads(u, d)
		}
	}
	r.passRegulatedFlows(u)
	r.informed &^= u.bit
	return u.plant.TakeFlows(r.deviceFlows)
}

func (r *Runs) passHeads(u *Run, d *watchedRows) {
	p, lane := u.plant, u.lane&(Count-1)
	if from := p.From[d.link]; int(from) < p.Junctions {
		p.Head[from] = d.from[lane] / p.Scale.Length
	}
	if to := p.To[d.link]; int(to) < p.Junctions {
		p.Head[to] = d.to[lane] / p.Scale.Length
	}
}

// inform hands a lane's plant the rest of the heads and flows that it watches.
func (r *Runs) inform(u *Run) {
	if r.informed&u.bit != 0 {
		return
	}
	r.informed |= u.bit
	p, lane := u.plant, u.lane&(Count-1)
	heads, flows, perLength := p.Head, p.Flow, 1/p.Scale.Length
	for _, node := range r.plan.watch.Junctions {
		heads[node] = r.Head[int(node)*Count+lane] * perLength
	}
	for i := range r.passive {
		w := &r.passive[i]
		flows[w.link] = w.direction * w.flow[lane]
	}
}

// tankFlowsAreSettled reports whether the last walk would leave the flows between a lane's tanks nearly as
// they are. Such a pipe can hide an error behind a small residual of head, and the tanks then magnify it.
func (r *Runs) tankFlowsAreSettled(lane int) bool {
	const share, least = 1e-6, 1e-7 // least in cfs
	lane &= Count - 1
	for i := range r.betweenTanks {
		c := &r.betweenTanks[i]
		if math.Abs(c.target[lane]-c.flow[lane]) > share*math.Abs(c.flow[lane])+least+1e-12*c.conductance[lane] {
			return false
		}
	}
	return true
}
