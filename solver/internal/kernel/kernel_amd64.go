package kernel

import (
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
)

func assemblySet(set isa.Set, friction *hydraulic.Friction) *Set {
	if set == isa.AVX512 {
		return &setsAVX512[friction.Formula()]
	}
	return &setsAVX2[friction.Formula()]
}
