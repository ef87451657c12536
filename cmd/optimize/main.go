// Command optimize finds the least-cost design of a network, or a front of designs.
package main

import "pipewright/tools/optimize"

func main() { optimize.Main() }
