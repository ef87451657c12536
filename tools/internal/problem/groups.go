package problem

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// PipeGroup is a set of pipes with the same choices.
type PipeGroup struct {
	Name string `toml:"name" json:"name,omitempty"`
	// IDs and Tag select the pipes. With neither, the group takes the pipes that no other group has.
	IDs     []Text   `toml:"ids" json:"ids,omitempty"`
	Tag     string   `toml:"tag" json:"tag,omitempty"`
	Except  []Text   `toml:"except" json:"except,omitempty"`
	Actions []string `toml:"actions" json:"actions,omitempty"`
	// When is "first" for the stage at which a pipe appears, or "later" for each stage after it.
	When string `toml:"when" json:"when,omitempty"`
	Catalog
	// NoSmaller forbids replacing a pipe by one of a smaller diameter.
	NoSmaller      bool    `toml:"no_smaller" json:"no_smaller,omitempty"`
	LinedRoughness float64 `toml:"lined_roughness" json:"lined_roughness,omitempty"`
}

// Group is a compiled PipeGroup.
type Group struct {
	*PipeGroup
	Links []int // positions in Base.Links

	Key       string // of its table, for errors
	allowed   []design.Action
	later     bool
	variables []int
}

// Allows reports whether the group may do something to its pipes.
func (g *Group) Allows(action design.Action) bool { return slices.Contains(g.allowed, action) }

// Offer returns the sizes in which the group can lay a pipe, each with its roughness, or nil if it lays none.
func (g *Group) Offer(pipe *inp.Link) (sizes []Size) {
	for _, size := range g.Sizes {
		size.Roughness = g.roughnessOf(size, pipe)
		if size.Diameter > 0 && g.Allows(design.Size) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// IsPlaceholder reports whether a pipe has the token diameter by which published models mark one yet to be sized.
func IsPlaceholder(link *inp.Link) bool { return link.Kind == inp.Pipe && link.Diameter <= 0.01 }

// ParseAction reads the name of something that a group may do with its pipes.
func ParseAction(name string) (design.Action, error) {
	return Choose("action", name, design.Size, design.Duplicate, design.Replace, design.Line, design.Leave, design.Omit)
}

func (p *Problem) compilePipes() error {
	p.Groups = make([]Group, len(p.Spec.Pipes))
	for i := range p.Groups {
		p.Groups[i] = Group{PipeGroup: &p.Spec.Pipes[i], Key: fmt.Sprint("pipes.", i)}
		if err := p.compileGroup(&p.Groups[i]); err != nil {
			return err
		}
	}
	if err := p.selectPipes(); err != nil {
		return err
	}
	p.Network = p.Base.Clone()
	twins := map[[2]int]int{}
	for stage := range p.Stages {
		for i := range p.Groups {
			if err := p.addPipeVariables(&p.Groups[i], stage, twins); err != nil {
				return err
			}
		}
	}
	p.relatePipes()
	return nil
}

func (p *Problem) compileGroup(g *Group) error {
	s := p.Spec
	when, err := Choose("time", cmp.Or(g.When, "first"), "first", "later")
	if err != nil {
		return s.Errorf(g.Key+".when", "%w", err)
	}
	g.later = when == "later"
	if g.later && len(p.Stages) == 1 {
		return s.Errorf(g.Key+".when", "the problem has no later stages")
	}
	if len(g.Actions) == 0 {
		g.Actions = []string{string(design.Size)}
	}
	for _, name := range g.Actions {
		action, err := ParseAction(name)
		if err != nil {
			return s.Errorf(g.Key+".actions", "%w", err)
		}
		g.allowed = append(g.allowed, action)
	}
	switch {
	case g.later && (g.Allows(design.Size) || g.Allows(design.Line) || g.Allows(design.Omit)):
		return s.Errorf(g.Key+".actions", "later stages can only duplicate, replace or leave a pipe")
	case g.NoSmaller && !g.Allows(design.Replace):
		return s.Errorf(g.Key+".no_smaller", "has no meaning without the action replace")
	case g.Allows(design.Line) && g.LinedRoughness == 0:
		return s.Errorf(g.Key+".actions", "lining needs lined_roughness")
	case !slices.ContainsFunc(g.allowed, func(a design.Action) bool { return a != design.Leave }):
		return nil // such a group only keeps its pipes out of the others
	}
	return g.load(s, g.Key, &p.Base.Options)
}

// selectPipes gives each pipe to one group at most, for its first stage and for later ones.
func (p *Problem) selectPipes() error {
	type claim struct {
		link  int
		later bool
	}
	taken := map[claim]bool{}
	for _, byName := range []bool{true, false} {
		for i := range p.Groups {
			g := &p.Groups[i]
			if byName != (g.IDs != nil || g.Tag != "") {
				continue
			}
			links, err := p.pipesNamedBy(g)
			if err != nil {
				return err
			}
			if !byName {
				links = p.preferPlaceholders(g, slices.DeleteFunc(links, func(link int) bool {
					return taken[claim{link, g.later}]
				}))
			}
			for _, link := range links {
				if taken[claim{link, g.later}] {
					return p.Spec.Errorf(g.Key+".ids", "pipe %q is listed twice", p.Base.Links[link].ID)
				}
				taken[claim{link, g.later}] = true
			}
			g.Links = links
			if len(g.Links) == 0 {
				return p.Spec.Errorf(g.Key, "no pipe is left to %s", g.allowed[0])
			}
		}
	}
	return nil
}

// pipesNamedBy returns a group's pipes, or every pipe if it names none, less its exceptions.
func (p *Problem) pipesNamedBy(g *Group) ([]int, error) {
	var links []int
	for _, id := range g.IDs {
		link, err := p.link(g.Key+".ids", id, inp.Pipe)
		if err != nil {
			return nil, err
		}
		links = append(links, link)
	}
	tags := map[string]bool{}
	for i := range p.Base.Links {
		if link := &p.Base.Links[i]; link.Kind == inp.Pipe {
			tags[link.Tag] = true
			if g.Tag == "" && g.IDs == nil || g.Tag != "" && g.Tag == link.Tag {
				links = append(links, i)
			}
		}
	}
	if g.Tag != "" && !tags[g.Tag] {
		return nil, p.Spec.Errorf(g.Key+".tag", "no pipe has the tag %q%s", g.Tag, hint(g.Tag, tags))
	}
	return p.without(links, g.Key+".except", g.Except)
}

func (p *Problem) without(links []int, key string, except []Text) ([]int, error) {
	dropped := map[int]bool{}
	for _, id := range except {
		link, err := p.link(key, id, inp.Pipe)
		if err != nil {
			return nil, err
		}
		dropped[link] = true
	}
	return slices.DeleteFunc(links, func(link int) bool { return dropped[link] }), nil
}

// preferPlaceholders narrows a group that names no pipes. Where a model marks
// pipes as yet to be sized, those are the ones to size, and the only ones that
// cannot be duplicated, replaced or lined.
func (p *Problem) preferPlaceholders(g *Group, links []int) []int {
	marked := func(link int) bool { return IsPlaceholder(&p.Base.Links[link]) }
	if g.later || !slices.ContainsFunc(links, marked) {
		return links
	}
	return slices.DeleteFunc(links, func(link int) bool { return marked(link) != g.Allows(design.Size) })
}
