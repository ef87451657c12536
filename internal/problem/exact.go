package problem

import "pipewright/inp"

// Exact holds the sections of the methods that design by linear programming.
type Exact struct{}

// ForeignNetwork reads the network at path if that is in a format other than
// .inp, and returns nil if it is not.
func (s *Spec) ForeignNetwork(path string) (*inp.Network, error) { return nil, nil }

// prepareExact returns the network that the problem is compiled against.
func (s *Spec) prepareExact(net *inp.Network) (*inp.Network, error) { return net, nil }

// ExactMethod returns the method that the sections in Exact call for, or "".
func (s *Spec) ExactMethod() string { return "" }
