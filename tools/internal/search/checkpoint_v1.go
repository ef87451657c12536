package search

import (
	"encoding/gob"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Format 1 held one search in a file: a header, a history and a state. Each named part of a run had a file of
// its own, beside the first. Only the history is read, since the state belongs to the search as it was then.

func (s *section) isFormatOne() bool { return s.State == nil }

func decodeFormatOne(decoder *gob.Decoder) (map[string]section, error) {
	var s section
	if decoder.Decode(&s.Header) != nil || decoder.Decode(&s.History) != nil {
		return nil, errDamaged
	}
	return map[string]section{"": s}, nil
}

// sameProblem compares the hashes with which identities begin. What follows them depends on the search.
func sameProblem(a, b string) bool {
	const hashLength = 24
	return a[:min(len(a), hashLength)] == b[:min(len(b), hashLength)]
}

// formatOnePart reads the file of the job's part, if there is one and it belongs to this run.
func (c *checkpoint) formatOnePart() (section, bool) { return c.readFormatOne(c.part) }

func (c *checkpoint) readFormatOne(part string) (section, bool) {
	data, err := os.ReadFile(c.path + part)
	if err != nil || part == "" {
		return section{}, false
	}
	sections, _ := decodeSections(data)
	stored, found := sections[""]
	return stored, found && stored.isFormatOne() && c.header.difference(stored) == ""
}

// inheritParts gives the job the best vectors of every part that belongs to this run.
func (c *checkpoint) inheritParts() {
	entries, _ := os.ReadDir(filepath.Dir(c.path)) // an unusable folder is reported by the first save
	for _, entry := range entries {
		part, beside := strings.CutPrefix(entry.Name(), filepath.Base(c.path)+".")
		if !beside || !entry.Type().IsRegular() {
			continue
		}
		if stored, found := c.readFormatOne("." + part); found {
			// Inherit refuses the designs of a part with other variables.
			_ = c.job.Inherit(Vectors(stored.History.Archive.Members))
		}
	}
}

// inherit starts the job from the best vectors of a section, and returns how long it counts as having run.
// The same search also keeps their scores and what it has spent.
func (c *checkpoint) inherit(stored section) time.Duration {
	if c.job.Inherit == nil || c.job.Inherit(Vectors(stored.History.Archive.Members)) != nil {
		return 0
	}
	if stored.Header.Method != c.header.Method || stored.Header.Identity != c.header.Identity {
		return 0
	}
	*c.job.History = stored.History
	c.job.History.Rounds = 0
	return stored.Header.Elapsed
}
