package pareto

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/stream"
)

// entry is a design and the records that came after it, such as its robustness.
// Its decisions, which are most of it, stay text until [entry.whole] is called.
type entry struct {
	design.Design
	record   stream.Record
	attached []stream.Record
	origin   *origin
}

func newEntry(record stream.Record) (*entry, error) {
	e := &entry{record: record.Clone()}
	var stated map[string]*float64
	brief := record
	brief.Line = []byte(`{"type":""`)
	err := record.Fields(func(name, value []byte) error {
		if string(name) != "decisions" {
			brief.Line = fmt.Appendf(brief.Line, `,"%s":%s`, name, value)
		}
		if string(name) == "objectives" {
			_ = json.Unmarshal(value, &stated) // Decode words the error
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	brief.Line = append(brief.Line, '}')
	if err := brief.Decode(&e.Design); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(stated)) {
		if stated[name] == nil { // read as zero, it would beat every design
			return nil, record.Errorf("design %s: its %s is null", e.ID, name)
		}
	}
	return e, nil
}

// whole returns the design with its decisions.
func (e *entry) whole() (*design.Design, error) {
	d := &design.Design{}
	return d, e.record.Decode(d)
}

// figure returns an objective of the design, or else a number of its record such as min_pressure.
func (e *entry) figure(name string) (value float64, found bool) {
	if value, found = e.Objectives[name]; found {
		return value, true
	}
	var field *float64
	if !e.Get(name, &field) || field == nil {
		return 0, false
	}
	return *field, true
}

// nameApart renames designs whose ID an earlier one has, as happens between runs: the second "7" becomes "7-2".
func nameApart(entries []*entry) error {
	taken, copies := map[string]bool{}, map[string]int{}
	for _, e := range entries {
		taken[e.ID] = true
	}
	for _, e := range entries {
		copies[e.ID]++
		if copies[e.ID] == 1 {
			continue
		}
		for taken[e.ID+"-"+strconv.Itoa(copies[e.ID])] {
			copies[e.ID]++
		}
		if err := e.rename(e.ID + "-" + strconv.Itoa(copies[e.ID])); err != nil {
			return err
		}
		taken[e.ID] = true
	}
	return nil
}

func (e *entry) rename(id string) (err error) {
	e.ID = id
	if e.record.Line, err = withField(e.record, "id", id); err != nil {
		return err
	}
	for i, record := range e.attached {
		if e.attached[i].Line, err = withField(record, design.Type, id); err != nil {
			return err
		}
	}
	return nil
}

// withField returns the line of a record in which a field, if it is there, holds the given text.
func withField(record stream.Record, field, text string) (line []byte, err error) {
	err = record.Fields(func(name, value []byte) error {
		if string(name) == field {
			value, _ = json.Marshal(text) // a string always encodes
		}
		line = fmt.Appendf(line, `,"%s":%s`, name, value)
		return nil
	})
	if err != nil {
		return nil, err
	}
	line[0] = '{'
	return append(line, '}'), nil
}
