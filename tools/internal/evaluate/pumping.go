package evaluate

import (
	"cmp"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// idleLift is the head, in feet, up to which a station counts as idle.
const idleLift = 0.1

// stationSite places a station in a network: on a pump or at a reservoir. The other is -1.
type stationSite struct {
	pump, reservoir int
	inlet, outlet   int     // the nodes of the pump
	baseHead        float64 // of the reservoir without the station
}

func stationSites(p *problem.Problem, net *inp.Network) (sites []stationSite) {
	for _, s := range p.Spec.Stations {
		nodes := net.NodeIndex()
		site := stationSite{pump: -1, reservoir: -1}
		if node, found := nodes[string(s.Reservoir)]; found {
			site.reservoir, site.inlet = node, node
			site.baseHead = p.Base.Nodes[p.Base.NodeIndex()[string(s.Reservoir)]].Elevation
		}
		if link, found := net.LinkIndex()[string(s.Pump)]; found {
			site.pump, site.inlet, site.outlet = link, nodes[net.Links[link].From], nodes[net.Links[link].To]
		}
		sites = append(sites, site)
	}
	return sites
}

// pumping follows the duties of the stations, and the energy of these and the pumps.
type pumping struct {
	loaded   *problem.LoadCase
	scale    inp.Scale
	stations []stationSite
	minFlows []float64 // by station
	pumps    []int     // nil if energy is not paid for
	paid     bool

	// Of the last step: its time, the kW drawn, and their cost an hour.
	time             int64
	kilowatts, spend float64
}

func newPumping(p *problem.Problem, loaded *problem.LoadCase, state *problem.State) monitor {
	net := loaded.Network
	m := &pumping{
		loaded: loaded, scale: net.Options.Scale(), stations: stationSites(p, net), paid: state.PaysForEnergy(),
	}
	if !m.paid && m.stations == nil {
		return nil
	}
	m.minFlows = make([]float64, len(m.stations))
	for i := range m.minFlows {
		if station := &p.Spec.Stations[i]; station.MayRun(state.Condition.Name) && !state.Condition.PowerFailure {
			m.minFlows[i] = station.MinFlow
		}
	}
	for link := 0; link < len(net.Links) && m.paid; link++ {
		if net.Links[link].Kind == inp.Pump {
			m.pumps = append(m.pumps, link)
		}
	}
	return m
}

func (m *pumping) start() { m.time, m.kilowatts, m.spend = 0, 0, 0 }

// see adds the power and the spending of the step that has just ended to their means over the run, and takes those
// of the new step, in kW. A station that boosts a reservoir draws its water power over the global efficiency.
func (m *pumping) see(step *laneStep, r *run) {
	net := m.loaded.Network
	if m.loaded.Duration > 0 {
		share := float64(step.time()-m.time) / float64(m.loaded.Duration)
		r.use.Power += share * m.kilowatts
		r.use.Spend += share * m.spend
	}
	m.time, m.kilowatts, m.spend = step.time(), 0, 0
	for _, pump := range m.pumps {
		m.charge(step.Power(pump), net.Links[pump].Drive)
	}
	for i := range m.stations {
		duty := m.seeStation(i, step, r)
		if m.paid && m.stations[i].reservoir >= 0 {
			const kilowattsPerCFSFoot = 0.7457 / 8.814
			lifted := duty.Flow / m.scale.Flow * duty.Head / m.scale.Length * net.Options.SpecificGravity
			m.charge(lifted*kilowattsPerCFSFoot/(max(net.Energy.Efficiency, 1)/100), &inp.Drive{})
		}
	}
	if m.time < m.loaded.Duration { // the last step has no length
		r.use.Charge = max(r.use.Charge, m.kilowatts*net.Energy.DemandCharge)
	}
}

// charge adds some kW at a drive's own tariff, or else the network's.
func (m *pumping) charge(kilowatts float64, drive *inp.Drive) {
	if kilowatts == 0 {
		return
	}
	energy := &m.loaded.Network.Energy
	factor := m.loaded.Factor(cmp.Or(drive.PricePattern, energy.PricePattern), m.time)
	m.kilowatts += kilowatts
	m.spend += kilowatts * factor * cmp.Or(drive.Price, energy.Price)
}

// seeStation returns the duty of a station, and notes its greatest.
// It must deliver its least flow, and water must not run back through one that lifts.
func (m *pumping) seeStation(i int, step *laneStep, r *run) (duty problem.Duty) {
	const trickle = 1e-4 // cfs
	site := &m.stations[i]
	switch {
	case site.reservoir >= 0:
		duty = problem.Duty{Flow: -step.Demand(site.reservoir), Head: step.head(site.reservoir) - site.baseHead}
	case site.pump >= 0:
		duty = problem.Duty{Flow: step.flow(site.pump), Head: step.head(site.outlet) - step.head(site.inlet)}
	}
	lifts := duty.Head > idleLift*m.scale.Length
	if duty.Flow < -trickle*m.scale.Flow && (lifts || site.pump >= 0) {
		fault := limits.Violation{Kind: Backflow, Element: site.inlet, Time: step.time(), Value: duty.Flow}
		r.fail(backflowWeight-duty.Flow/m.scale.Flow, fault)
	}
	if least := m.minFlows[i]; least > 0 && duty.Flow < least {
		fault := limits.Violation{
			Kind: StationFlow, Element: site.inlet, Time: step.time(), Value: duty.Flow, Bound: least,
		}
		r.fail(backflowWeight*(1-duty.Flow/least), fault)
	}
	if !lifts || duty.Flow <= 0 {
		duty = problem.Duty{}
	}
	if r.use.Duties == nil {
		r.use.Duties = make([]problem.Duty, len(m.stations))
	}
	most := &r.use.Duties[i]
	most.Flow, most.Head = max(most.Flow, duty.Flow), max(most.Head, duty.Head)
	return duty
}

func (m *pumping) finish(r *run) {
	if m.loaded.Duration == 0 {
		r.use.Power, r.use.Spend = m.kilowatts, m.spend
		r.use.Charge = m.kilowatts * m.loaded.Network.Energy.DemandCharge
	}
}
