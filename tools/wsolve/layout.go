package wsolve

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// appendResult appends a result in the study's format, and shows it to the plot.
func (s *request) appendResult(dst []byte, r *stream.Result) []byte {
	if s.plot != nil {
		s.plot.add(r)
	}
	switch s.format {
	case stream.CSV:
		return s.appendCSV(dst, r)
	case stream.GeoJSON:
		s.envelope.add(r)
		return dst
	case stream.Text:
		return s.appendTables(dst, r)
	}
	return r.Append(dst)
}

// The CSV has a row for each element at each time, and a column for each field.
func (s *request) appendCSVHeader(dst []byte) []byte {
	if s.sampling != nil {
		dst = append(dst, "scenario,"...)
	}
	dst = append(dst, "time,converged,kind,id"...)
	for _, field := range s.selected.columns {
		dst = append(append(dst, ','), stream.FieldNames[field.Index()]...)
	}
	return append(dst, '\n')
}

func (s *request) appendCSV(dst []byte, r *stream.Result) []byte {
	var lead []byte
	if s.sampling != nil {
		lead = append(strconv.AppendInt(lead, r.Scenario, 10), ',')
	}
	lead = fmt.Appendf(lead, "%d,%t,", r.Time, r.Converged)
	for row, id := range s.selected.nodeIDs {
		dst = stream.AppendCSVText(append(append(dst, lead...), "node,"...), id)
		dst = s.appendCSVValues(dst, r, stream.NodeFields, row)
	}
	for row, id := range s.selected.linkIDs {
		dst = stream.AppendCSVText(append(append(dst, lead...), "link,"...), id)
		dst = s.appendCSVValues(dst, r, stream.LinkFields, row)
	}
	return dst
}

func (s *request) appendCSVValues(dst []byte, r *stream.Result, own stream.Field, row int) []byte {
	numbers := r.Numbers()
	for _, field := range s.selected.columns {
		dst = append(dst, ',')
		switch i := field.Index(); {
		case field&own == 0:
		case field == stream.Status:
			dst = append(dst, r.Status[row].String()...)
		case !math.IsNaN((*numbers[i])[row]):
			dst = stream.AppendNumber(dst, (*numbers[i])[row])
		}
	}
	return append(dst, '\n')
}

func (s *request) appendTables(dst []byte, r *stream.Result) []byte {
	text := bytes.NewBuffer(dst)
	if s.sampling != nil {
		fmt.Fprintf(text, "Scenario %d. ", r.Scenario)
	}
	fmt.Fprintf(text, "Time %s", inp.FormatTime(r.Time))
	if !r.Converged {
		text.WriteString(", NOT CONVERGED")
	}
	text.WriteString("\n\n")
	s.writeTable(text, r, "node", s.selected.nodeIDs, stream.NodeFields)
	s.writeTable(text, r, "link", s.selected.linkIDs, stream.LinkFields)
	return text.Bytes()
}

func (s *request) writeTable(text *bytes.Buffer, r *stream.Result, kind string, ids []string, own stream.Field) {
	if len(ids) == 0 {
		return
	}
	table := stream.Table{Header: []string{kind}, Rows: make([][]any, len(ids))}
	for row, id := range ids {
		table.Rows[row] = append(make([]any, 0, 1+len(s.selected.columns)), id)
	}
	numbers := r.Numbers()
	for _, field := range s.selected.columns {
		if field&own == 0 {
			continue
		}
		name := stream.FieldNames[field.Index()]
		if unit := s.units[name]; unit != "" {
			name += " (" + unit + ")"
		}
		table.Header = append(table.Header, name)
		for row := range ids {
			if field == stream.Status {
				table.Rows[row] = append(table.Rows[row], r.Status[row].String())
			} else {
				table.Rows[row] = append(table.Rows[row], stream.Fixed{
					Value: (*numbers[field.Index()])[row], Decimals: 3,
				})
			}
		}
	}
	_ = table.Write(text, stream.Text) // into memory
	text.WriteByte('\n')
}
