// Command runepanet runs a network as EPANET's program of that name does.
package main

import (
	"os"

	"pipewright/tools/runepanet"
)

func main() { os.Exit(runepanet.Main(os.Args[1:])) }
