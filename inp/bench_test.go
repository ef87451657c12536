package inp_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
)

func BenchmarkTown(b *testing.B) {
	for _, junctions := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(junctions), func(b *testing.B) {
			net := netgen.Town(junctions, 0.2, 1)
			text := written(b, net)
			measure(b, "read", func() error { _, err := inp.Read(bytes.NewReader(text), "town.inp"); return err })
			measure(b, "validate", net.Validate)
			measure(b, "write", func() error { return inp.Write(io.Discard, net) })
		})
	}
}

func measure(b *testing.B, name string, work func() error) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if err := work(); err != nil {
				b.Fatal(err)
			}
		}
	})
}
