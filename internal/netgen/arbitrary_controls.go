package netgen

import "pipewright/inp"

// addArbitraryControl adds a control or a rule that watches anything and works any link.
func (b *builder) addArbitraryControl() {
	if b.chance(0.5) {
		premises := []inp.Premise{b.anyPremise()}
		for b.chance(0.4) {
			premises = append(premises, b.anyPremise())
			premises[len(premises)-1].Or = b.chance(0.5)
		}
		b.rule(premises, b.anyAction())
		if b.chance(0.4) {
			b.Rules[len(b.Rules)-1].Else = []inp.Action{b.anyAction()}
		}
		b.Rules[len(b.Rules)-1].Disabled = b.chance(0.1)
		return
	}
	node := b.anyNode()
	control := inp.Control{Action: b.anyAction(), Trigger: inp.Trigger(b.rng.IntN(4))}
	switch {
	case control.Trigger >= inp.AtTime:
		control.Time, control.Disabled = b.rng.Int64N(24*4)*hour/4, b.chance(0.1)
	case node.Kind == inp.Junction:
		control.Node, control.Level = node.ID, b.pressure(b.between(30, 60))
	default:
		control.Node, control.Level = node.ID, b.length(b.between(0, tankHeight))
	}
	b.Controls = append(b.Controls, control)
}

// anyNode and anyLink favour the few elements that are not junctions and pipes.
func (b *builder) anyNode() inp.Node {
	return pick(b, pick(b, b.Nodes...), pick(b, b.Nodes[b.Junctions():]...))
}

func (b *builder) anyLink() inp.Link {
	for {
		if link := pick(b, b.Links...); link.Kind != inp.Pipe || b.chance(0.1) {
			return link
		}
	}
}

func (b *builder) anyAction() inp.Action {
	link := b.anyLink()
	if link.Setting > 0 && b.chance(0.5) {
		return inp.Action{Link: link.ID, Setting: new(rounded(link.Setting * pick(b, 0, 0.9, 1, 1.1)))}
	}
	return inp.Action{Link: link.ID, Status: pick(b, inp.Open, inp.Open, inp.Closed)}
}

func (b *builder) anyPremise() inp.Premise {
	node, link := b.anyNode(), b.anyLink()
	premise := func(subject inp.Subject, id string, variable inp.Variable, value float64) inp.Premise {
		return inp.Premise{
			Subject: subject, ID: id, Variable: variable, Relation: inp.Relation(b.rng.IntN(6)), Value: value,
		}
	}
	status := premise(inp.LinkSubject, link.ID, inp.VarStatus, 0)
	status.Relation, status.Status = pick(b, inp.Equal, inp.NotEqual), inp.Status(b.rng.IntN(3))
	time := float64(b.rng.IntN(24*4) * hour / 4)
	return pick(b, status,
		premise(inp.LinkSubject, link.ID, inp.VarFlow, b.flow(b.between(0.5, 15))),
		premise(inp.LinkSubject, link.ID, inp.VarSetting, link.Setting),
		premise(inp.NodeSubject, node.ID, inp.VarDemand, b.flow(b.between(-5, 5))),
		premise(inp.NodeSubject, node.ID, inp.VarHead, rounded(node.Elevation+b.length(pick(b, 3.0, 45)))),
		premise(inp.NodeSubject, node.ID, inp.VarLevel, b.length(pick(b, 3.0, 45))),
		premise(inp.NodeSubject, node.ID, inp.VarPressure, b.pressure(pick(b, 3.0, 45))),
		premise(inp.NodeSubject, node.ID, pick(b, inp.VarFillTime, inp.VarDrainTime), time),
		premise(inp.SystemSubject, "", inp.VarDemand, b.flow(b.between(5, 40))),
		premise(inp.SystemSubject, "", pick(b, inp.VarTime, inp.VarClockTime), time))
}
