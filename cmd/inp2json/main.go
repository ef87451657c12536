// Command inp2json turns an EPANET input file into model records.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/inp2json"
)

func main() { cli.Main(inp2json.Tool()) }
