package render

import "slices"

// labeller finds free room for labels beside the points that they name.
type labeller struct {
	within box
	taken  []box
	lines  []polyline // better not covered
}

// place writes text beside at, a gap away, and reports whether it found room.
// A label that must be shown is written on white, over others if need be.
func (l *labeller) place(c canvas, at point, gap float64, text string, s style, must bool) bool {
	size := point{s.width(text), 0.8 * s.size}
	best, lowest := box{}, -1
	for _, side := range [...]point{{1, -1}, {-1, -1}, {1, 1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}} {
		away := side.times(gap / side.length())
		centre := at.plus(away).plus(point{side.x * size.x / 2, side.y * size.y / 2})
		room := box{centre.minus(size.times(0.5)), centre.plus(size.times(0.5))}
		cost := l.crossings(room)
		if slices.ContainsFunc(l.taken, room.overlaps) {
			if !must {
				continue
			}
			cost += 1000
		}
		if l.within.contains(room) && (lowest < 0 || cost < lowest) {
			best, lowest = room, cost
		}
	}
	if lowest < 0 {
		return false
	}
	l.taken = append(l.taken, best.grown(2))
	switch {
	case must:
		c.fill([]polyline{best.grown(3).outline()}, paper)
	case lowest > 0: // the lines under it show faintly
		c.fill([]polyline{best.grown(1).outline()}, paper.withOpacity(0.8))
	}
	c.text(point{best.min.x, best.max.y - 0.05*s.size}, text, s)
	return true
}

// crossings measures how much line runs through a box, in steps of a few pixels.
func (l *labeller) crossings(b box) (count int) {
	b = b.grown(2)
	for _, route := range l.lines {
		for i := 1; i < len(route); i++ {
			if !boundsOf(route[i-1 : i+1]).grown(1).overlaps(b) {
				continue
			}
			steps := 1 + int(route[i].minus(route[i-1]).length()/3)
			for step := range steps {
				if b.overlaps(boxAround(route[i-1].towards(route[i], float64(step)/float64(steps)), 0.5)) {
					count++
				}
			}
		}
	}
	return count
}
