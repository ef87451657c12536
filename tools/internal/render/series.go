package render

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
)

// Series is a figure of results against time: panels under one another, on one
// axis of elapsed and clock time. Its memory does not grow with the run.
type Series struct {
	Title string // if empty, the panels' quantities

	net      *inp.Network
	panels   []panel
	times    int
	span     extent  // in seconds
	lastStep float64 // between the last two times, in seconds
}

// NewSeries returns a figure without results. The network, which may be nil, gives it its name and its clock.
func NewSeries(net *inp.Network, panels ...Panel) *Series {
	s := &Series{net: net}
	for _, given := range panels {
		s.panels = append(s.panels, newPanel(given))
	}
	return s
}

// FailuresByTime is a chart of the share of samples, from 0 to 1, that
// fail in each interval. The intervals start at the given times, in seconds.
func FailuresByTime(net *inp.Network, times []int64, shares []float64) Figure {
	s := NewSeries(net, Panel{Quantity: "samples that fail", Unit: "%", Names: []string{""}, Shape: Bars})
	s.Title = "Failures by time"
	for i, time := range times {
		s.Add(time, []float64{100 * shares[i]})
	}
	return s
}

// Add takes the results at the next time, in seconds: for each panel a value for each name. A NaN leaves a gap.
func (s *Series) Add(time int64, values ...[]float64) {
	if s.times > 0 {
		s.lastStep = float64(time) - s.span.high
	}
	s.times++
	s.span.include(float64(time))
	for i := range min(len(values), len(s.panels)) {
		s.panels[i].add(float64(time), values[i])
	}
}

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

// timeAxis is an axis of elapsed time, whose ticks fall on round hours or minutes.
type timeAxis struct {
	axis
	unit float64 // in seconds
}

// newTimeAxis writes the clock time under each tick if there is a network to tell it.
func newTimeAxis(seconds extent, net *inp.Network) timeAxis {
	const mostTicks = 15
	unit, unitName, steps := float64(hour), "h", []float64{1, 2, 3, 6, 12, 24}
	switch span := seconds.high - seconds.low; {
	case span > 10*day:
		unit, unitName, steps = day, "days", nil
	case span > 0 && span < 3*hour:
		unit, unitName, steps = minute, "min", []float64{1, 2, 5, 10, 15}
	}
	span := extent{seconds.low / unit, seconds.high / unit, true}.opened()
	least := (span.high - span.low) / mostTicks
	a := axis{label: withUnit("time", unitName), low: span.low, high: span.high, step: roundStep(least)}
	if i, _ := slices.BinarySearch(steps, least); i < len(steps) && least > 0.1 {
		a.step = steps[i]
	}
	if net != nil && unit < day {
		a.label = withUnit("elapsed time", unitName) + ", above the clock time"
		a.name = func(tick float64) string {
			clock := (int64(math.Round(tick*unit))+net.Times.StartClock)%day + day
			return fmt.Sprintf("%s\n%02d:%02d", tickLabel(tick, a.step), clock/hour%24, clock%hour/minute)
		}
	}
	return timeAxis{a, unit}
}

func (s *Series) compose() (*picture, error) {
	panels := slices.DeleteFunc(slices.Clone(s.panels), func(p panel) bool { return len(p.Names) == 0 })
	if s.times == 0 || len(panels) == 0 {
		return nil, errors.New("there are no results to draw")
	}
	span, right := s.span, pageWidth-margin
	var quantities []string
	for _, p := range panels {
		quantities = append(quantities, p.Quantity)
		if p.Shape == Bars { // the last is as wide as the one before
			span.high = s.span.high + s.lastStep
		}
		if p.hasLegend() {
			right = legendLeft - margin
		}
	}
	times := newTimeAxis(span, s.net)

	const between = 48
	charts, top := make([]chart, len(panels)), headingHeight+8
	for i := range panels {
		bottom := top + panels[i].height(len(panels))
		charts[i] = chart{area: box{point{axisLeft, top}, point{right, bottom}}, x: times.axis}
		if i < len(panels)-1 {
			charts[i].x.label = ""
		}
		top = bottom + between
	}
	p := &picture{title: s.Title, model: ModelName(s.net), height: top - between + axisBottom + margin}
	if p.title == "" {
		p.title = capitalised(listed(quantities)) + " over time"
	}
	p.draw = func(c canvas) {
		for i := range panels {
			panels[i].draw(c, &charts[i], times)
		}
	}
	return p, nil
}
