package inp_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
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

// BenchmarkReadALongPattern should allocate little more than the text and its 8 MB of values.
func BenchmarkReadALongPattern(b *testing.B) {
	text := small + "[PATTERNS]\n" + strings.Repeat("year"+strings.Repeat(" 1", 20)+"\n", 50_000)
	b.ReportAllocs()
	for b.Loop() {
		read(b, text)
	}
}
