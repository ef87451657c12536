package problem

import (
	"encoding/json"
	"fmt"
	"reflect"

	"pipewright/inp"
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

// TakeDemandMultiplier gives a network the demand multiplier of a problem record, if that states one.
// It is for the tools that solve a model and leave the rest of a problem alone.
func TakeDemandMultiplier(net *inp.Network, line []byte) error {
	spec, err := ParseRecord(line)
	if err == nil && spec.DemandMultiplier > 0 {
		net.Options.DemandMultiplier = spec.DemandMultiplier
	}
	return err
}
