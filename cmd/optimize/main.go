// Command optimize finds the least-cost design of a network, or a front of designs.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/optimize"
)

func main() { cli.Main(optimize.Tool()) }
