//go:build !amd64

package hydraulic

func (e *Engine) lineariseByVector(tangents) (links int) { return 0 }
