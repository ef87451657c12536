package solver

import "pipewright/solver/internal/hydraulic"

// State is where a simulation stands: its time, levels, statuses, settings and flows. It holds neither
// the sizes of pipes, nor the factors of demand, nor energy and quality. The zero value is ready for Save.
type State struct{ saved hydraulic.State }

// Save records the present state. Saving into a State again allocates nothing.
func (s *Simulation) Save(into *State) { s.engine.Save(&into.saved) }

// Restore returns to a state that was saved from a simulation of the same nodes and links,
// with the demands of its time. The results are stale until the next Balance or Solve.
func (s *Simulation) Restore(from *State) { s.engine.Restore(&from.saved) }

// Balance solves again, from the present flows, for the demands, levels, statuses and settings as they
// stand. Unlike Solve, it lets no pattern act, nor any control on time or level. It follows a Solve or a Restore.
func (s *Simulation) Balance() error { return s.engine.Balance() }

// RestartFlow makes the next solve start a link from the flow that a Reset would give it.
// That saves trials once the link has been opened or greatly resized.
func (s *Simulation) RestartFlow(link int) { s.engine.RestartFlow(link) }

// RelativeError returns the change of all flows in the last trial over their sum, which is what the accuracy bounds.
func (s *Simulation) RelativeError() float64 { return s.engine.RelativeError }
