package solver

import (
	"math"

	"pipewright/inp"
)

// Head returns the hydraulic head at a node.
func (s *Simulation) Head(node int) float64 { return s.engine.Head[node] * s.engine.Scale.Length }

// Pressure returns the pressure at a node. In a tank it stands for the level.
func (s *Simulation) Pressure(node int) float64 {
	e := s.engine
	return (e.Head[node] - e.Elevation[node]) * e.Scale.Pressure
}

// Demand returns all the flow that leaves the network at a node: to consumers, an
// emitter and leaks, or into a tank. It is negative at a source.
func (s *Simulation) Demand(node int) float64 { return s.engine.Outflow[node] * s.engine.Scale.Flow }

// Delivered returns the flow that reaches a junction's consumers.
func (s *Simulation) Delivered(node int) float64 {
	return s.engine.Delivered[node] * s.engine.Scale.Flow
}

// Leakage returns the flow that the leaks of its pipes lose at a node. It is part of [Simulation.Demand].
func (s *Simulation) Leakage(node int) float64 { return s.engine.LeakFlow[node] * s.engine.Scale.Flow }

// Deficit returns what a junction's consumers ask for and do not get, for want of
// pressure in a pressure-driven analysis or because they are cut off.
func (s *Simulation) Deficit(node int) float64 {
	e := s.engine
	return max(e.Required[node]-e.Delivered[node], 0) * e.Scale.Flow
}

// CutOff reports whether closed links part a junction from every source. Nothing is
// delivered there, and its head is no more than a placeholder.
func (s *Simulation) CutOff(node int) bool { return s.engine.CutOff(node) }

// Volume returns the water in a tank, and zero for any other node.
func (s *Simulation) Volume(node int) float64 { return s.engine.Volume(node) * s.engine.Scale.Volume }

// Flow returns the flow in a link, positive from its first node to its second.
func (s *Simulation) Flow(link int) float64 {
	if s.engine.Status[link].IsClosed() {
		return 0
	}
	return s.engine.Flow[link] * s.engine.Scale.Flow
}

// Velocity returns the speed of the water in a pipe or valve, and zero for a pump.
func (s *Simulation) Velocity(link int) float64 {
	e := s.engine
	if e.Kind[link] == inp.Pump || e.Status[link].IsClosed() {
		return 0
	}
	return math.Abs(e.Flow[link]) / (math.Pi / 4 * e.Diameter[link] * e.Diameter[link]) * e.Scale.Length
}

// HeadLoss returns the head lost over the whole of a link: negative for a pump's
// gain, and zero if the link is closed.
func (s *Simulation) HeadLoss(link int) float64 {
	e := s.engine
	if e.Status[link].IsClosed() {
		return 0
	}
	loss := (e.Head[e.From[link]] - e.Head[e.To[link]]) * e.Scale.Length
	if e.Kind[link] == inp.Pump {
		return loss
	}
	return math.Abs(loss)
}

// Status returns the status of a link, whether a control or the flow has set it.
func (s *Simulation) Status(link int) inp.Status { return s.engine.Status[link].Plain() }

// Setting returns a pump's relative speed or a valve's setting. It is zero for a
// pipe and for a valve that is held open or closed.
func (s *Simulation) Setting(link int) float64 {
	e := s.engine
	if e.Held[link] {
		return 0
	}
	return e.Setting[link] * e.SettingScale(e.Kind[link])
}

// Power returns the kilowatts that a pump draws, or that another link dissipates.
func (s *Simulation) Power(link int) float64 {
	kilowatts, _ := s.engine.Power(link)
	return kilowatts
}

// Energy is the account of a run up to the present time. A run without a duration
// is charged for one hour when it is advanced.
type Energy struct {
	Pumps         []PumpEnergy
	PeakKilowatts float64 // of all pumps at once
	DemandCharge  float64 // for that peak
	Cost          float64 // of all pumps, with the demand charge
}

// PumpEnergy is the account of one pump.
type PumpEnergy struct {
	Link          int
	Hours         float64 // running
	Efficiency    float64 // the mean while running, in per cent
	KilowattHours float64
	PeakKilowatts float64
	Cost          float64
}

// Energy returns what the pumps have used and cost.
func (s *Simulation) Energy() Energy {
	var energy Energy
	energy.PeakKilowatts, energy.DemandCharge = s.engine.PeakPower()
	energy.Cost = energy.DemandCharge
	for _, u := range s.engine.Usage() {
		pump := PumpEnergy{
			Link: u.Link, Hours: u.Hours, KilowattHours: u.KilowattHours, PeakKilowatts: u.PeakKilowatts,
			Cost: u.Cost,
		}
		if u.Hours > 0 {
			pump.Efficiency = 100 * u.EfficiencyHours / u.Hours
		}
		energy.Pumps = append(energy.Pumps, pump)
		energy.Cost += u.Cost
	}
	return energy
}
