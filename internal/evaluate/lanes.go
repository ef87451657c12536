package evaluate

import "pipewright/internal/problem"

type lanes struct{}

func onLanes(*problem.Problem, *problem.State) bool { return false }

func (e *Evaluator) readOnLanes([][]int, int) error { return nil }

func laneCount(*problem.Problem) int { return 1 }
