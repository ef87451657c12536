package main

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver/batch"
)

const (
	// Both sides cycle through so many inputs, drawn before the clock starts.
	poolSize = 1024
	// turn is about how long a side solves for in each round.
	turn = 200 * time.Millisecond
)

// workload is a block, and a pool of values for one of its inputs.
type workload struct {
	block       *batch.Block
	input, pool []float64
	blocks      int // solved so far
}

func newBlock(path string, options batch.Options) *batch.Block {
	return must(batch.Compile(must(inp.ReadFile(path)), options)).NewBlock()
}

func demandWorkload(path string) *workload {
	b, rng := newBlock(path, batch.Options{}), rand.New(rand.NewPCG(1, 1))
	w := &workload{block: b, input: b.Demand, pool: make([]float64, len(b.Demand)/batch.Lanes*poolSize)}
	for i := range w.pool {
		w.pool[i] = 1 + 0.1*rng.NormFloat64()
	}
	return w
}

// solvesWith is the side of a demand workload on the kernels of a set. They are
// chosen once in a process, so it runs this program again.
func solvesWith(set isa.Set, m model) side {
	return func() float64 { return printedBy(withKernel(set, helper("speed", "-solve", m.path))) }
}

// solve takes so many blocks from the pool. As in EPANET's loop, setting the inputs counts.
func (w *workload) solve(blocks int) {
	for range blocks {
		copy(w.input, w.pool[w.blocks*len(w.input)%len(w.pool):])
		w.blocks++
		if w.block.Solve(batch.Lanes).Unconverged != 0 {
			log.Fatal("a solve did not converge")
		}
	}
}

// time is a side.
func (w *workload) time() float64 {
	start, solves := time.Now(), 0
	for ; time.Since(start) < turn; solves += poolSize {
		w.solve(poolSize / batch.Lanes)
	}
	return time.Since(start).Seconds() / float64(solves)
}

func batchSolves() {
	sets, columns := byKernel(map[isa.Set]column{
		isa.AVX512: {mean: 25, least: 15}, isa.AVX2: {mean: 12}, isa.Go: {mean: 2},
	})
	table := compare("One solve in a batch, demands at 10% deviation, one core", columns...)
	for _, m := range pipeModels {
		var sides []side
		for _, set := range sets {
			sides = append(sides, solvesWith(set, m))
		}
		table.add(m.name, toolkitLoop(m), sides...)
	}
	table.finish()
}

func designs() {
	table := compare("One candidate design in a batch, one core", column{"batch", 0, 10})
	add := func(models []model, catalog string, perUnit float64) {
		for _, m := range models {
			sizes := readSizes(catalog, perUnit)
			addDesigns(table, m, "any sizes", func(rng *rand.Rand, _ float64) float64 {
				return sizes[rng.IntN(len(sizes))]
			})
			addDesigns(table, m, "a tenth of the pipes one size off", func(rng *rand.Rand, own float64) float64 {
				at := slices.IndexFunc(sizes, func(size float64) bool { return math.Abs(size/own-1) < 0.01 })
				if at < 0 || rng.Float64() >= 0.1 {
					return own
				}
				return sizes[min(max(at+2*rng.IntN(2)-1, 0), len(sizes)-1)]
			})
		}
	}
	add(hanoi, "hanoi", 25.4)
	add(modena, "modena", 1)
	table.finish()
}

func readSizes(catalog string, perUnit float64) (sizes []float64) {
	text := must(os.ReadFile(filepath.Join("testdata/catalogs", catalog+".csv")))
	for _, row := range must(csv.NewReader(bytes.NewReader(text)).ReadAll())[1:] {
		sizes = append(sizes, must(strconv.ParseFloat(row[0], 64))*perUnit)
	}
	return sizes
}

// addDesigns gives both sides the same candidates.
func addDesigns(table *comparison, m model, kind string, draw func(rng *rand.Rand, own float64) float64) {
	s, rng := newBlock(m.path, batch.Options{VaryDiameters: true}), rand.New(rand.NewPCG(2, 2))
	links := len(s.Diameter) / batch.Lanes
	w := &workload{block: s, input: s.Diameter, pool: make([]float64, links*poolSize)}
	var rows []float64
	for design := range poolSize {
		block := w.pool[design/batch.Lanes*len(w.input):]
		for k := range links {
			diameter := draw(rng, s.Diameter[k*batch.Lanes])
			rows, block[k*batch.Lanes+design%batch.Lanes] = append(rows, diameter), diameter
		}
	}
	path := filepath.Join(*work, "designs")
	check(os.WriteFile(path, must(binary.Append(nil, binary.NativeEndian, rows)), 0o666))
	table.add(m.name+", "+kind, toolkitLoop(m, path), w.time)
}
