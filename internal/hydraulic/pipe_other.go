//go:build !amd64

package hydraulic

func (e *Engine) lineariseByVector() (links int) { return 0 }
