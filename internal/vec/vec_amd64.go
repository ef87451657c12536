package vec

import "pipewright/internal/isa"

var assembly = map[isa.Set]*kernels{isa.AVX2: &kernelsAVX2, isa.AVX512: &kernelsAVX512}
