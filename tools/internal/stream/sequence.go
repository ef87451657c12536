package stream

import (
	"log"
	"slices"

	"pipewright/internal/suggest"
)

// knownTypes are the record types that some tool reads.
var knownTypes = []string{
	"network", "junction", "reservoir", "tank", "pipe", "pump", "valve", "pattern", "curve", "control", "rule",
	"label", "section", "report", "backdrop", "times", "energy", "reactions", "options",
	"problem", "search", "front", "design", "sampling", "scenario", "columns", "result", "robustness",
}

// sequence follows the types of a stream's records, to tell one that is mistyped or cut short.
type sequence struct {
	allowCut bool
	previous Record // without its line
	promise  Record // the options record whose followed_by is yet to come, without its line
	awaited  string
	unknown  map[string]bool
}

// AllowCut accepts a stream that ends before the records that it announces.
func (r *Reader) AllowCut() { r.sequence.allowCut = true }

// add takes each record in order.
func (s *sequence) add(record Record) error {
	if record.Type == "network" {
		if err := s.end(); err != nil {
			return err
		}
	}
	if record.Type != s.previous.Type && !slices.Contains(knownTypes, record.Type) {
		s.warnOfNearMiss(record)
	}
	s.previous, s.previous.Line = record, nil
	switch record.Type {
	case s.awaited, "search", "front": // the last two count what follows them
		s.awaited = ""
	case "options":
		var fields struct {
			FollowedBy string `json:"followed_by"`
		}
		if record.Decode(&fields) == nil { // the reader of the model says what is wrong with it
			s.promise, s.awaited = s.previous, fields.FollowedBy
		}
	}
	return nil
}

// end is called where a stream ends, or another that was joined to it begins.
func (s *sequence) end() error {
	const advice = "if it was cut on purpose, pass --partial"
	switch {
	case s.allowCut:
	case s.awaited != "":
		return s.promise.Errorf("the stream ends early: no %s record follows this model; %s", s.awaited, advice)
	case s.previous.Type == "problem":
		return s.previous.Errorf("the stream ends early: no design follows this problem; %s", advice)
	}
	return nil
}

func (s *sequence) warnOfNearMiss(record Record) {
	const mostTypes = 100
	if s.unknown[record.Type] || len(s.unknown) == mostTypes {
		return
	}
	if s.unknown == nil {
		s.unknown = map[string]bool{}
	}
	s.unknown[record.Type] = true
	if hint := suggest.Hint(record.Type, knownTypes); hint != "" {
		log.Printf("warning: %v",
			record.Errorf("records of type %q are unknown, and have no effect%s", record.Type, hint))
	}
}
