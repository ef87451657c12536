package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
	"pipewright/solver/internal/kernel/tape"
)

// walkWholeRows is the rough walk for a law that leaves AVX2 the registers for all four vectors
// of a row. The powers of two strips then overlap, where one alone would wait on its own results.
// To save registers, the row Losses sums the net loss of each chain.
func (g *generator) walkWholeRows() string {
	return g.kernel("walk"+g.law.name+string(rough), walkParameters, 0, func() {
		chains, links := open[tape.Chain](g, "chains"), open[tape.Link](g, "links")
		zeros := g.load(g.fixedRow(tape.Zero))
		g.store(g.fixedRow(tape.Residual), zeros)
		g.store(g.fixedRow(tape.Losses), zeros)
		chains.each(func() {
			state, from := chains.row("State"), chains.row("From")
			head, slopes := g.load(from), g.load(g.fixedRow(tape.Zero))
			g.alongChain(chains, links, head, func() { g.loseInWholeRow(links, state, head, slopes) })
			losses := g.fixedRow(tape.Losses)
			for p := range head {
				g.Put(losses.part(p), g.Add(g.Abs(g.Sub(head[p], from.part(p))), losses.part(p)))
			}
			g.linearise(rough, chains.row("To"), state, head, slopes)
		})
	})
}

func (g *generator) loseInWholeRow(link cursor, state row, head, slopes []reg.Register) {
	carried, laws := link.row("Carried"), link.row("Laws")
	flow := func(p int) reg.Register { return g.Add(state.plus(tape.Flow).part(p), carried.part(p)) }
	take := func(p int, perFlow, slope reg.Register) {
		g.VADDPD(slope, slopes[p], slopes[p])
		g.SubProduct(head[p], perFlow, flow(p))
	}
	g.Interleave(len(head)/stripParts, func(strip int) {
		first := stripParts * strip
		low, high := flow(first), flow(first+1)
		var perUnit reg.Register
		g.InSingle(func() {
			perUnit, _ = g.law.friction(g, g.Abs(g.Narrow(low, high)), func(string) asmgen.Value { return nil })
		})
		for i, wide := range g.Widen(perUnit) {
			perFlow := g.Mul(wide, laws.plus(tape.Resistance).part(first+i))
			take(first+i, perFlow, perFlow)
		}
	})
	plain := g.NewLabel("plain")
	g.CMPL(link.field("Extra"), operand.U8(0))
	g.JEQ(plain)
	for p := range head {
		perFlow, slope := extraLoss(g, g.Abs(flow(p)), func(name string) asmgen.Value {
			return laws.plus(lawRows[name]).part(p)
		})
		take(p, perFlow, slope)
	}
	g.Mark(plain)
}

// loseRoughly applies the friction of a link to a strip, with all but its resistance in single precision.
func (g *generator) loseRoughly(
	figure func(int) figures, flow func(int) reg.Register, head, losses, slopes []reg.Register,
) {
	flows := vectors(stripParts, flow)
	var perFlow, slope reg.Register
	g.InSingle(func() {
		size := g.Abs(g.Narrow(flows[0], flows[1]))
		perFlow, slope = g.law.friction(g, size, func(name string) asmgen.Value {
			if name == "Resistance" {
				return nil
			}
			return g.Narrow(figure(0)(name), figure(1)(name))
		})
	})
	if g.law.branches { // too few registers to keep them
		flows = vectors(stripParts, flow)
	}
	for p, perUnit := range g.Widen(perFlow) {
		perFlow := g.Mul(perUnit, figure(p)("Resistance"))
		if slopes != nil && !g.law.branches {
			g.VADDPD(perFlow, slopes[p], slopes[p])
		}
		loss := g.Mul(perFlow, flows[p])
		g.VSUBPD(loss, head[p], head[p])
		g.VADDPD(g.Abs(loss), losses[p], losses[p])
	}
	if slopes != nil && g.law.branches {
		for p, perUnit := range g.Widen(slope) {
			g.AddProduct(slopes[p], perUnit, figure(p)("Resistance"))
		}
	}
}
