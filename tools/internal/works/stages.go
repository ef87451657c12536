package works

import (
	"slices"

	"pipewright/tools/internal/problem"
)

// Stage is a node of a plan's tree.
type Stage struct {
	Name              string
	Parent            int // -1 for the first
	Year, Probability float64
	// Weight turns a cost as built into its part of the design's: the probability times the discount factor.
	Weight float64
	Absent []string // the nodes of areas that are not open then
}

// Stages lists a tree, each stage after its parent.
type Stages []Stage

func stagesOf(p *problem.Problem) Stages {
	if p == nil {
		return Stages{{Name: "now", Parent: -1, Probability: 1, Weight: 1}}
	}
	stages := make(Stages, len(p.Stages))
	for i := range p.Stages {
		s := &p.Stages[i]
		stages[i] = Stage{
			Name: s.Name, Parent: s.Parent(), Year: s.Start, Probability: s.Probability,
			Weight: s.Probability * p.Discount(s.Start),
		}
		for node := range p.Base.Nodes {
			if s.Lacks(node) {
				stages[i].Absent = append(stages[i].Absent, p.Base.Nodes[node].ID)
			}
		}
	}
	return stages
}

// include returns the position of the stage that a decision names, which is added if it is unknown.
func (s *Stages) include(name string) int {
	at := slices.IndexFunc(*s, func(stage Stage) bool { return name == "" || stage.Name == name })
	if at < 0 {
		at, *s = len(*s), append(*s, Stage{Name: name, Weight: 1})
	}
	return at
}

// leadsTo reports whether a stage lies on the way to another, or is that one.
func (s Stages) leadsTo(earlier, later int) bool {
	for later > earlier {
		later = s[later].Parent
	}
	return later == earlier
}
