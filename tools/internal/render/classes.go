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
	sorted = sorted[firstPositive:]
	if len(sorted) == 0 {
		return cs
	}
	a := axisOver(extent{quantile(sorted, 0.02), quantile(sorted, 0.98), true}, 7, "")
	ticks := slices.DeleteFunc(a.ticks(), func(tick float64) bool { return tick < 0 })
	for i, floor := range ticks[:len(ticks)-1] {
		label := tickLabel(floor, a.step) + " to " + tickLabel(ticks[i+1], a.step)
		c := class{floor, viridis.step(i, len(ticks)-1), label}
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
		label := number(floor, 2) + " to " + number(floors[i+1], 2)
		cs = append(cs, class{floor, inferno.step(i, len(floors)-1), label})
	}
	cs[1].floor, cs[1].label = math.SmallestNonzeroFloat64, "below "+number(floors[1], 2)
	return cs
}

// geometricBounds returns up to count rising numbers of the series 1, 2, 5, 10 and so on, or of 1, 3, 10
// where that is needed to reach down to low. All lie above low and below high.
func geometricBounds(low, high float64, count int) []float64 {
	var bounds []float64
	for _, factors := range [][]float64{{5, 2, 1}, {3, 1}} {
		bounds = nil
		for power := math.Floor(math.Log10(high)); len(bounds) <= count && math.Pow(10, power+1) > low; power-- {
			for _, factor := range factors {
				if bound := factor * math.Pow(10, power); low < bound && bound < high {
					bounds = append(bounds, bound)
				}
			}
		}
		if len(bounds) <= count {
			break
		}
	}
	bounds = bounds[:min(count, len(bounds))]
	slices.Reverse(bounds)
	return bounds
}

// geometricClasses suit positive values that span decades. Values up to zero take the class none,
// and the last class starts below the quantile topShare.
func geometricClasses(sorted []float64, none class, colours ramp, topShare float64) classes {
	cs := classes{none}
	firstPositive, _ := slices.BinarySearch(sorted, math.SmallestNonzeroFloat64)
	sorted = sorted[firstPositive:]
	if len(sorted) == 0 {
		return cs
	}
	bounds := geometricBounds(quantile(sorted, 0.02), quantile(sorted, topShare), 6)
	floors := append([]float64{math.SmallestNonzeroFloat64}, bounds...)
	for i, floor := range floors {
		c := class{floor: floor, colour: colours.step(i, len(floors))}
		switch {
		case len(bounds) == 0:
			c.label = "up to " + number(sorted[len(sorted)-1], 3)
		case i == 0:
			c.label = "below " + number(bounds[0], 2)
		case i == len(bounds):
			c.label = number(floor, 2) + " and above"
		default:
			c.label = number(floor, 2) + " to " + number(bounds[i], 2)
		}
		cs = append(cs, c)
	}
	return cs
}

// fireFlowClasses spend no colours on the huge flows beside the sources.
func fireFlowClasses(sorted []float64) classes {
	return geometricClasses(sorted, class{math.Inf(-1), alarm, "none"}, viridis, 0.9)
}

func outageClasses(sorted []float64) classes {
	return geometricClasses(sorted, class{math.Inf(-1), unfailing, "none"}, inferno, 1)
}
