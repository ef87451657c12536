package vec

import "pipewright/internal/isa"

var assembly = map[isa.Set]*kernels{
	isa.AVX2: {
		drawAVX2, normalQuantileAVX2, expAVX2, scatterAVX2, outsideAVX2, accumulateAVX2,
		lowestAVX2, highestAVX2, magnitudesAVX2,
	},
	isa.AVX512: {
		drawAVX512, normalQuantileAVX512, expAVX512, scatterAVX512, outsideAVX512, accumulateAVX512,
		lowestAVX512, highestAVX512, magnitudesAVX512,
	},
}

//go:noescape
func lowestAVX2(extremes, times, intervals *float64, count int, values, table *float64)

//go:noescape
func highestAVX2(extremes, times, intervals *float64, count int, values, table *float64)

//go:noescape
func magnitudesAVX2(dst, values, scales *float64, rows int)

//go:noescape
func lowestAVX512(extremes, times, intervals *float64, count int, values, table *float64)

//go:noescape
func highestAVX512(extremes, times, intervals *float64, count int, values, table *float64)

//go:noescape
func magnitudesAVX512(dst, values, scales *float64, rows int)
