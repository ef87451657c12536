package split

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// Linear is what a linear program needs of a problem: one steady state, and pipes to size.
type Linear struct {
	Network *inp.Network // in the loading condition
	Limits  *limits.Set
	// Offers holds the sizes that each link may take, each with its roughness. It is nil for one that stays.
	Offers [][]problem.Size
}

// NewLinear restates the problem in one state for the named method, or says what that cannot honour.
func NewLinear(p *problem.Problem, method string, state problem.State) (*Linear, error) {
	if err := checkLinear(p, method, &state); err != nil {
		return nil, err
	}
	loaded, err := p.LoadCase(nil, &state)
	if err != nil {
		return nil, err
	}
	linear := &Linear{
		Network: loaded.Network, Limits: loaded.Limits, Offers: make([][]problem.Size, len(loaded.Network.Links)),
	}
	for i := range p.Groups {
		for _, link := range p.Groups[i].Links {
			linear.Offers[link] = p.Groups[i].Offer(&p.Base.Links[link])
		}
	}
	for link, offer := range linear.Offers {
		pipe := &loaded.Network.Links[link]
		if offer == nil && problem.IsPlaceholder(pipe) && pipe.Status != inp.Closed {
			return nil, p.Spec.Errorf("pipes", "pipe %s has no diameter, and no group sizes it", pipe.ID)
		}
	}
	return linear, nil
}

func checkLinear(p *problem.Problem, method string, state *problem.State) error {
	s := p.Spec
	refuse := func(key, what string) error { return s.Errorf(key, "the %s method %s", method, what) }
	for _, g := range p.Groups {
		if len(g.Actions) > 1 || !g.Allows(design.Size) && !g.Allows(design.Leave) {
			return refuse(g.Key+".actions", "either sizes the pipes of a group or leaves them")
		}
	}
	c := s.Constraints
	switch {
	case !slices.ContainsFunc(p.Groups, func(g problem.Group) bool { return g.Allows(design.Size) }):
		return refuse("pipes", "needs a catalogue: give --catalog, or catalog in [[pipes]]")
	case len(p.Stages) > 1:
		return refuse("stages", "builds everything at once, not in stages")
	case state.Duration > 0 || state.At > 0:
		return refuse("conditions", "designs for time zero alone: give --at 0, and a demand_factor for the peak")
	case len(p.Inputs.List) > p.Inputs.Demands:
		return refuse("uncertainty", "takes uncertain demands, but not uncertain roughness")
	case !p.IsPlain():
		return refuse(method, "prices pipes alone, without tanks, pumps, energy, carbon, maintenance or penalties, "+
			"and takes no ageing or hazen_williams_constant")
	case slices.ContainsFunc(s.Objectives, func(o problem.Objective) bool {
		return o != problem.Cost && o != problem.Robustness
	}):
		return refuse("objectives", "trades cost against robustness only")
	case c.NodeRobustness > 0 || c.MaxRisk != nil:
		return refuse("constraints", "takes no constraint but robustness")
	}
	return nil
}
