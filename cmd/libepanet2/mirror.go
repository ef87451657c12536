//go:build cgo

package main

// #include <stdlib.h>
// #include "call.h"
import "C"

import (
	"bytes"
	"math"
	"unsafe"

	"pipewright/internal/epanet"
	"pipewright/solver/toolkit"
)

// cellsPerCall is how many cells are filled in the time of one call from C.
const cellsPerCall = 16

// resize gives a C array room for count entries, and returns them. Its contents are lost.
func resize[T any](array **T, count int) ([]T, error) {
	var entry T
	C.free(unsafe.Pointer(*array))
	if *array = (*T)(C.calloc(C.size_t(count+1), C.size_t(unsafe.Sizeof(entry)))); *array == nil {
		return nil, errInternal
	}
	return unsafe.Slice(*array, count), nil
}

// cellsOf returns the values and states of a column, with room for so many cells.
func cellsOf(to *C.column, count int) (values []float64, states []byte, err error) {
	if int(to.cells) != count {
		to.cells = 0
		if _, err = resize(&to.values, count); err == nil {
			_, err = resize(&to.states, count)
		}
		if err != nil {
			return nil, nil, err
		}
		to.cells = C.int(count)
	}
	return unsafe.Slice((*float64)(to.values), count), unsafe.Slice((*byte)(to.states), count), nil
}

// fill brings the column that the argument names up to date. See front/mirror.c.
func fill(p *project, c call) error {
	to, from := &c.shared.columns[c.int(0)], &columns[c.int(0)]
	elements, err := from.elements(p)
	to.elements, to.break_even = C.int(elements), C.int(2+elements/cellsPerCall)
	switch {
	case err != nil || elements == 0:
		return err
	case from.ids:
		to.break_even = C.int(2 + elements/2)
		return fillIDs(p, to, from.kind)
	case from.entries != nil:
		err = fillRows(p, to, from)
	default:
		err = fillElements(c.host, to, from)
	}
	to.follows, to.result = C.uchar(from.follows), C.uchar(number(from.result))
	if rule := from.write; rule != nil {
		to.change, to.least, to.most = C.uchar(rule.change), C.double(rule.least), math.MaxFloat64
		if rule.mostWhole != nil {
			to.whole, to.most = 1, C.double(rule.mostWhole(p))
		}
	}
	return err
}

func orNaN(value float64, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return value
}

func fillElements(host *hostedProject, to *C.column, from *column) error {
	p := host.Project
	values, states, err := cellsOf(to, int(to.elements))
	if err != nil {
		return err
	}
	if from.all == nil || from.all(p, values) != nil {
		for i := range values {
			values[i] = orNaN(from.value(p, i+1, 0))
		}
	}
	if rule := from.write; rule != nil {
		possible := rule.possible == nil || rule.possible(host)
		for i := range states {
			states[i] = byte(number(possible && rule.takes(p, i+1)))
		}
	}
	return nil
}

func fillRows(p *project, to *C.column, from *column) error {
	if to.length == 0 { // else the rows are as they were, and another thread may be reading them
		starts, err := resize(&to.first, int(to.elements)+1)
		if err != nil {
			return err
		}
		for i := range int(to.elements) {
			starts[i+1] = starts[i] + C.int(from.entries(p, i+1))
		}
	}
	first := unsafe.Slice(to.first, to.elements+1)
	values, states, err := cellsOf(to, int(first[to.elements]))
	if err != nil {
		return err
	}
	for i := range int(to.elements) {
		for cell := first[i]; cell < first[i+1]; cell++ {
			values[cell], states[cell] = orNaN(from.value(p, i+1, int(cell-first[i])+1)), C.cell_writable
		}
	}
	to.break_even += C.int(len(values) / cellsPerCall)
	return nil
}

// fillIDs leaves empty an ID that a cell cannot hold, or that two elements of a damaged file share.
func fillIDs(p *project, to *C.column, kind toolkit.Object) error {
	if _, _, err := cellsOf(to, int(to.elements)*C.id_size/8); err != nil {
		return err
	}
	cells := unsafe.Slice((*[C.id_size]byte)(unsafe.Pointer(to.values)), to.elements)
	clear(cells)
	for i := range cells {
		id, _ := p.ID(kind, i+1)
		if index, _ := p.Index(kind, id); index == i+1 && len(id) <= epanet.MaxID {
			copy(cells[i][:], id)
		}
	}
	return nil
}

// collectWrites hands the written cells to the project. The front has checked them, so none is refused.
func collectWrites(p *project, shared *C.shared_project) {
	shared.waiting = 0
	written := unsafe.Slice((*byte)(&shared.written[0]), len(shared.written))
	for which := next(written, 0, 1); which >= 0; which = next(written, which+1, 1) {
		written[which] = 0
		from, set := &shared.columns[which], columns[which].write.set
		values, states := unsafe.Slice((*float64)(from.values), from.cells), unsafe.Slice((*byte)(from.states), from.cells)
		var first []C.int
		if from.first != nil {
			first = unsafe.Slice(from.first, from.elements+1)
		}
		row := 0
		for cell := next(states, 0, C.cell_written); cell >= 0; cell = next(states, cell+1, C.cell_written) {
			states[cell] = C.cell_writable
			index, entry := cell+1, 0
			if first != nil {
				for int(first[row+1]) <= cell {
					row++
				}
				index, entry = row+1, cell-int(first[row])+1
			}
			_ = set(p, index, entry, values[cell])
		}
	}
}

// next returns the first position of a mark at or after start, or -1.
func next(marks []byte, start int, mark byte) int {
	if start < len(marks) && marks[start] == mark {
		return start
	}
	return search(marks, start, mark)
}

func search(marks []byte, start int, mark byte) int {
	if i := bytes.IndexByte(marks[start:], mark); i >= 0 {
		return start + i
	}
	return -1
}
