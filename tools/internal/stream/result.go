package stream

import (
	"encoding/json"
	"fmt"
	"math/bits"
	"strconv"

	"pipewright/inp"
)

// Columns is the `columns` record: it says what the arrays of the results after it stand for.
type Columns struct {
	Nodes []string          `json:"nodes"`
	Links []string          `json:"links"`
	Units map[string]string `json:"units"` // by field name
	// Times is the number of results of each scenario, so that a cut stream can be told from a short run.
	Times int `json:"times"`
	// Steps says that the results carry every hydraulic step of a period.
	Steps bool `json:"steps,omitempty"`
}

// Field is a set of the arrays of a result.
type Field uint16

// The arrays of a result.
const (
	Head Field = 1 << iota
	Pressure
	Demand
	Quality
	Flow
	Velocity
	HeadLoss
	Leakage
	Power
	Energy
	Status

	NodeFields = Head | Pressure | Demand | Quality | Leakage
	LinkFields = Flow | Velocity | HeadLoss | Power | Energy | Status
)

// FieldNames holds the name of Field 1<<i at position i.
var FieldNames = [...]string{
	"head", "pressure", "demand", "quality", "flow", "velocity", "headloss", "leakage", "power", "energy", "status",
}

// Index returns the position of a single field in FieldNames.
func (f Field) Index() int { return bits.TrailingZeros16(uint16(f)) }

// NoScenario is the Scenario of a result for the model as it stands.
const NoScenario = -1

// Result is the `result` record: the state of the network at one time. An empty array is left out.
type Result struct {
	Time      int64
	Scenario  int64
	Converged bool
	CutOff    []string // junctions whose demand has no path to a source

	Head, Pressure, Demand, Quality []float64
	Flow, Velocity, HeadLoss        []float64
	Leakage, Power, Energy          []float64
	Status                          []inp.Status

	// Steps is the text of some [Span] entries. If Strict, they are of the run that a study would
	// make, and are judged in place of the values above. Otherwise they are the steps around them.
	Steps  []byte
	Strict bool
}

// Numbers returns the numeric arrays, in the order of FieldNames.
func (r *Result) Numbers() [10]*[]float64 {
	return [...]*[]float64{
		&r.Head, &r.Pressure, &r.Demand, &r.Quality, &r.Flow, &r.Velocity, &r.HeadLoss, &r.Leakage, &r.Power, &r.Energy,
	}
}

var quotedStatus = [...]string{inp.Open: `"open",`, inp.Closed: `"closed",`, inp.Active: `"active",`}

// Append appends the record and its line ending.
func (r *Result) Append(dst []byte) []byte {
	dst = strconv.AppendInt(append(dst, `{"type":"result","time":`...), r.Time, 10)
	if r.Scenario != NoScenario {
		dst = strconv.AppendInt(append(dst, `,"scenario":`...), r.Scenario, 10)
	}
	dst = strconv.AppendBool(append(dst, `,"converged":`...), r.Converged)
	if len(r.CutOff) > 0 {
		ids, _ := json.Marshal(r.CutOff) // strings always marshal
		dst = append(append(dst, `,"cut_off":`...), ids...)
	}
	for i, values := range r.Numbers() {
		if len(*values) > 0 {
			dst = append(append(append(dst, `,"`...), FieldNames[i]...), `":`...)
			dst = AppendNumbers(dst, *values)
		}
	}
	if len(r.Status) > 0 {
		dst = append(dst, `,"status":[`...)
		for _, status := range r.Status {
			dst = append(dst, quotedStatus[status]...)
		}
		dst = closeArray(dst)
	}
	if r.Strict {
		dst = append(dst, `,"strict":true`...)
	}
	if len(r.Steps) > 0 {
		dst = append(append(append(dst, `,"steps":[`...), r.Steps...), ']')
	}
	return append(dst, "}\n"...)
}

// Parse fills r from a record, reusing its arrays. It reads only the wanted
// numeric arrays, and fails if one of those is missing or does not fit columns. Steps is part of the record's line.
func (r *Result) Parse(record Record, columns *Columns, wanted Field) error {
	r.Time, r.Scenario, r.Converged, r.CutOff = 0, NoScenario, true, r.CutOff[:0]
	r.Steps, r.Strict = nil, false
	arrays := r.Numbers()
	for _, values := range arrays {
		*values = (*values)[:0]
	}
	if err := record.Fields(func(name, value []byte) error { return r.parseField(name, value, wanted) }); err != nil {
		return err
	}
	for i, values := range arrays {
		field, size := Field(1)<<i, len(columns.Links)
		if field&NodeFields != 0 {
			size = len(columns.Nodes)
		}
		if wanted&field != 0 && len(*values) != size {
			return record.Errorf("result record: %d values of %q where the columns record lists %d",
				len(*values), FieldNames[i], size)
		}
	}
	return nil
}

func (r *Result) parseField(name, value []byte, wanted Field) (err error) {
	switch string(name) {
	case "time":
		r.Time, err = ParseInteger(value)
	case "scenario":
		if string(value) != "null" {
			r.Scenario, err = ParseInteger(value)
		}
	case "converged":
		r.Converged, err = parseBool(value)
	case "strict":
		r.Strict, err = parseBool(value)
	case "steps":
		if len(value) < 2 || value[0] != '[' {
			return fmt.Errorf("%.20q is no array", value)
		}
		r.Steps = value[1 : len(value)-1]
	case "cut_off":
		err = json.Unmarshal(value, &r.CutOff)
	default:
		for i, values := range r.Numbers() {
			if wanted&(1<<i) != 0 && string(name) == FieldNames[i] {
				*values, err = ParseNumbers((*values)[:0], value)
			}
		}
	}
	return err
}
