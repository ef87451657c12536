package problem

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// levelControls is what the controls of a link do at the levels of one tank.
type levelControls struct {
	tank         string
	below, above *inp.Control
	others       bool // other controls or rules work the link too
}

// levelControls reads those on a tank of Base or, if that is empty, on the first that they name.
func (p *Problem) levelControls(net *inp.Network, link, tank string) (found levelControls) {
	found.tank, found.others = tank, design.IsWorked(&inp.Network{Rules: net.Rules}, link)
	controls := slices.Concat(net.Controls, levelRules(net, link))
	for i := range controls {
		c := &controls[i]
		if c.Action.Link != link || c.Disabled {
			continue
		}
		if node, known := p.nodes[c.Node]; known && found.tank == "" && p.Base.Nodes[node].Kind == inp.Tank {
			found.tank = c.Node
		}
		switch {
		case c.Node == found.tank && c.Trigger == inp.Below && found.below == nil:
			found.below = c
		case c.Node == found.tank && c.Trigger == inp.Above && found.above == nil:
			found.above = c
		default:
			found.others = true
		}
	}
	return found
}

// levelRules restates as simple controls what rules do to a link at a level, without their other premises.
func levelRules(net *inp.Network, link string) (controls []inp.Control) {
	triggers := map[inp.Relation]inp.Trigger{
		inp.Less: inp.Below, inp.LessOrEqual: inp.Below, inp.Greater: inp.Above, inp.GreaterOrEqual: inp.Above,
	}
	for _, rule := range net.Rules {
		at := slices.IndexFunc(rule.Then, func(a inp.Action) bool { return a.Link == link })
		for _, premise := range rule.Premises {
			trigger, compares := triggers[premise.Relation]
			if at >= 0 && compares && premise.Variable == inp.VarLevel {
				controls = append(controls, inp.Control{
					Action:   rule.Then[at],
					Trigger:  trigger,
					Node:     premise.ID,
					Level:    premise.Value,
					Disabled: rule.Disabled,
				})
			}
		}
	}
	return controls
}

// switches returns what the link does now at either level. By default it fills the tank.
func (c levelControls) switches(link *inp.Link) triggerDetails {
	d := triggerDetails{Below: switchedOn, Above: switchedOff}
	if link.Status == inp.Active {
		d.Below = switchOf(inp.Action{Setting: &link.Setting}, link)
	}
	on := d.Below
	if c.below != nil {
		d.Below = switchOf(c.below.Action, link)
		if d.Below == switchedOff {
			d.Above = on
		}
	}
	if c.above != nil {
		d.Above = switchOf(c.above.Action, link)
		if d.Above != switchedOff && c.below == nil {
			d.Below = switchedOff
		}
	}
	return d
}
