package limits

import (
	"iter"
	"math"
	"math/bits"

	"pipewright/inp"
	"pipewright/internal/vec"
)

// Step is one solved hydraulic step in each of some lanes, in the units of the network.
// Arrays hold an element's value in a lane at [element*lanes+lane]. Bit i of a mask stands for lane i.
type Step struct {
	Lanes uint64  // those that hold a new step; the others are not read
	Time  []int64 // by lane, in seconds

	Head []float64
	// Flow, or else Velocity, is needed if [Judge.NeedsFlows]. Velocities are not negative.
	Flow, Velocity []float64

	Unconverged uint64 // lanes that have no solution
	CutOff      uint64 // lanes in which a demand has no way to a source
	// CutOffAt returns the lanes in which a junction's demand is cut off. It is called only if CutOff is set.
	CutOffAt func(junction int) uint64
}

// Judge decides whether a network keeps its limits. It is the only code that does.
//
// It follows one run in each of its lanes: call Begin, then See with every hydraulic step,
// and ask for the Verdict or the Violations. A run of one step is judged more quickly by Check.
// A Judge serves one thread, and allocates nothing after NewJudge.
type Judge struct {
	set              *Set
	lanes, junctions int

	bounds                   []vec.Interval // of heads, in the order of the set's Nodes
	lowest, highest, fastest *vec.Extremes

	// With a velocity limit, at [link*lanes+lane]: the velocity of a unit flow, and those of a step.
	perFlow, velocity []float64
	isPipe            []bool
	perFlowAtUnitBore float64

	tanks      []tankRun // at [k*lanes+lane], in the order of the set's Tanks
	tankExcess []Excess  // by lane, of the last step
	duration   int64

	failed, unconverged, cutOff uint64
	unconvergedAt               []int64  // by lane
	cutOffNodes                 []uint64 // by node
	cutOffAt                    []int64  // at [node*lanes+lane]
	cutOffNow                   []int    // by lane, the junctions in the last step

	verdict Verdict
	scratch []uint64
	widened []vec.Interval
}

// NewJudge returns a judge of runs in 1 to 64 lanes, all begun. With 16 it uses vector instructions.
func NewJudge(net *inp.Network, set *Set, lanes int) *Judge {
	nodes := len(set.MinHead)
	j := &Judge{
		set: set, lanes: lanes, junctions: net.Junctions(), scratch: make([]uint64, nodes),
		unconvergedAt: make([]int64, lanes), cutOffNow: make([]int, lanes),
		cutOffNodes: make([]uint64, nodes), cutOffAt: make([]int64, nodes*lanes),
	}
	headRange := func(node int) vec.Interval {
		return vec.Interval{Low: Floor(set.MinHead[node]), High: Ceiling(set.MaxHead[node]), Row: int64(node)}
	}
	var followed, capped []vec.Interval
	for node := range nodes {
		listed := len(j.bounds) < len(set.Nodes) && set.Nodes[len(j.bounds)] == node
		if listed {
			j.bounds = append(j.bounds, headRange(node))
		}
		if listed || net.Nodes[node].Kind == inp.Tank {
			followed = append(followed, headRange(node))
		}
		if !math.IsInf(set.MaxHead[node], 1) {
			capped = append(capped, headRange(node))
		}
	}
	j.lowest, j.highest = vec.NewLeast(followed, nodes, lanes), vec.NewGreatest(capped, nodes, lanes)
	j.followVelocities(net)
	j.tanks, j.tankExcess, j.duration = make([]tankRun, len(set.Tanks)*lanes), make([]Excess, lanes), net.Times.Duration
	for _, node := range set.Tanks {
		j.SetTank(node, j.All(), net.Nodes[node].Elevation, net.Nodes[node].Storage)
	}
	j.widened = make([]vec.Interval, len(j.bounds))
	j.verdict.Tanks = make([]uint64, len(set.Tanks))
	j.verdict.Nodes, j.verdict.Links = make([]uint64, len(set.Nodes)), make([]uint64, len(j.isPipe))
	return j
}

func (j *Judge) followVelocities(net *inp.Network) {
	var speeds []vec.Interval
	if j.NeedsFlows() {
		links := len(net.Links)
		j.perFlowAtUnitBore = perFlowAtUnitBore(&net.Options)
		j.perFlow, j.velocity = make([]float64, links*j.lanes), make([]float64, links*j.lanes)
		for k := range net.Links {
			most := math.Inf(1)
			j.isPipe = append(j.isPipe, net.Links[k].Kind == inp.Pipe)
			if j.isPipe[k] {
				most = j.set.MaxVelocity
			}
			speeds = append(speeds, vec.Interval{Low: math.Inf(-1), High: Ceiling(most), Row: int64(k)})
			j.SetDiameter(k, j.All(), net.Links[k].Diameter)
		}
	}
	j.fastest = vec.NewGreatest(speeds, len(speeds), j.lanes)
}

// perFlowAtUnitBore returns k in velocity = k·flow/diameter², with all three in the units of the network.
func perFlowAtUnitBore(options *inp.Options) float64 {
	scale := options.Scale()
	return scale.Length * scale.Diameter * scale.Diameter / scale.Flow / (math.Pi / 4)
}

// VelocityPerFlow returns the velocity of a unit flow in a pipe or valve, and zero for a pump.
func VelocityPerFlow(net *inp.Network, link int) float64 {
	if l := &net.Links[link]; l.Kind != inp.Pump {
		return perFlowAtUnitBore(&net.Options) / (l.Diameter * l.Diameter)
	}
	return 0
}

// All returns the mask of every lane.
func (j *Judge) All() uint64 { return 1<<j.lanes - 1 }

// NeedsFlows reports whether there is a limit on velocity.
func (j *Judge) NeedsFlows() bool { return j.set.LimitsVelocity() }

// SetDiameter tells the judge a pipe's diameter in some lanes. Zero is a pipe that is not there.
func (j *Judge) SetDiameter(link int, lanes uint64, diameter float64) {
	if link >= len(j.isPipe) || !j.isPipe[link] {
		return
	}
	perFlow := 0.0
	if diameter > 0 {
		perFlow = j.perFlowAtUnitBore / (diameter * diameter)
	}
	for lane := range Each(lanes) {
		j.perFlow[link*j.lanes+lane] = perFlow
	}
}

// Begin starts a new run in some lanes.
func (j *Judge) Begin(lanes uint64) {
	j.lowest.Reset(lanes)
	j.highest.Reset(lanes)
	j.fastest.Reset(lanes)
	j.beginTanks(lanes)
	if j.cutOff&lanes != 0 {
		for node := range j.cutOffNodes {
			j.cutOffNodes[node] &^= lanes
		}
	}
	j.failed &^= lanes
	j.unconverged &^= lanes
	j.cutOff &^= lanes
}

// See judges a step, and returns the lanes in which that step fails.
// A head or a velocity that is not a number counts as want of convergence.
func (j *Judge) See(step *Step) (failed uint64) {
	solved := step.Lanes &^ step.Unconverged
	j.lowest.See(step.Head, solved, step.Time)
	j.highest.See(step.Head, solved, step.Time)
	j.fastest.See(j.velocities(step), solved, step.Time)
	for lane := range Each(solved) {
		if excess := j.lowest.Excess[lane] + j.highest.Excess[lane] + j.fastest.Excess[lane]; excess > 0 {
			failed |= 1 << lane
			if math.IsInf(excess, 1) {
				solved &^= 1 << lane
			}
		}
	}
	unsolved := step.Lanes &^ solved
	for lane := range Each(unsolved &^ j.unconverged) {
		j.unconvergedAt[lane] = step.Time[lane]
	}
	j.unconverged |= unsolved
	j.seeCutOff(step, step.CutOff&solved)
	failed |= unsolved | step.CutOff&solved | j.seeTanks(step, solved)
	j.failed |= failed
	return failed
}

func (j *Judge) velocities(step *Step) []float64 {
	if step.Velocity != nil || !j.NeedsFlows() {
		return step.Velocity
	}
	vec.Magnitudes(j.velocity, step.Flow, j.perFlow)
	return j.velocity
}

func (j *Judge) seeCutOff(step *Step, lanes uint64) {
	clear(j.cutOffNow)
	if lanes == 0 {
		return
	}
	j.cutOff |= lanes
	for node := range j.junctions {
		cut := step.CutOffAt(node) & lanes
		for lane := range Each(cut) {
			j.cutOffNow[lane]++
			if j.cutOffNodes[node]>>lane&1 == 0 {
				j.cutOffAt[node*j.lanes+lane] = step.Time[lane]
			}
		}
		j.cutOffNodes[node] |= cut
	}
}

// Failed returns the lanes whose runs have failed so far.
func (j *Judge) Failed() uint64 { return j.failed }

// Unconverged returns those whose runs have had a step without a solution.
func (j *Judge) Unconverged() uint64 { return j.unconverged }

// Excess is how badly one step fails. In a step that converged, it is zero just when the limits hold.
type Excess struct {
	Head     float64 // the sum over nodes of the distance beyond their bounds, in the unit of length
	Velocity float64 // the same over pipes
	CutOff   int     // junctions whose demand is cut off

	TanksAtLimit  int     // tanks that are empty or full, and may not be
	TankShortfall float64 // at the end of the period, the sum of the levels by which tanks miss TankEnd
}

// Excess returns that of a lane in the last call of See.
func (j *Judge) Excess(lane int) Excess {
	excess := j.tankExcess[lane]
	excess.Head, excess.Velocity = j.lowest.Excess[lane]+j.highest.Excess[lane], j.fastest.Excess[lane]
	excess.CutOff = j.cutOffNow[lane]
	return excess
}

// Each yields the lanes of a mask in rising order.
func Each(lanes uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for lanes != 0 && yield(bits.TrailingZeros64(lanes)) {
			lanes &= lanes - 1
		}
	}
}
