package toolkit

import (
	"os"
	"path/filepath"
	"testing"
)

// BenchmarkRun is what runepanet does, with the binary output written.
func BenchmarkRun(b *testing.B) {
	shared := os.Getenv("PIPEWRIGHT_SHARED")
	if shared == "" {
		b.Skip("PIPEWRIGHT_SHARED does not name the folder of reference models")
	}
	for _, name := range []string{"net6", "l-town", "bwsn-network-2", "ctown"} {
		b.Run(name, func(b *testing.B) {
			input, folder := filepath.Join(shared, "epanet", "networks", name+".inp"), b.TempDir()
			for b.Loop() {
				_, err := new(Project).Run(input, filepath.Join(folder, "run.rpt"),
					filepath.Join(folder, "run.out"), nil)
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
