package problem

import (
	"cmp"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// ChangesModel reports whether the problem restates anything of its network, so that a design needs it to be written.
func (s *Spec) ChangesModel() bool {
	return len(s.Stages)+len(s.Areas) > 0 || s.DemandMultiplier != 0 || s.overridesModel()
}

func (s *Spec) overridesModel() bool {
	return s.InitialLevels != nil || s.Economics.Tariff != nil || s.Economics.PumpEfficiency > 0
}

// overrideModel makes Base a copy with the problem's initial levels, efficiency and tariff.
func (p *Problem) overrideModel() error {
	s, e := p.Spec, &p.Spec.Economics
	switch {
	case e.TariffStep != "" && e.Tariff == nil:
		return s.Errorf("economics.tariff_step", "has no meaning without a tariff")
	case e.Tariff != nil && (e.EnergyPrice != nil || len(e.Tariff) == 0):
		return s.Errorf("economics.tariff", "needs prices, and takes the place of energy_price")
	case e.PumpEfficiency > 0 && e.PumpEfficiency <= 1:
		return s.Errorf("economics.pump_efficiency", "is in per cent: write %g", Tidy(100*e.PumpEfficiency))
	case (e.Tariff != nil || e.PumpEfficiency > 0) && !p.hasPumps() && len(s.Stations) == 0:
		return s.Errorf("economics", "the network has no pump for a tariff or an efficiency to apply to")
	case !s.overridesModel():
		return nil
	}
	p.Base = p.Base.Clone()
	p.Base.Energy.Efficiency = cmp.Or(e.PumpEfficiency, p.Base.Energy.Efficiency)
	return cmp.Or(p.setInitialLevels(), p.setTariff())
}

func (p *Problem) setInitialLevels() error {
	share, tanks := p.Spec.InitialLevels, 0
	for i := 0; i < len(p.Base.Nodes) && share != nil; i++ {
		if node := &p.Base.Nodes[i]; node.Kind == inp.Tank {
			tank := node.Storage
			tank.InitialLevel = min(max(Tidy(*share*tank.MaxLevel), tank.MinLevel), tank.MaxLevel)
			tanks++
		}
	}
	if share != nil && tanks == 0 {
		return p.Spec.Errorf("initial_levels", "applies to nothing, since the network has no tank")
	}
	return nil
}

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
		return p.Spec.Errorf("economics.tariff", "its %d prices last %s, which makes no whole days", len(e.Tariff), inp.FormatTime(span))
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
	return design.AddPattern(net, want, slices.Concat(factors[cut:], factors[:cut]))
}
