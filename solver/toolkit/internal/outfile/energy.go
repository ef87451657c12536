package outfile

import (
	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// Pump is the energy use of one pump over a run.
type Pump struct {
	Link                 int     // counted from 0
	Usage, Efficiency    float64 // per cent
	PerVolume            float64 // kWh per million gallons or per m³
	MeanPower, PeakPower float64 // kW
	DailyCost            float64
}

// Energy is the energy use of a run.
type Energy struct {
	Pumps        []Pump
	DemandCharge float64
}

// EnergyOf sums up the run of an engine so far. A single instant counts as one hour.
func EnergyOf(e *hydraulic.Engine) *Energy {
	hours := float64(e.Times.Duration) / 3600
	if hours == 0 {
		hours = 1
	}
	volumePerHour := 60e-6 * (&inp.Options{FlowUnits: inp.GPM}).Scale().Flow // at 1 cfs
	if e.Options.FlowUnits.IsSI() {
		volumePerHour = 3.6 * (&inp.Options{FlowUnits: inp.LPS}).Scale().Flow
	}
	energy := &Energy{}
	_, energy.DemandCharge = e.PeakPower()
	for _, u := range e.Usage() {
		p := Pump{
			Link: u.Link, Usage: 100 * u.Hours / hours, PeakPower: u.PeakKilowatts, DailyCost: u.Cost * 24 / hours,
		}
		if u.Hours > 0 {
			p.Efficiency = 100 * u.EfficiencyHours / u.Hours
			p.PerVolume = u.PerFlowHours / u.Hours / volumePerHour
			p.MeanPower = u.KilowattHours / u.Hours
		}
		energy.Pumps = append(energy.Pumps, p)
	}
	return energy
}

func (e *Energy) encode() (data []byte) {
	for _, p := range e.Pumps {
		data = appendWords(data, int32(p.Link+1))
		data = appendWords(data, narrow(p.Usage, p.Efficiency, p.PerVolume, p.MeanPower, p.PeakPower, p.DailyCost)...)
	}
	return appendWords(data, float32(e.DemandCharge))
}
