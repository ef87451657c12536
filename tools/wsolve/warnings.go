package wsolve

import (
	"encoding/json"
	"fmt"

	"pipewright/solver"
	"pipewright/tools/internal/stream"
)

// messagesPerKind keeps a troubled week from flooding the terminal. Every warning is still a record.
const messagesPerKind = 5

// warning is a solver's warning and the scenario that it arose in.
type warning struct {
	solver.Warning
	scenario int64
}

// appendRecord appends the `warning` record.
func (w warning) appendRecord(dst []byte) []byte {
	record := struct {
		Type     string             `json:"type"`
		Kind     solver.WarningKind `json:"kind"`
		Time     int64              `json:"time"`
		Scenario *int64             `json:"scenario,omitempty"`
		Nodes    []string           `json:"nodes,omitempty"`
		Links    []string           `json:"links,omitempty"`
		Message  string             `json:"message"`
	}{"warning", w.Kind, w.Time, nil, w.Nodes, w.Links, w.String()}
	if w.scenario != stream.NoScenario {
		record.Scenario = &w.scenario
	}
	line, _ := json.Marshal(record) // strings and integers always marshal
	return append(append(dst, line...), '\n')
}

// warningLog prints the first warnings of each kind, and counts the rest.
type warningLog struct {
	logf    func(format string, args ...any)
	seen    map[solver.WarningKind]int
	skipped int
}

func (l *warningLog) add(w warning) {
	if l.seen == nil {
		l.seen = map[solver.WarningKind]int{}
	}
	l.seen[w.Kind]++
	if l.seen[w.Kind] > messagesPerKind {
		l.skipped++
		return
	}
	place := ""
	if w.scenario != stream.NoScenario {
		place = fmt.Sprintf("scenario %d: ", w.scenario)
	}
	l.logf("warning: %s%s", place, w.String())
}

func (l *warningLog) close() {
	if l.skipped > 0 {
		l.logf("warning: %d more like these; with --format ndjson each is a record", l.skipped)
	}
}
