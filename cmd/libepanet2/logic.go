//go:build cgo && linux

package main

// #include "call.h"
import "C"

import (
	"pipewright/inp"
	"pipewright/toolkit"
)

// The numbers of the words that join premises.
const logicAnd, logicOr = 2, 3

// control reads a control from the arguments that start at i.
func (c call) control(i int) toolkit.Control {
	return toolkit.Control{
		Trigger: inp.Trigger(c.enum(i)), Link: c.int(i + 1), Setting: c.real(i + 2), Node: c.int(i + 3), Level: c.real(i + 4),
	}
}

func isEnabled(kind toolkit.Object) operation {
	return func(p *project, c call) error { return c.giveBool(p.Enabled(kind, c.int(0))) }
}

func enable(kind toolkit.Object) operation {
	return func(p *project, c call) error {
		return c.withFlag(1, errNumber, func(enabled bool) error { return p.SetEnabled(kind, c.int(0), enabled) })
	}
}

func editPremise(edit func(*toolkit.Premise, call)) operation {
	return func(p *project, c call) error {
		premise, _ := p.Premise(c.int(0), c.int(1)) // SetPremise fails likewise
		edit(&premise, c)
		return p.SetPremise(c.int(0), c.int(1), premise)
	}
}

func getAction(branch toolkit.Branch) operation {
	return func(p *project, c call) error {
		a, err := p.Action(c.int(0), branch, c.int(1))
		c.give(float64(a.Link), float64(a.Status), a.Setting)
		return err
	}
}

func setAction(branch toolkit.Branch) operation {
	return func(p *project, c call) error {
		return p.SetAction(c.int(0), branch, c.int(1), toolkit.Action{Link: c.int(2), Status: c.int(3), Setting: c.real(4)})
	}
}

var logicOperations = map[int]operation{
	C.op_addcontrol:    func(p *project, c call) error { return c.giveInt(p.AddControl(c.control(0))) },
	C.op_deletecontrol: remove(toolkit.Controls),
	C.op_getcontrol: func(p *project, c call) error {
		control, err := p.Control(c.int(0))
		c.give(float64(control.Trigger), float64(control.Link), control.Setting, float64(control.Node), control.Level)
		return err
	},
	C.op_setcontrol:        func(p *project, c call) error { return p.SetControl(c.int(0), c.control(1)) },
	C.op_getcontrolenabled: isEnabled(toolkit.Controls),
	C.op_setcontrolenabled: enable(toolkit.Controls),

	C.op_addrule:    func(p *project, c call) error { return errorOf(p.AddRule(c.text(0))) },
	C.op_deleterule: remove(toolkit.Rules),
	C.op_getrule: func(p *project, c call) error {
		r, err := p.Rule(c.int(0))
		c.give(float64(r.Premises), float64(r.ThenActions), float64(r.ElseActions), r.Priority)
		return err
	},
	C.op_getruleID:       idOf(toolkit.Rules),
	C.op_setrulepriority: func(p *project, c call) error { return p.SetRulePriority(c.int(0), c.real(1)) },
	C.op_getruleenabled:  isEnabled(toolkit.Rules),
	C.op_setruleenabled:  enable(toolkit.Rules),
	C.op_getpremise: func(p *project, c call) error {
		m, err := p.Premise(c.int(0), c.int(1))
		c.give(logicAnd+number(m.Or), float64(m.Object), float64(m.Index), float64(m.Variable), float64(m.Relation), float64(m.Status), m.Value)
		return err
	},
	C.op_setpremise: editPremise(func(m *toolkit.Premise, c call) {
		*m = toolkit.Premise{
			Or: c.int(2) == logicOr, Object: c.int(3), Index: c.int(4),
			Variable: c.int(5), Relation: c.int(6), Status: c.int(7), Value: c.real(8),
		}
	}),
	C.op_setpremiseindex:  editPremise(func(m *toolkit.Premise, c call) { m.Index = c.int(2) }),
	C.op_setpremisestatus: editPremise(func(m *toolkit.Premise, c call) { m.Status = c.int(2) }),
	C.op_setpremisevalue:  editPremise(func(m *toolkit.Premise, c call) { m.Value = c.real(2) }),
	C.op_getthenaction:    getAction(toolkit.Then),
	C.op_setthenaction:    setAction(toolkit.Then),
	C.op_getelseaction:    getAction(toolkit.Else),
	C.op_setelseaction:    setAction(toolkit.Else),
}
