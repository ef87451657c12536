package modelio

import (
	"fmt"
	"log"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/stream"
)

// mostUnknownFields bounds the work spent on names that differ from record to record.
const mostUnknownFields = 200

// misspelling warns of unknown fields that resemble known ones, once for each type and name.
// Others are the user's own, and pass without a word.
type misspelling struct {
	record stream.Record // being read
	seen   map[[2]string]bool
}

// check follows the layout of an object, which has asked for all the fields that it knows.
func (m *misspelling) check(c *codec) {
	for _, f := range c.fields {
		if f.taken || len(m.seen) == mostUnknownFields {
			continue
		}
		key := [2]string{m.record.Type, string(f.name)}
		if m.seen[key] {
			continue
		}
		m.seen[key] = true
		if meant := nearMiss(key[1], c.known); meant != "" {
			place := fmt.Sprintf("%s:%d: %s record", m.record.Source, m.record.Number, m.record.Type)
			log.Printf("warning: %s: field %q is unknown, and has no effect (did you mean %q?)", place, key[1], meant)
		}
	}
}

// nearMiss returns the known name that is spelt much like name, or else one that starts with a word of it.
func nearMiss(name string, known []string) string {
	if closest := suggest.Closest(name, known); closest != "" {
		return closest
	}
	const shortestStem = 4
	for word := range strings.SplitSeq(strings.ToLower(name), "_") {
		for _, candidate := range known {
			if len(word) >= shortestStem && candidate != "type" && strings.HasPrefix(candidate, word) {
				return candidate
			}
		}
	}
	return ""
}
