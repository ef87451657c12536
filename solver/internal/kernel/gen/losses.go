package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/inp"
	"pipewright/internal/asmgen"
	"pipewright/internal/isa"
	"pipewright/solver/internal/kernel/tape"
)

// spread says whether laws differ between lanes, as in the fields of a kernel.Set.
type spread string

const uniform, varying, rough spread = "Uniform", "Varying", "Rough"

// stripParts is how many vectors of a row the loss kernels have registers for.
const stripParts = 2

// heldConstants leaves the loss kernels the registers that they work in.
func (g *generator) heldConstants() int {
	if g.Set == isa.NEON {
		return 8
	}
	return 13
}

// inStrips runs body once for each strip of the rows.
func (g *generator) inStrips(body func()) {
	if g.Set == isa.AVX512 {
		body()
		return
	}
	top, end := g.NewLabel("strip"), g.GP64()
	g.LEAQ(operand.Mem{Base: g.memory, Disp: int(tape.Next)}, end)
	g.Mark(top)
	body()
	g.ADDQ(operand.U8(stripParts*g.Bytes()), g.memory)
	g.CMPQ(g.memory, end)
	g.JNE(top)
}

func (g *generator) strip(value func(part int) asmgen.Value) []reg.Register {
	return vectors(stripParts, func(p int) reg.Register { return g.Copy(value(p)) })
}

func (g *generator) zero(int) asmgen.Value { return g.fixedRow(tape.Zero).part(0) }

var lawRows = map[string]tape.Row{
	"Resistance": tape.Resistance,
	"Minor":      tape.Minor,
	"Linear":     tape.Linear,
	"Roughness":  tape.Roughness,
	"Reynolds":   tape.Reynolds,
}

// lose takes the loss of a link from head and adds its size to losses, and its slope
// to slopes if there are any.
func (g *generator) lose(link cursor, s spread, flow func(part int) reg.Register, head, losses, slopes []reg.Register) {
	figure := func(int) figures {
		return func(name string) asmgen.Value { return g.Broadcast(link.field("Law." + name)) }
	}
	if s != uniform {
		rows := link.row("Laws")
		figure = func(p int) figures {
			return func(name string) asmgen.Value { return rows.plus(lawRows[name]).part(p) }
		}
	}
	apply := func(p int, law func(*generator, reg.Register, figures) (perFlow, slope reg.Register)) {
		q := flow(p)
		size := g.Abs(q)
		perFlow, slope := law(g, size, figure(p))
		if slopes != nil {
			g.VADDPD(slope, slopes[p], slopes[p])
		}
		if g.Set == isa.AVX2 { // too few registers to keep them
			q = flow(p)
			size = g.Abs(q)
		}
		g.SubProduct(head[p], perFlow, q)
		g.AddProduct(losses[p], perFlow, size)
	}
	switch {
	case s == rough && g.law.formula != inp.ChezyManning:
		g.loseRoughly(figure, flow, head, losses, slopes)
	case g.law.branches:
		for p := range stripParts {
			apply(p, g.law.friction)
		}
	default:
		g.Interleave(stripParts, func(p int) { apply(p, g.law.friction) })
	}

	plain := g.NewLabel("plain")
	g.CMPL(link.field("Extra"), operand.U8(0))
	g.JEQ(plain)
	for p := range stripParts {
		apply(p, extraLoss)
	}
	g.Mark(plain)
}

// extraLoss changes no bit of a lane whose minor and linear terms are zero.
func extraLoss(g *generator, size reg.Register, figure figures) (perFlow, slope reg.Register) {
	minor := g.Mul(size, figure("Minor"))
	perFlow = g.Add(minor, figure("Linear"))
	return perFlow, g.Mul(g.Add(perFlow, minor), g.Const(1/g.law.steepness))
}

const walkParameters = "chains []tape.Chain, links []tape.Link, active uint64"

// alongChain runs lose at each link of a chain, and stores the heads between them.
func (g *generator) alongChain(chain, links cursor, head []reg.Register, lose func()) {
	left := g.GP32()
	g.MOVL(chain.field("Links"), left)
	step, last := g.NewLabel("link"), g.NewLabel("last")
	g.Mark(step)
	lose()
	g.DECL(left)
	g.JEQ(last)
	g.store(links.row("Head"), head)
	links.move(1)
	g.JMP(step)
	g.Mark(last)
	links.move(1)
}

func (g *generator) walk(s spread) string {
	if s == rough && g.law.formula == inp.HazenWilliams && g.Set == isa.AVX2 {
		return g.walkWholeRows()
	}
	return g.kernel("walk"+g.law.name+string(s), walkParameters, g.heldConstants(), func() {
		g.inStrips(func() {
			chains, links := open[tape.Chain](g, "chains"), open[tape.Link](g, "links")
			losses := g.strip(g.zero)
			g.store(g.fixedRow(tape.Residual), losses)
			g.store(g.fixedRow(tape.Drift), losses)
			chains.each(func() {
				state := chains.row("State")
				head, slopes := g.strip(chains.row("From").value), g.strip(g.zero)
				g.alongChain(chains, links, head, func() {
					carried := links.row("Carried")
					flow := func(p int) reg.Register { return g.Add(state.plus(tape.Flow).part(p), carried.part(p)) }
					g.lose(links, s, flow, head, losses, slopes)
				})
				g.linearise(s, chains.row("To"), state, head, slopes)
			})
			g.store(g.fixedRow(tape.Losses), losses)
		})
	})
}

// linearise ends a chain whose flow leads to head, where the head of the node is end.
func (g *generator) linearise(s spread, end, state row, head, slopes []reg.Register) {
	for p := range head {
		addSize := func(total tape.Row, x reg.Register) {
			g.Put(g.fixedRow(total).part(p), g.Add(g.Abs(x), g.fixedRow(total).part(p)))
		}
		residual := g.Sub(head[p], end.part(p))
		addSize(tape.Residual, residual)
		gradient := g.ScaleAndAdd(slopes[p], g.Const(g.law.steepness), g.fixedRow(tape.Floor).part(p))
		if s == rough {
			// A closed link in the chain must lose all its flow in one step, which takes an exact reciprocal.
			conductance := g.Div(g.Const(1), gradient)
			g.Put(state.plus(tape.Conductance).part(p), conductance)
			g.Put(state.plus(tape.Target).part(p), g.ScaleAndAdd(residual, conductance, state.plus(tape.Flow).part(p)))
			continue
		}
		conductance := g.RoughReciprocal(gradient)
		g.Put(state.plus(tape.Conductance).part(p), conductance)
		drift := g.Mul(residual, conductance)
		addSize(tape.Drift, drift)
		g.Put(state.plus(tape.Target).part(p), g.Add(drift, state.plus(tape.Flow).part(p)))
	}
}

func (g *generator) descend(s spread) string {
	return g.kernel("descend"+g.law.name+string(s), "links []tape.Link, active uint64", g.heldConstants(), func() {
		g.inStrips(func() {
			links, losses := open[tape.Link](g, "links"), g.strip(g.zero)
			links.each(func() {
				head, carried := g.strip(links.row("From").value), links.row("Carried")
				g.lose(links, s, func(p int) reg.Register { return g.Copy(carried.part(p)) }, head, losses, nil)
				g.store(links.row("Head"), head)
			})
			g.store(g.fixedRow(tape.Losses), losses)
		})
	})
}
