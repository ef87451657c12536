// Command gen writes the AVX2 twin of addMeshesGo. It does the same operations in
// the same order, without fused multiplies, so that both give the same bits.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	tileRows, tileVectors = 4, 2
	vectorBytes           = 32
)

// eachOfTile visits the registers of a tile with their places in memory.
func eachOfTile(corner, stride reg.Register, visit func(row, vector int, at operand.Mem)) {
	start := build.GP64()
	build.MOVQ(corner, start)
	for row := range tileRows {
		for vector := range tileVectors {
			visit(row, vector, operand.Mem{Base: start, Disp: vector * vectorBytes})
		}
		build.ADDQ(stride, start)
	}
}

func main() {
	build.ConstraintExpr("amd64")
	build.TEXT("addMeshesAVX2", build.NOSPLIT, "func(strip, panel []float64, stride, depth, tiles int)")
	build.Pragma("noescape")
	strip, panel := build.Load(build.Param("strip").Base(), build.GP64()), build.Load(build.Param("panel").Base(), build.GP64())
	stride, tiles := build.Load(build.Param("stride"), build.GP64()), build.Load(build.Param("tiles"), build.GP64())
	column := build.GP64()
	build.SHLQ(operand.U8(3), stride)
	build.XORQ(column, column)

	build.Label("tile")
	var sums [tileRows][tileVectors]reg.VecVirtual
	eachOfTile(strip, stride, func(row, vector int, at operand.Mem) {
		sums[row][vector] = build.YMM()
		build.VMOVUPD(at, sums[row][vector])
	})
	pivotRow, depth := build.GP64(), build.Load(build.Param("depth"), build.GP64())
	build.MOVQ(panel, pivotRow)

	build.Label("pivot")
	var weights [tileVectors]reg.VecVirtual
	for vector := range weights {
		weights[vector] = build.YMM()
		build.VMOVUPD(operand.Mem{Base: pivotRow, Index: column, Scale: 1, Disp: vector * vectorBytes}, weights[vector])
	}
	for row := range sums {
		factor, product := build.YMM(), build.YMM()
		build.VBROADCASTSD(operand.Mem{Base: pivotRow, Disp: 8 * row}, factor)
		for vector, sum := range sums[row] {
			build.VMULPD(factor, weights[vector], product)
			build.VADDPD(product, sum, sum)
		}
	}
	build.ADDQ(stride, pivotRow)
	build.DECQ(depth)
	build.JNZ(operand.LabelRef("pivot"))

	eachOfTile(strip, stride, func(row, vector int, at operand.Mem) { build.VMOVUPD(sums[row][vector], at) })
	build.ADDQ(operand.U8(tileVectors*vectorBytes), strip)
	build.ADDQ(operand.U8(tileVectors*vectorBytes), column)
	build.DECQ(tiles)
	build.JNZ(operand.LabelRef("tile"))
	build.VZEROUPPER()
	build.RET()
	build.Generate()
}
