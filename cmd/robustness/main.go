// Command robustness measures how likely a network is to keep its limits.
package main

import "pipewright/tools/robustness"

func main() { robustness.Main() }
