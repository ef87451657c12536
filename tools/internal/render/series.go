package render

import (
	"errors"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
)

// Panel is one chart of a [Series]: a quantity at some nodes or links.
type Panel struct {
	Quantity string // such as "pressure"
	Unit     string
	Names    []string // the IDs
}

// Series is a figure of results against time. Its memory does not grow with the run.
type Series struct {
	net    *inp.Network
	panels []panel
	times  int
	span   extent // in seconds
}

// panel has a trace for each name or, where they are too many to tell apart, for their lowest, median and highest.
type panel struct {
	Panel
	traces []trace
}

func (p *panel) isSummary() bool { return len(p.Names) > len(lineColours) }

// noun says what the names are of.
func (p *panel) noun() string {
	if slices.Contains([]string{"flow", "velocity", "headloss", "head loss"}, p.Quantity) {
		return "link"
	}
	return "node"
}

// NewSeries returns a figure without results. The network, which may be nil, gives it its title.
func NewSeries(net *inp.Network, panels ...Panel) *Series {
	s := &Series{net: net}
	for _, given := range panels {
		p := panel{Panel: given, traces: make([]trace, 3)}
		if !p.isSummary() {
			p.traces = make([]trace, len(p.Names))
		}
		s.panels = append(s.panels, p)
	}
	return s
}

// Add takes the results at one time, in seconds: for each panel a value for each name.
// A NaN leaves a gap.
func (s *Series) Add(time int64, values ...[]float64) {
	s.times++
	s.span.include(float64(time))
	for i := range min(len(values), len(s.panels)) {
		p, now := &s.panels[i], values[i]
		if p.isSummary() {
			if now = sortedValues(now); len(now) > 0 {
				now = []float64{now[0], (now[(len(now)-1)/2] + now[len(now)/2]) / 2, now[len(now)-1]}
			}
		}
		for t := range p.traces {
			value := math.NaN()
			if t < len(now) && drawable(now[t]) {
				value = now[t]
			}
			p.traces[t].add(point{float64(time), value})
		}
	}
}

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

// lines returns the runs between the gaps, placed by at.
func (t *trace) lines(at func(point) point) (lines []polyline) {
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
		if *run = append(*run, at(first)); second != first {
			*run = append(*run, at(second))
		}
	}
	return lines
}

// timeAxis returns an axis whose ticks fall on the hours of the clock, and its unit in seconds.
func timeAxis(seconds extent) (axis, float64) {
	const hour, day, ticks = 3600, 86400, 12
	unit, name, steps := float64(hour), "h", []float64{1, 2, 3, 6, 12, 24}
	switch span := seconds.high - seconds.low; {
	case span > 10*day:
		unit, name, steps = day, "days", nil
	case span > 0 && span < 3*hour:
		unit, name, steps = 60, "min", []float64{1, 2, 5, 10, 15}
	}
	span := extent{seconds.low / unit, seconds.high / unit, true}.opened()
	least := (span.high - span.low) / ticks
	a := axis{withUnit("time", name), span.low, span.high, roundStep(least)}
	if i, _ := slices.BinarySearch(steps, least); i < len(steps) && least > 0.1 {
		a.step = steps[i]
	}
	return a, unit
}

func (s *Series) compose() (*picture, error) {
	panels := slices.DeleteFunc(slices.Clone(s.panels), func(p panel) bool { return len(p.Names) == 0 })
	if s.times == 0 || len(panels) == 0 {
		return nil, errors.New("there are no results to draw")
	}
	var quantities []string
	for _, p := range panels {
		quantities = append(quantities, p.Quantity)
	}
	const between = 38
	height := clamp(560/float64(len(panels)), 190, 400)
	times, unit := timeAxis(s.span)
	p := &picture{
		title:  capitalised(listed(quantities)) + " over time",
		height: headingHeight + float64(len(panels))*(height+between) + axisBottom + margin - between,
	}
	p.draw = func(c canvas) {
		drawHeading(c, p.title, s.net)
		for i := range panels {
			top := headingHeight + 8 + float64(i)*(height+between)
			ch := chart{area: box{point{axisLeft, top}, point{legendLeft - margin, top + height}}, x: times}
			if i < len(panels)-1 {
				ch.x.label = ""
			}
			panels[i].draw(c, &ch, unit)
		}
	}
	return p, nil
}

// listed writes "a, b and c".
func listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func (p *panel) draw(c canvas, ch *chart, timeUnit float64) {
	var values extent
	for _, t := range p.traces {
		for _, s := range t.stretches {
			values.include(s.low.y, s.high.y)
		}
	}
	ch.y = axisOver(values, int(ch.area.height()/36), withUnit(p.Quantity, p.Unit)).trimmedTo(values)
	lines := make([][]polyline, len(p.traces))
	for i := range lines {
		lines[i] = p.traces[i].lines(func(at point) point { return ch.at(at.x/timeUnit, at.y) })
	}
	l := &legend{c, point{legendLeft, ch.area.min.y + inset}}
	if !p.isSummary() {
		ch.drawAxes(c)
		l.caption(capitalised(p.noun()))
		for i, name := range p.Names {
			drawTrace(c, lines[i], 1.75, lineColours[i])
			l.lineEntry(name, 3, lineColours[i])
		}
		return
	}
	lowest, median, highest := lines[0], lines[1], lines[2]
	for i := range lowest {
		band := slices.Clone(highest[i])
		slices.Reverse(band)
		c.fill([]polyline{append(band, lowest[i]...)}, paleBlue)
	}
	ch.drawAxes(c)
	drawTrace(c, highest, 1.25, skyBlue)
	drawTrace(c, lowest, 1.25, ink)
	drawTrace(c, median, 2, blue)
	l.caption("Of " + counted(len(p.Names), p.noun()))
	l.lineEntry("highest", 2, skyBlue)
	l.lineEntry("median", 3, blue)
	l.lineEntry("lowest", 2, ink)
}

// drawTrace draws lines, with a dot for a point that stands alone.
func drawTrace(c canvas, lines []polyline, width float64, ink colour) {
	c.stroke(lines, width, ink)
	for _, l := range lines {
		if len(l) == 1 {
			dot(c, l[0], width+1.5, ink)
		}
	}
}
