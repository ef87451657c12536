package evaluate

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

// Limit names something that a design can break.
type Limit string

// The limits.
const (
	MinPressure Limit = "min_pressure"
	MaxPressure Limit = "max_pressure"
	MaxVelocity Limit = "max_velocity"
	CutOff      Limit = "cut_off"
	Unconverged Limit = "unconverged"
	Backflow    Limit = "backflow"
	TankFills   Limit = "tank_fills"
	TankEmpties Limit = "tank_empties"
	TankReturns Limit = "tank_returns"

	MinRobustness          Limit = "robustness"
	MinNodeRobustness      Limit = "node_robustness"
	MaxRisk                Limit = "max_risk"
	TotalPressureViolation Limit = "max_pressure_violation"
	TotalDemandViolation   Limit = "max_demand_violation"
)

// Violation is a limit that is broken, at the time when it is broken most.
type Violation struct {
	Limit     Limit   `json:"limit"`
	Element   string  `json:"element,omitempty"`
	Stage     string  `json:"stage,omitempty"`
	Condition string  `json:"condition,omitempty"`
	Time      int64   `json:"time,omitempty"`
	Value     float64 `json:"value"`
	Bound     float64 `json:"bound"`
}

// gravity orders violations for a reader: no water at all first, then by size.
func (v *Violation) gravity() float64 {
	if v.Limit == Unconverged || v.Limit == CutOff {
		return math.Inf(1)
	}
	return math.Abs(v.Value - v.Bound)
}

// Describe says which limit fails, where and by how much.
func (v *Violation) Describe(p *problem.Problem) string {
	units := modelio.UnitsOf(&p.Base.Options)
	gap := math.Abs(v.Value - v.Bound)
	amounts := func(subject, unit, side string) string {
		return fmt.Sprintf("%s is %.5g%s, %.4g%s %s of %.6g%s", subject, v.Value, unit, gap, unit, side, v.Bound, unit)
	}
	var text string
	switch v.Limit {
	case MinPressure:
		text = amounts("the pressure at node "+v.Element, " "+units.Pressure, "below the minimum")
	case MaxPressure:
		text = amounts("the pressure at node "+v.Element, " "+units.Pressure, "above the maximum")
	case MaxVelocity:
		text = amounts("the velocity in pipe "+v.Element, " "+units.Velocity, "above the maximum")
	case CutOff:
		text = "node " + v.Element + " is cut off from every source"
	case Unconverged:
		text = "the hydraulics do not converge"
	case Backflow:
		text = fmt.Sprintf("%.4g %s runs back through the station at node %s", gap, units.Flow, v.Element)
	case TankFills:
		text = amounts("the highest level of tank "+v.Element, " "+units.Length, "below the minimum")
	case TankEmpties:
		text = amounts("the lowest level of tank "+v.Element, " "+units.Length, "above the maximum")
	case TankReturns:
		text = amounts("the last level of tank "+v.Element, " "+units.Length, "beyond the bound")
	case MinRobustness:
		return amounts("the robustness", "", "below the target")
	case MinNodeRobustness:
		return amounts("the robustness of node "+v.Element, "", "below the target")
	case MaxRisk:
		return amounts("the risk", "", "above the ceiling")
	case TotalPressureViolation:
		return amounts("the pressure violation", " "+units.Pressure, "above the ceiling")
	case TotalDemandViolation:
		return amounts("the demand violation", " "+units.Flow, "above the ceiling")
	}
	if v.Time > 0 {
		text += " at " + inp.FormatTime(v.Time)
	}
	return text + p.Describe(v.Stage, v.Condition)
}
