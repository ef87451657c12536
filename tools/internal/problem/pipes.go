package problem

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// addPipeVariables adds a group's decisions at one stage. Twins holds the
// duplicates by pipe and depth in the tree, so that branches share them.
func (p *Problem) addPipeVariables(g *Group, stage int, twins map[[2]int]int) error {
	if len(g.Sizes) == 0 {
		return nil
	}
	if stage == 0 {
		if err := g.checkUnits(&p.Base.Options, p.flowThrough(g.Links)); err != nil {
			return p.Spec.Errorf(g.Key+".catalog", "%w", err)
		}
	}
	if err := p.roomFor(g.Key, len(g.Links)); err != nil {
		return err
	}
	for _, link := range g.Links {
		if !p.exists(link, stage) || p.exists(link, p.Stages[stage].Parent()) != g.later {
			continue
		}
		options, err := p.pipeOptions(g, &p.Base.Links[link])
		if err != nil {
			return err
		}
		v := Variable{Role: Sizing, Stage: stage, Count: len(options), Link: link, Twin: -1, Options: options}
		if largest := g.Sizes[len(g.Sizes)-1]; g.Allows(design.Size) {
			pipe := &p.Network.Links[link]
			pipe.Diameter, pipe.Roughness = largest.Diameter, g.roughnessOf(largest, pipe)
		}
		if g.Allows(design.Duplicate) {
			slot := [2]int{link, len(p.Stages[stage].Path)}
			if twins[slot] == 0 {
				twins[slot] = p.addTwin(g, &p.Base.Links[link])
			}
			v.Twin = twins[slot]
		}
		if g.Allows(design.Size) || g.Allows(design.Replace) {
			if pipe := &p.Network.Links[link]; IsClosedForGood(p.Base, pipe) {
				pipe.Status = inp.Open
			}
		}
		g.variables = append(g.variables, p.addVariable(v))
	}
	return nil
}

func (p *Problem) addTwin(g *Group, pipe *inp.Link) int {
	largest := g.Sizes[len(g.Sizes)-1]
	twin := twinOf(pipe, largest.Diameter, g.roughnessOf(largest, pipe))
	twin.ID = p.newLinkID(pipe.ID + "_dup")
	p.Network.Links = append(p.Network.Links, twin)
	return len(p.Network.Links) - 1
}

func (c *Catalog) roughnessOf(size Size, pipe *inp.Link) float64 {
	return cmp.Or(size.Roughness, c.Roughness, pipe.Roughness)
}

// OpenDiameter returns the diameter of a pipe of Base as it stands, which is zero if it is closed for good.
func (p *Problem) OpenDiameter(pipe *inp.Link) float64 {
	if IsClosedForGood(p.Base, pipe) {
		return 0
	}
	return pipe.Diameter
}

// catalogRounding is the share by which a catalogue may round a diameter.
const catalogRounding = 0.005

// IsSmaller reports whether a diameter is less than a pipe's, by more than catalogues round.
func IsSmaller(diameter float64, pipe *inp.Link) bool {
	return diameter < (1-catalogRounding)*pipe.Diameter
}

// pipeOptions lists what a group can do with a pipe, by rising capacity.
func (p *Problem) pipeOptions(g *Group, pipe *inp.Link) ([]Option, error) {
	var options []Option
	present := p.OpenDiameter(pipe)
	if g.Allows(design.Leave) || !g.Allows(design.Size) {
		options = append(options, Option{Action: design.Leave, Diameter: present, Roughness: pipe.Roughness})
	}
	if g.Allows(design.Omit) || g.Allows(design.Size) && g.Sizes[0].Diameter == 0 {
		options = append(options, Option{Action: design.Omit, Roughness: pipe.Roughness})
	}
	if g.Allows(design.Line) {
		fit := slices.IndexFunc(g.Sizes, func(s Size) bool { return !IsSmaller(s.Diameter, pipe) })
		if !slices.ContainsFunc(g.Sizes, func(s Size) bool { return s.Lining != nil }) {
			return nil, p.Spec.Errorf(g.Key+".actions", "%s has no lining costs", g.name())
		}
		if fit >= 0 && g.Sizes[fit].Lining != nil {
			cost := *g.Sizes[fit].Lining * pipe.Length
			options = append(options, Option{
				Action: design.Line, Diameter: present, Roughness: g.LinedRoughness, Cost: cost,
			})
		}
	}
	for _, size := range g.Sizes {
		carbon, err := p.carbonOf(size, &g.Catalog, g.Key)
		if err != nil {
			return nil, err
		}
		for _, action := range []design.Action{design.Size, design.Replace, design.Duplicate} {
			forbidden := g.NoSmaller && action == design.Replace && IsSmaller(size.Diameter, pipe)
			if !g.Allows(action) || size.Diameter == 0 || forbidden {
				continue
			}
			o := Option{Action: action, Diameter: size.Diameter, Roughness: g.roughnessOf(size, pipe)}
			o.Cost, o.Carbon = Tidy(size.Cost*pipe.Length), carbon*pipe.Length
			if action == design.Duplicate {
				o.TwinDiameter, o.TwinRoughness = o.Diameter, o.Roughness
				o.Diameter, o.Roughness = present, pipe.Roughness
			}
			options = append(options, o)
		}
	}
	capacity := func(o Option) float64 {
		if g.later && o.Action == design.Leave {
			return 0 // whatever an earlier stage made of the pipe
		}
		return p.capacity(&o)
	}
	slices.SortStableFunc(options, func(a, b Option) int { return cmp.Compare(capacity(a), capacity(b)) })
	return options, nil
}

// carbonOf returns the tonnes in a unit of length of a size.
func (p *Problem) carbonOf(size Size, catalog *Catalog, key string) (float64, error) {
	length, diameter := MetresPerUnit(&p.Base.Options)
	carbon, known := p.Spec.Carbon.ofPipe(size, length, diameter)
	if !known {
		return 0, p.Spec.Errorf(key+".catalog", "carbon is counted, so %s needs a carbon or weight for diameter %g",
			catalog.name(), size.Diameter)
	}
	return carbon, nil
}

func (p *Problem) capacity(o *Option) float64 {
	return p.conveyance(o.Diameter, o.Roughness) + p.conveyance(o.TwinDiameter, o.TwinRoughness)
}

// conveyance is proportional to the flow in a pipe at a given slope.
func (p *Problem) conveyance(diameter, roughness float64) float64 {
	if diameter == 0 {
		return 0
	}
	switch options := &p.Base.Options; options.HeadLoss {
	case inp.DarcyWeisbach:
		length, unit := MetresPerUnit(options)
		relative := max(roughness*length/1000/(diameter*unit), 1e-5)
		return math.Pow(diameter, 2.5) * math.Log(1+3.7/relative)
	case inp.ChezyManning:
		return math.Pow(diameter, 8.0/3) / roughness
	}
	return math.Pow(diameter, 2.63) * roughness
}

// flowThrough estimates, in m³/s, a flow that some pipe among links has to carry.
func (p *Problem) flowThrough(links []int) float64 {
	const cubicMetresInCubicFoot = 0.028317
	net := p.Base
	demand := func(node *inp.Node) (sum float64) {
		for _, d := range node.Demands {
			sum += d.Base * net.Options.DemandMultiplier
		}
		return sum
	}
	total, most, outlets, pipes := 0.0, 0.0, 0, 0
	for i := range net.Nodes {
		total += demand(&net.Nodes[i])
	}
	junctions := net.Junctions()
	for i := range net.Links {
		if link := &net.Links[i]; max(p.nodes[link.From], p.nodes[link.To]) >= junctions {
			outlets++
		}
		if net.Links[i].Kind == inp.Pipe {
			pipes++
		}
	}
	if len(links) == pipes {
		most = total / float64(max(outlets, 1))
	}
	for _, link := range links {
		from, to := &net.Nodes[p.nodes[net.Links[link].From]], &net.Nodes[p.nodes[net.Links[link].To]]
		most = max(most, min(demand(from), demand(to)))
	}
	return most / net.Options.Scale().Flow * cubicMetresInCubicFoot
}

// relatePipes links the decisions on pipes that meet, within each scenario.
func (p *Problem) relatePipes() {
	const enough = 24
	meeting := map[[2]int][]int{} // by node and stage
	for i := range p.Variables {
		v := &p.Variables[i]
		for _, end := range []string{p.Base.Links[v.Link].From, p.Base.Links[v.Link].To} {
			for _, stage := range p.Stages[v.Stage].Path {
				others := meeting[[2]int{p.nodes[end], stage}]
				for _, other := range others[:min(len(others), enough)] {
					p.relate(i, other)
				}
			}
			here := [2]int{p.nodes[end], v.Stage}
			meeting[here] = append(meeting[here], i)
		}
	}
}

// compile offers the variables that compilePipes has made. Pipes come before the
// other kinds, because the outages depend on their duplicates.
func (group *PipeGroup) compile(p *Problem, _ string) error {
	g := &p.Groups[slices.IndexFunc(p.Groups, func(g Group) bool { return g.PipeGroup == group })]
	c := &pipeChoice{variables: g.variables, at: map[pipeAtStage]int{}}
	for _, i := range g.variables {
		v := &p.Variables[i]
		c.at[pipeAtStage{p.Base.Links[v.Link].ID, v.Stage}] = i
	}
	p.choices = append(p.choices, c)
	return nil
}

// pipeChoice is what to do with each pipe of a group.
type pipeChoice struct {
	variables []int
	at        map[pipeAtStage]int
}

type pipeAtStage struct {
	id    string
	stage int
}

// decide does not list the pipes that are left alone.
func (c *pipeChoice) decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision {
	for _, i := range c.variables {
		v := &p.Variables[i]
		o, pipe := &v.Options[x[i]], &p.Base.Links[v.Link]
		if v.Stage != stage || o.Action == design.Leave {
			continue
		}
		d := design.Decision{
			Action: o.Action, Link: pipe.ID, Length: pipe.Length,
			Diameter: o.Diameter, Roughness: o.Roughness, Cost: o.Cost, Carbon: o.Carbon,
		}
		if o.Action == design.Duplicate {
			d.ID, d.Diameter, d.Roughness = p.Network.Links[v.Twin].ID, o.TwinDiameter, o.TwinRoughness
		}
		list = append(list, d)
	}
	return list
}

func (c *pipeChoice) adopt(x []int, p *Problem, d *design.Decision, stage int) bool {
	i, decided := c.at[pipeAtStage{d.Link, stage}]
	if !decided {
		return false
	}
	x[i] = p.Variables[i].nearestOption(d)
	return p.Variables[i].Options[x[i]].Action == d.Action
}

// nearestOption prefers the decision's action, then its diameter, then its roughness.
func (v *Variable) nearestOption(d *design.Decision) int {
	return least(v.Options, func(o Option) float64 {
		diameter, roughness := cmp.Or(o.TwinDiameter, o.Diameter), cmp.Or(o.TwinRoughness, o.Roughness)
		distance := math.Abs(diameter-d.Diameter) + 1e-4*math.Abs(roughness-d.Roughness)
		if o.Action != d.Action {
			distance += 1e9
		}
		return distance
	})
}
