// Command robustness measures how likely a network is to keep its limits.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/robustness"
)

func main() { cli.Main(robustness.Tool()) }
