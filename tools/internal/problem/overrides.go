package problem

import (
	"cmp"

	"pipewright/inp"
)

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
	case s.InitialLevels == nil && e.Tariff == nil && e.PumpEfficiency == 0:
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
