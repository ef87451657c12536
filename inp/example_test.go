package inp_test

import (
	"fmt"
	"log"
	"strings"

	"pipewright/inp"
)

func ExampleRead() {
	const file = `
[JUNCTIONS]
School 12 4.5
[RESERVOIRS]
Lake 60
[PIPES]
Main Lake School 800 150 120
[OPTIONS]
Units LPS
`
	net, err := inp.Read(strings.NewReader(file), "village.inp")
	if err != nil {
		log.Fatal(err)
	}
	school, pipe := net.Nodes[net.NodeIndex()["School"]], net.Links[0]
	fmt.Println(school.ID, "draws", school.Demands[0].Base, net.Options.FlowUnits, "through", pipe.Length, "m of pipe")
	// Output: School draws 4.5 LPS through 800 m of pipe
}

func ExampleErrors() {
	const file = `[JUNCTIONS]
School 12 4,5
[RESERVOIRS]
Lake 60
[PIPES]
Main Lake Schol 800 150 120
`
	_, err := inp.Read(strings.NewReader(file), "village.inp")
	fmt.Println(err)
	// Output:
	// village.inp:2: junction School: demand "4,5" is not a number: a decimal comma and a thousands separator look alike, so write a decimal point and no commas
	// village.inp:6: pipe Main: no node "Schol" (did you mean "School"?)
}

func ExampleWrite() {
	net := inp.New()
	net.Nodes = []inp.Node{
		{ID: "School", Elevation: 40, Demands: []inp.Demand{{Base: 70}}},
		{ID: "Lake", Kind: inp.Reservoir, Elevation: 200},
	}
	net.Links = []inp.Link{{ID: "Main", From: "Lake", To: "School", Length: 2600, Diameter: 6, Roughness: 120}}
	if err := net.Validate(); err != nil {
		log.Fatal(err)
	}
	var file strings.Builder
	if err := inp.Write(&file, net); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Split(file.String(), "\n\n")[1])
	// Output:
	// [JUNCTIONS]
	// ;ID              Elevation   Demand      Pattern
	// School           40          70
}
