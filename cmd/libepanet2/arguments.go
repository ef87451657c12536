//go:build cgo

package main

// #include "call.h"
import "C"

import (
	"math"
	"slices"
	"unsafe"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/toolkit"
)

const (
	errInternal     toolkit.Code = 101
	errNumber       toolkit.Code = 202
	errNoNode       toolkit.Code = 203
	errNoPattern    toolkit.Code = 205
	errNoCurve      toolkit.Code = 206
	errNullPointer  toolkit.Code = 250
	errBadParameter toolkit.Code = 251
)

// call holds the arguments of one toolkit call, less the handle.
type call struct {
	arguments []C.argument
	shared    *C.shared_project
	host      *hostedProject
}

func (c call) hasNullPointer() bool {
	return slices.ContainsFunc(c.arguments, func(a C.argument) bool { return a.kind >= C.arg_chars && a.pointer == nil })
}

// checksOwnPointers is true where EPANET allows a null pointer or has a code for it.
func checksOwnPointers(operation C.int) bool {
	return operation == C.op_setpattern || operation == C.op_setcurve || operation == C.op_getcurve || operation == C.op_setvertices
}

func (c call) int(i int) int      { return int(c.arguments[i].integer) }
func (c call) real(i int) float64 { return float64(c.arguments[i].real) }
func (c call) isNull(i int) bool  { return c.arguments[i].pointer == nil }

// enum returns an argument for one of inp's small types. What does not fit stays out of their range.
func (c call) enum(i int) uint8 { return uint8(min(uint(c.int(i)), math.MaxUint8)) }

func (c call) point(i int) inp.Point { return inp.Point{X: c.real(i), Y: c.real(i + 1)} }

// text returns the bytes of a string, and "" for NULL.
func (c call) text(i int) string { return C.GoString((*C.char)(c.arguments[i].pointer)) }

// path returns the name of a file.
func (c call) path(i int) string { return nativePath(c.text(i)) }

func (c call) reals(i, count int) []float64 {
	a, count := &c.arguments[i], max(count, 0)
	if a.kind == C.arg_doubles {
		return unsafe.Slice((*float64)(a.pointer), count)
	}
	wide := make([]float64, count)
	for j, x := range unsafe.Slice((*float32)(a.pointer), count) {
		wide[j] = float64(x)
	}
	return wide
}

// points reads X values at argument i and Y values at the next.
func (c call) points(i, count int) []inp.Point {
	x, y := c.reals(i, count), c.reals(i+1, count)
	points := make([]inp.Point, len(x))
	for j := range points {
		points[j] = inp.Point{X: x[j], Y: y[j]}
	}
	return points
}

// store writes element j of the output at argument i, in the type that it points to.
func (c call) store(i, j int, x float64) {
	switch a := &c.arguments[i]; a.kind {
	case C.arg_ints:
		unsafe.Slice((*C.int)(a.pointer), j+1)[j] = C.int(x)
	case C.arg_longs:
		unsafe.Slice((*C.long)(a.pointer), j+1)[j] = C.long(x)
	case C.arg_floats:
		unsafe.Slice((*float32)(a.pointer), j+1)[j] = float32(x)
	case C.arg_doubles:
		unsafe.Slice((*float64)(a.pointer), j+1)[j] = x
	}
}

// give writes the outputs that end the argument list.
func (c call) give(values ...float64) {
	for i, x := range values {
		c.store(len(c.arguments)-len(values)+i, 0, x)
	}
}

func (c call) giveReal(x float64, err error) error {
	c.give(x)
	return err
}

func (c call) giveInt(n int, err error) error    { return c.giveReal(float64(n), err) }
func (c call) giveTime(t int64, err error) error { return c.giveReal(float64(t), err) }
func (c call) giveBool(b bool, err error) error  { return c.giveReal(number(b), err) }

func (c call) givePoint(at inp.Point, err error) error {
	c.give(at.X, at.Y)
	return err
}

// giveCode is giveInt for the getters that leave -1 on failure.
func (c call) giveCode(code int, err error) error {
	if err != nil {
		code = -1
	}
	return c.giveInt(code, err)
}

// giveColumn lets fill write one value for each element straight into a double array, or by way of a copy.
func (c call) giveColumn(p *toolkit.Project, kind toolkit.Object, fill func([]float64) error) error {
	count, _ := p.Count(kind)
	last := len(c.arguments) - 1
	if c.arguments[last].kind == C.arg_doubles {
		return fill(c.reals(last, count))
	}
	wide := make([]float64, count)
	err := fill(wide)
	for j, x := range wide {
		c.store(last, j, x)
	}
	return err
}

// storeText writes at most size bytes and a NUL to the buffer at argument i.
func (c call) storeText(i int, text string, size int) {
	text = epanet.Clip(text, size)
	buffer := unsafe.Slice((*byte)(c.arguments[i].pointer), len(text)+1)
	buffer[copy(buffer, text)] = 0
}

func (c call) giveID(id string, err error) error {
	c.storeText(len(c.arguments)-1, id, epanet.MaxID)
	return err
}

func (c call) giveNote(note string, err error) error {
	c.storeText(len(c.arguments)-1, note, epanet.MaxMessage)
	return err
}

func number(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// withFlag calls act with argument i, which must be 0 or 1.
func (c call) withFlag(i int, refusal toolkit.Code, act func(bool) error) error {
	if flag := c.int(i); flag != 0 && flag != 1 {
		return refusal
	}
	return act(c.int(i) == 1)
}

// warned merges a warning with an error, as the one return value of C must.
func warned(warning toolkit.Code, err error) error {
	if err == nil && warning != 0 {
		return warning
	}
	return err
}

func errorOf[T any](_ T, err error) error { return err }
