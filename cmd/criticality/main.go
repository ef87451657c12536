// Command criticality ranks the links or segments of a network by the harm of their outage.
package main

import "pipewright/tools/criticality"

func main() { criticality.Main() }
