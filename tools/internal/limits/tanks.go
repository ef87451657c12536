package limits

import (
	"errors"
	"fmt"

	"pipewright/inp"
)

// TankRules are the limits on every tank over a period.
type TankRules struct {
	// TankEnd, if it is EndAtInitial, has each tank end the period at or above the level where it began.
	TankEnd string `toml:"tank_end" json:"tank_end,omitempty"`
	// TankMayEmpty and TankMayFill, if false, forbid a tank to be at its lowest or highest level after time zero.
	TankMayEmpty *bool `toml:"tank_may_empty" json:"tank_may_empty,omitempty"`
	TankMayFill  *bool `toml:"tank_may_fill" json:"tank_may_fill,omitempty"`
}

// The values of TankEnd.
const (
	EndAtInitial = "initial"
	EndAnywhere  = "any"
)

// LimitsTanks reports whether any rule is in force.
func (r *TankRules) LimitsTanks() bool {
	return r.TankEnd == EndAtInitial || forbids(r.TankMayEmpty) || forbids(r.TankMayFill)
}

func forbids(may *bool) bool { return may != nil && !*may }

func (r *TankRules) check() error {
	if r.TankEnd != "" && r.TankEnd != EndAtInitial && r.TankEnd != EndAnywhere {
		return fmt.Errorf("tank_end is %q: choose %q or %q", r.TankEnd, EndAtInitial, EndAnywhere)
	}
	return nil
}

// CheckTanks refuses rules that nothing in a network can break. It is for a network that no design will change.
func (r *TankRules) CheckTanks(net *inp.Network) error {
	switch {
	case !r.LimitsTanks():
	case len(tanksOf(net)) == 0:
		return errors.New("the limits on tanks apply to nothing: the network has no tank")
	case net.Times.Duration == 0:
		return errors.New("the limits on tanks apply to nothing: they need a period, and the duration is zero")
	}
	return nil
}

func tanksOf(net *inp.Network) (nodes []int) {
	for node := net.Junctions(); node < len(net.Nodes); node++ {
		if net.Nodes[node].Kind == inp.Tank {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// levelResolution is how near to its lowest or highest level, in the unit of length, a tank counts as there.
// Steps last whole seconds, and a solver shuts a tank a little short of either.
const levelResolution = 1e-3

// tankRun is one tank in one lane.
type tankRun struct {
	floor, empty, full, initial float64 // heads
	// The first times after zero at which it was empty and full, or else zero.
	emptyAt, fullAt int64
	endedLow        int64   // the time of the last step if the tank broke TankEnd, or else zero
	last            float64 // its latest head
}

// SetTank tells the judge the floor and the levels of a tank in some lanes.
func (j *Judge) SetTank(node int, lanes uint64, elevation float64, tank *inp.Storage) {
	for k, known := range j.set.Tanks {
		if known != node {
			continue
		}
		for lane := range Each(lanes) {
			t := &j.tanks[k*j.lanes+lane]
			t.floor, t.initial = elevation, elevation+tank.InitialLevel
			t.empty, t.full = elevation+tank.MinLevel, elevation+tank.MaxLevel
		}
	}
}

func (j *Judge) beginTanks(lanes uint64) {
	for k := range j.set.Tanks {
		for lane := range Each(lanes) {
			t := &j.tanks[k*j.lanes+lane]
			t.emptyAt, t.fullAt, t.endedLow = 0, 0, 0
		}
	}
}

// seeTanks follows the tanks through a step, and returns the lanes in which one breaks a rule.
func (j *Judge) seeTanks(step *Step, lanes uint64) (failed uint64) {
	clear(j.tankExcess)
	rules := &j.set.TankRules
	mustReturn := rules.TankEnd == EndAtInitial
	for lane := range Each(lanes) {
		time := step.Time[lane]
		if time == 0 {
			continue
		}
		excess := &j.tankExcess[lane]
		for k, node := range j.set.Tanks {
			t, head := &j.tanks[k*j.lanes+lane], step.Head[node*j.lanes+lane]
			if head <= t.empty+levelResolution {
				excess.TanksAtLimit += reach(&t.emptyAt, time, rules.TankMayEmpty)
			}
			if head >= t.full-levelResolution {
				excess.TanksAtLimit += reach(&t.fullAt, time, rules.TankMayFill)
			}
			t.last = head
			if mustReturn && time >= j.duration && Below(head, t.initial) {
				t.endedLow = time
				excess.TankShortfall += t.initial - head
			}
		}
		if *excess != (Excess{}) {
			failed |= 1 << lane
		}
	}
	return failed
}

// reach notes the first time that a tank is at a level, and returns 1 if it may not be.
func reach(first *int64, time int64, may *bool) int {
	if *first == 0 {
		*first = time
	}
	if forbids(may) {
		return 1
	}
	return 0
}

// Emptied returns the first time after zero at which the k-th of the set's Tanks was empty in a run, or else zero.
func (j *Judge) Emptied(k, lane int) int64 { return j.tanks[k*j.lanes+lane].emptyAt }

// tankViolations yields the rules that the k-th tank has broken in a run, and reports whether yield wants more.
func (j *Judge) tankViolations(k, lane int, yield func(Violation) bool) bool {
	t, node, rules := &j.tanks[k*j.lanes+lane], j.set.Tanks[k], &j.set.TankRules
	lowest, highest := t.empty-t.floor, t.full-t.floor
	for _, v := range [...]struct {
		inForce bool
		Violation
	}{
		{forbids(rules.TankMayEmpty), Violation{TankEmpty, node, t.emptyAt, lowest, lowest}},
		{forbids(rules.TankMayFill), Violation{TankFull, node, t.fullAt, highest, highest}},
		{true, Violation{TankEnd, node, t.endedLow, t.last - t.floor, t.initial - t.floor}},
	} {
		if v.inForce && v.Time > 0 && !yield(v.Violation) {
			return false
		}
	}
	return true
}
