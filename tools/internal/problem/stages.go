package problem

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
)

// Area is a named set of junctions. If any stage opens it, it is absent until then.
type Area struct {
	Name  string `toml:"name" json:"name"`
	Nodes []Text `toml:"nodes" json:"nodes"`
	// Absent keeps the area out although no stage opens it.
	Absent bool `toml:"absent" json:"absent,omitempty"`
}

// StageSpec is a node of the planning tree. Its factors multiply those of the stages before it.
type StageSpec struct {
	Name         string             `toml:"name" json:"name"`
	After        string             `toml:"after" json:"after,omitempty"`
	Probability  *float64           `toml:"probability" json:"probability,omitempty" max:"1"` // given After
	Years        float64            `toml:"years" json:"years" max:"1000"`
	Open         []string           `toml:"open" json:"open,omitempty"`
	DemandFactor *float64           `toml:"demand_factor" json:"demand_factor,omitempty"`
	AreaDemand   map[string]float64 `toml:"area_demand" json:"area_demand,omitempty"`
}

// Stage is a node of the planning tree. A problem without a tree has one.
type Stage struct {
	Name         string
	Path         []int   // from the first stage to this one
	Last         bool    // it ends a scenario
	Probability  float64 // of coming to pass
	Start, Years float64

	absent []bool    // by node of Base
	growth []float64 // of demand, by node of Base
}

// firstStage names the only stage of a problem without a tree.
const firstStage = "now"

func (p *Problem) compileStages() error {
	s, specs := p.Spec, p.Spec.Stages
	switch {
	case len(specs) > MaxStages:
		return s.Errorf("stages", "the tree has %d stages, and the limit is %d", len(specs), MaxStages)
	case len(specs) == 0:
		specs = []StageSpec{{Name: firstStage, Years: s.Economics.Years}}
	case s.Economics.Years > 0:
		return s.Errorf("economics.years", "the stages set the horizon, so leave this out")
	}
	areas, err := p.compileAreas()
	if err != nil {
		return err
	}
	before := Stage{
		Probability: 1, absent: make([]bool, len(p.Base.Nodes)), growth: slices.Repeat([]float64{1}, len(p.Base.Nodes)),
	}
	named, children := map[string]int{}, make([][]int, len(specs))
	for i, spec := range specs {
		key := fmt.Sprint("stages.", i)
		if _, twice := named[spec.Name]; twice || spec.Name == "" {
			return s.Errorf(key+".name", "each stage needs a name of its own")
		}
		parent, found := named[spec.After]
		switch {
		case spec.Years == 0 && len(s.Stages) > 0:
			return s.Errorf(key, "stage %q needs years", spec.Name)
		case i == 0 && (spec.After != "" || valueOr(spec.Probability, 1) != 1):
			return s.Errorf(key, "the first stage is certain, and comes after no other")
		case i > 0 && !found:
			return s.Errorf(key+".after", "stage %q must come after one listed above it, not %q%s",
				spec.Name, spec.After, hint(spec.After, named))
		case i > 0:
			children[parent] = append(children[parent], i)
		}
		named[spec.Name] = i
		for _, name := range slices.Concat(spec.Open, slices.Sorted(maps.Keys(spec.AreaDemand))) {
			if areas[name] == nil {
				return s.Errorf(key, "no area %q%s", name, hint(name, areas))
			}
		}
		for _, name := range spec.Open {
			for _, node := range areas[name] {
				before.absent[node] = true
			}
		}
	}

	for _, area := range s.Areas {
		for _, node := range areas[area.Name] {
			before.absent[node] = before.absent[node] || area.Absent
		}
	}

	p.Stages = make([]Stage, len(specs))
	p.Stages[0] = before.next(0, &specs[0], 1, areas)
	for i := range p.Stages {
		given := make([]*float64, len(children[i]))
		for k, child := range children[i] {
			given[k] = specs[child].Probability
		}
		chances, err := shareOut(given)
		if err != nil {
			return s.Errorf(fmt.Sprint("stages.", children[i][0], ".probability"), "after stage %q, %w",
				specs[i].Name, err)
		}
		p.Stages[i].Last = len(chances) == 0
		for k, child := range children[i] {
			p.Stages[child] = p.Stages[i].next(child, &specs[child], chances[k], areas)
		}
	}
	return nil
}

func (p *Problem) compileAreas() (map[string][]int, error) {
	areas := map[string][]int{}
	for i, area := range p.Spec.Areas {
		key := fmt.Sprint("areas.", i)
		if areas[area.Name] != nil || area.Name == "" || len(area.Nodes) == 0 {
			return nil, p.Spec.Errorf(key, "each area needs nodes and a name of its own")
		}
		for _, id := range area.Nodes {
			node, err := p.node(key+".nodes", id, inp.Junction)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(areas[area.Name], node) {
				areas[area.Name] = append(areas[area.Name], node)
			}
		}
	}
	return areas, nil
}

// next returns the stage that follows s with the given chance.
func (s *Stage) next(index int, spec *StageSpec, chance float64, areas map[string][]int) Stage {
	next := Stage{
		Name: spec.Name, Path: append(slices.Clone(s.Path), index), Probability: s.Probability * chance,
		Start: s.Start + s.Years, Years: spec.Years, absent: slices.Clone(s.absent), growth: slices.Clone(s.growth),
	}
	for node := range next.growth {
		next.growth[node] *= valueOr(spec.DemandFactor, 1)
	}
	for _, name := range slices.Sorted(maps.Keys(spec.AreaDemand)) {
		for _, node := range areas[name] {
			next.growth[node] *= spec.AreaDemand[name]
		}
	}
	for _, name := range spec.Open {
		for _, node := range areas[name] {
			next.absent[node] = false
		}
	}
	return next
}

// shareOut completes probabilities that add up to 1: those not given share what is left.
func shareOut(given []*float64) ([]float64, error) {
	const rounding = 1e-3
	total, missing := 0.0, 0
	for _, chance := range given {
		total += valueOr(chance, 0)
		if chance == nil {
			missing++
		}
	}
	if len(given) > 0 && (total > 1+rounding || missing == 0 && total < 1-rounding) {
		return nil, fmt.Errorf("the probabilities add up to %.6g, not 1", total)
	}
	chances := make([]float64, len(given))
	for i, chance := range given {
		chances[i] = valueOr(chance, max(0, 1-total)/float64(max(1, missing)))
	}
	return chances, nil
}

// Lacks reports whether a node of Base lies in an area that is not open at the stage.
func (s *Stage) Lacks(node int) bool { return s.absent[node] }

// Parent returns the stage before this one, or -1.
func (s *Stage) Parent() int {
	if len(s.Path) == 1 {
		return -1
	}
	return s.Path[len(s.Path)-2]
}

// exists reports whether both ends of a link of Base are there at a stage. Nothing is at stage -1.
func (p *Problem) exists(link, stage int) bool {
	if stage < 0 {
		return false
	}
	absent, l := p.Stages[stage].absent, &p.Base.Links[link]
	return !absent[p.nodes[l.From]] && !absent[p.nodes[l.To]]
}

// label returns what a decision records as its stage: nothing for the first.
func (p *Problem) label(stage int) string {
	if stage == 0 {
		return ""
	}
	return p.Stages[stage].Name
}

// StageNamed finds a stage. The empty name is the first.
func (p *Problem) StageNamed(name string) (int, error) {
	names := make([]string, len(p.Stages))
	for i := range p.Stages {
		names[i] = p.Stages[i].Name
		if name == "" || name == names[i] {
			return i, nil
		}
	}
	found, err := Choose("stage", name, names...)
	return slices.Index(names, found), err
}

// Discount returns the present value of one unit spent in the given year.
func (p *Problem) Discount(year float64) float64 {
	if year == 0 {
		return 1
	}
	return math.Pow(1+p.Spec.Economics.DiscountRate, -year)
}

// annuity returns the present value of one unit spent at the end of each year of a stage.
func (p *Problem) annuity(stage *Stage) float64 {
	rate := p.Spec.Economics.DiscountRate
	if rate == 0 {
		return stage.Years
	}
	return (p.Discount(stage.Start) - p.Discount(stage.Start+stage.Years)) / rate
}
