//go:build !amd64 && !arm64

package hydraulic

func (e *Engine) lineariseByVector(tangents) (links int) { return 0 }
