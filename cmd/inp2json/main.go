// Command inp2json turns an EPANET input file into model records.
package main

import "pipewright/tools/inp2json"

func main() { inp2json.Main() }
