package inp

import (
	"math"
	"strings"
)

// change reads the status or setting in field i.
func (p *parser) change(i int) (action Action, ok bool) {
	if status := stemIndex(p.field(i), statusNames...); status >= 0 {
		return Action{Status: Status(status)}, true
	}
	if p.field(i) >= "A" {
		p.failChoice(i, codeNumber, "status", statusNames)
		return action, false
	}
	setting := p.number(i, "setting", math.NaN())
	return Action{Setting: &setting}, !math.IsNaN(setting)
}

// action reads the link in one field and its new status or setting in another.
// A number for a pipe closes it if zero and opens it otherwise.
func (p *parser) action(linkField, valueField int) (Action, bool) {
	link := p.link(linkField, codeNoLink)
	action, ok := p.change(valueField)
	action.Link = p.field(linkField)
	if link == nil || !ok || !p.checkAction(action) {
		return action, false
	}
	if link.Kind == Pipe && action.Setting != nil {
		if *action.Setting == 0 {
			action.Status = Closed
		}
		action.Setting = nil
	}
	return action, true
}

func (p *parser) readControl() {
	p.about("control", "")
	control := Control{Comment: p.comment, Disabled: strings.EqualFold(p.fields[p.last()], "DISABLED")}
	if control.Disabled {
		p.fields = p.fields[:p.last()]
	}
	const form = "LINK id status, then IF NODE id ABOVE or BELOW value, AT TIME time, or AT CLOCKTIME time"
	if !p.need(6, form) {
		return
	}
	var sound, timed bool
	control.Action, sound = p.action(1, 2)
	if clock := stemIndex(p.fields[4], "TIME", "CLOCKTIME"); clock >= 0 {
		var seconds float64
		seconds, timed = p.seconds(5, codeOption)
		control.Trigger, control.Time = AtTime+Trigger(clock), eventSeconds(seconds)
		if control.Trigger == AtClockTime {
			control.Time %= secondsPerDay
		}
		sound = sound && timed
	} else if p.need(8, form) {
		node, side := p.node(5), p.choice(6, codeOption, "comparison", "BELOW", "ABOVE")
		control.Trigger, control.Node, control.Level = Trigger(side), p.fields[5], p.number(7, "level", math.NaN())
		sound = sound && node != nil && side >= 0 && !math.IsNaN(control.Level)
	} else {
		return
	}
	if sound {
		p.net.Controls = append(p.net.Controls, control)
	}
}
