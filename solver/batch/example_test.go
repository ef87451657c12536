package batch_test

import (
	"fmt"
	"log"

	"pipewright/inp"
	"pipewright/solver/batch"
)

// The pressure at the far end of Hanoi, as all demands grow.
func Example() {
	net, err := inp.ReadFile("../../testdata/networks/hanoi.inp")
	if err != nil {
		log.Fatal(err)
	}
	model, err := batch.Compile(net, batch.Options{})
	if err != nil {
		log.Fatal(err)
	}
	block := model.NewBlock()

	growth := []float64{1, 1.05, 1.1}
	for junction := range net.Junctions() {
		copy(block.Demand[junction*batch.Lanes:], growth)
	}
	if outcome := block.Solve(len(growth)); outcome.Unconverged|outcome.CutOff != 0 {
		log.Fatal("a scenario has no solution")
	}

	node := net.NodeIndex()["13"]
	for lane, factor := range growth {
		fmt.Printf("demands x%.2f: %.2f m\n", factor, block.Head[node*batch.Lanes+lane]-net.Nodes[node].Elevation)
	}
	// Output:
	// demands x1.00: 30.01 m
	// demands x1.05: 23.39 m
	// demands x1.10: 16.49 m
}

// The pressure at the far end of Two-loop, without the pipe that closes the far loop and with two sizes of it.
func Example_designs() {
	net, err := inp.ReadFile("../../testdata/networks/two-loop.inp")
	if err != nil {
		log.Fatal(err)
	}
	model, err := batch.Compile(net, batch.Options{VaryDiameters: true})
	if err != nil {
		log.Fatal(err)
	}
	block := model.NewBlock()

	diameters := []float64{0, 101.6, 254}
	copy(block.Diameter[net.LinkIndex()["8"]*batch.Lanes:], diameters)
	if outcome := block.Solve(len(diameters)); outcome.Unconverged|outcome.CutOff != 0 {
		log.Fatal("a design has no solution")
	}

	node := net.NodeIndex()["7"]
	for lane, diameter := range diameters {
		fmt.Printf("%.0f mm: %.1f m\n", diameter, block.Head[node*batch.Lanes+lane]-net.Nodes[node].Elevation)
	}
	// Output:
	// 0 mm: 30.6 m
	// 102 mm: 29.5 m
	// 254 mm: 27.8 m
}
