package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
)

// The layouts of vec.Interval and vec.Moments.
const (
	intervalRow   = 16
	intervalBytes = 24

	momentBytes   = 64 // of each of the four arrays
	momentsOrigin = 4 * momentBytes
	momentsRow    = momentsOrigin + 8
	momentsBytes  = 5 * momentBytes
)

func (g generator) outside() string {
	return g.Kernel("outside", "masks *uint64, intervals *float64, count int, values *float64, lanes int", 1, func() {
		masks, values, lanes := g.Argument("masks"), g.Argument("values"), g.Argument("lanes")
		interval := operand.Mem{Base: g.Argument("intervals")}
		g.CountDown(g.Argument("count"), 1, func() {
			low, high := g.Copy(g.Broadcast(interval)), g.Copy(g.Broadcast(interval.Offset(8)))
			row, mask := g.GP64(), g.GP64()
			g.MOVQ(interval.Offset(intervalRow), row)
			g.XORL(mask.As32(), mask.As32())
			from, left := g.rowStart(values, row, lanes), g.CopyOf(lanes)
			// The last lanes come first, and are shifted up to their bits.
			g.CountDown(left, g.Width(), func() {
				x := g.Copy(operand.Mem{Base: from, Index: left, Scale: 8, Disp: -g.Bytes()})
				bits := g.MaskBits(g.Either(g.Compare(x, asmgen.NotAtLeast, low), g.Compare(x, asmgen.NotAtMost, high)))
				g.SHLQ(operand.U8(g.Width()), mask)
				g.ORQ(bits.As64(), mask)
			})
			g.MOVQ(mask, operand.Mem{Base: masks})
			g.Advance(masks, 8)
			g.Advance(interval.Base, intervalBytes)
		})
	})
}

func (g generator) accumulate() string {
	return g.Kernel("accumulate", "rows *float64, count int, values *float64, lanes int", 0, func() {
		moments, values, lanes := operand.Mem{Base: g.Argument("rows")}, g.Argument("values"), g.Argument("lanes")
		g.CountDown(g.Argument("count"), 1, func() {
			parts := momentBytes / g.Bytes()
			var slots []reg.Register
			for i := range 4 * parts {
				slots = append(slots, g.Copy(moments.Offset(i*g.Bytes())))
			}
			origin, row := g.Copy(g.Broadcast(moments.Offset(momentsOrigin))), g.GP64()
			g.MOVQ(moments.Offset(momentsRow), row)
			from := g.rowStart(values, row, lanes)
			g.CountDown(g.CopyOf(lanes), momentBytes/8, func() {
				for part := range parts {
					sum := slots[part]
					squares := slots[parts+part]
					least := slots[2*parts+part]
					most := slots[3*parts+part]
					x := g.Copy(operand.Mem{Base: from, Disp: part * g.Bytes()})
					g.VMINPD(least, x, least)
					g.VMAXPD(most, x, most)
					x = g.Sub(x, origin)
					g.VADDPD(x, sum, sum)
					g.AddProduct(squares, x, x)
				}
				g.Advance(from, momentBytes)
			})
			for i, slot := range slots {
				g.Put(moments.Offset(i*g.Bytes()), slot)
			}
			g.Advance(moments.Base, momentsBytes)
		})
	})
}
