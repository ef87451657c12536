// Command gen writes the assembly of package kernel into the present directory.
package main

import (
	"fmt"
	"strings"

	"pipewright/internal/asmgen"
)

func main() {
	asmgen.Generate("kernel", asmgen.Every, writeSets, "pipewright/solver/internal/kernel/tape")
}

// writeSets writes the kernels of an instruction set, and their table by friction formula.
func writeSets(t *asmgen.Target) {
	var linear, table string
	t.Assemble("linear", func(f *asmgen.File) {
		g := &generator{File: f}
		linear = fmt.Sprintf("Combine: %s, Compare: %s, Eliminate: %s, Substitute: "+
			"%s, Update: %s,\nMultiply: %s, Discharge: %s,\n",
			g.combine(), g.compare(), g.eliminate(), g.substitute(), g.update(), g.multiply(), g.discharge())
	})
	for _, law := range laws {
		t.Assemble(strings.ToLower(law.name), func(f *asmgen.File) {
			g := &generator{File: f, law: law}
			table += "{\n" + linear
			for _, s := range []spread{uniform, varying, rough} {
				table += fmt.Sprintf("%s: Losses{%s, %s},\n", s, g.walk(s), g.descend(s))
			}
			table += fmt.Sprintf("Resize: %s, Roughen: %s,\n},\n", g.resize(), g.roughen())
		})
	}
	t.Declare(fmt.Sprintf("var sets%s = [...]Set{\n%s}", t.Suffix, table))
}

// kernel adds a function of a memory and further parameters, and returns its name.
func (g *generator) kernel(name, parameters string, hold int, body func()) string {
	return g.Kernel(name, "m tape.Memory, "+parameters, hold, func() {
		g.memory = g.GP64()
		g.Load(g.Param("m").Base(), g.memory)
		body()
	})
}
