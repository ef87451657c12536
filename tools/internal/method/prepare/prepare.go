// Package prepare compiles a problem for whichever method its tables call for.
package prepare

import (
	"pipewright/inp"
	"pipewright/tools/internal/method/backup"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/problem"
)

// Problem is [problem.Compile] after whatever the table of a method adds to the
// network and the problem: a village's faucets, or the pipes and outages of backup trees.
func Problem(spec *problem.Spec, net *inp.Network) (*problem.Problem, error) {
	if err := village.AdoptSurvey(spec); err != nil {
		return nil, err
	}
	switch {
	case spec.Village != nil && spec.Backup != nil:
		return nil, spec.Errorf("backup",
			"a village is a tree and cannot have a second path: keep [village] or [backup]")
	case spec.Village != nil:
		return village.Compile(spec, net)
	case spec.Backup != nil:
		return backup.Compile(spec, net)
	}
	return problem.Compile(spec, net)
}
