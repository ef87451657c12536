package sample

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// The types of this package's records.
const (
	HeaderType   = "sampling"
	ScenarioType = "scenario"
)

// Header is the `sampling` record, which announces the scenarios after it.
type Header struct {
	Samples   int64    `json:"samples"` // of the whole study, in a shard too
	Seed      uint64   `json:"seed"`
	Junctions []string `json:"junctions"`
	Pipes     []string `json:"pipes"`
	Shard     Shard    `json:"shard,omitzero"`
	// Uncertainty is what was sampled. Scenarios from another program lack it.
	Uncertainty *Spec `json:"uncertainty,omitempty"`
}

// Header describes a study of these inputs.
func (in *Inputs) Header(samples int64, seed uint64, shard Shard) *Header {
	spec := in.Spec
	spec.Samples = 0
	return &Header{samples, seed, in.IDs(Demand), in.IDs(Roughness), shard, &spec}
}

// ParseHeader reads a `sampling` record.
func ParseHeader(record stream.Record) (*Header, error) {
	var h Header
	if err := record.Decode(&h); err != nil {
		return nil, err
	}
	if h.Samples < 1 || h.Samples > MaxSamples {
		return nil, record.Errorf(`sampling record: "samples" must be from 1 to %g`, MaxSamples)
	}
	if err := errors.Join(h.Shard.Check(), distinct(Demand, h.Junctions), distinct(Roughness, h.Pipes)); err != nil {
		return nil, record.Errorf("sampling record: %w", err)
	}
	return &h, nil
}

func distinct(quantity Quantity, ids []string) error {
	seen := make(map[string]bool, len(ids))
	for _, id := range ids {
		if seen[id] {
			return fmt.Errorf("%s %q appears twice", quantity.Element(), id)
		}
		seen[id] = true
	}
	return nil
}

// Bind returns the places in net of the header's junctions and pipes.
func (h *Header) Bind(net *inp.Network) (Layout, error) { return locateBoth(net, h.Junctions, h.Pipes) }

// HasNoise reports whether the scenarios' demands vary with time, in a way that follows from Seed and each one's index.
func (h *Header) HasNoise() bool { return h.Uncertainty != nil && h.Uncertainty.DemandNoise != "" }

// Inputs compiles the header's uncertainty for a network, or returns nil if it has none.
func (h *Header) Inputs(net *inp.Network) (*Inputs, error) {
	if h.Uncertainty == nil {
		return nil, nil
	}
	in, err := h.Uncertainty.Compile(net)
	if err == nil && h.HasNoise() && !slices.Equal(in.IDs(Demand), h.Junctions) {
		return nil, errors.New("the junctions are not those of the uncertainty, so the demand noise cannot be drawn")
	}
	return in, err
}

// Scenario is the `scenario` record: one sample's multipliers, in the order of the header.
type Scenario struct {
	Index             int64
	Demand, Roughness []float64
}

// Place writes a scenario's multipliers to one lane of two arrays, at [row*lanes+lane].
func (l Layout) Place(s *Scenario, lane, lanes int, demand, roughness []float64) {
	for k, row := range l.Junctions {
		demand[int(row)*lanes+lane] = s.Demand[k]
	}
	for k, row := range l.Pipes {
		roughness[int(row)*lanes+lane] = s.Roughness[k]
	}
}

// Append appends the record and its line ending.
func (s *Scenario) Append(dst []byte) []byte {
	dst = strconv.AppendInt(append(dst, `{"type":"scenario","index":`...), s.Index, 10)
	dst = AppendMultipliers(append(dst, `,"demand":[`...), s.Demand)
	dst = AppendMultipliers(append(dst, `],"roughness":[`...), s.Roughness)
	return append(dst, "]}\n"...)
}

// AppendMultipliers appends values between commas. Their ten decimals are more than
// a result has, so that a narrow distribution keeps one value in each of many strata.
func AppendMultipliers(dst []byte, values []float64) []byte {
	const unit = 1e10
	for i, x := range values {
		if i > 0 {
			dst = append(dst, ',')
		}
		if !(x >= 0 && x < 9) {
			dst = stream.AppendNumber(dst, x)
			continue
		}
		// The digits of 10+x are 1, the units and the decimals: shift the units left and put the point in their place.
		start := len(dst)
		dst = strconv.AppendInt(dst, int64(x*unit+0.5)+10*unit, 10)
		dst[start], dst[start+1] = dst[start+1], '.'
		for dst[len(dst)-1] == '0' {
			dst = dst[:len(dst)-1]
		}
		if len(dst) == start+2 {
			dst = dst[:start+1]
		}
	}
	return dst
}

// Parse fills s from a record, reusing its arrays, and checks it against the header.
func (s *Scenario) Parse(record stream.Record, h *Header) error {
	s.Index, s.Demand, s.Roughness = -1, s.Demand[:0], s.Roughness[:0]
	err := record.Fields(func(name, value []byte) (err error) {
		if string(value) == "null" {
			return nil
		}
		switch string(name) {
		case "index":
			s.Index, err = stream.ParseInteger(value)
		case "demand":
			s.Demand, err = stream.ParseNumbers(s.Demand[:0], value)
		case "roughness":
			s.Roughness, err = stream.ParseNumbers(s.Roughness[:0], value)
		}
		return err
	})
	if err != nil {
		return err
	}
	if s.Index < 0 {
		return record.Errorf(`scenario record: "index" is missing or negative`)
	}
	ofDemand := checkMultipliers(Demand, s.Demand, h.Junctions)
	if err := errors.Join(ofDemand, checkMultipliers(Roughness, s.Roughness, h.Pipes)); err != nil {
		return record.Errorf("scenario %d: %w", s.Index, err)
	}
	return nil
}

func checkMultipliers(quantity Quantity, values []float64, ids []string) error {
	if len(values) != len(ids) {
		return fmt.Errorf("%d %s multipliers where the sampling record lists %d %ss",
			len(values), quantity, len(ids), quantity.Element())
	}
	for i, x := range values {
		if !(x > 0 && x <= math.MaxFloat32) && (x != 0 || quantity == Roughness) {
			return fmt.Errorf("%g cannot multiply the %s of %s %q", x, quantity, quantity.Element(), ids[i])
		}
	}
	return nil
}

// Tally checks that a stream holds each of its header's scenarios once and in order.
type Tally struct {
	shard            Shard
	first, next, end int64
	count            int64
	partial          bool
}

// NewTally starts the count. With partial, scenarios may be missing, but still not repeated.
func (h *Header) NewTally(partial bool) *Tally {
	first, end := h.Shard.Range(h.Samples)
	return &Tally{shard: h.Shard, first: first, next: first, end: end, partial: partial}
}

const partialHint = "; if the cut is on purpose, pass --partial"

// Add counts the scenario with this index.
func (t *Tally) Add(index int64) error {
	switch {
	case index < t.first || index >= t.end:
		return fmt.Errorf("scenario %d does not belong to %s, whose scenarios are %d to %d",
			index, t.subject(), t.first, t.end-1)
	case index < t.next:
		return fmt.Errorf("scenario %d is repeated or out of order: it comes after %d", index, t.next-1)
	case index > t.next && !t.partial:
		return fmt.Errorf("scenario %d is missing: the next one is %d%s", t.next, index, partialHint)
	}
	t.next = index + 1
	t.count++
	return nil
}

// Count returns the number of scenarios so far.
func (t *Tally) Count() int64 { return t.count }

// Complete reports whether every scenario has been counted.
func (t *Tally) Complete() bool { return t.count == t.end-t.first }

// Finish fails if the stream ended early.
func (t *Tally) Finish() error {
	if t.Complete() || t.partial {
		return nil
	}
	return fmt.Errorf("%s ends early, after %d of %d scenarios%s", t.subject(), t.count, t.end-t.first, partialHint)
}

func (t *Tally) subject() string {
	if t.shard.Count > 0 {
		return "shard " + t.shard.String()
	}
	return "the stream"
}
