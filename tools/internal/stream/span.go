package stream

import (
	"encoding/json"
	"fmt"
	"strconv"
)

// Span is an entry of a result's `steps`: one hydraulic step, or the extremes of several in a row.
// Its arrays are in the order of the columns.
type Span struct {
	Time      int64 // of its first step
	Converged bool  // if not, it has no values and is the last of its run
	CutOff    []string

	Lowest []float64 // heads
	// These three are empty in a span of one step.
	LowestTime, Highest, HighestTime []float64
	Fastest                          []float64 // velocities, if the results have any
}

var spanArrays = [...]string{"lowest", "lowest_time", "highest", "highest_time", "fastest"}

func (s *Span) arrays() [len(spanArrays)]*[]float64 {
	return [...]*[]float64{&s.Lowest, &s.LowestTime, &s.Highest, &s.HighestTime, &s.Fastest}
}

// Append appends the span to the text of those before it, for [Result.Steps].
func (s *Span) Append(dst []byte) []byte {
	if len(dst) > 0 {
		dst = append(dst, ',')
	}
	dst = strconv.AppendInt(append(dst, `{"time":`...), s.Time, 10)
	if !s.Converged {
		return append(dst, `,"converged":false}`...)
	}
	if len(s.CutOff) > 0 {
		ids, _ := json.Marshal(s.CutOff) // strings always marshal
		dst = append(append(dst, `,"cut_off":`...), ids...)
	}
	for i, values := range s.arrays() {
		if len(*values) > 0 {
			dst = append(append(append(dst, `,"`...), spanArrays[i]...), `":`...)
			dst = AppendNumbers(dst, *values)
		}
	}
	return append(dst, '}')
}

// EachSpan parses each entry of the Steps of a result into s, and calls visit.
// Fastest is read only if wanted has Velocity.
func (r *Result) EachSpan(record Record, columns *Columns, wanted Field, s *Span, visit func() error) error {
	for rest := skipSpace(r.Steps); len(rest) > 0; rest = skipSpace(rest) {
		size := valueLength(rest)
		if size < 0 {
			size = len(rest)
		}
		record.Line = rest[:size]
		if err := s.parse(record, columns, wanted&Velocity != 0); err != nil {
			return err
		}
		if err := visit(); err != nil {
			return err
		}
		rest, _ = cutToken(rest[size:], ',')
	}
	return nil
}

func (s *Span) parse(record Record, columns *Columns, velocities bool) error {
	s.Time, s.Converged, s.CutOff = -1, true, s.CutOff[:0]
	arrays := s.arrays()
	for _, values := range arrays {
		*values = (*values)[:0]
	}
	err := record.Fields(func(name, value []byte) (err error) {
		switch string(name) {
		case "time":
			s.Time, err = ParseInteger(value)
		case "converged":
			s.Converged, err = parseBool(value)
		case "cut_off":
			err = json.Unmarshal(value, &s.CutOff)
		}
		for i, values := range arrays {
			if string(name) == spanArrays[i] && (velocities || values != &s.Fastest) {
				*values, err = ParseNumbers((*values)[:0], value)
			}
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case s.Time < 0:
		return record.Errorf(`result record: an entry of "steps" has no time, or a negative one`)
	}
	for i, values := range arrays {
		size, needed := len(columns.Nodes), values == &s.Lowest || len(s.Highest)+len(s.LowestTime) > 0
		if values == &s.Fastest {
			size, needed = len(columns.Links), velocities
		}
		if s.Converged && needed && len(*values) != size {
			return record.Errorf(`result record: %d values of %q in "steps" where the columns record lists %d`,
				len(*values), spanArrays[i], size)
		}
	}
	return nil
}

func parseBool(value []byte) (bool, error) {
	if string(value) != "true" && string(value) != "false" {
		return false, fmt.Errorf("%.20q is neither true nor false", value)
	}
	return string(value) == "true", nil
}
