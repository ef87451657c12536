package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
	"pipewright/solver/internal/kernel/tape"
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
func (g *generator) storeSum(to, base row, a []reg.Register, b values) {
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
		g.sums(terms, func() values { return terms.row("Row").value })
	})
}

func (g *generator) multiply() string {
	return g.kernel("multiply", "products []tape.Product", 0, func() {
		products := open[tape.Product](g, "products")
		g.sums(products, func() values {
			first, second := products.row("Row"), products.row("By")
			return func(p int) asmgen.Value { return g.Mul(first.part(p), second.part(p)) }
		})
	})
}

// sums adds up the Factor of each record times what term gives for it, and stores each sum at its Result.
func (g *generator) sums(terms cursor, term func() values) {
	terms.while(func() {
		factor, first := g.Copy(g.Broadcast(terms.field("Factor"))), term()
		sum := vectors(g.parts(), func(p int) reg.Register { return g.Mul(factor, first(p)) })
		result := g.GP64()
		advance := func() {
			g.MOVL(terms.field("Result"), result.As32())
			terms.move(1)
			g.TESTL(result.As32(), result.As32())
		}
		more, complete := g.NewLabel("more"), g.NewLabel("complete")
		advance()
		g.JNE(complete)
		g.Mark(more)
		factor, next := g.Copy(g.Broadcast(terms.field("Factor"))), term()
		for p := range sum {
			g.AddProduct(sum[p], factor, next(p))
		}
		advance()
		g.JEQ(more)
		g.Mark(complete)
		g.store(g.rowAt(result), sum)
	})
}

func (g *generator) compare() string {
	return g.kernel("compare", "c *tape.Comparison) (above, atMost uint64", 0, func() {
		c := cursor{g, reflect.TypeFor[tape.Comparison](), g.GP64(), nil, 0}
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

func (g *generator) update() string {
	return g.kernel("update", "chains []tape.Chain, active uint64", 0, func() {
		active, chains := g.activeLanes(), open[tape.Chain](g, "chains")
		chains.each(func() {
			from, to, state := chains.row("FromRise"), chains.row("ToRise"), chains.row("State")
			for p := range active {
				flow := g.ScaleAndAdd(g.Sub(from.part(p), to.part(p)),
					state.plus(tape.Conductance).part(p), state.plus(tape.Target).part(p))
				g.PutWhere(active[p], state.plus(tape.Flow).part(p), flow)
			}
		})
	})
}
