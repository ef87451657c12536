package search

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

// stopAfter ends a run after some rounds, which leaves the file that a kill then would.
func stopAfter(rounds int) func([]Candidate) bool {
	return func([]Candidate) bool { rounds--; return rounds <= 0 }
}

func TestResumingGivesTheResultOfAnUnbrokenRun(t *testing.T) {
	p := newPipeline(16, 6)
	eachMethod(t, true, func(t *testing.T, c methodCase) {
		options := Options{Seed: 5, Evaluations: 3000}
		whole := mustRun(t, c.method, c.problem(p), options)
		options.Checkpoint = filepath.Join(t.TempDir(), "run")
		for _, rounds := range []int{1, 7, 30} {
			options.Enough = stopAfter(rounds)
			if part := mustRun(t, c.method, c.problem(p), options); part.Evaluations >= whole.Evaluations {
				t.Fatal("the run was not cut short")
			}
		}
		options.Enough, options.Threads = nil, 3
		for range 2 { // the second time, the file holds a finished run
			if resumed := mustRun(t, c.method, c.problem(p), options); !reflect.DeepEqual(resumed, whole) {
				t.Fatalf("resumed %v, unbroken %v", resumed, whole)
			}
		}
	})
}

func TestForeignCheckpointsAreRefusedAndKept(t *testing.T) {
	p := newPipeline(16, 6)
	path := filepath.Join(t.TempDir(), "run")
	options := Options{Evaluations: 100, Checkpoint: path}
	mustRun(t, Genetic, p.problem(1), options)
	good, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	type attempt struct {
		file    []byte
		method  Method
		problem *Problem
		options Options
	}
	for want, alter := range map[string]func(*attempt){
		"another problem":        func(a *attempt) { a.problem.Identity = "other" },
		"genetic search":         func(a *attempt) { a.method = Anneal },
		"seed 0":                 func(a *attempt) { a.options.Seed = 9 },
		"number of evaluations":  func(a *attempt) { a.options.Evaluations = 101 },
		"without a time limit":   func(a *attempt) { a.options.Time = time.Second },
		"other starting designs": func(a *attempt) { a.options.Start = [][]int{make([]int, 16)} },
		"not a checkpoint":       func(a *attempt) { a.file = []byte("[JUNCTIONS]\n") },
		"format 7":               func(a *attempt) { a.file = bytes.Replace(good, []byte("2\n"), []byte("7\n"), 1) },
		"damaged":                func(a *attempt) { a.file = good[:len(good)/2] },
	} {
		a := attempt{good, Genetic, p.problem(1), options}
		alter(&a)
		if err := os.WriteFile(path, a.file, 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := a.method(t.Context(), a.problem, a.options)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, a.file) {
			t.Errorf("%s: the file was changed", want)
		}
	}
}

func TestAnUnwritableCheckpointFailsBeforeTheWork(t *testing.T) {
	problem := evaluatedBy(newPipeline(16, 6).problem(1), func([][]int, []Score) error {
		t.Error("the search began")
		return nil
	})
	_, err := Default(t.Context(), problem, Options{
		Evaluations: 10, Checkpoint: filepath.Join(t.TempDir(), "no", "run"),
	})
	if err == nil || !strings.Contains(err.Error(), "cannot write the checkpoint") {
		t.Errorf("got %v", err)
	}
}
