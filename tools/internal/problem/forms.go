package problem

import (
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// Form is what a decision puts on the ground, which is all that a bill of quantities and a map need to know of it.
type Form uint8

// The forms. An action that states none gets one from its account.
const (
	OtherWork Form = iota
	Unchanged
	TankWork
	PumpWork
	ValveWork

	NewPipe  // where there was none, or only a stand-in
	Relaid   // in place of its link
	Lined    // its link keeps its diameter
	Omitted  // its link is not built
	Parallel // beside its link
)

// IsPipe reports whether the work is to a pipe.
func (f Form) IsPipe() bool { return f >= NewPipe }

// IsInPlace reports whether the work takes the place of its link on a map.
func (f Form) IsInPlace() bool { return f.IsPipe() && f != Parallel }

// FormOf returns the form of a decision.
func FormOf(d *design.Decision) (Form, error) {
	action, known := actions[d.Action]
	switch {
	case !known:
		return OtherWork, fmt.Errorf("unknown action %q", d.Action)
	case action.form != OtherWork:
		return action.form, nil
	case action.account == noWork && d.Cost == 0:
		return Unchanged, nil
	case action.account == onTanks:
		return TankWork, nil
	case action.account == onPumps:
		return PumpWork, nil
	}
	return OtherWork, nil
}

// Specification returns what a decision settles in words and with units, or "" if a diameter says it all.
func Specification(d *design.Decision, net *inp.Network) string {
	if specify := actions[d.Action].specify; specify != nil {
		return specify(d, net)
	}
	words, _ := Choice(d).(string)
	return words
}

// Without returns a copy of a design's decisions that lacks the one at a position, and all that rests on it.
func Without(decisions []design.Decision, position int) (rest []design.Decision) {
	gone := decisions[position]
	undone := actions[gone.Action].undone
	rest = slices.Grow([]design.Decision{}, len(decisions))
	for i, d := range decisions {
		forget := actions[d.Action].forget
		switch {
		case i == position && undone != "":
			rest = append(rest, design.Decision{Action: undone, Stage: d.Stage, Link: d.Link, Node: d.Node})
		case i == position:
		case undone != "" && IsOperation(&d) && d.Element() == gone.Element():
		case gone.ID != "" && forget != nil && !forget(&d, gone.ID):
		case gone.ID != "" && forget == nil && (d.Link == gone.ID || d.Node == gone.ID):
		default:
			rest = append(rest, d)
		}
	}
	return rest
}
