package render

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/text"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// Front is a figure of designs: each further objective against the first.
type Front struct {
	Network    *inp.Network // may be nil
	Designs    []design.Design
	Objectives []string // if empty, those of the first design, cost first
	Picked     int      // position in Designs, or -1
}

// tradeOff is one chart of a front.
type tradeOff struct {
	chart
	places    []point // by design; NaN for one that lacks either value
	intervals []polyline
	steps     polyline // the best that is attained, for a front of two objectives
}

func (f Front) criteria() (criteria []criterion, err error) {
	if len(f.Designs) == 0 {
		return nil, errors.New("there are no designs to draw")
	}
	objectives := f.Objectives
	if len(objectives) == 0 {
		objectives = slices.Sorted(maps.Keys(f.Designs[0].Objectives))
		if i := slices.Index(objectives, "cost"); i > 0 {
			objectives = slices.Insert(slices.Delete(objectives, i, i+1), 0, "cost")
		}
	}
	const most = 12
	if len(objectives) == 0 || len(objectives) > most {
		return nil, fmt.Errorf("a picture shows 1 to %d objectives, and the designs have %d", most, len(objectives))
	}
	for _, objective := range objectives {
		criteria = append(criteria, criterionOf(objective, f.Network))
	}
	return criteria, nil
}

// scaled returns the designs' values on an axis that spans them and their intervals.
func (f Front) scaled(m criterion, ticks int) (criterion, axis) {
	span := func(m criterion) (e extent) {
		for i := range f.Designs {
			e.include(m.of(&f.Designs[i]))
			if low, high, found := m.interval(&f.Designs[i]); found {
				e.include(low, high)
			}
		}
		return e
	}
	all := span(m)
	m = m.forAxis(max(-all.low, all.high))
	a := axisOver(span(m), ticks, withUnit(m.name, m.unit)).trimmedTo(span(m))
	if m.objective == "robustness" && all.low >= 0 && all.high <= 100 {
		a.low, a.high = max(a.low, 0), min(a.high, 100)
	}
	return m, a
}

// tradeOffs lays out the charts under one another, from top to the bottom that it returns.
// A single objective is drawn against the designs' numbers.
func (f Front) tradeOffs(criteria []criterion, top, right float64) (charts []tradeOff, bottom float64) {
	const between = 38
	across, xAxis := f.scaled(criteria[0], int((right-axisLeft)/70))
	xOf := func(i int) float64 { return across.of(&f.Designs[i]) }
	if len(criteria) == 1 {
		count := float64(len(f.Designs))
		xAxis = axis{label: "Design", low: 0.5, high: count + 0.5, step: max(1, roundStep(count/10))}
		xOf = func(i int) float64 { return float64(i + 1) }
	}
	rest := criteria[min(1, len(criteria)-1):]
	height := clamp(560/float64(len(rest)), 220, 0.66*(right-axisLeft))
	for i, m := range rest {
		t := tradeOff{chart: chart{area: box{point{axisLeft, top}, point{right, top + height}}, x: xAxis}}
		m, t.y = f.scaled(m, int(height/42))
		if i < len(rest)-1 {
			t.x.label = ""
		}
		for d := range f.Designs {
			t.places = append(t.places, t.at(xOf(d), m.of(&f.Designs[d])))
			if low, high, found := m.interval(&f.Designs[d]); found && t.shows(d) {
				t.intervals = append(t.intervals, polyline{t.at(xOf(d), low), t.at(xOf(d), high)})
			}
		}
		if len(criteria) == 2 && !design.Maximised(across.objective) {
			t.steps = f.attained(&t, design.Maximised(m.objective))
		}
		charts, top = append(charts, t), top+height+between
	}
	return charts, top - between + axisBottom
}

func (t *tradeOff) shows(d int) bool { return finite(t.places[d].x) && finite(t.places[d].y) }

// attained returns the staircase of the best feasible value at each x.
// Nothing lies between two designs, so no slope is drawn.
func (f Front) attained(t *tradeOff, upIsBetter bool) (steps polyline) {
	var places []point
	for d, at := range t.places {
		if t.shows(d) && f.Designs[d].Feasible {
			places = append(places, at)
		}
	}
	slices.SortFunc(places, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	for i, at := range places {
		if i == 0 {
			steps = polyline{at}
		} else if best := steps[len(steps)-1].y; at.y < best == upIsBetter {
			steps = append(steps, point{at.x, best}, at)
		}
	}
	return steps
}

func (f Front) hasPick() bool { return 0 <= f.Picked && f.Picked < len(f.Designs) }

func frontTitle(criteria []criterion) string {
	var rest []string
	for _, m := range criteria[1:] {
		rest = append(rest, m.name)
	}
	if len(rest) == 0 {
		return capitalised(criteria[0].name) + " of each design"
	}
	return capitalised(listed(rest)) + " against " + criteria[0].name
}

func (f Front) compose() (*picture, error) {
	criteria, err := f.criteria()
	if err != nil {
		return nil, err
	}
	charts, bottom := f.tradeOffs(criteria, headingHeight+8, legendLeft-margin)
	p := &picture{title: frontTitle(criteria), model: ModelName(f.Network), height: bottom + margin/2}
	p.draw = func(c canvas) {
		for i := range charts {
			f.drawTradeOff(c, &charts[i])
			if f.hasPick() && charts[i].shows(f.Picked) {
				drawPick(c, charts[i].places[f.Picked])
			}
		}
		f.drawLegend(&legend{c, point{legendLeft, charts[0].area.min.y + inset}}, charts, criteria)
	}
	return p, nil
}

const largestDot = 4.5

func (f Front) drawTradeOff(c canvas, t *tradeOff) {
	t.draw(c)
	if len(t.steps) > 1 {
		c.stroke([]polyline{t.steps}, 1, plainPipe)
	}
	c.stroke(t.intervals, 1.5, skyBlue)
	var feasible, infeasible []point
	for d, at := range t.places {
		if t.shows(d) && f.Designs[d].Feasible {
			feasible = append(feasible, at)
		} else if t.shows(d) {
			infeasible = append(infeasible, at)
		}
	}
	radius := clamp(36/math.Sqrt(float64(len(f.Designs))), 2, largestDot)
	drawInfeasible(c, infeasible, radius)
	c.dots(feasible, radius, blue)
}

func drawInfeasible(c canvas, places []point, radius float64) {
	c.dots(places, radius, muted)
	c.dots(places, radius-1.2, paper)
}

func drawPick(c canvas, at point) {
	c.stroke([]polyline{circle(at, 8, 32)}, 2, vermilion)
	c.dot(at, 4.5, vermilion)
}

// hasIntervals reports whether any interval shows from under its dot.
func hasIntervals(charts []tradeOff) bool {
	isVisible := func(interval polyline) bool { return interval.length() > 2*largestDot }
	return slices.ContainsFunc(charts, func(t tradeOff) bool { return slices.ContainsFunc(t.intervals, isVisible) })
}

func (f Front) drawLegend(l *legend, charts []tradeOff, criteria []criterion) {
	infeasible := 0
	for i := range f.Designs {
		if !f.Designs[i].Feasible {
			infeasible++
		}
	}
	if feasible := len(f.Designs) - infeasible; feasible > 0 {
		l.dot(l.entry(counted(feasible, "design")), 4, blue)
	}
	if infeasible > 0 {
		drawInfeasible(l.canvas, []point{l.entry(fixedNumber(float64(infeasible), 0) + " infeasible")}, 4)
	}
	if hasIntervals(charts) {
		at := l.entry("95% interval")
		l.line(at.minus(point{0, 6}), at.plus(point{0, 6}), 1.5, skyBlue)
	}
	if !f.hasPick() {
		return
	}
	l.gap()
	picked := &f.Designs[f.Picked]
	drawPick(l.canvas, l.entry("picked: "+picked.ID))
	l.at.y += 6
	for _, m := range criteria {
		if value := m.of(picked); finite(value) {
			name := style{size: 12, colour: muted}
			room := legendWidth - captionStyle.width(m.text(value)) - 8
			l.text(l.at.plus(point{0, 4}), name.fit(capitalised(m.name), room), name)
			l.text(l.at.plus(point{legendWidth, 4}), m.text(value), captionStyle.anchored(text.XRight))
			l.at.y += legendLine
		}
	}
}
