package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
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

// Comparisons that are also true of what is not a number.
const (
	notAtLeast = operand.U8(0x19)
	notAtMost  = operand.U8(0x16)
)

func (s isa) outside() {
	s.begin("outside", "func(masks *uint64, intervals *float64, count int, values *float64, lanes int)")
	masks, interval, values, lanes := argument("masks"), operand.Mem{Base: argument("intervals")}, argument("values"), argument("lanes")
	countDown(argument("count"), 1, func() {
		low, high, row, mask := s.vector(), s.vector(), build.GP64(), build.GP64()
		build.VBROADCASTSD(interval, low)
		build.VBROADCASTSD(interval.Offset(8), high)
		build.MOVQ(interval.Offset(intervalRow), row)
		build.XORL(mask.As32(), mask.As32())
		from, left := rowStart(values, row, lanes), copyOf(lanes)
		// The last lanes come first, and are shifted up to their bits.
		countDown(left, s.bytes/8, func() {
			x, bits := s.vector(), build.GP64()
			build.VMOVUPD(operand.Mem{Base: from, Index: left, Scale: 8, Disp: -s.bytes}, x)
			if s.wide() {
				below, above := build.K(), build.K()
				build.VCMPPD(notAtLeast, low, x, below)
				build.VCMPPD(notAtMost, high, x, above)
				build.KORB(below, above, above)
				build.KMOVB(above, bits.As32())
			} else {
				below := s.vector()
				build.VCMPPD(notAtLeast, low, x, below)
				build.VCMPPD(notAtMost, high, x, x)
				build.VORPD(below, x, x)
				build.VMOVMSKPD(x, bits.As32())
			}
			build.SHLQ(operand.U8(s.bytes/8), mask)
			build.ORQ(bits, mask)
		})
		build.MOVQ(mask, operand.Mem{Base: masks})
		advance(masks, 8)
		advance(interval.Base, intervalBytes)
	})
	s.end()
}

func (s isa) accumulate() {
	s.begin("accumulate", "func(rows *float64, count int, values *float64, lanes int)")
	moments, values, lanes := operand.Mem{Base: argument("rows")}, argument("values"), argument("lanes")
	countDown(argument("count"), 1, func() {
		// Each of the four arrays takes one register or two.
		parts := momentBytes / s.bytes
		slots, origin, row := s.vectors(4*parts), s.vector(), build.GP64()
		for i, slot := range slots {
			build.VMOVUPD(moments.Offset(i*s.bytes), slot)
		}
		build.VBROADCASTSD(moments.Offset(momentsOrigin), origin)
		build.MOVQ(moments.Offset(momentsRow), row)
		from := rowStart(values, row, lanes)
		countDown(copyOf(lanes), momentBytes/8, func() {
			for part := range parts {
				x, sum, squares, least, most := s.vector(), slots[part], slots[parts+part], slots[2*parts+part], slots[3*parts+part]
				build.VMOVUPD(operand.Mem{Base: from, Disp: part * s.bytes}, x)
				build.VMINPD(least, x, least)
				build.VMAXPD(most, x, most)
				build.VSUBPD(origin, x, x)
				build.VADDPD(x, sum, sum)
				build.VFMADD231PD(x, x, squares)
			}
			advance(from, momentBytes)
		})
		for i, slot := range slots {
			build.VMOVUPD(slot, moments.Offset(i*s.bytes))
		}
		advance(moments.Base, momentsBytes)
	})
	s.end()
}
