package evaluate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// The limits beyond those of the judge and the bounds on measures.
const (
	Backflow    limits.Kind = "backflow"
	StationFlow limits.Kind = "station_flow"
	TankFills   limits.Kind = "tank_fills"
	TankEmpties limits.Kind = "tank_empties"
	TankReturns limits.Kind = "tank_returns"
	MaxStarts   limits.Kind = "max_starts"
	MinRun      limits.Kind = "min_run"
	MinRest     limits.Kind = "min_rest"

	MinRobustness     limits.Kind = "robustness"
	MinNodeRobustness limits.Kind = "node_robustness"
	MaxRisk           limits.Kind = "max_risk"
)

// Violation is a limit that is broken, at the time when it is broken most.
type Violation struct {
	Limit     limits.Kind `json:"limit"`
	Element   string      `json:"element,omitempty"`
	Stage     string      `json:"stage,omitempty"`
	Condition string      `json:"condition,omitempty"`
	Time      int64       `json:"time,omitempty"` // of the ordinary run, also in an event
	Value     float64     `json:"value"`
	Bound     float64     `json:"bound"`
	// AsEPANET marks one that shows only at the model's own accuracy, or with EPANET's handling of an empty tank.
	AsEPANET bool `json:"as_epanet,omitempty"`

	accuracy float64 // of the run that shows it, if that is not the model's
}

// gravity orders violations for a reader: no water at all first, then by size.
func (v *Violation) gravity() float64 {
	if v.Limit == limits.Unconverged || v.Limit == limits.CutOff {
		return math.Inf(1)
	}
	return math.Abs(v.Value - v.Bound)
}

func sortViolations(violations []Violation) {
	slices.SortFunc(violations, func(a, b Violation) int {
		return cmp.Or(cmp.Compare(b.gravity(), a.gravity()), cmp.Compare(a.Stage, b.Stage),
			cmp.Compare(a.Condition, b.Condition), cmp.Compare(a.Element, b.Element), cmp.Compare(a.Limit, b.Limit))
	})
}

// concernsLink reports whether the element of a limit is a link, and not a node.
func concernsLink(kind limits.Kind) bool {
	return kind == limits.MaxVelocity || kind == MaxStarts || kind == MinRun || kind == MinRest
}

// Describe says which limit fails, where and by how much.
func (v *Violation) Describe(p *problem.Problem) string {
	text := v.what(modelio.UnitsOf(&p.Base.Options))
	if v.Time > 0 {
		text += " at " + inp.FormatTime(v.Time)
	}
	if v.Condition != "" {
		text += p.Describe(v.Stage, v.Condition)
	}
	if v.AsEPANET && v.accuracy > 0 {
		text += fmt.Sprintf(", as EPANET runs it at an accuracy of %g", v.accuracy)
	} else if v.AsEPANET {
		text += fmt.Sprintf(", as EPANET runs it at the model's accuracy of %g", p.Base.Options.Accuracy)
	}
	return text
}

func (v *Violation) what(units modelio.Units) string {
	gap := math.Abs(v.Value - v.Bound)
	amounts := func(subject, unit, side string) string {
		unit = strings.TrimSuffix(" "+unit, " ")
		return fmt.Sprintf("%s is %s%s, %s%s %s of %s%s",
			subject, figure(v.Value, 5), unit, figure(gap, 4), unit, side, figure(v.Bound, 6), unit)
	}
	switch v.Limit {
	case limits.MinPressure:
		return amounts("the pressure at node "+v.Element, units.Pressure, "below the minimum")
	case limits.MaxPressure:
		return amounts("the pressure at node "+v.Element, units.Pressure, "above the maximum")
	case limits.MaxVelocity:
		return amounts("the velocity in pipe "+v.Element, units.Velocity, "above the maximum")
	case limits.CutOff:
		return "node " + v.Element + " is cut off from every source"
	case limits.Unconverged:
		return "the hydraulics do not converge"
	case limits.TankEmpty:
		return "tank " + v.Element + " is empty"
	case limits.TankFull:
		return "tank " + v.Element + " is full"
	case limits.TankEnd:
		return amounts("the last level of tank "+v.Element, units.Length, "below its first")
	case Backflow:
		return fmt.Sprintf("%.4g %s runs back through the station at node %s", gap, units.Flow, v.Element)
	case StationFlow:
		return amounts("the flow of the station at node "+v.Element, units.Flow, "below the minimum")
	case TankFills:
		return amounts("the highest level of tank "+v.Element, units.Length, "below the minimum")
	case TankEmpties:
		return amounts("the lowest level of tank "+v.Element, units.Length, "above the maximum")
	case TankReturns:
		return amounts("the last level of tank "+v.Element, units.Length, "beyond the bound")
	case MaxStarts:
		return fmt.Sprintf("pump %s starts %g times in a day, and may start %g times", v.Element, v.Value, v.Bound)
	case MinRun:
		return amounts("a run of pump "+v.Element, "h", "below the minimum")
	case MinRest:
		return amounts("a rest of pump "+v.Element, "h", "below the minimum")
	case MinRobustness:
		return amounts("the robustness", "", "below the target")
	case MinNodeRobustness:
		return amounts("the robustness of node "+v.Element, "", "below the target")
	case MaxRisk:
		return amounts("the risk", "", "above the ceiling")
	}
	m := measure.Describe(measure.BoundedBy(string(v.Limit)), units)
	if m.Maximised {
		return amounts(m.Title, m.Unit, "below the minimum")
	}
	return amounts(cmp.Or(m.Title, string(v.Limit)+" at "+v.Element), m.Unit, "above the ceiling")
}

// figure writes a number to some significant digits, and a large one in full.
func figure(value float64, digits int) string {
	if size := math.Abs(value); size >= math.Pow10(digits) && size < 1e12 {
		return fmt.Sprint(stream.Fixed{Value: value})
	}
	return strconv.FormatFloat(value, 'g', digits, 64)
}
