package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
)

// The layouts of a row of vec.StepLanes values, and of vec.stepTable.
const (
	rowBytes = 16 * 8

	tableGate, tableTime, tableExcess = 0, rowBytes, 2 * rowBytes
)

// coarsener is that of vec.Coarse.
const coarsener = 3 << 41

// extreme emits vec.Extremes.See for the least values, or the greatest.
func (g generator) extreme(name string, lowest bool) string {
	const parameters = "extremes, times, intervals *float64, count int, values, table *float64"
	return g.Kernel(name, parameters, 2, func() {
		extremes, times, values := g.Argument("extremes"), g.Argument("times"), g.Argument("values")
		interval, table := operand.Mem{Base: g.Argument("intervals")}, operand.Mem{Base: g.Argument("table")}
		excess := make([]reg.Register, rowBytes/g.Bytes())
		for part := range excess {
			excess[part] = g.Copy(g.Const(0))
		}
		gated, further, beyond, boundAt := g.Min, g.Max, asmgen.Greater, 8
		if lowest {
			gated, further, beyond, boundAt = g.Max, g.Min, asmgen.Less, 0
		}
		g.Repeat(g.Argument("count"), func() {
			row, bound := g.GP64(), g.Copy(g.Broadcast(interval.Offset(boundAt)))
			g.MOVQ(interval.Offset(intervalRow), row)
			g.IMUL3Q(operand.U32(rowBytes), row, row)
			for part, sum := range excess {
				at := part * g.Bytes()
				in := func(array reg.Register) operand.Mem {
					return operand.Mem{Base: array, Index: row, Scale: 1, Disp: at}
				}
				x, before := gated(in(values), table.Offset(tableGate+at)), g.Copy(in(extremes))
				moved := g.Compare(g.Add(x, g.Const(coarsener)), beyond, g.Add(before, g.Const(coarsener)))
				g.PutWhere(moved, in(times), table.Offset(tableTime+at))
				g.Put(in(extremes), further(x, before))
				above, below := x, bound
				if lowest {
					above, below = bound, x
				}
				g.VADDPD(g.Max(g.Sub(above, below), g.Const(0)), sum, sum)
			}
			g.Advance(interval.Base, intervalBytes)
		})
		for part, sum := range excess {
			g.Put(table.Offset(tableExcess+part*g.Bytes()), sum)
		}
	})
}

// magnitudes emits vec.Magnitudes for so many rows.
func (g generator) magnitudes() string {
	return g.Kernel("magnitudes", "dst, values, scales *float64, rows int", 1, func() {
		dst, values, scales := g.Argument("dst"), g.Argument("values"), g.Argument("scales")
		g.Repeat(g.Argument("rows"), func() {
			for at := 0; at < rowBytes; at += g.Bytes() {
				in := func(array reg.Register) operand.Mem { return operand.Mem{Base: array, Disp: at} }
				g.Put(in(dst), g.Mul(g.Abs(in(values)), in(scales)))
			}
			for _, array := range []reg.Register{dst, values, scales} {
				g.Advance(array, rowBytes)
			}
		})
	})
}
