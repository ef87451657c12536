// Command lhsample draws samples of a network's uncertain demands and roughness.
package main

import "pipewright/tools/lhsample"

func main() { lhsample.Main() }
