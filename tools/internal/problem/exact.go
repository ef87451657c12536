package problem

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
)

// Exact holds the tables of the methods that design by linear programming.
type Exact struct {
	Village *Village `toml:"village" json:"village,omitempty"`
	Backup  *Backup  `toml:"backup" json:"backup,omitempty"`

	FreshSamples int64    `toml:"-" json:"-"` // that score a design, if a flag says so
	Remarks      []string `toml:"-" json:"-"` // on the input, for the user
}

// prepareExact returns the network that the problem is compiled against.
func (s *Spec) prepareExact(net *inp.Network) (*inp.Network, error) {
	if s.Village == nil || s.Village.folder == "" {
		// Another model stands in for the problem's own, whose properties still hold.
		if survey, err := s.ForeignNetwork(s.Path(s.Network, builtin.Networks)); err != nil {
			return nil, err
		} else if survey != nil {
			s.Village.taps = nil
		}
	}
	switch {
	case s.Village != nil && s.Backup != nil:
		return nil, s.Errorf("backup", "a village is a tree and cannot have a second path: keep [village] or [backup]")
	case s.Village != nil:
		return s.prepareVillage(net.Clone())
	case s.Backup != nil:
		return s.prepareBackup(net.Clone())
	}
	return net, nil
}

// ExactMethod returns the method that the tables in Exact call for, or "".
func (s *Spec) ExactMethod() string {
	switch {
	case s.Village != nil:
		return "village"
	case s.Backup != nil:
		return "backup"
	}
	return ""
}

// Linear is what a linear program needs of a problem: one steady state, and pipes to size.
type Linear struct {
	Network *inp.Network // in the loading condition
	Limits  *limits.Set
	// Offers holds the sizes that each link may take, each with its roughness. It is nil for one that stays.
	Offers [][]Size
}

// Linear restates the problem in one state for the named method, or says what that cannot honour.
func (p *Problem) Linear(method string, state State) (*Linear, error) {
	if err := p.checkLinear(method, &state); err != nil {
		return nil, err
	}
	scene, err := p.Scene(nil, &state)
	if err != nil {
		return nil, err
	}
	linear := &Linear{Network: scene.Network, Limits: scene.Limits, Offers: make([][]Size, len(scene.Network.Links))}
	for i := range p.Groups {
		for _, link := range p.Groups[i].Links {
			linear.Offers[link] = p.Groups[i].Offer(&p.Base.Links[link])
		}
	}
	for link, offer := range linear.Offers {
		if pipe := &scene.Network.Links[link]; offer == nil && IsPlaceholder(pipe) && pipe.Status != inp.Closed {
			return nil, p.Spec.Errorf("pipes", "pipe %s has no diameter, and no group sizes it", pipe.ID)
		}
	}
	return linear, nil
}

// Offer returns the sizes in which the group can lay a pipe, each with its roughness, or nil if it lays none.
func (g *Group) Offer(pipe *inp.Link) (sizes []Size) {
	for _, size := range g.Sizes {
		if size.Roughness = g.roughnessOf(size, pipe); size.Diameter > 0 && g.allows(design.Size) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

func (p *Problem) checkLinear(method string, state *State) error {
	s := p.Spec
	refuse := func(key, what string) error { return s.Errorf(key, "the %s method %s", method, what) }
	for _, g := range p.Groups {
		if len(g.actions) > 1 || !g.allows(design.Size) && !g.allows(design.Leave) {
			return refuse(g.key+".actions", "either sizes the pipes of a group or leaves them")
		}
	}
	c := s.Constraints
	switch {
	case !slices.ContainsFunc(p.Groups, func(g Group) bool { return g.allows(design.Size) }):
		return refuse("pipes", "needs a catalogue: give --catalog, or catalog in [[pipes]]")
	case len(p.Stages) > 1:
		return refuse("stages", "builds everything at once, not in stages")
	case state.Duration > 0 || state.At > 0:
		return refuse("conditions", "designs for time zero alone: give --at 0, and a demand_factor for the peak")
	case len(p.Inputs.List) > p.Inputs.Demands:
		return refuse("uncertainty", "takes uncertain demands, but not uncertain roughness")
	case !p.IsPlain():
		return refuse(method, "prices pipes alone, without tanks, pumps, energy, carbon, ageing or penalties")
	case slices.ContainsFunc(s.Objectives, func(o Objective) bool { return o != Cost && o != Robustness }):
		return refuse("objectives", "trades cost against robustness only")
	case c != Constraints{Robustness: c.Robustness}:
		return refuse("constraints", "takes no constraint but robustness")
	}
	return nil
}
