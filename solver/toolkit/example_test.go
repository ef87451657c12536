package toolkit_test

import (
	"fmt"
	"log"
	"os"

	"pipewright/solver/toolkit"
)

// Step through a run, and open a hydrant after two hours.
func Example() {
	must := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	var p toolkit.Project
	must(p.Open("testdata/town.inp", os.DevNull, ""))
	defer p.Close() //nolint:errcheck // no report is kept
	hydrant, err := p.Index(toolkit.Nodes, "22")
	must(err)
	must(p.SetTime(toolkit.Duration, 2*3600))

	must(p.OpenH())
	must(p.InitH(false, false))
	for step := int64(1); step > 0; {
		if now, _ := p.Time(toolkit.HydraulicTime); now == 2*3600 {
			must(p.SetNodeValue(hydrant, toolkit.BaseDemand, 30))
		}
		now, _, err := p.RunH()
		must(err)
		pressure, err := p.NodeValue(hydrant, toolkit.Pressure)
		must(err)
		fmt.Printf("%d h: %.1f m\n", now/3600, pressure)
		step, err = p.NextH()
		must(err)
	}
	// Output:
	// 0 h: 36.1 m
	// 1 h: 35.2 m
	// 2 h: 30.1 m
}
