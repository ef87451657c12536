package evaluate

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// A search is told one number for all broken limits. These weigh the others against a unit of head.
const (
	velocityWeight = 10   // for a unit of velocity
	cutOffWeight   = 1000 // for a junction without water
	backflowWeight = 10   // for a station that water runs back through
	chanceWeight   = 100  // for a probability
	unsolvedWeight = 1e9
)

// rounding is the share by which a head that a valve or a reservoir holds exactly at its limit may miss it.
const rounding = 1e-9

// reading is what the hydraulics of one state show.
type reading struct {
	violation float64 // of all hard limits, accumulated over time
	// margin is the least distance of a head or a velocity from its bound, on either side.
	margin float64

	// The shortfalls from desired pressure and from demand, each node at its worst: their sums and the sums of their squares.
	pressure, pressureSquared, demand, demandSquared float64

	head       int // the option at which a station lifts, on vector lanes
	solves     int64
	resilience float64
	use        problem.Use

	// For fuzzy robustness.
	tankGap   float64 // by which tanks miss their cycle
	overfull  bool    // one stays or ends too high
	shortfall float64 // of pressure from its minimum, each node at its worst
	deficient int     // nodes that fall short
	firstAt   int64   // the time at which one first does
}

// voidReading is that of a state which cannot arise in a design.
var voidReading = reading{resilience: math.Inf(1)}

// instant is a solution at one time, in the units of the network.
type instant struct {
	time    int64
	head    []float64
	flow    []float64 // only if the judge needs flows
	deficit []float64 // nil if all demand is met
	cutOff  []int     // junctions with a demand and no water
}

// judge holds the solutions of one scene against its limits.
type judge struct {
	scene     *problem.LoadCase
	from, to  []int
	maxHead   []float64 // the limits', less those that gravity cannot exceed
	isPipe    []bool    // and not closed for good
	laid      []float64 // the diameter of each such pipe in the design at hand; zero if there is none
	perArea   float64   // velocity at unit flow and diameter
	resilient bool

	// Each node's worst so far.
	below, unmet, short []float64
	// Work space for resilience.
	drawn, widths, widest, joined []float64

	reading
	report *StateReport // nil unless details are wanted
}

func newJudge(p *problem.Problem, scene *problem.LoadCase) *judge {
	net := scene.Network
	index, scale := net.NodeIndex(), net.Options.Scale()
	j := &judge{
		scene: scene, maxHead: slices.Clone(scene.Limits.MaxHead), resilient: p.Optimises(problem.Resilience),
		perArea: scale.Length * scale.Diameter * scale.Diameter / scale.Flow / (math.Pi / 4),
	}
	for _, link := range net.Links[:scene.Links] {
		j.from, j.to = append(j.from, index[link.From]), append(j.to, index[link.To])
		isPipe := link.Kind == inp.Pipe && (link.Status != inp.Closed || design.IsWorked(net, link.ID))
		if j.isPipe, j.laid = append(j.isPipe, isPipe), append(j.laid, 0); isPipe {
			j.laid[len(j.laid)-1] = link.Diameter
		}
	}
	for _, space := range []*[]float64{&j.below, &j.unmet, &j.short, &j.drawn, &j.widths, &j.widest, &j.joined} {
		*space = make([]float64, len(net.Nodes))
	}
	if len(p.Spec.Stations) == 0 {
		ceiling := highestHead(net)
		for node, head := range j.maxHead {
			if head >= ceiling-1e-9 {
				j.maxHead[node] = math.Inf(1)
			}
		}
	}
	return j
}

// highestHead returns a head that no junction can exceed. Published limits
// often equal it, and would otherwise always be too near to call.
func highestHead(net *inp.Network) float64 {
	highest := math.Inf(-1)
	for _, node := range net.Nodes {
		switch {
		case node.Kind == inp.Tank, node.HeadPattern != "", node.Emitter > 0,
			slices.ContainsFunc(node.Demands, func(d inp.Demand) bool { return d.Base < 0 }):
			return math.Inf(1)
		case node.Kind == inp.Reservoir:
			highest = max(highest, node.Elevation)
		}
	}
	if slices.ContainsFunc(net.Links, func(l inp.Link) bool { return l.Kind != inp.Pipe }) ||
		slices.ContainsFunc(net.Patterns, func(p inp.Pattern) bool { return slices.ContainsFunc(p.Factors, math.Signbit) }) {
		return math.Inf(1)
	}
	return highest
}

func (j *judge) needsFlows() bool { return j.resilient || !math.IsInf(j.scene.Limits.MaxVelocity, 1) }

// begin starts on another design.
func (j *judge) begin() {
	j.reading = reading{margin: math.Inf(1), resilience: math.Inf(1)}
	clear(j.below)
	clear(j.unmet)
	clear(j.short)
}

// see judges an instant. Its violations count with the given weight.
func (j *judge) see(now *instant, weight float64) {
	set, violation, margin := j.scene.Limits, 0.0, j.margin
	for _, node := range now.cutOff {
		violation += cutOffWeight
		j.fallShort(node, max(set.MinHead[node]-set.Elevation[node], 1), now.time)
		j.note(CutOff, now.time, node, 0, 0)
	}
	for _, node := range set.Nodes {
		head := now.head[node]
		slack := head - set.MinHead[node]
		if over := j.maxHead[node] - head; over < slack {
			slack = over
		}
		if slack >= margin {
			continue
		}
		if margin = min(margin, math.Abs(slack)); slack >= -rounding*(1+math.Abs(head)) || slices.Contains(now.cutOff, node) {
			continue
		}
		if violation -= slack; head < set.MinHead[node] {
			j.fallShort(node, -slack, now.time)
			j.note(MinPressure, now.time, node, set.Pressure(node, head), set.Pressure(node, set.MinHead[node]))
		} else {
			j.note(MaxPressure, now.time, node, set.Pressure(node, head), set.Pressure(node, set.MaxHead[node]))
		}
	}
	if j.margin = margin; !math.IsInf(set.MaxVelocity, 1) {
		violation += velocityWeight * j.seeVelocities(now)
	}
	j.violation += weight * violation
	for node, desired := range j.scene.Desired {
		if below := desired - now.head[node]; below > j.below[node] {
			j.below[node] = below
		}
	}
	for node, deficit := range now.deficit {
		j.unmet[node] = max(j.unmet[node], deficit)
	}
	for i := range j.scene.Deliveries {
		if law := &j.scene.Deliveries[i]; now.head[law.Node] < law.Full {
			j.countUnmet(law, now)
		}
	}
	if j.resilient {
		j.resilience = min(j.resilience, j.networkResilience(now))
	}
	if j.report != nil {
		j.report.notePressures(j.scene, now)
	}
}

// countUnmet lets a junction's own law say what it goes without, in place of the solver's if that says less.
func (j *judge) countUnmet(law *problem.Delivery, now *instant) {
	node := law.Node
	if tap, tapped := j.scene.Taps[j.scene.Network.Nodes[node].ID]; tapped {
		node = slices.IndexFunc(j.scene.Network.Nodes, func(n inp.Node) bool { return n.ID == tap })
	}
	j.unmet[node] = max(j.unmet[node], j.scene.Unmet(law, now.head[law.Node], now.time))
}

func (j *judge) fallShort(node int, by float64, time int64) {
	if j.deficient == 0 {
		j.firstAt = time
	}
	if j.short[node] == 0 {
		j.deficient++
	}
	j.shortfall += max(0, by-j.short[node]) * j.scene.Limits.PressurePerHead
	j.short[node] = max(j.short[node], by)
}

func (j *judge) seeVelocities(now *instant) (excess float64) {
	limit := j.scene.Limits.MaxVelocity
	for link, diameter := range j.laid {
		if diameter == 0 {
			continue
		}
		velocity := math.Abs(now.flow[link]) * j.perArea / (diameter * diameter)
		if j.margin = min(j.margin, math.Abs(limit-velocity)); velocity > limit {
			excess += velocity - limit
			j.note(MaxVelocity, now.time, link, velocity, limit)
		}
	}
	return excess
}

// networkResilience is the index of Prasad and Park (2004): the power left at
// the junctions, less where unlike pipes meet, over the most that could be left.
func (j *judge) networkResilience(now *instant) float64 {
	for _, space := range [][]float64{j.drawn, j.widths, j.widest, j.joined} {
		clear(space)
	}
	net, set := j.scene.Network, j.scene.Limits
	var surplus, available float64
	for link, diameter := range j.laid {
		from, to, flow := j.from[link], j.to[link], now.flow[link]
		j.drawn[from] -= flow
		j.drawn[to] += flow
		if diameter > 0 {
			for _, node := range [2]int{from, to} {
				j.widths[node], j.widest[node], j.joined[node] = j.widths[node]+diameter, max(j.widest[node], diameter), j.joined[node]+1
			}
		} else if net.Links[link].Kind == inp.Pump {
			available += flow * (now.head[to] - now.head[from])
		}
	}
	for node, drawn := range j.drawn {
		if net.Nodes[node].Kind != inp.Junction || drawn < 0 {
			available -= drawn * now.head[node]
			continue
		}
		needed, uniformity := set.MinHead[node], 1.0
		if math.IsInf(needed, -1) {
			needed = set.Elevation[node]
		}
		if j.joined[node] > 0 {
			uniformity = j.widths[node] / (j.joined[node] * j.widest[node])
		}
		surplus += uniformity * drawn * (now.head[node] - needed)
		available -= drawn * needed
	}
	if available <= 0 {
		return 0
	}
	return surplus / available
}

// fail counts a fault other than a node's or a pipe's bound.
func (j *judge) fail(limit Limit, weight float64, time int64, element int, value, bound float64) {
	j.violation += weight
	j.note(limit, time, element, value, bound)
}

func (j *judge) note(limit Limit, time int64, element int, value, bound float64) {
	if j.report != nil {
		j.report.note(j.scene.Network, limit, time, element, value, bound)
	}
}

// end returns the reading of all the instants seen.
func (j *judge) end() reading {
	if j.scene.Desired != nil {
		for _, below := range j.below {
			below *= j.scene.Limits.PressurePerHead
			j.pressure, j.pressureSquared = j.pressure+below, j.pressureSquared+below*below
		}
	}
	for _, unmet := range j.unmet {
		j.demand, j.demandSquared = j.demand+unmet, j.demandSquared+unmet*unmet
	}
	if math.IsInf(j.resilience, 1) {
		j.resilience = 0
	}
	return j.reading
}
