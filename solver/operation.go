package solver

import "pipewright/inp"

// ConserveTanks true departs from EPANET, whose tank can supply a whole time step when it
// holds less than a second's flow. The step then ends with the water. It lasts through Reset.
func (s *Simulation) ConserveTanks(conserve bool) { s.engine.StrictTanks = conserve }

// SetAccuracy replaces the network's accuracy, which must be positive, until the next Update.
func (s *Simulation) SetAccuracy(accuracy float64) { s.engine.SetAccuracy(accuracy) }

// AdvanceAtMost is Advance by no more than so many seconds, which must be positive.
func (s *Simulation) AdvanceAtMost(seconds int64) bool { return s.advance(seconds) }

// SetHeadLine gives a pump the straight head curve between two points, until the next Update.
// The head must fall as the flow rises.
func (s *Simulation) SetHeadLine(pump int, from, to inp.Point) { s.engine.SetHeadLine(pump, from, to) }

// ControlState returns the status and setting that the file and the controls have given a link,
// whatever the flow has done to it since. With them as initial ones, a run can go on from here.
func (s *Simulation) ControlState(link int) (status inp.Status, setting float64) {
	return s.engine.ControlStatus(link), s.Setting(link)
}

// AnyCutOff reports whether [Simulation.CutOff] holds for any junction.
func (s *Simulation) AnyCutOff() bool { return s.engine.AnyCutOff() }
