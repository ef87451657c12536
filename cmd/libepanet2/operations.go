//go:build cgo

package main

// #include "call.h"
import "C"

import (
	"maps"
	"runtime/cgo"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/toolkit"
)

type (
	project   = toolkit.Project
	operation func(p *project, c call) error
)

// operations holds the Go side of each function of front/functions.def.
var operations = func() (table [C.op_count]operation) {
	all := maps.Clone(projectOperations)
	for _, group := range []map[int]operation{runOperations, optionOperations, elementOperations, tableOperations, logicOperations} {
		maps.Copy(all, group)
	}
	for op, run := range all {
		table[op] = run
	}
	return table
}()

func plain(method func(*project) error) operation {
	return func(p *project, _ call) error { return method(p) }
}

func onFile(method func(*project, string) error) operation {
	return func(p *project, c call) error { return method(p, c.path(0)) }
}

// closing forgets the host's report callback once a call has closed the project.
func closing(run operation) operation {
	return endingSteps(func(p *project, c call) error {
		err := run(p, c)
		c.shared.on_line, c.host.premises = nil, nil
		forwardReport(p, c.shared)
		return err
	})
}

// endingSteps is for a call that closes the hydraulic solver.
func endingSteps(run operation) operation {
	return func(p *project, c call) error {
		c.host.stepping = false
		return run(p, c)
	}
}

var projectOperations = map[int]operation{
	C.op_fill:       fill,
	C.op_getversion: func(_ *project, c call) error { return c.giveInt(epanet.Version, nil) },
	C.op_geterror: func(_ *project, c call) error {
		if c.int(2) < 1 {
			return errBadParameter
		}
		c.storeText(1, toolkit.Code(c.int(0)).Error(), c.int(2)-1)
		return nil
	},
	C.op_deleteproject: func(p *project, c call) error {
		cgo.Handle(c.shared.project).Delete()
		return p.Close()
	},
	C.op_runproject: closing(func(p *project, c call) error {
		return warned(p.Run(c.path(0), c.path(1), c.path(2), c.progress(3)))
	}),
	C.op_init: endingSteps(func(p *project, c call) error {
		return p.Init(c.path(0), c.path(1), epanet.FlowUnits(c.enum(2)), inp.HeadLossFormula(c.enum(3)))
	}),
	C.op_open:        endingSteps(func(p *project, c call) error { return p.Open(c.path(0), c.path(1), c.path(2)) }),
	C.op_openX:       endingSteps(func(p *project, c call) error { return p.OpenDamaged(c.path(0), c.path(1), c.path(2)) }),
	C.op_close:       closing(plain((*project).Close)),
	C.op_saveinpfile: onFile((*project).SaveInput),
	C.op_gettitle: func(p *project, c call) error {
		lines, err := p.Title()
		for i, line := range lines {
			c.storeText(i, line, epanet.MaxTitle)
		}
		return err
	},
	C.op_settitle: func(p *project, c call) error { return p.SetTitle([3]string{c.text(0), c.text(1), c.text(2)}) },

	C.op_report:      plain((*project).Report),
	C.op_writeline:   func(p *project, c call) error { return p.WriteLine(c.text(0)) },
	C.op_copyreport:  onFile((*project).CopyReport),
	C.op_clearreport: plain((*project).ClearReport),
	C.op_resetreport: plain((*project).ResetReport),
	C.op_setreport:   func(p *project, c call) error { return p.SetReport(c.text(0)) },
	C.op_setstatusreport: func(p *project, c call) error {
		if c.enum(0) > 2 {
			return errBadParameter
		}
		return p.SetOption(toolkit.StatusReport, float64(c.int(0)))
	},
	C.op_setreportcallback: func(p *project, c call) error {
		c.shared.on_line = C.report_callback(c.arguments[0].pointer)
		forwardReport(p, c.shared)
		return nil
	},
	C.op_setreportcallbackuserdata: func(_ *project, c call) error {
		c.shared.user_data = C.uintptr_t(c.arguments[0].integer)
		return nil
	},
}

var runOperations = map[int]operation{
	C.op_solveH: endingSteps(func(p *project, _ call) error { return warned(p.SolveH()) }),
	C.op_openH: func(p *project, c call) error {
		err := p.OpenH()
		c.host.stepping = err == nil
		return err
	},
	C.op_initH: func(p *project, c call) error { return p.InitH(c.int(0)%10 > 0, c.int(0)/10 > 0) },
	C.op_runH: func(p *project, c call) error {
		time, warning, err := p.RunH()
		return c.giveTime(time, warned(warning, err))
	},
	C.op_nextH:       func(p *project, c call) error { return c.giveTime(p.NextH()) },
	C.op_closeH:      endingSteps(plain((*project).CloseH)),
	C.op_saveH:       plain((*project).SaveH),
	C.op_savehydfile: onFile((*project).SaveHydraulics),
	C.op_usehydfile:  onFile((*project).UseHydraulics),
	C.op_timetonextevent: func(p *project, c call) error {
		event, err := p.NextEvent()
		c.give(float64(event.Kind), float64(event.Seconds), float64(event.Index))
		return err
	},

	C.op_solveQ: plain((*project).SolveQ),
	C.op_openQ:  plain((*project).OpenQ),
	C.op_initQ:  func(p *project, c call) error { return p.InitQ(c.int(0) != 0) },
	C.op_runQ:   func(p *project, c call) error { return c.giveTime(p.RunQ()) },
	C.op_nextQ:  func(p *project, c call) error { return c.giveTime(p.NextQ()) },
	C.op_stepQ:  func(p *project, c call) error { return c.giveTime(p.StepQ()) },
	C.op_closeQ: plain((*project).CloseQ),

	C.op_getstatistic: func(p *project, c call) error { return c.giveReal(p.Statistic(toolkit.Statistic(c.int(0)))) },
	C.op_getresultindex: func(p *project, c call) error {
		return c.giveInt(p.ResultIndex(toolkit.Object(c.int(0)), c.int(1)))
	},
}

var optionOperations = map[int]operation{
	C.op_getoption: func(p *project, c call) error { return c.giveReal(p.Option(toolkit.Option(c.int(0)))) },
	C.op_setoption: func(p *project, c call) error { return p.SetOption(toolkit.Option(c.int(0)), c.real(1)) },
	C.op_getflowunits: func(p *project, c call) error {
		units, err := p.FlowUnits()
		return c.giveCode(epanet.FlowCode(units), err)
	},
	C.op_setflowunits: func(p *project, c call) error { return p.SetFlowUnits(epanet.FlowUnits(c.enum(0))) },
	C.op_gettimeparam: func(p *project, c call) error { return c.giveTime(p.Time(toolkit.TimeParameter(c.int(0)))) },
	C.op_settimeparam: func(p *project, c call) error {
		return p.SetTime(toolkit.TimeParameter(c.int(0)), int64(c.int(1)))
	},
	C.op_getqualinfo: func(p *project, c call) error {
		a, _ := p.Analysis() // as in EPANET, a closed project has none, and that is no error
		c.store(0, 0, float64(a.Kind))
		c.storeText(1, a.Chemical, epanet.MaxID)
		c.storeText(2, a.Units, epanet.MaxID)
		return c.giveInt(traceNode(p, a), nil)
	},
	C.op_getqualtype: func(p *project, c call) error {
		a, err := p.Analysis()
		c.give(float64(a.Kind), float64(traceNode(p, a)))
		return err
	},
	C.op_setqualtype: func(p *project, c call) error {
		return p.SetAnalysis(toolkit.Analysis{Kind: inp.QualityKind(c.enum(0)), Chemical: c.text(1), Units: c.text(2), TraceNode: c.text(3)})
	},
	C.op_getdemandmodel: func(p *project, c call) error {
		m, err := p.DemandModel()
		c.give(number(m.PressureDriven), m.Minimum, m.Required, m.Exponent)
		return err
	},
	C.op_setdemandmodel: func(p *project, c call) error {
		return c.withFlag(0, errBadParameter, func(pressureDriven bool) error {
			return p.SetDemandModel(toolkit.DemandModel{PressureDriven: pressureDriven, Minimum: c.real(1), Required: c.real(2), Exponent: c.real(3)})
		})
	},
}

func traceNode(p *project, a toolkit.Analysis) int {
	index, _ := p.Index(toolkit.Nodes, a.TraceNode) // 0 without one
	return index
}
