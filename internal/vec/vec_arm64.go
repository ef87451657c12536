package vec

import "pipewright/internal/isa"

var assembly = map[isa.Set]*kernels{isa.NEON: &kernelsNEON}
