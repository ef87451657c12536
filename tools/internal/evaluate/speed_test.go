package evaluate_test

import (
	"context"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/search"
)

// BenchmarkSearch times the evaluations of the default search on each kind of problem.
func BenchmarkSearch(b *testing.B) {
	for _, name := range []string{"hanoi", "marques-station", "marques-regret", "marques-carbon", "anytown"} {
		b.Run(name, func(b *testing.B) {
			outcome, err := evaluate.Searching(search.Default)(context.Background(),
				problemtest.Builtin(b, name).DrawnInFull(), search.Options{Threads: 1, Evaluations: int64(b.N)})
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(outcome.Solves)/float64(b.N), "solves/op")
		})
	}
}
