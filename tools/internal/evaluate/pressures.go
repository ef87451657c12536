package evaluate

import (
	"errors"
	"math"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// LowestPressures solves a design in every state of the world. It returns for each stage's name,
// by the ID of each node that has a demand or a limit, its lowest pressure in any of the stage's states.
func LowestPressures(p *problem.Problem, decisions []design.Decision) (map[string]map[string]float64, error) {
	byStage, loadCases := map[string]map[string]float64{}, p.LoadCases(decisions)
	for i := range p.Stages {
		byStage[p.Stages[i].Name] = map[string]float64{}
	}
	for i := range p.States {
		state := &p.States[i]
		if p.IsVoidAfter(decisions, state) {
			continue
		}
		loaded, err := loadCases.In(state)
		if errors.Is(err, problem.ErrNoStart) {
			continue
		}
		if err != nil {
			return nil, err
		}
		sim, err := newSimulator(p, loaded, state, nil)
		if err != nil {
			return nil, err
		}
		sim.exact(state)
		lowest := byStage[p.Stages[state.Stage].Name]
		for _, node := range loaded.Limits.Nodes {
			head, _ := sim.Lowest(node, 0)
			id, pressure := loaded.Network.Nodes[node].ID, loaded.Limits.Pressure(node, head)
			if before, seen := lowest[id]; !math.IsInf(head, 0) && (!seen || pressure < before) {
				lowest[id] = pressure
			}
		}
	}
	return byStage, nil
}
