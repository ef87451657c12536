package evaluate

import (
	"math"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// tankCycle requires each tank to have been full and empty, and to end where it began, all within a depth.
type tankCycle struct {
	loaded *problem.LoadCase
	depth  float64
	tanks  []tankLevels // in the order of the limits' Tanks
}

type tankLevels struct{ lowest, highest, last float64 }

func newTankCycle(_ *problem.Problem, loaded *problem.LoadCase, state *problem.State) monitor {
	if state.Condition.TankCycle == nil {
		return nil
	}
	return &tankCycle{loaded, *state.Condition.TankCycle, make([]tankLevels, len(loaded.Limits.Tanks))}
}

func (c *tankCycle) start() {
	for k := range c.tanks {
		c.tanks[k] = tankLevels{lowest: math.Inf(1), highest: math.Inf(-1)}
	}
}

func (c *tankCycle) see(step *laneStep, _ *run) {
	for k, node := range c.loaded.Limits.Tanks {
		t, level := &c.tanks[k], step.head(node)-c.loaded.Limits.Elevation[node]
		*t = tankLevels{min(t.lowest, level), max(t.highest, level), level}
	}
}

func (c *tankCycle) finish(r *run) {
	const resolution = 1e-3 // the solver stops a tank this near to its limit
	for k, node := range c.loaded.Limits.Tanks {
		check := func(kind limits.Kind, level, want float64) {
			if gap := math.Abs(level-want) - c.depth; limits.Above(gap, resolution) {
				r.tankGap, r.overfull = r.tankGap+gap, r.overfull || level > want
				bound := want + math.Copysign(c.depth, level-want)
				r.fail(cycleWeight*gap, limits.Violation{Kind: kind, Element: node, Time: r.time, Value: level, Bound: bound})
			}
		}
		tank := c.loaded.Network.Nodes[node].Storage
		check(TankFills, c.tanks[k].highest, tank.MaxLevel)
		check(TankEmpties, c.tanks[k].lowest, tank.MinLevel)
		check(TankReturns, c.tanks[k].last, tank.InitialLevel)
	}
}
