package design

import "pipewright/tools/internal/stream"

// The records that say, in a field "designs", how many designs follow them.
const (
	SearchType = "search"
	FrontType  = "front"
)

// Count tells a stream of designs that was cut short from a whole one.
type Count struct {
	promise         stream.Record // without its line
	promised, found int
}

// Add takes each record after the model, in order.
func (c *Count) Add(record stream.Record) error {
	switch record.Type {
	case Type:
		c.found++
	case SearchType, FrontType:
		var fields struct {
			Designs int `json:"designs"`
		}
		if err := record.Decode(&fields); err != nil {
			return err
		}
		if c.found >= c.promised { // otherwise keep the shortfall for Check
			record.Line = nil
			*c = Count{promise: record, promised: fields.Designs}
		} else {
			c.promised += fields.Designs
		}
	}
	return nil
}

// Check returns an error if fewer designs came than were announced.
func (c *Count) Check() error {
	if c.found >= c.promised {
		return nil
	}
	return c.promise.Errorf("the stream ends early: it holds %d of the %d designs announced; "+
		"if it was cut on purpose, pass --partial",
		c.found, c.promised)
}
