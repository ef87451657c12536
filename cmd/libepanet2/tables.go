//go:build cgo

package main

// #include "call.h"
import "C"

import (
	"slices"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/toolkit"
)

// curveKinds holds the kinds in the order of EN_CurveType.
var curveKinds = []inp.CurveKind{
	inp.VolumeCurve, inp.PumpCurve, inp.EfficiencyCurve, inp.HeadLossCurve, inp.GenericCurve, inp.ValveCurve,
}

var tableOperations = map[int]operation{
	C.op_addpattern:      func(p *project, c call) error { return errorOf(p.AddPattern(c.text(0))) },
	C.op_deletepattern:   remove(toolkit.Patterns),
	C.op_getpatternindex: indexOf(toolkit.Patterns),
	C.op_getpatternid:    idOf(toolkit.Patterns),
	C.op_setpatternid:    rename(toolkit.Patterns),
	C.op_getpatternlen: func(p *project, c call) error {
		factors, err := p.Pattern(c.int(0))
		return c.giveInt(len(factors), err)
	},
	C.op_getpatternvalue:        func(p *project, c call) error { return c.giveReal(p.PatternValue(c.int(0), c.int(1))) },
	C.op_setpatternvalue:        func(p *project, c call) error { return p.SetPatternValue(c.int(0), c.int(1), c.real(2)) },
	C.op_getaveragepatternvalue: func(p *project, c call) error { return c.giveReal(p.PatternAverage(c.int(0))) },
	C.op_setpattern: func(p *project, c call) error {
		if c.isNull(1) {
			return errNoPattern
		}
		return p.SetPattern(c.int(0), c.reals(1, c.int(2)))
	},
	C.op_loadpatternfile: func(p *project, c call) error { return p.LoadPattern(c.path(0), c.text(1)) },

	C.op_addcurve:      func(p *project, c call) error { return errorOf(p.AddCurve(c.text(0))) },
	C.op_deletecurve:   remove(toolkit.Curves),
	C.op_getcurveindex: indexOf(toolkit.Curves),
	C.op_getcurveid:    idOf(toolkit.Curves),
	C.op_setcurveid:    rename(toolkit.Curves),
	C.op_getcurvelen: func(p *project, c call) error {
		curve, err := p.Curve(c.int(0))
		return c.giveInt(len(curve.Points), err)
	},
	C.op_getcurvetype: func(p *project, c call) error {
		curve, err := p.Curve(c.int(0))
		return c.giveCode(slices.Index(curveKinds, curve.Kind), err)
	},
	C.op_setcurvetype: func(p *project, c call) error {
		kind := inp.CurveKind(c.enum(1))
		if int(kind) < len(curveKinds) {
			kind = curveKinds[kind]
		}
		return p.SetCurveKind(c.int(0), kind)
	},
	C.op_getcurvevalue: func(p *project, c call) error { return c.givePoint(p.CurvePoint(c.int(0), c.int(1))) },
	C.op_setcurvevalue: func(p *project, c call) error { return p.SetCurvePoint(c.int(0), c.int(1), c.point(2)) },
	C.op_getcurve: func(p *project, c call) error {
		curve, err := p.Curve(c.int(0))
		switch {
		case err != nil:
			return err
		case c.isNull(3) || c.isNull(4):
			return errNoCurve
		case c.hasNullPointer():
			return errNullPointer
		}
		c.storeText(1, curve.ID, epanet.MaxID)
		c.store(2, 0, float64(len(curve.Points)))
		for i, point := range curve.Points {
			c.store(3, i, point.X)
			c.store(4, i, point.Y)
		}
		return nil
	},
	C.op_setcurve: func(p *project, c call) error {
		if c.hasNullPointer() {
			return errNoCurve
		}
		return p.SetCurve(c.int(0), c.points(1, c.int(3)))
	},
}
