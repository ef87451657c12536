package asmgen

import (
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/isa"
)

// Value is a vector in a register or in memory.
type Value = operand.Op

// File is an assembly file for one instruction set.
type File struct {
	*build.Context
	*Target

	pool      operand.Mem
	poolSize  int
	constants map[[8]uint64]operand.Mem

	function *ir.Function
	held     map[operand.Mem]reg.Register // constants that stay in registers
	mayHold  int
	labels   int
	single   bool // see InSingle
}

func newFile(t *Target) *File {
	f := &File{Context: build.NewContext(), Target: t, constants: map[[8]uint64]operand.Mem{}}
	f.pool = f.StaticGlobal(poolName)
	f.DataAttributes(attr.RODATA | attr.NOPTR)
	return f
}

func (f *File) wide() bool { return f.Set == isa.AVX512 }
func (f *File) neon() bool { return f.Set == isa.NEON }

// Width returns the number of values in a vector.
func (f *File) Width() int { return map[isa.Set]int{isa.AVX512: 8, isa.AVX2: 4, isa.NEON: 2}[f.Set] }

// Bytes returns the size of a vector.
func (f *File) Bytes() int { return 8 * f.Width() }

// importedType finds the types that avo cannot see. Each must be a slice or be pointed at.
var importedType = regexp.MustCompile(`(\[\])?\w+\.\w+`)

// Kernel adds a function and returns its name. Except with AVX2, which has half the
// registers, the first hold constants that its body uses are loaded once, on entry.
func (f *File) Kernel(name, parameters string, hold int, body func()) string {
	name += f.Suffix
	f.Declare("//go:noescape\nfunc " + name + "(" + parameters + ")")
	f.Function(name)
	f.Attributes(attr.NOSPLIT)
	f.SignatureExpr("func(" + importedType.ReplaceAllString(parameters, "[]byte") + ")")
	file, _ := f.Result()
	f.function = file.Sections[len(file.Sections)-1].(*ir.Function)
	f.held, f.mayHold, f.labels = map[operand.Mem]reg.Register{}, hold, 0
	body()
	if !f.neon() {
		f.VZEROUPPER()
	}
	f.RET()
	return name
}

// compile allocates the registers and returns the text of the file.
func (f *File) compile() ([]byte, error) {
	file, err := f.Result()
	if err != nil {
		return nil, err
	}
	if f.poolSize == 0 {
		file.Sections = file.Sections[1:]
	}
	for _, function := range file.Functions() {
		if err := f.allocateVectors(function); err != nil {
			return nil, err
		}
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	if f.neon() {
		restateForNEON(file)
	}
	return printer.NewGoAsm(printer.Config{Name: credit}).Print(file)
}
