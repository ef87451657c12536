// Package design holds the design record, and the edits of a network that decisions share.
//
// A design describes itself: each decision names the elements it changes and
// carries every value needed, so a tool can apply it without the problem that
// it came from. Values are in the units of the network.
package design

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
)

// Type is the record type of a design.
const Type = "design"

// Design is one answer to a design problem.
type Design struct {
	ID         string
	Feasible   bool
	Objectives map[string]float64
	Decisions  []Decision

	// extra holds every other field of the record, so that it passes through.
	extra map[string]json.RawMessage
}

// Maximised reports whether more of the named objective is better.
func Maximised(objective string) bool {
	return objective == "min_pressure" || measure.Describe(objective, modelio.Units{}).Maximised
}

// Set stores a further field of the record.
func (d *Design) Set(field string, value any) error {
	raw, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("design field %s: %w", field, err)
	}
	d.extra = maps.Clone(d.extra) // copies of d keep their own fields
	if d.extra == nil {
		d.extra = map[string]json.RawMessage{}
	}
	d.extra[field] = raw
	return nil
}

// Get decodes a further field into value and reports whether it could.
func (d *Design) Get(field string, value any) bool {
	raw, found := d.extra[field]
	return found && json.Unmarshal(raw, value) == nil
}

// MarshalJSON writes the whole record, with the long list of decisions last.
func (d Design) MarshalJSON() ([]byte, error) {
	line, err := json.Marshal(struct {
		Type       string             `json:"type"`
		ID         string             `json:"id"`
		Feasible   bool               `json:"feasible"`
		Objectives map[string]float64 `json:"objectives"`
	}{Type, d.ID, d.Feasible, d.Objectives})
	if err != nil {
		return nil, fmt.Errorf("design %s: %w", d.ID, err)
	}
	decisions, err := json.Marshal(append([]Decision{}, d.Decisions...))
	if err != nil {
		return nil, fmt.Errorf("design %s: %w", d.ID, err)
	}
	line = line[:len(line)-1]
	for _, field := range slices.Sorted(maps.Keys(d.extra)) {
		name, _ := json.Marshal(field) // a string always encodes
		line = fmt.Appendf(line, ",%s:%s", name, d.extra[field])
	}
	return fmt.Appendf(line, `,"decisions":%s}`, decisions), nil
}

// UnmarshalJSON reads a record. A numeric id is taken as its text.
func (d *Design) UnmarshalJSON(line []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(line, &fields); err != nil {
		return err
	}
	*d = Design{}
	if json.Unmarshal(fields["id"], &d.ID) != nil {
		d.ID = string(fields["id"])
	}
	take := func(field string, value any) error {
		if raw, found := fields[field]; found {
			delete(fields, field)
			if err := json.Unmarshal(raw, value); err != nil {
				return fmt.Errorf("design %s: field %s: %w", d.ID, field, err)
			}
		}
		return nil
	}
	err := errors.Join(take("feasible", &d.Feasible),
		take("objectives", &d.Objectives), take("decisions", &d.Decisions))
	delete(fields, "type")
	delete(fields, "id")
	if len(fields) > 0 {
		d.extra = fields
	}
	return err
}
