// Command fireflow finds the flow that is available for a fire at each junction.
package main

import "pipewright/tools/fireflow"

func main() { fireflow.Main() }
