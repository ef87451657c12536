package render

import (
	"math"

	"gonum.org/v1/plot/plotter"
)

// trace is a line through time. When it has more points than a picture can
// show, it keeps the lowest and the highest of each stretch, so no peak is lost.
type trace struct {
	stretches []stretch
	doublings int // a stretch holds 1<<doublings points
	room      int // left in the last stretch
}

type stretch struct{ low, high point }

const mostStretches = 2048

func (s stretch) joined(later stretch) stretch {
	if later.low.y < s.low.y || math.IsNaN(s.low.y) {
		s.low = later.low
	}
	if later.high.y > s.high.y || math.IsNaN(s.high.y) {
		s.high = later.high
	}
	return s
}

func (t *trace) add(p point) {
	if t.room > 0 {
		last := &t.stretches[len(t.stretches)-1]
		*last, t.room = last.joined(stretch{p, p}), t.room-1
		return
	}
	if len(t.stretches) == mostStretches {
		for i := range mostStretches / 2 {
			t.stretches[i] = t.stretches[2*i].joined(t.stretches[2*i+1])
		}
		t.stretches, t.doublings = t.stretches[:mostStretches/2], t.doublings+1
	}
	t.stretches, t.room = append(t.stretches, stretch{p, p}), 1<<t.doublings-1
}

// runs returns the points between the gaps, with the time in the given unit of seconds.
func (t *trace) runs(unit float64) (lines []plotter.XYs) {
	afterGap := true
	for _, s := range t.stretches {
		if math.IsNaN(s.low.y) {
			afterGap = true
			continue
		}
		if afterGap {
			lines, afterGap = append(lines, nil), false
		}
		first, second := s.low, s.high
		if second.x < first.x {
			first, second = second, first
		}
		run := &lines[len(lines)-1]
		*run = append(*run, plotter.XY{X: first.x / unit, Y: first.y})
		if second != first {
			*run = append(*run, plotter.XY{X: second.x / unit, Y: second.y})
		}
	}
	return lines
}
