// Command pareto solves a network, or each of a stream's scenarios of it.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/pareto"
)

func main() { cli.Main(pareto.Tool()) }
