// Generate writes the networks of package netgen as .inp files, for the make
// targets that compare and time the solver.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"pipewright/inp"
	"pipewright/internal/netgen"
)

func main() {
	folder := flag.String("o", ".", "the `folder` to write to")
	seed := flag.Uint64("seed", 1, "the first seed")
	count := flag.Uint64("random", 0, "write so many random networks, random-SEED.inp")
	tangles := flag.Uint64("tangle", 0, "write so many tangled networks, tangle-SEED.inp")
	town := flag.Int("town", 0, "write a town of so many junctions, town-JUNCTIONS.inp")
	loops := flag.Float64("loops", 0.3, "the share of a town's possible loops, from 0 to 1")
	variations := flag.Uint64("vary", 0,
		"write so many variations of each kind of the named models, NAME-KIND-SEED.inp")
	flag.Parse()

	err := os.MkdirAll(*folder, 0o777)
	for s := *seed; s < *seed+*count && err == nil; s++ {
		err = write(filepath.Join(*folder, fmt.Sprintf("random-%d.inp", s)), netgen.Random(s))
	}
	for s := *seed; s < *seed+*tangles && err == nil; s++ {
		err = write(filepath.Join(*folder, fmt.Sprintf("tangle-%d.inp", s)), netgen.Tangle(s))
	}
	if *town > 0 && err == nil {
		err = write(filepath.Join(*folder, fmt.Sprintf("town-%d.inp", *town)), netgen.Town(*town, *loops, *seed))
	}
	for _, model := range flag.Args() {
		if err == nil {
			err = writeVariations(*folder, model, *seed, *variations)
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func writeVariations(folder, model string, firstSeed, count uint64) error {
	net, err := inp.ReadFile(model)
	if err != nil {
		return err
	}
	name := strings.TrimSuffix(filepath.Base(model), ".inp")
	for _, variation := range netgen.Variations {
		for seed := firstSeed; seed < firstSeed+count; seed++ {
			varied := variation.Of(net, seed)
			if varied == nil {
				continue
			}
			err := write(filepath.Join(folder, fmt.Sprintf("%s-%s-%d.inp", name, variation.Name, seed)), varied)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func write(path string, net *inp.Network) error {
	var text bytes.Buffer
	if err := inp.Write(&text, net); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}
