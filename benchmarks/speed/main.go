// Speed measures one row of docs/speed.md. Run it through make bench.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"

	"pipewright/internal/isa"
)

var (
	bin    = flag.String("bin", "bin", "the `folder` of the tools")
	work   = flag.String("work", "build/bench", "the `folder` of the helper programs and of scratch files")
	rounds = flag.Int("rounds", 3, "how often the sides take turns; the best time of each counts")
	solve  = flag.String("solve", "", "print the seconds of one solve in a batch of this `model`, and do no more")
	blocks = flag.Int("blocks", 0, "with -solve, solve so many blocks and print nothing")

	library = os.Getenv("EPANET_LIB")
	shared  = os.Getenv("PIPEWRIGHT_SHARED")
)

var rows = map[string]func(){
	"about": about, "study": periodStudies, "week": week, "arm64": instructions,
	"batch": batchSolves, "robustness": robustnessProcess, "plant": plant, "designs": designs,
	"pipeline": pipeline, "period": period, "threads": threads, "growth": growth,
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("speed: ")
	flag.Parse()
	if *blocks > 0 {
		demandWorkload(*solve).solve(*blocks)
		return
	}
	if *solve != "" {
		fmt.Println(demandWorkload(*solve).time())
		return
	}
	row, known := rows[flag.Arg(0)]
	if !known || flag.NArg() != 1 || *rounds < 1 {
		log.Fatalf("name one row of %v, and at least one round", slices.Sorted(maps.Keys(rows)))
	}
	row()
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func about() {
	processor := runtime.GOARCH
	text, _ := os.ReadFile("/proc/cpuinfo")
	if found := regexp.MustCompile(`model name\s*: (.*\S)`).FindSubmatch(text); found != nil {
		processor = string(found[1])
	}
	fmt.Printf("%s, %d cores, %s, kernel %v\n", processor, runtime.NumCPU(), runtime.Version(), must(isa.Chosen()))
	if library == "" {
		fmt.Println("EPANET_LIB does not name EPANET's library: these are our figures alone, with no ratios.")
	}
	if shared == "" {
		fmt.Println("PIPEWRIGHT_SHARED does not name the folder of reference models: those that it holds are left out.")
	}
}

// model is a network file.
type model struct{ name, path string }

func ours(name, file string) []model {
	return []model{{name, filepath.Join("testdata/networks", file+".inp")}}
}

func reference(name, file string) []model {
	if shared == "" {
		return nil
	}
	return []model{{name, filepath.Join(shared, "epanet/networks", file+".inp")}}
}

var (
	hanoi, modena = ours("Hanoi", "hanoi"), reference("Modena", "mod")
	pipeModels    = slices.Concat(ours("Two-loop", "two-loop"), hanoi,
		ours("New York", "new-york"), ours("Fossolo", "fossolo"),
		modena, reference("Balerma", "bin"), reference("KL", "kl"))
	plantModels  = slices.Concat(reference("Net3", "net3"), reference("ky4", "ky4"), reference("L-Town", "l-town"))
	periodModels = slices.Concat(reference("Net6", "net6"),
		reference("L-Town", "l-town"), reference("BWSN-2", "bwsn-network-2"),
		reference("C-Town", "ctown"))
	studyModels = slices.Concat(reference("Net3", "net3"), reference("ky4", "ky4"), reference("C-Town", "ctown"),
		reference("D-Town", "d-town"), reference("L-Town", "l-town"),
		reference("Net6", "net6"), reference("ky10", "ky10"),
		reference("Micropolis", "micropolis-v1"))
)
