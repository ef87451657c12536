package solver

import "pipewright/inp"

// Update takes every figure anew from an edited copy of the compiled network. Its
// nodes and links must be the same, in order and kind and in how they are joined.
// The time and the present flows, levels, statuses and settings stay until the
// next Reset or Rewind. After an error the simulation is as it was.
func (s *Simulation) Update(net *inp.Network) error {
	if err := net.Validate(); err != nil {
		return err
	}
	if err := s.engine.Reload(net); err != nil {
		return err
	}
	s.quality.update(net)
	return nil
}

// ScaleDemand multiplies the demands that the network gives a junction, in place of
// any earlier factor. It lasts through Reset and Update.
func (s *Simulation) ScaleDemand(junction int, factor float64) {
	s.engine.DemandScale[junction] = factor
}

// SetDiameter changes a pipe or valve until the next Update. The diameter must be
// positive: to take a pipe away, close it.
func (s *Simulation) SetDiameter(link int, diameter float64) { s.engine.SetDiameter(link, diameter) }

// SetRoughness changes a pipe until the next Update. The roughness must be positive.
func (s *Simulation) SetRoughness(link int, roughness float64) {
	s.engine.SetRoughness(link, roughness)
}

// SetStatus opens or closes a link as a control would, until the next Reset or
// Rewind. [inp.Active] returns a valve to its setting. A check valve goes on
// opening and closing by itself.
func (s *Simulation) SetStatus(link int, status inp.Status) { s.engine.SetStatus(link, status) }

// SetSetting changes a pump's speed or a valve's setting as a control would, until
// the next Reset or Rewind. It does nothing to a pipe or a GPV.
func (s *Simulation) SetSetting(link int, setting float64) {
	if kind := s.engine.Kind[link]; kind != inp.Pipe && kind != inp.GPV {
		s.engine.SetSetting(link, setting)
	}
}

// SetLevel changes the present level of a tank, until the next Reset or Rewind.
// The node must not be a junction.
func (s *Simulation) SetLevel(tank int, level float64) { s.engine.SetLevel(tank, level) }
