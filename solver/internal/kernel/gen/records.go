package main

import (
	"reflect"
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
	"pipewright/solver/internal/kernel/tape"
)

// generator writes the kernels of one file.
type generator struct {
	*asmgen.File
	law    law
	memory reg.GPVirtual
}

// parts returns how many vectors make a row.
func (g *generator) parts() int { return tape.Lanes / g.Width() }

// cursor points at a record of a tape.
type cursor struct {
	g      *generator
	record reflect.Type
	at     reg.GPVirtual
	end    reg.GPVirtual
	skip   int // see ahead
}

// open returns a cursor at the start of a parameter that lists records of type T.
func open[T any](g *generator, parameter string) cursor {
	c := cursor{g, reflect.TypeFor[T](), g.GP64(), g.GP64(), 0}
	g.Load(g.Param(parameter).Base(), c.at)
	g.Load(g.Param(parameter).Len(), c.end)
	g.IMUL3Q(operand.U32(c.record.Size()), c.end, c.end)
	g.ADDQ(c.at, c.end)
	return c
}

// reversed returns a cursor that stands past the last record and ends at the first.
func (c cursor) reversed() cursor { return cursor{c.g, c.record, c.end, c.at, 0} }

func (c cursor) clone() cursor {
	at := c.g.GP64()
	c.g.MOVQ(c.at, at)
	return cursor{c.g, c.record, at, c.end, 0}
}

const forwards, backwards = 1, -1

// until returns a cursor that moves with this one and ends so many records away.
func (c cursor) until(count operand.Mem, direction int) cursor {
	end := c.g.GP64()
	c.g.MOVL(count, end.As32())
	c.g.IMUL3Q(operand.I32(direction*int(c.record.Size())), end, end)
	c.g.ADDQ(c.at, end)
	return cursor{c.g, c.record, c.at, end, 0}
}

func (c cursor) move(records int) { c.g.ADDQ(operand.I32(records*int(c.record.Size())), c.at) }

// ahead returns a view of the record so many beyond the cursor.
func (c cursor) ahead(records int) cursor {
	c.skip += records
	return c
}

// while repeats body, which must move the cursor, until the cursor is at its end.
func (c cursor) while(body func()) {
	g := c.g
	top, done := g.NewLabel("next"), g.NewLabel("done")
	g.CMPQ(c.at, c.end)
	g.JEQ(done)
	g.Mark(top)
	body()
	g.CMPQ(c.at, c.end)
	g.JNE(top)
	g.Mark(done)
}

// each runs body at every record that is left.
func (c cursor) each(body func()) {
	c.while(func() {
		body()
		c.move(1)
	})
}

// field returns a field of the record, named by its path.
func (c cursor) field(path string) operand.Mem {
	at, within := operand.Mem{Base: c.at, Disp: c.skip * int(c.record.Size())}, c.record
	for name := range strings.SplitSeq(path, ".") {
		field, ok := within.FieldByName(name)
		if !ok || len(field.Index) > 1 {
			panic("no field " + path + " in " + c.record.Name())
		}
		at, within = at.Offset(int(field.Offset)), field.Type
	}
	return at
}

// row is a row of the memory.
type row struct {
	at    operand.Mem
	width int
}

// row returns the row that a field of the record names.
func (c cursor) row(field string) row {
	index := c.g.GP64()
	c.g.MOVL(c.field(field), index.As32())
	return c.g.rowAt(index)
}

func (g *generator) rowAt(index reg.Register) row {
	return row{operand.Mem{Base: g.memory, Index: index, Scale: 1}, g.Width()}
}

func (g *generator) fixedRow(r tape.Row) row {
	return row{operand.Mem{Base: g.memory, Disp: int(r)}, g.Width()}
}

func (r row) plus(rows tape.Row) row { return row{r.at.Offset(int(rows)), r.width} }

// part returns one vector of the row.
func (r row) part(part int) operand.Mem { return r.at.Offset(8 * r.width * part) }

// vectors returns what value gives for each of some parts.
func vectors[T any](parts int, value func(part int) T) []T {
	all := make([]T, parts)
	for part := range all {
		all[part] = value(part)
	}
	return all
}
