package render

import (
	"math"
	"slices"
)

// class is one colour of a map. It takes the values from its floor up to that of the next.
type class struct {
	floor  float64
	colour colour
	label  string
}

// alarm is the colour of a negative pressure.
const alarm = vermilion

// classes are in rising order. The first has no floor.
type classes []class

func (cs classes) of(value float64) int {
	i := len(cs) - 1
	for i > 0 && value < cs[i].floor {
		i--
	}
	return i
}

// pressureClasses cuts the range of the sorted pressures at round values. The
// ends are open, so that a few extremes do not squeeze the rest into one colour.
// A negative pressure has a colour of its own.
func pressureClasses(sorted []float64) (cs classes) {
	firstPositive, _ := slices.BinarySearch(sorted, 0)
	if firstPositive > 0 {
		cs = append(cs, class{math.Inf(-1), alarm, "below 0"})
	}
	if sorted = sorted[firstPositive:]; len(sorted) == 0 {
		return cs
	}
	a := axisOver(extent{quantile(sorted, 0.02), quantile(sorted, 0.98), true}, 7, "")
	ticks := slices.DeleteFunc(a.ticks(), func(tick float64) bool { return tick < 0 })
	for i, floor := range ticks[:len(ticks)-1] {
		c := class{floor, viridis.step(i, len(ticks)-1), tickLabel(floor, a.step) + " to " + tickLabel(ticks[i+1], a.step)}
		switch {
		case i == 0 && sorted[0] < floor:
			c.floor, c.label = 0, "below "+tickLabel(ticks[1], a.step)
			if firstPositive > 0 {
				c.label = "0 to " + tickLabel(ticks[1], a.step)
			}
		case i == len(ticks)-2 && sorted[len(sorted)-1] > ticks[i+1]:
			c.label = tickLabel(floor, a.step) + " and above"
		}
		cs = append(cs, c)
	}
	return cs
}

// failureClasses are in per cent, and the same for every study so that maps can be compared.
func failureClasses() classes {
	cs := classes{{math.Inf(-1), unfailing, "no failure"}}
	floors := []float64{0, 0.1, 1, 5, 10, 25, 50, 100}
	for i, floor := range floors[:len(floors)-1] {
		cs = append(cs, class{floor, inferno.step(i, len(floors)-1), number(floor, 2) + " to " + number(floors[i+1], 2)})
	}
	cs[1].floor, cs[1].label = math.SmallestNonzeroFloat64, "below "+number(floors[1], 2)
	return cs
}
