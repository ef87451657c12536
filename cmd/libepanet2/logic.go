//go:build cgo

package main

// #include "call.h"
import "C"

import (
	"pipewright/inp"
	"pipewright/solver/toolkit"
)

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
	C.op_getpremise:      getPremise,
	C.op_setpremise: editPremise(func(m *numberedPremise, c call) {
		*m = numberedPremise{c.int(2), c.int(3), c.int(4), c.int(5), c.int(6), c.int(7), c.real(8)}
	}),
	C.op_setpremiseindex:  editPremise(func(m *numberedPremise, c call) { m.index = c.int(2) }),
	C.op_setpremisestatus: editPremise(func(m *numberedPremise, c call) { m.status = c.int(2) }),
	C.op_setpremisevalue:  editPremise(func(m *numberedPremise, c call) { m.value = c.real(2) }),
	C.op_getthenaction:    getAction(toolkit.Then),
	C.op_setthenaction:    setAction(toolkit.Then),
	C.op_getelseaction:    getAction(toolkit.Else),
	C.op_setelseaction:    setAction(toolkit.Else),
}
