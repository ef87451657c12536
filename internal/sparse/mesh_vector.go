//go:build amd64 || arm64

package sparse

import "pipewright/internal/isa"

func addMeshes(strip, panel []float64, stride, depth, tiles int) {
	if set, _ := isa.Chosen(); set == isa.Go {
		addMeshesGo(strip, panel, stride, depth, tiles)
		return
	}
	_, _ = strip[(tileRows-1)*stride+tiles*tileColumns-1], panel[(depth-1)*stride+tiles*tileColumns-1]
	addMeshesByVector(strip, panel, stride, depth, tiles)
}
