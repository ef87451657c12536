package incident

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// HeaderType is the record type of a Header.
const HeaderType = "incidents"

// Header opens the records of a study, and says what was studied.
type Header struct {
	Cases   int `json:"cases"`   // in all shards together
	Records int `json:"records"` // that follow

	Time       int64 `json:"time"`
	StartClock int64 `json:"start_clock,omitempty"` // the time of day at time zero, in seconds after midnight
	RepairTime int64 `json:"repair_time,omitempty"`

	MinPressure float64 `json:"min_pressure"`
	// Of fire flows under uncertainty.
	Samples     int64   `json:"samples,omitempty"`
	Probability float64 `json:"probability,omitempty"`
	// IntactUnserved is what goes unserved with no link out of service.
	IntactUnserved float64 `json:"intact_unserved,omitempty"`

	Units   Units        `json:"units"`
	Partial bool         `json:"partial,omitempty"` // the study was interrupted
	Shard   sample.Shard `json:"shard,omitzero"`
	// Of a shard: hashes of the network, and of the cases with all else that decides their records.
	Network  string `json:"network,omitempty"`
	Settings string `json:"settings,omitempty"`
}

// Units names those of the records.
type Units struct {
	Flow     string `json:"flow"`
	Pressure string `json:"pressure"`
	Volume   string `json:"volume,omitempty"`
}

// Record is the result of one case.
type Record interface {
	// RecordType returns the same for all values.
	RecordType() string
}

// Listing is the output of a study.
type Listing[R Record] struct {
	Header
	List []R
}

// NewListing heads the records of a shard of some cases.
// The settings are all else that decides them, and encode as JSON.
func NewListing[R Record](net *inp.Network, h Header, records []R, settings ...any) (*Listing[R], error) {
	units := modelio.UnitsOf(&net.Options)
	h.Units = (Units{Flow: units.Flow, Pressure: units.Pressure})
	if h.RepairTime > 0 {
		h.Units.Volume = units.Volume
	}
	first, end := h.Shard.Range(int64(h.Cases))
	h.Records, h.Partial, h.StartClock = len(records), int64(len(records)) < end-first, net.Times.StartClock
	if h.Shard.Count == 0 {
		return &Listing[R]{h, records}, nil
	}
	text, err := json.Marshal(settings)
	if err != nil {
		return nil, err
	}
	h.Settings = sample.Hash(text)
	h.Network, err = sample.HashNetwork(net)
	return &Listing[R]{h, records}, err
}

// Write writes the listing as records.
func (l *Listing[R]) Write(out *stream.Writer) error {
	err := out.Record(HeaderType, &l.Header)
	for i := 0; i < len(l.List) && err == nil; i++ {
		err = out.Record(l.List[i].RecordType(), &l.List[i])
	}
	return err
}

// Part is a listing that has been read.
type Part[R Record] struct {
	Listing[R]
	Source string // the file and line of its header, or empty if its records have none
}

// Read returns the listings of a stream. One that lacks records, or was interrupted, is an error.
func Read[R Record](in *stream.Reader) (parts []*Part[R], err error) {
	var sought R
	if !in.IsRecords() {
		return nil, fmt.Errorf("%s: no %s records: this is not written as ndjson", in.Name(), sought.RecordType())
	}
	err = in.Each(func(record stream.Record) error {
		switch record.Type {
		case HeaderType:
			parts = append(parts, &Part[R]{Source: record.Place()})
			return record.Decode(&parts[len(parts)-1].Header)
		case sought.RecordType():
			if parts == nil {
				parts = append(parts, &Part[R]{})
			}
			last := parts[len(parts)-1]
			last.List = append(last.List, sought)
			return record.Decode(&last.List[len(last.List)-1])
		}
		return nil
	})
	if err == nil && parts == nil {
		err = fmt.Errorf("%s: no %s records", in.Name(), sought.RecordType())
	}
	for _, p := range parts {
		switch {
		case err != nil || p.Source == "":
		case len(p.List) != p.Records:
			err = fmt.Errorf("%s: %d %s records follow, of the %d announced",
				p.Source, len(p.List), sought.RecordType(), p.Records)
		case p.Partial:
			err = fmt.Errorf("%s: the study was interrupted after %d cases", p.Source, p.Records)
		}
	}
	return parts, err
}

// Merge joins all the shards of a study, given in any order.
func Merge[R Record](parts []*Part[R]) (*Listing[R], error) {
	claims := make([]sample.Claim, len(parts))
	for i, p := range parts {
		if p.Shard.Count == 0 {
			return nil, fmt.Errorf("%s: these records are not those of a shard",
				cmp.Or(p.Source, "no "+HeaderType+" record"))
		}
		if err := p.Shard.Check(); err != nil {
			return nil, fmt.Errorf("%s: %w", p.Source, err)
		}
		claims[i] = sample.Claim{Shard: p.Shard, Source: p.Source, Traits: []sample.Trait{
			{Name: "network", Value: p.Network}, {Name: "times", Value: [2]int64{p.Time, p.RepairTime}},
			{Name: "settings", Value: p.Settings},
		}}
	}
	if err := sample.CheckShards(claims); err != nil {
		return nil, err
	}
	whole := &Listing[R]{Header: parts[0].Header}
	for _, p := range slices.SortedFunc(slices.Values(parts), func(a, b *Part[R]) int {
		return a.Shard.Index - b.Shard.Index
	}) {
		whole.List = append(whole.List, p.List...)
	}
	whole.Network, whole.Settings = "", ""
	whole.Shard, whole.Records = (sample.Shard{}), len(whole.List)
	if whole.Records != whole.Cases {
		return nil, fmt.Errorf("the shards hold %d records of %d cases", whole.Records, whole.Cases)
	}
	return whole, nil
}

// Rounded keeps the six significant digits of a figure that a solve can vouch for.
func Rounded(x float64) float64 {
	var room [32]byte
	x, _ = strconv.ParseFloat(string(strconv.AppendFloat(room[:0], x, 'e', 5, 64)), 64)
	return x
}
