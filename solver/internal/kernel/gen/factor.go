package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
	"pipewright/internal/isa"
	"pipewright/solver/internal/kernel/tape"
)

// longestUnrolled is the most entries of a column that has code of its own. Nearly
// all columns of a water network are this short.
const longestUnrolled = 5

// byLength runs unrolled for a short column, and looped for any other.
func (g *generator) byLength(column cursor, unrolled func(length int), looped func()) {
	done := g.NewLabel("column")
	for length := 2; length <= longestUnrolled; length++ {
		other := g.NewLabel("other")
		g.CMPL(column.field("Entries"), operand.U8(length))
		g.JNE(other)
		unrolled(length)
		g.JMP(done)
		g.Mark(other)
	}
	looped()
	g.Mark(done)
}

// values gives the vectors of a row, wherever they are.
type values = func(part int) asmgen.Value

func inRegisters(vectors []reg.Register) values {
	return func(part int) asmgen.Value { return vectors[part] }
}

// elimination is the work on one column.
type elimination struct {
	*generator
	column, fills cursor
	node          row
	inverse       []reg.Register // the pivot, until invert
}

func (e elimination) addToPivot(weight values) {
	for p, sum := range e.inverse {
		e.VADDPD(weight(p), sum, sum)
	}
}

func (e elimination) invert() {
	for _, pivot := range e.inverse {
		e.VDIVPD(pivot, e.InRegister(e.Const(1)), pivot)
	}
}

// pass hands an entry's node its share of the surplus and of the ground, and returns the share.
func (e elimination) pass(entry cursor, weight values) []reg.Register {
	share := vectors(e.parts(), func(p int) reg.Register { return e.Mul(e.inverse[p], weight(p)) })
	e.store(entry.row("Share"), share)
	later, ungrounded := entry.row("Node"), e.NewLabel("ungrounded")
	e.storeSum(later.plus(tape.Rise), later.plus(tape.Rise), share, e.node.plus(tape.Rise).value)
	e.CMPL(e.column.field("Ground"), operand.U8(tape.Zero))
	e.JEQ(ungrounded)
	e.storeSum(later.plus(tape.Pivot), entry.row("Ground"), share, e.column.row("Ground").value)
	e.Mark(ungrounded)
	return share
}

func (e elimination) unrolled(entries cursor, length int) {
	var weights []values
	for i := range length {
		weight := entries.ahead(i).row("Weight")
		weights = append(weights, weight.value)
		if e.Set == isa.AVX512 {
			weights[i] = inRegisters(e.load(weight))
		}
		e.addToPivot(weights[i])
	}
	e.invert()
	filled := 0
	for i, weight := range weights {
		share := e.pass(entries.ahead(i), weight)
		for _, other := range weights[i+1:] {
			e.storeSum(e.fills.ahead(filled).row("After"), e.fills.ahead(filled).row("Before"), share, other)
			filled++
		}
	}
	entries.move(length)
	e.fills.move(filled)
}

func (e elimination) looped(all cursor) {
	entries := all.until(e.column.field("Entries"), forwards)
	summed := entries.clone()
	summed.each(func() { e.addToPivot(summed.row("Weight").value) })
	e.invert()
	entries.while(func() {
		share := e.pass(entries, entries.row("Weight").value)
		entries.move(1)
		others := entries.clone()
		others.each(func() {
			e.storeSum(e.fills.row("After"), e.fills.row("Before"), share, others.row("Weight").value)
			e.fills.move(1)
		})
	})
}

func (g *generator) eliminate() string {
	return g.kernel("eliminate", "columns []tape.Column, entries []tape.Entry, fills []tape.Fill", 1, func() {
		columns := open[tape.Column](g, "columns")
		entries := open[tape.Entry](g, "entries")
		fills := open[tape.Fill](g, "fills")
		columns.each(func() {
			e := elimination{g, columns, fills, columns.row("Node"), g.load(columns.row("Ground"))}
			g.byLength(columns, func(length int) { e.unrolled(entries, length) }, func() { e.looped(entries) })
			g.store(e.node.plus(tape.Pivot), e.inverse)
		})
	})
}

func (g *generator) substitute() string {
	return g.kernel("substitute", "columns []tape.Column, entries []tape.Entry, active uint64", 0, func() {
		active := g.activeLanes()
		columns, entries := open[tape.Column](g, "columns").reversed(), open[tape.Entry](g, "entries").reversed()
		columns.while(func() {
			columns.move(-1)
			node := columns.row("Node")
			rise := vectors(g.parts(), func(p int) reg.Register {
				return g.Mul(node.plus(tape.Rise).part(p), node.plus(tape.Pivot).part(p))
			})
			add := func(entry cursor) {
				share, later := entry.row("Share"), entry.row("Node")
				for p := range rise {
					g.AddProduct(rise[p], share.part(p), later.plus(tape.Rise).part(p))
				}
			}
			g.byLength(columns, func(length int) {
				for i := range length {
					add(entries.ahead(-1 - i))
				}
				entries.move(-length)
			}, func() {
				entries.until(columns.field("Entries"), backwards).while(func() {
					entries.move(-1)
					add(entries)
				})
			})
			g.store(node.plus(tape.Rise), rise)
			head := columns.row("Head")
			for p := range rise {
				g.PutWhere(active[p], head.part(p), g.Add(rise[p], head.part(p)))
			}
		})
	})
}
