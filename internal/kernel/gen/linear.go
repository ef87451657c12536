package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
	"pipewright/internal/kernel/tape"
)

func (g *generator) load(r row) []reg.Register {
	return vectors(g.parts(), func(p int) reg.Register { return g.Copy(r.part(p)) })
}

func (g *generator) store(r row, values []reg.Register) {
	for p, value := range values {
		g.Put(r.part(p), value)
	}
}

// storeSum stores base + a·b.
func (g *generator) storeSum(to, base row, a []reg.Register, b func(part int) asmgen.Value) {
	for p := range a {
		g.Put(to.part(p), g.AddProduct(g.Copy(base.part(p)), a[p], b(p)))
	}
}

func (r row) value(part int) asmgen.Value { return r.part(part) }

func (g *generator) activeLanes() []asmgen.Mask {
	bits := g.GP64()
	g.Load(g.Param("active"), bits)
	return vectors(g.parts(), func(p int) asmgen.Mask { return g.MaskOf(bits, p*g.Width()) })
}

func (g *generator) combine() string {
	return g.kernel("combine", "terms []tape.Term", 0, func() {
		terms := open[tape.Term](g, "terms")
		terms.while(func() {
			factor, first := g.Copy(g.Broadcast(terms.field("Factor"))), terms.row("Row")
			sum := vectors(g.parts(), func(p int) reg.Register { return g.Mul(factor, first.part(p)) })
			result := g.GP64()
			advance := func() {
				g.MOVL(terms.field("Result"), result.As32())
				terms.advance()
				g.TESTL(result.As32(), result.As32())
			}
			more, complete := g.NewLabel("more"), g.NewLabel("complete")
			advance()
			g.JNE(complete)
			g.Mark(more)
			factor, next := g.Copy(g.Broadcast(terms.field("Factor"))), terms.row("Row")
			for p := range sum {
				g.AddProduct(sum[p], factor, next.part(p))
			}
			advance()
			g.JEQ(more)
			g.Mark(complete)
			g.store(g.rowAt(result), sum)
		})
	})
}

func (g *generator) compare() string {
	return g.kernel("compare", "c *tape.Comparison) (above, atMost uint64", 0, func() {
		c := cursor{g, reflect.TypeFor[tape.Comparison](), g.GP64(), nil}
		g.Load(g.Param("c"), c.at)
		first, second := c.row("First"), c.row("Second")
		sums := vectors(g.parts(), func(p int) reg.Register {
			return g.AddProduct(g.Copy(first.part(p)), second.part(p), g.Broadcast(c.field("Factor")))
		})
		for result, relation := range []asmgen.Predicate{asmgen.Greater, asmgen.LessOrEqual} {
			lanes := g.GP64()
			g.XORQ(lanes, lanes)
			for p, sum := range sums {
				g.note(lanes, p, g.Compare(sum, relation, g.Broadcast(c.field("Limit"))))
			}
			g.Store(lanes, g.ReturnIndex(result))
		}
	})
}

// note sets the bits of lanes that a mask has for one part of a row.
func (g *generator) note(lanes reg.GPVirtual, part int, mask asmgen.Mask) {
	bits := g.MaskBits(mask)
	g.SHLL(operand.U8(part*g.Width()), bits)
	g.ORL(bits, lanes.As32())
}

func (g *generator) eliminate() string {
	return g.kernel("eliminate", "columns []tape.Column, entries []tape.Entry, fills []tape.Fill", 1, func() {
		columns, fills := open[tape.Column](g, "columns"), open[tape.Fill](g, "fills")
		all := open[tape.Entry](g, "entries")
		columns.each(func() {
			entries := all.until(columns.field("Entries"), forwards)
			ground := g.load(columns.row("Ground"))
			inverse := vectors(g.parts(), func(p int) reg.Register { return g.Copy(ground[p]) })
			summed := entries.clone()
			summed.each(func() {
				weight := summed.row("Weight")
				for p, sum := range inverse {
					g.VADDPD(weight.part(p), sum, sum)
				}
			})
			for _, pivot := range inverse {
				g.VDIVPD(pivot, g.InRegister(g.Const(1)), pivot)
			}
			node := columns.row("Node")
			entries.while(func() {
				weight := entries.row("Weight")
				share := vectors(g.parts(), func(p int) reg.Register { return g.Mul(inverse[p], weight.part(p)) })
				g.store(entries.row("Share"), share)
				later := entries.row("Node")
				ungrounded := g.NewLabel("ungrounded")
				g.CMPL(columns.field("Ground"), operand.U8(tape.Zero))
				g.JEQ(ungrounded)
				g.storeSum(later.plus(tape.Pivot), entries.row("Ground"), share, func(p int) asmgen.Value { return ground[p] })
				g.Mark(ungrounded)
				g.storeSum(later.plus(tape.Rise), later.plus(tape.Rise), share, node.plus(tape.Rise).value)
				entries.advance()
				others := entries.clone()
				others.each(func() {
					g.storeSum(fills.row("After"), fills.row("Before"), share, others.row("Weight").value)
					fills.advance()
				})
			})
			g.store(node.plus(tape.Pivot), inverse)
		})
	})
}

func (g *generator) substitute() string {
	return g.kernel("substitute", "columns []tape.Column, entries []tape.Entry, active uint64", 0, func() {
		active := g.activeLanes()
		columns, entries := open[tape.Column](g, "columns").reversed(), open[tape.Entry](g, "entries").reversed()
		columns.while(func() {
			columns.retreat()
			node := columns.row("Node")
			rise := vectors(g.parts(), func(p int) reg.Register {
				return g.Mul(node.plus(tape.Rise).part(p), node.plus(tape.Pivot).part(p))
			})
			own := entries.until(columns.field("Entries"), backwards)
			own.while(func() {
				own.retreat()
				share, later := own.row("Share"), own.row("Node")
				for p := range rise {
					g.AddProduct(rise[p], share.part(p), later.plus(tape.Rise).part(p))
				}
			})
			g.store(node.plus(tape.Rise), rise)
			head := columns.row("Head")
			for p := range rise {
				g.PutWhere(active[p], head.part(p), g.Add(rise[p], head.part(p)))
			}
		})
	})
}

func (g *generator) update() string {
	return g.kernel("update", "chains []tape.Chain, active uint64", 0, func() {
		active, chains := g.activeLanes(), open[tape.Chain](g, "chains")
		chains.each(func() {
			from, to, state := chains.row("FromRise"), chains.row("ToRise"), chains.row("State")
			for p := range active {
				flow := g.ScaleAndAdd(g.Sub(from.part(p), to.part(p)), state.plus(tape.Conductance).part(p), state.plus(tape.Target).part(p))
				g.PutWhere(active[p], state.plus(tape.Flow).part(p), flow)
			}
		})
	})
}
