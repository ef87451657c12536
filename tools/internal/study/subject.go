// Package study measures how likely a network is to keep its limits when
// its demands and roughness are uncertain.
//
// A [Study] judges one network on every core, from samples that it draws, from
// scenario records or from result records, and ends in a [Report]. The reports
// of shards are joined by [Merge]. A [Scorer] is the light form for searches:
// one thread, counts only, and cheap to turn to another design. A [Recorder] solves
// scenarios as a study would, for result records to carry.
package study

import (
	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// Subject is a network with its limits and its uncertainty. Nothing here changes it.
type Subject struct {
	Network *inp.Network
	Limits  *limits.Set
	// Inputs may have been compiled for the network before a design was applied.
	// It is nil for scenarios whose distributions are not known.
	Inputs *sample.Inputs
	// At is the one time to judge, which every sample meets with the tank levels and statuses
	// of the network as it is. If nil, each sample runs through the period and is judged at every hydraulic step.
	At *int64
	// General runs a period on the general solver in place of the vector lanes, as a second opinion.
	General bool
}

// isPeriod reports whether each sample is a run through time.
func (s *Subject) isPeriod() bool { return s.At == nil && s.Network.Times.Duration > 0 }

// time returns the one time that is judged, unless the subject is a period.
func (s *Subject) time() int64 {
	if s.At == nil {
		return 0
	}
	return *s.At
}
