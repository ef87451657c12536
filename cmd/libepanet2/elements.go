//go:build cgo

package main

// #include "call.h"
import "C"

import (
	"pipewright/inp"
	"pipewright/solver/toolkit"
)

func indexOf(kind toolkit.Object) operation {
	return func(p *project, c call) error { return c.giveInt(p.Index(kind, c.text(0))) }
}

func idOf(kind toolkit.Object) operation {
	return func(p *project, c call) error { return c.giveID(p.ID(kind, c.int(0))) }
}

func rename(kind toolkit.Object) operation {
	return func(p *project, c call) error { return p.SetID(kind, c.int(0), c.text(1)) }
}

func remove(kind toolkit.Object) operation {
	return func(p *project, c call) error {
		if len(c.arguments) == 1 {
			return p.Delete(kind, c.int(0), false)
		}
		return c.withFlag(1, errBadParameter, func(conditional bool) error { return p.Delete(kind, c.int(0), conditional) })
	}
}

// countOf knows the numbers of EN_CountType: those of Object, with the tanks put in second.
func countOf(p *project, which int) (int, error) {
	const tanks = 1
	switch {
	case which == tanks:
		junctions, _ := p.Junctions()
		nodes, err := p.Count(toolkit.Nodes)
		return nodes - junctions, err
	case which > tanks:
		return p.Count(toolkit.Object(which - 1))
	default:
		return p.Count(toolkit.Object(which))
	}
}

func editDemand(edit func(*toolkit.Demand, call)) operation {
	return func(p *project, c call) error {
		d, _ := p.Demand(c.int(0), c.int(1)) // SetDemand fails likewise
		edit(&d, c)
		return p.SetDemand(c.int(0), c.int(1), d)
	}
}

var elementOperations = map[int]operation{
	C.op_getcount:   func(p *project, c call) error { return c.giveInt(countOf(p, c.int(0))) },
	C.op_getcomment: func(p *project, c call) error { return c.giveNote(p.Comment(toolkit.Object(c.int(0)), c.int(1))) },
	C.op_setcomment: func(p *project, c call) error { return p.SetComment(toolkit.Object(c.int(0)), c.int(1), c.text(2)) },
	C.op_gettag:     func(p *project, c call) error { return c.giveNote(p.Tag(toolkit.Object(c.int(0)), c.int(1))) },
	C.op_settag:     func(p *project, c call) error { return p.SetTag(toolkit.Object(c.int(0)), c.int(1), c.text(2)) },

	C.op_addnode:      func(p *project, c call) error { return c.giveInt(p.AddNode(c.text(0), inp.NodeKind(c.enum(1)))) },
	C.op_deletenode:   remove(toolkit.Nodes),
	C.op_getnodeindex: indexOf(toolkit.Nodes),
	C.op_getnodeid:    idOf(toolkit.Nodes),
	C.op_setnodeid:    rename(toolkit.Nodes),
	C.op_getnodetype: func(p *project, c call) error {
		kind, err := p.NodeKind(c.int(0))
		return c.giveCode(int(kind), err)
	},
	C.op_getnodevalue: func(p *project, c call) error {
		return c.giveReal(p.NodeValue(c.int(0), toolkit.NodeProperty(c.int(1))))
	},
	C.op_getnodevalues: func(p *project, c call) error {
		return c.giveColumn(p, toolkit.Nodes, func(values []float64) error { return p.NodeValues(toolkit.NodeProperty(c.int(0)), values) })
	},
	C.op_setnodevalue: func(p *project, c call) error {
		return p.SetNodeValue(c.int(0), toolkit.NodeProperty(c.int(1)), c.real(2))
	},
	C.op_setjuncdata: func(p *project, c call) error { return p.SetJunction(c.int(0), c.real(1), c.real(2), c.text(3)) },
	C.op_settankdata: func(p *project, c call) error {
		return p.SetTank(c.int(0), toolkit.Tank{
			Elevation: c.real(1), InitialLevel: c.real(2), MinLevel: c.real(3), MaxLevel: c.real(4),
			Diameter: c.real(5), MinVolume: c.real(6), VolumeCurve: c.text(7),
		})
	},
	C.op_getcoord: func(p *project, c call) error {
		at, err := p.Position(c.int(0))
		if err != nil {
			return err
		}
		return c.givePoint(at, nil)
	},
	C.op_setcoord: func(p *project, c call) error { return p.SetPosition(c.int(0), c.point(1)) },

	C.op_adddemand:      func(p *project, c call) error { return p.AddDemand(c.int(0), c.real(1), c.text(2), c.text(3)) },
	C.op_deletedemand:   func(p *project, c call) error { return p.DeleteDemand(c.int(0), c.int(1)) },
	C.op_getnumdemands:  func(p *project, c call) error { return c.giveInt(p.DemandCount(c.int(0))) },
	C.op_getdemandindex: func(p *project, c call) error { return c.giveInt(p.DemandIndex(c.int(0), c.text(1))) },
	C.op_getbasedemand: func(p *project, c call) error {
		d, err := p.Demand(c.int(0), c.int(1))
		return c.giveReal(d.Base, err)
	},
	C.op_getdemandpattern: func(p *project, c call) error {
		d, err := p.Demand(c.int(0), c.int(1))
		return c.giveInt(d.Pattern, err)
	},
	C.op_getdemandname: ofJunction(func(p *project, c call) error {
		d, err := p.Demand(c.int(0), c.int(1))
		return c.giveID(d.Name, err)
	}),
	C.op_setbasedemand:    editDemand(func(d *toolkit.Demand, c call) { d.Base = c.real(2) }),
	C.op_setdemandpattern: editDemand(func(d *toolkit.Demand, c call) { d.Pattern = c.int(2) }),
	C.op_setdemandname:    ofJunction(editDemand(func(d *toolkit.Demand, c call) { d.Name = c.text(2) })),

	C.op_addlink: func(p *project, c call) error {
		return c.giveInt(p.AddLink(c.text(0), toolkit.LinkType(c.int(1)), c.text(2), c.text(3)))
	},
	C.op_deletelink:   remove(toolkit.Links),
	C.op_getlinkindex: indexOf(toolkit.Links),
	C.op_getlinkid:    idOf(toolkit.Links),
	C.op_setlinkid:    rename(toolkit.Links),
	C.op_getlinktype: func(p *project, c call) error {
		t, err := p.LinkType(c.int(0))
		return c.giveCode(int(t), err)
	},
	C.op_setlinktype: func(p *project, c call) error {
		return c.withFlag(2, errBadParameter, func(conditional bool) error {
			index, err := p.SetLinkType(int(*(*C.int)(c.arguments[0].pointer)), toolkit.LinkType(c.int(1)), conditional)
			c.store(0, 0, float64(index))
			return err
		})
	},
	C.op_getlinknodes: func(p *project, c call) error {
		from, to, err := p.LinkNodes(c.int(0))
		c.give(float64(from), float64(to))
		return err
	},
	C.op_setlinknodes: func(p *project, c call) error { return p.SetLinkNodes(c.int(0), c.int(1), c.int(2)) },
	C.op_getlinkvalue: func(p *project, c call) error {
		return c.giveReal(p.LinkValue(c.int(0), toolkit.LinkProperty(c.int(1))))
	},
	C.op_getlinkvalues: func(p *project, c call) error {
		return c.giveColumn(p, toolkit.Links, func(values []float64) error { return p.LinkValues(toolkit.LinkProperty(c.int(0)), values) })
	},
	C.op_setlinkvalue: func(p *project, c call) error {
		return p.SetLinkValue(c.int(0), toolkit.LinkProperty(c.int(1)), c.real(2))
	},
	C.op_setpipedata: func(p *project, c call) error { return p.SetPipe(c.int(0), c.real(1), c.real(2), c.real(3), c.real(4)) },
	C.op_getvertexcount: func(p *project, c call) error {
		points, err := p.Vertices(c.int(0))
		return c.giveInt(len(points), err)
	},
	C.op_getvertex: func(p *project, c call) error {
		at, err := p.Vertex(c.int(0), c.int(1))
		if err != nil {
			at = inp.Point{X: toolkit.Missing, Y: toolkit.Missing}
		}
		return c.givePoint(at, err)
	},
	C.op_setvertex: func(p *project, c call) error { return p.SetVertex(c.int(0), c.int(1), c.point(2)) },
	C.op_setvertices: func(p *project, c call) error {
		if c.int(3) > 0 && c.hasNullPointer() {
			return errNullPointer
		}
		return p.SetVertices(c.int(0), c.points(1, c.int(3)))
	},
	C.op_getpumptype: func(p *project, c call) error {
		t, err := p.PumpType(c.int(0))
		return c.giveCode(int(t), err)
	},
	C.op_getheadcurveindex: func(p *project, c call) error {
		if _, err := p.PumpType(c.int(0)); err != nil {
			return c.giveInt(0, err)
		}
		return c.giveReal(p.LinkValue(c.int(0), toolkit.HeadCurve))
	},
	C.op_setheadcurveindex: func(p *project, c call) error {
		return p.SetLinkValue(c.int(0), toolkit.HeadCurve, float64(c.int(1)))
	},
}

// ofJunction is for the two functions that take a tank for an unknown node.
func ofJunction(run operation) operation {
	return func(p *project, c call) error {
		err := run(p, c)
		if kind, _ := p.NodeKind(c.int(0)); kind != inp.Junction {
			return errNoNode
		}
		return err
	}
}
