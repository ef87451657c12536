// Command gen writes the vector twins of addMeshesGo. They do the same operations in
// the same order, without fused multiplies, so that all give the same bits.
package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
)

const tileRows, tileColumns = 4, 8

func main() {
	asmgen.Generate("sparse", asmgen.Narrow, func(t *asmgen.Target) {
		t.Assemble("mesh", func(f *asmgen.File) {
			f.Kernel("addMeshesByVector", "strip, panel []float64, stride, depth, tiles int", 0, func() {
				addMeshes(f)
			})
		})
	})
}

func addMeshes(f *asmgen.File) {
	strip, panel := f.Load(f.Param("strip").Base(), f.GP64()), f.Load(f.Param("panel").Base(), f.GP64())
	stride, column := f.Argument("stride"), f.GP64()
	f.SHLQ(operand.U8(3), stride)
	f.XORQ(column, column)
	vectors := tileColumns / f.Width()
	eachOfTile := func(visit func(at operand.Mem)) {
		start := f.CopyOf(strip)
		for range tileRows {
			for vector := range vectors {
				visit(operand.Mem{Base: start, Disp: vector * f.Bytes()})
			}
			f.ADDQ(stride, start)
		}
	}
	f.Repeat(f.Argument("tiles"), func() {
		var sums []reg.Register
		eachOfTile(func(at operand.Mem) { sums = append(sums, f.Copy(at)) })
		pivotRow := f.CopyOf(panel)
		f.Repeat(f.Argument("depth"), func() {
			var weights []reg.Register
			for vector := range vectors {
				weights = append(weights,
					f.Copy(operand.Mem{Base: pivotRow, Index: column, Scale: 1, Disp: vector * f.Bytes()}))
			}
			for row := range tileRows {
				factor := f.Copy(f.Broadcast(operand.Mem{Base: pivotRow, Disp: 8 * row}))
				for vector, sum := range sums[row*vectors:][:vectors] {
					f.VADDPD(f.Mul(weights[vector], factor), sum, sum)
				}
			}
			f.ADDQ(stride, pivotRow)
		})
		eachOfTile(func(at operand.Mem) {
			f.Put(at, sums[0])
			sums = sums[1:]
		})
		f.Advance(strip, 8*tileColumns)
		f.Advance(column, 8*tileColumns)
	})
}
