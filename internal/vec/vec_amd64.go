package vec

import "pipewright/internal/isa"

var assembly = map[isa.Set]*kernels{
	isa.AVX2:   {drawAVX2, normalQuantileAVX2, expAVX2, scatterAVX2, outsideAVX2, accumulateAVX2},
	isa.AVX512: {drawAVX512, normalQuantileAVX512, expAVX512, scatterAVX512, outsideAVX512, accumulateAVX512},
}
