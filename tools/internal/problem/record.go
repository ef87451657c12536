package problem

import (
	"encoding/json"
	"fmt"
	"reflect"
)

// Type is the type of the record that carries a compiled problem's Spec, which
// names no files, to the later tools of a pipeline.
const Type = "problem"

// ParseRecord reads the Spec in a problem record. Unknown fields are let through.
func ParseRecord(line []byte) (*Spec, error) {
	spec := &Spec{}
	err := json.Unmarshal(line, spec)
	if spec.Schema > Schema {
		return nil, fmt.Errorf("the problem record has schema %d, and this release reads %d", spec.Schema, Schema)
	}
	if err != nil {
		return nil, fmt.Errorf("problem record: %w", err)
	}
	return spec, spec.checkNumbers(reflect.ValueOf(*spec), "", "")
}
