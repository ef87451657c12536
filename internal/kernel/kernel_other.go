//go:build !amd64 && !arm64

package kernel

import (
	"pipewright/internal/hydraulic"
	"pipewright/internal/isa"
)

func assemblySet(_ isa.Set, friction *hydraulic.Friction) *Set { return plainSet(friction) }
