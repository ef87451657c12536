package study

import (
	"os"
	"path/filepath"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// BenchmarkDay reports the time of one sample's day, on one thread, for profiling what a study adds to the solver.
func BenchmarkDay(b *testing.B) {
	const samples = 256
	for _, name := range []string{"net3", "ctown", "ky4", "l-town"} {
		b.Run(name, func(b *testing.B) {
			net, err := inp.ReadFile(filepath.Join(os.Getenv("PIPEWRIGHT_SHARED"), "epanet", "networks", name+".inp"))
			if err != nil {
				b.Skip(err)
			}
			net.Times.Duration = 24 * 3600
			s := &Subject{
				Network: net,
				Limits:  must((&limits.Spec{MinPressure: new(25.0)}).Compile(net)),
				Inputs:  must(tenPerCent.Compile(net)),
			}
			for b.Loop() {
				studyOf(s, samples, sample.Shard{}, 1)
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*samples), "µs/sample")
		})
	}
}
