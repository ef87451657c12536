//go:build !amd64 && !arm64

package kernel

import (
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
)

func assemblySet(_ isa.Set, friction *hydraulic.Friction) *Set { return plainSet(friction) }
