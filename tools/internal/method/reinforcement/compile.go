package reinforcement

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/reinforcement/forecast"
)

// compile prepares a state with the plant of x, so that it takes any design of the pipes.
// A pipe and its duplicate become one link wherever that is exact.
func (s *space) compile(x []int, state int) (*compiledState, error) {
	p := s.problem
	loaded, err := p.Superstructure(x, &p.States[state])
	if err != nil {
		return nil, err
	}
	net := loaded.Network
	index := net.LinkIndex()
	inService := func(link int) (id string, found bool) {
		if link < 0 {
			return "", false
		}
		id = p.Network.Links[link].ID
		at, found := index[id]
		return id, found && (net.Links[at].Status != inp.Closed || design.IsWorked(net, id))
	}
	var pipes []forecast.Pipe
	var ids []string
	add := func(v int, id string, sizes []forecast.Size) {
		pipes, ids = append(pipes, forecast.Pipe{Variable: v, Sizes: sizes}), append(ids, id)
	}
	merged := map[string]bool{}
	for v := range s.pipes {
		pipe := &s.pipes[v]
		if pipe.own == nil {
			continue
		}
		own, hasOwn := inService(p.Variables[v].Link)
		twin, hasTwin := inService(p.Variables[v].Twin)
		if hasOwn && hasTwin && pipe.merged != nil && !design.IsWorked(net, own) && !design.IsWorked(net, twin) {
			add(v, own, pipe.merged)
			merged[twin] = true
			continue
		}
		if hasOwn {
			add(v, own, pipe.own)
		}
		if hasTwin {
			add(v, twin, pipe.twin)
		}
	}
	net.Links = slices.DeleteFunc(net.Links, func(link inp.Link) bool { return merged[link.ID] })
	index = net.LinkIndex()
	for k, id := range ids {
		pipes[k].Link = index[id]
	}
	model, err := forecast.NewModel(net, loaded.Limits, p.States[state].At, pipes, len(p.Variables))
	return &compiledState{Model: model, loaded: loaded}, err
}
