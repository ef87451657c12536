package problem

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/measure"
)

// Constraints bound measures of the whole design.
type Constraints struct {
	// The chance constraints. Zero or nil sets none.
	Robustness, NodeRobustness float64
	MaxRisk                    *float64
	// Bounds holds the others by their keys, such as "max_cost". See [measure.BoundKey].
	Bounds map[string]float64
}

// constraintKeys lists the keys of [constraints].
func constraintKeys() []string {
	keys := []string{"robustness", "node_robustness", "max_risk"}
	for _, name := range measure.Names() {
		if key := measure.BoundKey(name); key != "" {
			keys = append(keys, key)
		}
	}
	return keys
}

// takeConstraints moves the table [constraints] from Bounds to Constraints.
func (s *Spec) takeConstraints() error {
	c := &s.Constraints
	for _, given := range slices.Sorted(maps.Keys(s.Bounds)) {
		key, value := strings.ToLower(given), s.Bounds[given]
		rangeOf := reflect.StructTag(`max:"1"`)
		switch {
		case key == "robustness":
			c.Robustness = value
		case key == "node_robustness":
			c.NodeRobustness = value
		case key == "max_risk":
			c.MaxRisk = &value
		case measure.BoundedBy(key) != "":
			if c.Bounds == nil {
				c.Bounds = map[string]float64{}
			}
			c.Bounds[key], rangeOf = value, ""
		default:
			help := cmp.Or(suggest.Hint(key, constraintKeys()), whereKeyBelongs(key, constraintKeys()))
			return s.Errorf("constraints."+given, "unknown key%s", help)
		}
		if err := s.checkNumber(value, "constraints."+given, rangeOf); err != nil {
			return err
		}
	}
	s.Bounds = nil
	return nil
}

// MarshalJSON writes the keys of the table.
func (c Constraints) MarshalJSON() ([]byte, error) {
	table := map[string]float64{}
	maps.Copy(table, c.Bounds)
	if c.Robustness > 0 {
		table["robustness"] = c.Robustness
	}
	if c.NodeRobustness > 0 {
		table["node_robustness"] = c.NodeRobustness
	}
	if c.MaxRisk != nil {
		table["max_risk"] = *c.MaxRisk
	}
	return json.Marshal(table)
}

// UnmarshalJSON refuses an unknown key, since to let it through would lift a limit.
func (c *Constraints) UnmarshalJSON(text []byte) error {
	var s Spec
	if err := json.Unmarshal(text, &s.Bounds); err != nil {
		return err
	}
	if err := s.takeConstraints(); err != nil {
		return fmt.Errorf("constraints: %w", err)
	}
	*c = s.Constraints
	return nil
}
