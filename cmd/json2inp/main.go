// Command json2inp writes a model, or a design applied to it, as an EPANET input file.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/json2inp"
)

func main() { cli.Main(json2inp.Tool()) }
