package hydraulic

import (
	"math"

	"pipewright/inp"
)

const kilowattsPerHP = 0.7457

// PumpUsage sums up the work of a pump from the start of the run to the present time.
type PumpUsage struct {
	Link            int
	Hours           float64 // running
	EfficiencyHours float64 // efficiency, from 0 to 1, times hours
	PerFlowHours    float64 // kW per cfs, times hours
	KilowattHours   float64
	PeakKilowatts   float64
	Cost            float64

	kilowatts, efficiency, flow float64 // during the step under way
}

func (p *pump) readTariff(drive *inp.Drive, net *inp.Network, refs *references) {
	p.efficiency = refs.curve(drive.EfficiencyCurve, net.Options.Scale().Flow, 1)
	p.rated = p.efficiency != nil
	if !p.rated {
		p.efficiency = curve{{Y: net.Energy.Efficiency}}
	}
	p.price = drive.Price
	if p.price <= 0 {
		p.price = net.Energy.Price
	}
	p.pricePattern = refs.pattern(drive.PricePattern)
	if p.pricePattern == 0 {
		p.pricePattern = refs.pattern(net.Energy.PricePattern)
	}
}

// Power returns what a pump draws, or another link dissipates, and its efficiency from 0 to 1.
func (e *Engine) Power(link int) (kilowatts, efficiency float64) {
	k := int32(link)
	if e.isShut(k) {
		return 0, 0
	}
	flow, percent := math.Abs(e.Flow[k]), 100.0
	if e.Kind[k] == inp.Pump {
		p, speed := &e.pumps[e.device[k]], e.Setting[k]
		percent = p.efficiency.at(flow / speed)
		if p.rated && speed != 1 {
			percent = 100 - (100-percent)*math.Pow(speed, -0.1) // Sârbu and Borza, 1998
		}
	}
	efficiency = min(max(percent, 1), 100) / 100
	horsepower := math.Abs(e.drop(k)) * flow * e.Options.SpecificGravity / headFlowPerHP
	return horsepower * kilowattsPerHP / efficiency, efficiency
}

// Usage returns a live view of the totals of each pump, in the order of the links.
func (e *Engine) Usage() []PumpUsage {
	for i := range e.usage {
		e.usage[i].Link = int(e.pumps[i].link)
	}
	return e.usage
}

// PeakPower returns the most kW that all pumps have drawn at once, and the charge for it.
func (e *Engine) PeakPower() (kilowatts, charge float64) {
	return e.peakPower, e.peakPower * e.demandCharge
}

// measurePumps notes the power of the solved instant, before tanks and rules move on.
func (e *Engine) measurePumps() {
	for i := range e.usage {
		u, k := &e.usage[i], e.pumps[i].link
		u.kilowatts, u.efficiency = e.Power(int(k))
		u.flow = max(math.Abs(e.Flow[k]), stillFlow)
	}
}

func (e *Engine) chargePumps(seconds int64) {
	hours := float64(seconds) / 3600
	var total float64
	for i := range e.usage {
		u, p := &e.usage[i], &e.pumps[i]
		if u.efficiency == 0 {
			continue
		}
		total += u.kilowatts
		u.Hours += hours
		u.EfficiencyHours += u.efficiency * hours
		u.PerFlowHours += u.kilowatts / u.flow * hours
		u.KilowattHours += u.kilowatts * hours
		u.PeakKilowatts = max(u.PeakKilowatts, u.kilowatts)
		u.Cost += p.price * e.factor(p.pricePattern) * u.kilowatts * hours
	}
	e.peakPower = max(e.peakPower, total)
}
