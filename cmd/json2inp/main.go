// Command json2inp writes a model, or a design applied to it, as an EPANET input file.
package main

import "pipewright/tools/json2inp"

func main() { json2inp.Main() }
