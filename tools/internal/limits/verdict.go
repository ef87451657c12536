package limits

import (
	"iter"
	"math"

	"pipewright/internal/vec"
)

// Verdict says what fails in which lanes. It is valid until the judge's next Verdict, Check or Near.
type Verdict struct {
	Failed      uint64 // for any reason
	Unconverged uint64
	CutOff      uint64 // and converged

	// Nodes is in the order of the set's Nodes. A lane that did not converge fails at all of them.
	Nodes []uint64
	// Links is by link, and empty without a velocity limit.
	Links []uint64
	// Tanks is in the order of the set's Tanks, and is about its TankRules.
	Tanks []uint64
}

// Verdict returns the verdict on the runs in some lanes, so far. Each must have seen a step.
func (j *Judge) Verdict(lanes uint64) *Verdict {
	v := &j.verdict
	v.Unconverged, v.CutOff = j.unconverged&lanes, j.cutOff&lanes&^j.unconverged
	vec.Outside(v.Nodes, j.bounds, j.lowest.Value, j.lanes)
	vec.Outside(j.scratch, j.highest.Intervals, j.highest.Value, j.lanes)
	capped := j.highest.Intervals
	for k, node := range j.set.Nodes {
		v.Nodes[k] |= j.cutOffNodes[node]
		if len(capped) > 0 && int(capped[0].Row) == node {
			v.Nodes[k] |= j.scratch[len(j.highest.Intervals)-len(capped)]
			capped = capped[1:]
		}
	}
	vec.Outside(v.Links, j.fastest.Intervals, j.fastest.Value, j.lanes)
	clear(v.Tanks)
	for k := 0; k < len(v.Tanks) && j.set.LimitsTanks(); k++ {
		for lane := range Each(lanes) {
			if kept := j.tankViolations(k, lane, func(Violation) bool { return false }); !kept {
				v.Tanks[k] |= 1 << lane
			}
		}
	}
	return v.restrict(lanes)
}

// Check returns the verdict on a step by itself. It leaves the runs under way as they are,
// and reads no time, so the rules on tanks do not apply.
func (j *Judge) Check(step *Step) *Verdict {
	v := &j.verdict
	v.Unconverged, v.CutOff = step.Unconverged&step.Lanes, step.CutOff&step.Lanes&^step.Unconverged
	vec.Outside(v.Nodes, j.bounds, step.Head, j.lanes)
	if v.CutOff != 0 {
		for k, node := range j.set.Nodes {
			if node < j.junctions {
				v.Nodes[k] |= step.CutOffAt(node) & v.CutOff
			}
		}
	}
	vec.Outside(v.Links, j.fastest.Intervals, j.velocities(step), j.lanes)
	clear(v.Tanks)
	return v.restrict(step.Lanes)
}

// Near returns the lanes of a step in which some head lies within a distance of its bound, on either side.
func (j *Judge) Near(step *Step, distance float64) (lanes uint64) {
	outside := func(masks []uint64, widening float64) {
		for k, bounds := range j.bounds {
			j.widened[k] = vec.Interval{Low: bounds.Low - widening, High: bounds.High + widening, Row: bounds.Row}
		}
		vec.Outside(masks, j.widened, step.Head, j.lanes)
	}
	outside(j.scratch, distance)
	outside(j.verdict.Nodes, -distance)
	for k, mask := range j.verdict.Nodes {
		lanes |= mask &^ j.scratch[k]
	}
	return lanes & step.Lanes
}

// restrict drops the other lanes, and sums up.
func (v *Verdict) restrict(lanes uint64) *Verdict {
	unconverged := v.Unconverged
	failed := unconverged | v.CutOff
	for k, mask := range v.Nodes {
		v.Nodes[k] = mask&lanes | unconverged
		failed |= mask
	}
	for k, mask := range v.Links {
		v.Links[k] = mask & lanes &^ unconverged
		failed |= mask
	}
	for _, mask := range v.Tanks {
		failed |= mask
	}
	v.Failed = failed & lanes
	return v
}

// Kind names a limit, as records do.
type Kind string

// The limits that a Judge knows.
const (
	MinPressure Kind = "min_pressure"
	MaxPressure Kind = "max_pressure"
	MaxVelocity Kind = "max_velocity"
	CutOff      Kind = "cut_off"
	Unconverged Kind = "unconverged"
	TankEmpty   Kind = "tank_may_empty"
	TankFull    Kind = "tank_may_fill"
	TankEnd     Kind = "tank_end"
)

// Violation is a limit that a run breaks at one node or pipe.
type Violation struct {
	Kind    Kind
	Element int   // a link for MaxVelocity, -1 for Unconverged, and otherwise a node
	Time    int64 // when it is broken most, or first if it has no degrees
	// Value and Bound are pressures, velocities or levels, and zero for CutOff and Unconverged.
	Value, Bound float64
}

// Violations yields each limit that a lane's run has broken so far.
func (j *Judge) Violations(lane int) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		if j.failed>>lane&1 == 0 {
			return
		}
		if j.unconverged>>lane&1 != 0 &&
			!yield(Violation{Kind: Unconverged, Element: -1, Time: j.unconvergedAt[lane]}) {
			return
		}
		for node, cut := range j.cutOffNodes {
			if cut>>lane&1 != 0 && !yield(Violation{Kind: CutOff, Element: node, Time: j.cutOffAt[node*j.lanes+lane]}) {
				return
			}
		}
		for k := range j.set.Tanks {
			if !j.tankViolations(k, lane, yield) {
				return
			}
		}
		j.eachExtreme(lane, func(kind Kind, element int, value, bound float64, time int64) bool {
			if kind == MinPressure && !Below(value, bound) || kind != MinPressure && !Above(value, bound) {
				return true
			}
			if kind != MaxVelocity {
				value, bound = j.set.Pressure(element, value), j.set.Pressure(element, bound)
			}
			return yield(Violation{kind, element, time, value, bound})
		})
	}
}

// Margin returns the least distance, on either side, of a run's extreme heads and velocities and its last
// levels from their bounds.
// A solver whose error is greater than this may have given the wrong verdict.
func (j *Judge) Margin(lane int) float64 {
	margin := math.Inf(1)
	j.eachExtreme(lane, func(_ Kind, _ int, value, bound float64, _ int64) bool {
		margin = min(margin, math.Abs(value-bound))
		return true
	})
	for k := 0; k < len(j.set.Tanks) && j.set.TankEnd == EndAtInitial; k++ {
		t := &j.tanks[k*j.lanes+lane]
		margin = min(margin, math.Abs(t.last-t.initial))
	}
	return margin
}

// eachExtreme visits the finite extreme heads and velocities of a run, with their bounds, until visit returns false.
// The head of a node that was cut off means nothing, and is left out.
func (j *Judge) eachExtreme(lane int, visit func(kind Kind, element int, value, bound float64, time int64) bool) {
	for _, group := range [...]struct {
		kind Kind
		*vec.Extremes
		bounds []float64
	}{{MinPressure, j.lowest, j.set.MinHead}, {MaxPressure, j.highest, j.set.MaxHead}, {MaxVelocity, j.fastest, nil}} {
		for _, interval := range group.Intervals {
			element, bound := int(interval.Row), j.set.MaxVelocity
			if group.kind != MaxVelocity {
				bound = group.bounds[element]
			}
			i := element*j.lanes + lane
			skipped := group.kind == MaxVelocity && !j.isPipe[element] ||
				group.kind == MinPressure && j.cutOffNodes[element]>>lane&1 != 0 || math.IsInf(group.Value[i], 0)
			if !skipped && !visit(group.kind, element, group.Value[i], bound, int64(group.Time[i])) {
				return
			}
		}
	}
}

// Lowest returns the lowest head so far of a tank or of one of the set's Nodes, and when it was first
// reached, to a thousandth of the unit.
func (j *Judge) Lowest(node, lane int) (head float64, time int64) { return j.at(j.lowest, node, lane) }

// Highest is Lowest for a node that has a maximum.
func (j *Judge) Highest(node, lane int) (head float64, time int64) {
	return j.at(j.highest, node, lane)
}

// Fastest is Lowest for the velocity in a pipe. It needs a velocity limit.
func (j *Judge) Fastest(link, lane int) (velocity float64, time int64) {
	return j.at(j.fastest, link, lane)
}

func (j *Judge) at(e *vec.Extremes, element, lane int) (float64, int64) {
	return e.Value[element*j.lanes+lane], int64(e.Time[element*j.lanes+lane])
}

// WasCutOff returns the lanes whose runs have cut a node's demand off.
func (j *Judge) WasCutOff(node int) uint64 { return j.cutOffNodes[node] }

// CutOffTime returns when a run first cut a node's demand off, if it has.
func (j *Judge) CutOffTime(node, lane int) int64 { return j.cutOffAt[node*j.lanes+lane] }

// LowestHeads returns the array, at [node*lanes+lane],
// in which the judge keeps what Lowest returns. It is only to be read.
func (j *Judge) LowestHeads() []float64 { return j.lowest.Value }

// Velocity returns that in a pipe in the last step that had flows. It needs a velocity limit.
func (j *Judge) Velocity(link, lane int) float64 { return j.velocity[link*j.lanes+lane] }
