// Command lhsample draws samples of a network's uncertain demands and roughness.
package main

import (
	"pipewright/internal/cli"
	"pipewright/internal/command/lhsample"
)

func main() { cli.Main(lhsample.Tool()) }
