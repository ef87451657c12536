package asmgen

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/isa"
)

// allocateVectors gives out the vector registers in order of first use, and drops
// the copies that become needless. Avo's own allocator gives up on full kernels,
// and would hand AVX2 code the sixteen registers that only AVX-512 has.
func (f *File) allocateVectors(function *ir.Function) error {
	for _, analyse := range []func(*ir.Function) error{pass.LabelTarget, pass.CFG, pass.Liveness} {
		if err := analyse(function); err != nil {
			return err
		}
	}
	conflicts := map[reg.ID][]reg.ID{}
	for _, i := range function.Instructions() {
		for _, written := range i.OutputRegisters() {
			for live := range i.LiveOut {
				conflicts[written.ID()] = append(conflicts[written.ID()], live)
				conflicts[live] = append(conflicts[live], written.ID())
			}
		}
	}
	var physical []reg.ID
	for index := range map[isa.Set]reg.Index{isa.AVX512: 32, isa.AVX2: 16, isa.NEON: firstScratch}[f.Set] {
		physical = append(physical, reg.LookupPhysical(reg.KindVector, index, reg.S256).ID())
	}
	allocation := reg.NewEmptyAllocation()
	for _, i := range function.Instructions() {
		if i.Opcode == "VGATHERQPD" { // QEMU 7.2 silently ignores an index in Y4
			index := i.Operands[1].(operand.Mem).Index.ID()
			conflicts[index], allocation[reg.Y4.ID()] = append(conflicts[index], reg.Y4.ID()), reg.Y4.ID()
		}
	}
	for _, i := range function.Instructions() {
		for _, r := range i.OutputRegisters() {
			if _, done := allocation[r.ID()]; done || r.Kind() != reg.KindVector {
				continue
			}
			choices := physical
			if source, ok := copiedRegister(i); ok {
				choices = append([]reg.ID{allocation[source.ID()]}, physical...)
			}
			at := slices.IndexFunc(choices, func(choice reg.ID) bool {
				return !slices.ContainsFunc(conflicts[r.ID()], func(other reg.ID) bool {
					return allocation[other] == choice
				})
			})
			if at < 0 {
				return fmt.Errorf("%s needs more than %d vector registers", function.Name, len(physical))
			}
			allocation[r.ID()] = choices[at]
		}
	}
	apply(allocation, function)
	return nil
}

func apply(allocation reg.Allocation, function *ir.Function) {
	function.Nodes = slices.DeleteFunc(function.Nodes, func(node ir.Node) bool {
		i, ok := node.(*ir.Instruction)
		if !ok {
			return false
		}
		i.Pred, i.Succ = nil, nil
		for _, operands := range [][]operand.Op{i.Operands, i.Inputs, i.Outputs} {
			for k, op := range operands {
				operands[k] = operand.ApplyAllocation(op, allocation)
			}
		}
		source, ok := copiedRegister(i)
		return ok && source == i.Operands[1]
	})
}

// copiedRegister returns the source of an instruction that only copies a vector register.
func copiedRegister(i *ir.Instruction) (reg.Register, bool) {
	if i.Opcode != "VMOVUPD" {
		return nil, false
	}
	source, ok := i.Operands[0].(reg.Register)
	return source, ok
}
