package lanes

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pipewright/internal/isa"
)

// BenchmarkSolve is for profiling; make bench has the figures against EPANET.
func BenchmarkSolve(b *testing.B) {
	var paths []string
	for _, name := range []string{"two-loop", "hanoi", "new-york", "fossolo"} {
		paths = append(paths, "../../../testdata/networks/"+name+".inp")
	}
	if shared := os.Getenv("PIPEWRIGHT_SHARED"); shared != "" {
		for _, name := range []string{"mod", "bin", "kl", "net3", "ky4", "l-town"} {
			paths = append(paths, filepath.Join(shared, "epanet/networks", name+".inp"))
		}
	}
	set, _ := isa.Chosen()
	for _, tr := range []trial{{name: "demands", demand: 0.1}, {name: "designs", diameter: 2}} {
		for _, path := range paths {
			b.Run(tr.name+"/"+strings.TrimSuffix(filepath.Base(path), ".inp"), func(b *testing.B) {
				net := readNetwork(b, path)
				s := newSolver(b, net, tr.options(0), set)
				tr.draw(b, s, net, 1)
				s.Steps = 0
				for b.Loop() {
					s.Solve(Count)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*Count), "ns/solve")
				b.ReportMetric(float64(s.Steps)/float64(b.N), "steps/block")
			})
		}
	}
}
