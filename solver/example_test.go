package solver_test

import (
	"fmt"
	"log"
	"strings"

	"pipewright/inp"
	"pipewright/solver"
)

const village = `
[JUNCTIONS]
Square 10 8 Day
[RESERVOIRS]
Well 5
[TANKS]
Tower 40 2 0 5 12
[PIPES]
Riser Tower Square 400 150 120
[PUMPS]
Lift Well Square HEAD Duty
[CURVES]
Duty 12 40
[PATTERNS]
Day 0.5 1.5 1
[ENERGY]
Global Price 0.2
[TIMES]
Duration 2:00
[OPTIONS]
Units LPS
`

func compileVillage() (*inp.Network, *solver.Model) {
	net, err := inp.Read(strings.NewReader(village), "village.inp")
	if err != nil {
		log.Fatal(err)
	}
	model, err := solver.Compile(net)
	if err != nil {
		log.Fatal(err)
	}
	return net, model
}

// An extended-period run.
func Example() {
	net, model := compileVillage()
	square, lift := net.NodeIndex()["Square"], net.LinkIndex()["Lift"]
	sim := model.NewSimulation()
	for more := true; more; more = sim.Advance() {
		if err := sim.Solve(); err != nil {
			log.Fatal(err)
		}
		if sim.IsReportTime() {
			fmt.Printf("%d h: %.2f m, %.2f L/s\n", sim.Time()/3600, sim.Pressure(square), sim.Flow(lift))
		}
	}
	fmt.Printf("energy cost %.2f\n", sim.Energy().Cost)
	// Output:
	// 0 h: 32.98 m, 12.88 L/s
	// 1 h: 32.31 m, 13.16 L/s
	// 2 h: 32.66 m, 13.01 L/s
	// energy cost 2.56
}

// Several scenarios of one instant.
func ExampleModel_At() {
	net, model := compileVillage()
	peak, err := model.At(3600)
	if err != nil {
		log.Fatal(err)
	}
	square, sim := net.NodeIndex()["Square"], peak.NewSimulation()
	for _, factor := range []float64{1, 4, 8} {
		sim.Reset()
		sim.ScaleDemand(square, factor)
		if err := sim.Solve(); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("demand × %g: %.1f m\n", factor, sim.Pressure(square))
		for _, warning := range sim.Warnings() {
			fmt.Println(warning)
		}
	}
	// Output:
	// demand × 1: 32.3 m
	// demand × 4: 22.2 m
	// demand × 8: -13.1 m
	// at 1:00:00, negative pressure at node Square
	// at 1:00:00, pump runs beyond its curve: link Lift
}
