package main

import (
	"github.com/mmcloughlin/avo/operand"

	"pipewright/internal/asmgen"
	"pipewright/solver/internal/kernel/tape"
)

func (g *generator) discharge() string {
	return g.kernel("discharge", "outlets []tape.Outlet", 0, func() {
		outlets := open[tape.Outlet](g, "outlets")
		outlets.each(func() {
			general, done := g.NewLabel("general"), g.NewLabel("outlet")
			g.CMPL(outlets.field("Square"), operand.U8(0))
			g.JEQ(general)
			g.lineariseOutlet(outlets, true)
			g.JMP(done)
			g.Mark(general)
			g.lineariseOutlet(outlets, false)
			g.Mark(done)
		})
	})
}

func (g *generator) lineariseOutlet(outlet cursor, square bool) {
	head, capacities, state := outlet.row("Head"), outlet.row("Capacity"), outlet.row("State")
	figure := func(name string) asmgen.Value { return g.Broadcast(outlet.field(name)) }
	for p := range g.parts() {
		zero, unbounded := g.zero(p), state.plus(tape.Flow).part(p)
		most := g.Mul(capacities.part(p), figure("Upper"))
		least := g.Min(g.Mul(capacities.part(p), figure("Lower")), most)
		flow := g.Max(g.Min(unbounded, most), least)
		capacity := g.Max(capacities.part(p), g.Const(tape.LeastCapacity))
		perCapacity := g.Div(g.Const(1), capacity)
		share := g.Mul(flow, perCapacity)
		slope := g.Abs(share)
		if !square {
			slope = g.Raise(g.Max(slope, g.Const(tape.LeastShare)), g.Sub(figure("Exponent"), g.Const(1)))
		}
		residual := g.SubProduct(g.Sub(head.part(p), figure("Base")), g.Mul(slope, share), figure("Span"))
		room := g.Select(g.Compare(residual, asmgen.Greater, zero), g.Sub(most, flow), g.Sub(flow, least))
		bounded := g.Compare(room, asmgen.LessOrEqual, zero)
		gradient := g.Mul(g.Mul(g.Max(slope, g.Const(tape.LeastSlope)), figure("Exponent")), figure("Span"))
		seep := g.Select(g.Compare(most, asmgen.Greater, zero), figure("Seep"), zero)
		conductance := g.Select(bounded, seep, g.Div(capacity, gradient))
		target := g.AddProduct(g.Copy(flow), conductance, residual)
		g.Put(state.plus(tape.Conductance).part(p), conductance)
		g.Put(state.plus(tape.Target).part(p), target)

		total := g.fixedRow(tape.Residual).part(p)
		excess := g.Mul(g.Abs(g.Sub(g.Select(bounded, target, flow), unbounded)), perCapacity)
		g.Put(total, g.AddProduct(g.Add(g.Select(bounded, zero, g.Abs(residual)), total), excess, figure("Span")))
	}
}
