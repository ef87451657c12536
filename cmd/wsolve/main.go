// Command wsolve solves a network, or each of a stream's scenarios of it.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/wsolve"
)

func main() { cli.Main(wsolve.Tool()) }
