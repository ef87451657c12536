package evaluate

import (
	"errors"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// absentDiameter stands for a pipe that is not there. It is closed as well,
// but a check valve or a control may open it again.
const absentDiameter = 1e-3

// simulator runs one design after another through a load case, on the general solver.
type simulator struct {
	*assessor
	problem    *problem.Problem
	simulation *solver.Simulation
	step       limits.Step
	accuracy   float64 // of the last run
	deficits   []float64
	stations   []stationSite
	inputs     []int // the junction or pipe of each of the problem's inputs, once needed

	// On a superstructure, the design at hand. Sizes is nil if the design is built into the load case.
	sizes    *pipeSizes
	absent   []int
	settings []placedSetting
	lifts    []float64 // by station
}

// newSimulator returns a simulator of a load case as it is.
func newSimulator(
	p *problem.Problem, loaded *problem.LoadCase, state *problem.State, metered []problem.Measure,
) (*simulator, error) {
	net, ages := loaded.Network, readsAges(metered)
	if ages && net.Options.Quality != inp.Age {
		net = net.Clone()
		net.Options.Quality = inp.Age
		for i := range net.Nodes {
			net.Nodes[i].InitialQuality, net.Nodes[i].Source = 0, nil
		}
	}
	simulation, err := problem.NewTightSimulation(net)
	if err != nil {
		return nil, err
	}
	if ages && loaded.Ordinary {
		simulation.TrackQuality()
	}
	s := &simulator{
		assessor: newAssessor(p, loaded, state, metered, 1), problem: p, simulation: simulation,
		deficits: make([]float64, net.Junctions()), stations: stationSites(p, net),
	}
	s.step = limits.Step{Lanes: 1, Time: []int64{0}, Head: make([]float64, len(net.Nodes)), CutOffAt: s.cutOffAt}
	if s.readsSizes() || len(s.stations) > 0 {
		s.step.Flow = make([]float64, len(net.Links))
	}
	s.gathered.Simulation, s.runs[0].step.pumpResults = simulation, simulation
	return s, nil
}

// builtSimulator returns that of a design which is built into the network, or nil if it cannot reach the state.
func builtSimulator(
	p *problem.Problem, loadCases *problem.LoadCases, state *problem.State, metered []problem.Measure,
) (*simulator, error) {
	loaded, err := loadCases.In(state)
	if errors.Is(err, problem.ErrNoStart) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return newSimulator(p, loaded, state, metered)
}

func readsAges(metered []problem.Measure) bool {
	return slices.ContainsFunc(metered, func(m problem.Measure) bool { return m.Reads == measure.Ages })
}

// needsBuilding reports whether a measure of an ordinary run follows only the pipes that are built into the network.
func needsBuilding(metered []problem.Measure) bool {
	return slices.ContainsFunc(metered, func(m problem.Measure) bool {
		return m.Reads == measure.Ages || m.Reads == measure.Leaks
	})
}

// set turns a simulator of a superstructure to a design, and to a state's outage.
func (s *simulator) set(x []int, state *problem.State) {
	s.sizes.size(x, state)
	s.absent = s.absent[:0]
	for _, link := range s.sizes.changed {
		diameter := s.sizes.diameters[link]
		s.setDiameter(link, 0, diameter)
		if diameter == 0 {
			s.absent, diameter = append(s.absent, link), absentDiameter
		}
		s.simulation.SetRoughness(link, s.sizes.roughnesses[link])
		s.simulation.SetDiameter(link, diameter)
	}
	s.settings = s.sizes.placeSettings(s.settings[:0], x, state)
	s.lifts = s.lifts[:0]
	for i := range s.stations {
		s.lifts = append(s.lifts, s.problem.Lift(x, i, state))
	}
}

// asEPANET solves at the model's own accuracy, which can move the switching of a pump,
// and lets an empty tank supply a step. Whether one does turns on a fraction of a second,
// so a run in which a tank empties must hold that way at the tight accuracy too.
func (s *simulator) asEPANET(state *problem.State) stateResult {
	accuracy := s.loaded.Network.Options.Accuracy
	result := s.simulate(state, accuracy, false)
	if result.violation > 0 || accuracy <= problem.TightAccuracy || !s.anyEmptied(0) {
		return result
	}
	tight := s.simulate(state, problem.TightAccuracy, false)
	if tight.violation > 0 {
		result, tight = tight, result
	}
	result.solves += tight.solves
	return result
}

// exact solves tightly, and draws no water from an empty tank.
func (s *simulator) exact(state *problem.State) stateResult {
	return s.conserving(state, problem.TightAccuracy)
}

// conserving is exact at any accuracy.
func (s *simulator) conserving(state *problem.State, accuracy float64) stateResult {
	return s.simulate(state, min(s.loaded.Network.Options.Accuracy, accuracy), true)
}

// simulate runs a state from a cold start, so that its result owes nothing to earlier runs.
func (s *simulator) simulate(state *problem.State, accuracy float64, conserveTanks bool) stateResult {
	sim := s.simulation
	s.accuracy = accuracy
	sim.SetAccuracy(accuracy)
	sim.ConserveTanks(conserveTanks)
	s.start()
	for solves := int64(1); ; solves++ {
		time := sim.Time()
		for i := range s.settings {
			sim.SetSetting(s.settings[i].link, s.settings[i].At(time))
		}
		solved := problem.Solve(sim, s.loaded.Network)
		if !solved || time >= state.At {
			s.observe(solved)
		}
		if !solved || !sim.AdvanceAtMost(nextBreak(s.settings, state.At, time)-time) {
			result := *s.end(0)
			result.solves = solves
			return result
		}
	}
}

func (s *simulator) start() {
	sim, net := s.simulation, s.loaded.Network
	for i, lift := range s.lifts {
		if pump := s.stations[i].pump; pump >= 0 {
			curve := problem.FlatCurve(&net.Options, lift)
			sim.SetHeadLine(pump, curve[0], curve[1])
		}
	}
	sim.Reset()
	for i, lift := range s.lifts {
		if site := &s.stations[i]; site.reservoir >= 0 {
			sim.SetLevel(site.reservoir, site.baseHead+lift-net.Nodes[site.reservoir].Elevation)
		}
	}
	for _, pipe := range s.absent {
		sim.SetStatus(pipe, inp.Closed)
	}
	s.begin(1)
}

// observe shows the present step to the assessor.
func (s *simulator) observe(solved bool) {
	sim, step := s.simulation, &s.step
	step.Time[0], step.Unconverged, step.CutOff = sim.Time(), 0, 0
	if !solved {
		step.Unconverged = 1
	} else if sim.AnyCutOff() {
		step.CutOff = 1
	}
	for node := range step.Head {
		step.Head[node] = sim.Head(node)
	}
	for link := range step.Flow {
		step.Flow[link] = sim.Flow(link)
	}
	s.see(step, s.unmetDemands)
}

func (s *simulator) cutOffAt(junction int) uint64 {
	if s.simulation.CutOff(junction) && s.simulation.Deficit(junction) > 0 {
		return 1
	}
	return 0
}

func (s *simulator) unmetDemands(int) []float64 {
	options := &s.loaded.Network.Options
	if s.step.CutOff == 0 && !options.PressureDriven {
		return nil
	}
	trickle := 1e-6 * options.Scale().Flow // by which the solver lets delivery stray from demand
	for node := range s.deficits {
		s.deficits[node] = s.simulation.Deficit(node)
		if s.deficits[node] < trickle {
			s.deficits[node] = 0
		}
	}
	return s.deficits
}
