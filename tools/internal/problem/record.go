package problem

import (
	"cmp"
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

// TakeDemandMultiplier gives a network the demand multiplier of a problem record, if that states one. It is for
// the tools that solve a model and leave the rest of a problem alone, and it names what else would change the heads.
func TakeDemandMultiplier(net *inp.Network, line []byte, remark func(format string, args ...any)) error {
	spec, err := ParseRecord(line)
	if err != nil {
		return err
	}
	net.Options.DemandMultiplier = cmp.Or(spec.DemandMultiplier, net.Options.DemandMultiplier)
	const unused = "the problem's %s is not applied: pipe the stream through json2inp for that"
	if spec.HazenWilliams != 0 {
		remark(unused, "hazen_williams_constant")
	}
	if spec.Planning.Ageing != 0 {
		remark(unused, "ageing")
	}
	return nil
}
