package render

import (
	"math"
	"slices"
)

// labeller finds free room for labels beside the points that they name.
type labeller struct {
	within box
	taken  []box
	lines  []polyline // better not covered
	clear  []polyline // never covered
}

// room is a place for a label. Its cost counts what the label would cover.
type room struct {
	box
	anchor point // on its edge, towards what it names
	cost   int
}

// findRoom returns the best of eight places for a text that lie a gap away from at.
func (l *labeller) findRoom(at point, gap float64, text string, s style, mayOverlap bool) (best room, found bool) {
	size := point{s.width(text), 0.8 * s.size}
	for _, side := range [...]point{{1, -1}, {-1, -1}, {1, 1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}} {
		r := room{anchor: at.plus(side.times(gap / side.length()))}
		centre := r.anchor.plus(point{side.x * size.x / 2, side.y * size.y / 2})
		r.box = box{centre.minus(size.times(0.5)), centre.plus(size.times(0.5))}
		if slices.ContainsFunc(l.taken, r.overlaps) || crossings(l.clear, r.box) > 0 {
			if !mayOverlap {
				continue
			}
			r.cost = 1000
		}
		r.cost += crossings(l.lines, r.box)
		if l.within.contains(r.box) && (!found || r.cost < best.cost) {
			best, found = r, true
		}
	}
	return best, found
}

func (l *labeller) write(c canvas, r room, text string, s style) {
	l.taken = append(l.taken, r.grown(2))
	if r.cost > 0 { // the lines under it show faintly
		c.fill([]polyline{r.grown(1).outline()}, paper.withOpacity(0.8))
	}
	c.text(point{r.min.x, r.max.y - 0.05*s.size}, text, s)
}

// place writes text beside at, a gap away, if it finds room.
// A label that must be shown is written on white, over others if need be.
func (l *labeller) place(c canvas, at point, gap float64, text string, s style, must bool) {
	r, found := l.findRoom(at, gap, text, s, must)
	if !found {
		return
	}
	if must {
		c.fill([]polyline{r.grown(3).outline()}, paper)
	}
	l.write(c, r, text, s)
}

// callOut writes text where it covers least within some distance of at, with a leader that starts a gap away.
func (l *labeller) callOut(c canvas, at point, gap float64, text string, s style) {
	const shortest, longest, step, pixelsPerCrossing = 10, 58, 12, 2
	var best room
	lowest := math.MaxInt
	for length := shortest; length <= longest; length += step {
		r, found := l.findRoom(at, gap+float64(length), text, s, false)
		leader := []polyline{{at, r.anchor}}
		crossesLabel := func(b box) bool { return !b.contains(box{at, at}) && crossings(leader, b.grown(-3)) > 0 }
		cost := r.cost + length/pixelsPerCrossing
		if found && cost < lowest && !slices.ContainsFunc(l.taken, crossesLabel) {
			best, lowest = r, cost
		}
	}
	if lowest == math.MaxInt {
		return
	}
	length := best.anchor.minus(at).length()
	leader := polyline{at, best.anchor}.part(gap/length, 1-2/length)
	c.stroke([]polyline{leader}, 0.6, ink)
	l.clear = append(l.clear, leader)
	l.write(c, best, text, s)
}

// crossings measures how much line runs through a box, in steps of a few pixels.
func crossings(lines []polyline, b box) (count int) {
	b = b.grown(2)
	for _, route := range lines {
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
