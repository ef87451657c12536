package study

import (
	"encoding/json"
	"fmt"

	"pipewright/tools/internal/sample"
)

// Identity tells one study from another. Its hashes are of the network, the limits and the uncertainty.
type Identity struct {
	Schema  int    `json:"schema"`
	Samples int64  `json:"samples"` // in all shards together
	Seed    uint64 `json:"seed"`
	// The times judged, in seconds: one time if they are equal.
	From int64 `json:"from"`
	To   int64 `json:"to"`
	// EveryStep is set if every hydraulic step of a period was judged, and not only its report times.
	EveryStep bool `json:"every_step,omitempty"`

	Network     string `json:"network"`
	Limits      string `json:"limits"`
	Uncertainty string `json:"uncertainty"`
}

// identitySchema changes whenever the same flags would draw other samples, so that such shards are not joined.
const identitySchema = 1

func newIdentity(s *Subject, header *sample.Header) (Identity, error) {
	id := Identity{Schema: identitySchema, Samples: header.Samples, Seed: header.Seed, To: s.Network.Times.Duration}
	if s.At != nil {
		id.From, id.To = *s.At, *s.At
	}
	id.EveryStep = s.isPeriod()
	set := s.Limits
	bounds := fmt.Appendf(nil, "%.9g", [][]float64{set.MinHead, set.MaxHead, set.MinRobustness, {set.MaxVelocity}})
	if set.LimitsTanks() {
		rules, _ := json.Marshal(set.TankRules) // strings and booleans always marshal
		bounds = append(bounds, rules...)
	}
	id.Limits = sample.Hash(bounds)
	id.Uncertainty = header.Hash()
	var err error
	id.Network, err = sample.HashNetwork(s.Network)
	return id, err
}

func (id Identity) traits() []sample.Trait {
	return []sample.Trait{
		{Name: "format", Value: id.Schema}, {Name: "number of samples", Value: id.Samples},
		{Name: "seed", Value: id.Seed},
		{Name: "times", Value: [2]int64{id.From, id.To}}, {Name: "steps judged", Value: id.EveryStep},
		{Name: "network", Value: id.Network}, {Name: "limits", Value: id.Limits},
		{Name: "uncertainty", Value: id.Uncertainty},
	}
}
