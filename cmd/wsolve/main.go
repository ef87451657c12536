// Command wsolve solves a network, or each of a stream's scenarios of it.
package main

import "pipewright/tools/wsolve"

func main() { wsolve.Main() }
