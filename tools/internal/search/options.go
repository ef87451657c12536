package search

import (
	"math"
	"runtime"
	"time"
)

// Options are the settings of one run. The zero value is a good default.
type Options struct {
	Seed    uint64
	Threads int // 0 means every core

	// A run ends at the first of these that is set. With neither, it takes a
	// number of evaluations that suits the problem.
	Evaluations int64
	Time        time.Duration

	Start [][]int // earlier vectors to begin from
	// Repair says that an infeasible start is near to a good design, and is to be treated like a feasible one.
	Repair bool
	// Entrants, if set, makes Default race so many of the starts: see race.go.
	Entrants   int
	Population int // of Genetic and NSGA2; 0 suits the problem

	// Checkpoint names a file that is resumed if it exists, and rewritten every
	// CheckpointEvery (0 means 5 s) and at the end. All the parts of a run share it.
	Checkpoint      string
	CheckpointEvery time.Duration
	// Identity tells this run from others, so that no part of it adds to the checkpoint of another.
	Identity string
	part     string // see [Options.Part]

	// Progress, if set, is called between rounds, a few times a second at most.
	Progress func(Progress)
	// Enough, if set, is asked about the best candidates between rounds, and
	// ends the run by returning true.
	Enough func(best []Candidate) bool
}

// Progress is the state of a run under way.
type Progress struct {
	Done        float64     // share of the budget, from 0 to 1
	Part        string      // names the search that reports, if the run has several
	Evaluations int64       // of that search
	Best        []Candidate // as in Result; valid during the call only
}

// ThreadCount returns the number of threads that a run may use.
func (o *Options) ThreadCount() int {
	if o.Threads > 0 {
		return o.Threads
	}
	return runtime.GOMAXPROCS(0)
}

// budget returns the evaluations that a run may spend.
func (o *Options) budget(fallback int64) int64 {
	switch {
	case o.Evaluations > 0:
		return o.Evaluations
	case o.Time > 0:
		return math.MaxInt64 / 4 // with room to round up
	}
	return fallback
}

// Part returns the options of one of several searches that make up a run. It takes a share of the budget, and
// begins once the share from is spent. No two parts of a run that search may have the same name; one may be "".
func (o Options) Part(name string, from, share float64) Options {
	if o.Evaluations > 0 {
		o.Evaluations = max(1, int64(share*float64(o.Evaluations)))
	}
	if o.Time > 0 {
		o.Time = max(1, time.Duration(share*float64(o.Time)))
	}
	if name != "" {
		o.part += "." + name
	}
	if report := o.Progress; report != nil {
		o.Progress = func(p Progress) {
			p.Done = min(1, from+share*p.Done)
			report(p)
		}
	}
	return o
}

// Auxiliary returns the options of a search whose scores are not those of the run's own problem.
// Its best candidates are neither shown nor able to end the run.
func (o Options) Auxiliary() Options {
	if report := o.Progress; report != nil {
		o.Progress = func(p Progress) {
			p.Best = nil
			report(p)
		}
	}
	o.Enough = nil
	return o
}
