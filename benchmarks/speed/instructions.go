package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"

	"pipewright/internal/isa"
	"pipewright/solver/batch"
)

// instructions counts what one more solve, or sample of robustness, costs on arm64. Emulated time would say nothing.
func instructions() {
	out := heading("Instructions on arm64")
	fmt.Fprintln(out, "\tNEON\tplain Go\t")
	add := func(name string, samples int, command func(samples int) *exec.Cmd) {
		var counts [2]float64
		for i, set := range []isa.Set{isa.NEON, isa.Go} {
			counts[i] = float64(emulate(set, command(2*samples))-emulate(set, command(samples))) / float64(samples)
		}
		fmt.Fprintf(out, "  %s\t%.0f\t%.0f\t%.1f×\n", name, counts[0], counts[1], counts[1]/counts[0])
	}
	for _, m := range slices.Concat(hanoi, modena) {
		add(m.name+", a solve in a batch", 8*batch.Lanes, func(solves int) *exec.Cmd {
			return tool("speed", "-solve", m.path, "-blocks", strconv.Itoa(solves/batch.Lanes))
		})
	}
	for _, m := range reference("Net3", "net3") {
		add(m.name+", a sample of 24 hours", 32, func(samples int) *exec.Cmd {
			return periodStudy(m, samples, studyHours, "--threads", "1")
		})
	}
	check(out.Flush())
}

// emulate runs a command under QEMU and returns the number of its instructions.
func emulate(set isa.Set, command *exec.Cmd) (count int) {
	trace, sink, err := os.Pipe()
	check(err)
	options := []string{"-d", "in_asm,exec,nochain", "-D", "/dev/fd/3"}
	qemu := withKernel(set, onOneCore(exec.Command("qemu-aarch64", append(options, command.Args...)...)))
	qemu.Env, qemu.ExtraFiles = append(qemu.Env, "GOGC=off", "GODEBUG=asyncpreemptoff=1"), []*os.File{sink}
	check(qemu.Start())
	check(sink.Close())
	count = countTrace(trace)
	check(qemu.Wait())
	return count
}

// countTrace reads a log that lists the instructions of each translated block once,
// and then names the block at each run.
func countTrace(trace io.Reader) (count int) {
	sizes, size, start := map[string]int{}, 0, ""
	key := func(address []byte) []byte { return bytes.TrimLeft(address, "0x") }
	lines := bufio.NewScanner(trace)
	for lines.Scan() {
		switch line := lines.Bytes(); {
		case bytes.HasPrefix(line, []byte("Trace")):
			_, rest, _ := bytes.Cut(line, []byte("/"))
			address, _, _ := bytes.Cut(rest, []byte("/"))
			count += sizes[string(key(address))]
		case bytes.HasPrefix(line, []byte("IN:")):
			size = 0
		case bytes.HasPrefix(line, []byte("0x")):
			size++
			if size == 1 {
				address, _, _ := bytes.Cut(line, []byte(":"))
				start = string(key(address))
			}
			sizes[start] = size
		}
	}
	check(lines.Err())
	return count
}
