//go:build !amd64 && !arm64

package vec

import "pipewright/internal/isa"

var assembly map[isa.Set]*kernels
