package netgen

import "pipewright/inp"

// operate adds controls and rules.
func (b *builder) operate(p *plant) {
	for _, s := range p.stations {
		for i, pump := range s.pumps {
			switch {
			case s.tank != "" && b.chance(0.85):
				b.followTank(pump, s.tank)
			case i > 0:
				b.boost(pump, s.zone)
			}
		}
	}
	for _, v := range p.valves {
		if b.chance(0.5) {
			b.adjust(v, p)
		}
	}
	// Only a pipe that starts closed is sure to be spare.
	for _, link := range b.Links {
		if link.Kind == inp.Pipe && link.Status == inp.Closed && b.chance(0.6) {
			b.schedule(inp.Action{Link: link.ID, Status: inp.Open})
			b.schedule(inp.Action{Link: link.ID, Status: inp.Closed})
		}
	}
}

func (b *builder) rule(premises []inp.Premise, then inp.Action, otherwise ...inp.Action) {
	b.Rules = append(b.Rules, inp.Rule{
		ID: numbered("R", len(b.Rules)), Premises: premises, Then: []inp.Action{then}, Else: otherwise,
		Priority: float64(b.rng.IntN(3)),
	})
}

func (b *builder) start(pump string) inp.Action {
	if b.chance(0.2) {
		return inp.Action{Link: pump, Setting: new(b.between(0.9, 1.1))}
	}
	return inp.Action{Link: pump, Status: inp.Open}
}

func (b *builder) followTank(pump, tank string) {
	low, high := b.length(b.between(1.2, 3)), b.length(b.between(4, 5.8))
	stop := inp.Action{Link: pump, Status: inp.Closed}
	if b.chance(0.6) {
		b.Controls = append(b.Controls,
			inp.Control{Action: b.start(pump), Trigger: inp.Below, Node: tank, Level: low},
			inp.Control{Action: stop, Trigger: inp.Above, Node: tank, Level: high})
		return
	}
	level := func(relation inp.Relation, value float64) inp.Premise {
		return inp.Premise{Subject: inp.NodeSubject, ID: tank, Variable: inp.VarLevel, Relation: relation, Value: value}
	}
	starts := []inp.Premise{level(pick(b, inp.Less, inp.LessOrEqual), low)}
	if b.chance(0.3) {
		starts = append(starts, inp.Premise{
			Or: true, Subject: inp.NodeSubject, ID: tank, Variable: inp.VarDrainTime, Relation: inp.Less,
			Value: 2 * hour,
		})
	}
	b.rule(starts, b.start(pump))
	b.rule([]inp.Premise{
		level(pick(b, inp.Greater, inp.GreaterOrEqual), high),
		{Subject: inp.LinkSubject, ID: pump, Variable: inp.VarStatus, Relation: inp.Equal, Status: inp.Open},
	}, stop)
}

// boost has a standby pump follow the pressure, the demand or the clock.
func (b *builder) boost(pump string, z *zone) {
	stop := inp.Action{Link: pump, Status: inp.Closed}
	switch node := pick(b, z.junctions...); b.rng.IntN(3) {
	case 0:
		b.Controls = append(b.Controls,
			inp.Control{Action: b.start(pump), Trigger: inp.Below, Node: node, Level: b.pressure(35)},
			inp.Control{Action: stop, Trigger: inp.Above, Node: node, Level: b.pressure(65)})
	case 1:
		b.rule([]inp.Premise{{
			Subject: inp.SystemSubject, Variable: inp.VarDemand, Relation: inp.Greater,
			Value: b.flow(1.01 * z.demand),
		}}, b.start(pump), stop)
	default:
		b.schedule(stop)
		b.schedule(b.start(pump))
	}
}

func (b *builder) adjust(v adjustable, p *plant) {
	setTo := func(factor float64) inp.Action {
		return inp.Action{Link: v.id, Setting: new(rounded(v.setting * factor))}
	}
	switch b.rng.IntN(3) {
	case 0:
		b.schedule(pick(b, setTo(0.8), inp.Action{Link: v.id, Status: inp.Open},
			inp.Action{Link: v.id, Status: inp.Closed}))
		b.schedule(setTo(1.05))
	case 1:
		clock := func(relation inp.Relation, hours int) inp.Premise {
			return inp.Premise{
				Subject: inp.SystemSubject, Variable: inp.VarClockTime, Relation: relation,
				Value: float64(hours * hour),
			}
		}
		b.rule([]inp.Premise{
			clock(inp.GreaterOrEqual, 1+b.rng.IntN(8)), clock(inp.Less, 12+b.rng.IntN(11)),
		}, setTo(1), setTo(0.85))
	default:
		premise := inp.Premise{
			Subject: inp.LinkSubject, ID: v.id, Variable: inp.VarFlow, Relation: inp.Greater,
			Value: b.flow(b.between(2, 10)),
		}
		if len(p.tanks) > 0 {
			premise = inp.Premise{
				Subject: inp.NodeSubject, ID: pick(b, p.tanks...), Variable: inp.VarFillTime,
				Relation: inp.Less, Value: 3 * hour,
			}
		}
		b.rule([]inp.Premise{premise}, setTo(0.9))
	}
}

// schedule acts at a random quarter of an hour, which is exact in decimal hours.
func (b *builder) schedule(action inp.Action) {
	time := b.rng.Int64N(24*4) * hour / 4
	if b.chance(0.25) {
		variable := pick(b, inp.VarTime, inp.VarClockTime)
		b.rule([]inp.Premise{{
			Subject: inp.SystemSubject, Variable: variable, Relation: inp.Equal, Value: float64(time),
		}}, action)
		return
	}
	b.Controls = append(b.Controls, inp.Control{
		Action: action, Trigger: pick(b, inp.AtTime, inp.AtClockTime), Time: time,
	})
}
