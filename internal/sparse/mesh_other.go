//go:build !amd64 && !arm64

package sparse

func addMeshes(strip, panel []float64, stride, depth, tiles int) {
	addMeshesGo(strip, panel, stride, depth, tiles)
}
