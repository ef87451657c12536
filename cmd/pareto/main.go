// Command pareto keeps the non-dominated designs of one or several runs.
package main

import "pipewright/tools/pareto"

func main() { pareto.Main() }
