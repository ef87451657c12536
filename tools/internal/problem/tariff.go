package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// setTariff makes the tariff the one price pattern of all pumps.
func (p *Problem) setTariff() error {
	e, net := &p.Spec.Economics, p.Base
	if e.Tariff == nil {
		return nil
	}
	step, err := p.stepOfDay("economics.tariff_step", cmp.Or(e.TariffStep, "1"))
	if err != nil {
		return err
	}
	if span := step * int64(len(e.Tariff)); span%day != 0 && day%span != 0 {
		return p.Spec.Errorf("economics.tariff", "its %d prices last %s, which makes no whole days",
			len(e.Tariff), inp.FormatTime(span))
	}
	net.Energy.Price, net.Energy.PricePattern = 1, addTimetable(net, "tariff", step, e.Tariff)
	for i := range net.Links {
		if drive := net.Links[i].Drive; drive != nil {
			drive.Price, drive.PricePattern = 0, ""
		}
	}
	return nil
}

// addTimetable adds a pattern of values that each last a step from time zero, and returns its ID.
func addTimetable(net *inp.Network, want string, step int64, values []float64) string {
	times := &net.Times
	refinePatterns(net, gcd(gcd(step, times.PatternStep), times.PatternStart))
	factors := stretch(values, step/times.PatternStep)
	// A pattern is entered at PatternStart, and a timetable at its beginning.
	cut := len(factors) - int(times.PatternStart/times.PatternStep)%len(factors)
	factors = slices.Concat(factors[cut:], factors[:cut])
	for _, pattern := range net.Patterns {
		if pattern.ID == want && slices.Equal(pattern.Factors, factors) {
			return want // an earlier tool of the pipeline has added it
		}
	}
	return design.AddPattern(net, want, factors)
}

var errFlatTariff = errors.New("the price of energy never changes")

// tariffPeriods returns the distinct prices of a link's energy, and which of them holds in each step from time
// zero. The steps make up a day if the tariff repeats daily, and otherwise outlast every state.
func (p *Problem) tariffPeriods(link *inp.Link) (prices []float64, periods []int, step int64, err error) {
	net, drive := p.Base, cmp.Or(link.Drive, &inp.Drive{})
	id, price := cmp.Or(drive.PricePattern, net.Energy.PricePattern), cmp.Or(drive.Price, net.Energy.Price)
	at := slices.IndexFunc(net.Patterns, func(pattern inp.Pattern) bool {
		return pattern.ID == id && len(pattern.Factors) > 0
	})
	if at < 0 {
		return nil, nil, 0, errFlatTariff
	}
	tariff := Setting{Step: max(net.Times.PatternStep, 1), Values: net.Patterns[at].Factors}
	step = gcd(tariff.Step, net.Times.PatternStart)
	horizon, daily := max(net.Times.Duration, day), day%step == 0
	for time := int64(0); time < tariff.Step*int64(len(tariff.Values)) && daily; time += step {
		daily = tariff.At(time) == tariff.At(time+day)
	}
	for i := range p.States {
		horizon = max(horizon, p.States[i].Start+p.States[i].At+p.States[i].Duration)
	}
	horizon += step
	if daily {
		horizon = day
	}
	const mostSteps = 100_000
	if horizon/step > mostSteps {
		return nil, nil, 0, fmt.Errorf("the tariff has more than the limit of %d steps in the longest run", mostSteps)
	}
	factors := map[float64]bool{}
	for time := int64(0); time < horizon; time += step {
		factors[tariff.At(time+net.Times.PatternStart)] = true
	}
	prices = slices.Sorted(maps.Keys(factors))
	if len(prices) == 1 {
		return nil, nil, 0, errFlatTariff
	}
	for time := int64(0); time < horizon; time += step {
		periods = append(periods, slices.Index(prices, tariff.At(time+net.Times.PatternStart)))
	}
	for i := range prices {
		prices[i] *= price
	}
	return prices, periods, step, nil
}
