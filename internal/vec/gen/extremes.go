package main

import (
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
	sets "pipewright/internal/isa"
)

// The layouts of a row of vec.StepLanes values, and of vec.stepTable.
const (
	rowBytes = 16 * 8

	tableGate, tableTime, tableExcess = 0, rowBytes, 2 * rowBytes
)

// coarsener is that of vec.Coarse.
const coarsener = 3 << 41

// writeExtremes writes the kernels that follow values through time.
func writeExtremes(set sets.Set) error {
	f := extremesFile{asmgen.NewFile(set)}
	f.extreme("lowest", true)
	f.extreme("highest", false)
	f.magnitudes()
	return f.Write("extremes_"+strings.ToLower(f.Suffix())+"_amd64.s", "go run ./gen")
}

type extremesFile struct{ *asmgen.File }

func (f extremesFile) argument(name string) reg.Register { return f.Load(f.Param(name), f.GP64()) }

// repeat emits a loop that runs body count times, at least once.
func (f extremesFile) repeat(count reg.Register, body func()) {
	loop := f.NewLabel("loop")
	f.Mark(loop)
	body()
	f.DECQ(count)
	f.JNZ(loop)
}

// extreme emits vec.Extremes.See for the least values, or the greatest.
func (f extremesFile) extreme(name string, lowest bool) {
	const signature = "func(extremes, times, intervals *float64, count int, values, table *float64)"
	f.Kernel(name, signature, 2, func() {
		extremes, times, values := f.argument("extremes"), f.argument("times"), f.argument("values")
		interval, table := operand.Mem{Base: f.argument("intervals")}, operand.Mem{Base: f.argument("table")}
		vectorBytes := 8 * f.Width()
		excess := make([]reg.Register, rowBytes/vectorBytes)
		for part := range excess {
			excess[part] = f.Copy(f.Const(0))
		}
		gated, further, beyond, boundAt := f.Min, f.Max, asmgen.Greater, 8
		if lowest {
			gated, further, beyond, boundAt = f.Max, f.Min, asmgen.Less, 0
		}
		f.repeat(f.argument("count"), func() {
			row, bound := f.GP64(), f.Copy(f.Broadcast(interval.Offset(boundAt)))
			f.MOVQ(interval.Offset(intervalRow), row)
			f.IMUL3Q(operand.U32(rowBytes), row, row)
			for part, sum := range excess {
				at := part * vectorBytes
				in := func(array reg.Register) operand.Mem { return operand.Mem{Base: array, Index: row, Scale: 1, Disp: at} }
				x, before := gated(in(values), table.Offset(tableGate+at)), f.Copy(in(extremes))
				moved := f.Compare(f.Add(x, f.Const(coarsener)), beyond, f.Add(before, f.Const(coarsener)))
				f.PutWhere(moved, in(times), table.Offset(tableTime+at))
				f.Put(in(extremes), further(x, before))
				above, below := x, bound
				if lowest {
					above, below = bound, x
				}
				f.VADDPD(f.Max(f.Sub(above, below), f.Const(0)), sum, sum)
			}
			f.ADDQ(operand.U8(intervalBytes), interval.Base)
		})
		for part, sum := range excess {
			f.Put(table.Offset(tableExcess+part*vectorBytes), sum)
		}
	})
}

// magnitudes emits vec.Magnitudes for so many rows.
func (f extremesFile) magnitudes() {
	f.Kernel("magnitudes", "func(dst, values, scales *float64, rows int)", 1, func() {
		dst, values, scales := f.argument("dst"), f.argument("values"), f.argument("scales")
		f.repeat(f.argument("rows"), func() {
			for at := 0; at < rowBytes; at += 8 * f.Width() {
				in := func(array reg.Register) operand.Mem { return operand.Mem{Base: array, Disp: at} }
				f.Put(in(dst), f.Mul(f.Abs(in(values)), in(scales)))
			}
			for _, array := range []reg.Register{dst, values, scales} {
				f.ADDQ(operand.U32(rowBytes), array)
			}
		})
	})
}
