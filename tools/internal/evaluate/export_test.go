package evaluate

import (
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// ConfirmAsEPANET is [Confirm] without its exact run.
func ConfirmAsEPANET(p *problem.Problem, decisions []design.Decision) (*Report, error) {
	return confirm(p, decisions, epanetRun)
}
