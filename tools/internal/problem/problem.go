// Package problem is the one model of a design problem: decisions, states of
// the world, limits and objectives.
//
// A [Spec] comes from a TOML file or from flags, and compiles against a network
// into a [Problem]. A design is then a vector that picks one option for each
// [Variable]; [Problem.Decisions] restates it as changes to the network, and
// [Problem.LoadCase] gives the changed network in one [State]. This package does no
// hydraulics: package evaluate scores designs.
package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// Limits on the size of a problem, well above real use.
const (
	MaxStages    = 1_000
	MaxStates    = 200_000
	MaxVariables = 1_000_000
)

// Problem is a compiled Spec. It does not change, and threads may share it.
type Problem struct {
	Spec *Spec        // with its defaults filled in and its files read
	Base *inp.Network // as the user gave it
	// Network is Base with every pipe at its largest option and every possible
	// duplicate added after Base's links.
	Network *inp.Network

	Limits    *limits.Set    // of Base, before any loading condition
	Inputs    *sample.Inputs // what is uncertain in Base
	Groups    []Group
	Variables []Variable
	Stages    []Stage // a parent precedes its children; there is always a first
	States    []State

	Baselines // zero until [Problem.With]

	nodes, links map[string]int  // positions in Base
	added        map[string]bool // IDs of the links that decisions may add
	tanks        []tank
	banks        []bank
	stations     []station
}

// Kind is what a variable decides.
type Kind uint8

// The kinds of variable.
const (
	PipeWork Kind = iota
	TankSite
	TankVolume // option 0 is no tank
	TankElevation
	TankRiser
	PumpsAdded
	PumpsRunning
	StationHead
)

// Variable is one decision. It is taken at a stage and holds from then on, so
// it cannot depend on a later branch.
type Variable struct {
	Kind    Kind
	Stage   int
	Count   int   // of options, which rise in capacity except for a TankSite
	Related []int // variables that are worth changing together with this one

	// For PipeWork: the pipe and its duplicate (or -1) in Network.Links, and the options.
	Link, Twin int
	Options    []Option

	condition string // the only one in which a StationHead matters
}

// Option is one thing to do with a pipe.
type Option struct {
	Action design.Action
	// The pipe and its duplicate as they are afterwards. Diameter zero is no pipe.
	Diameter, Roughness         float64
	TwinDiameter, TwinRoughness float64
	Cost, Carbon                float64 // when it is built
}

// Outcome is what a method of optimisation finds.
type Outcome struct {
	Vectors [][]int
	// Designs is for a method whose answers no vector can express. The method
	// has confirmed and scored them, and they are written as they are.
	Designs   []design.Design
	Notes     []string       // for standard error
	Tables    []stream.Table // shown to a person after the designs
	Fields    map[string]any // for the record of the design of each vector
	Baselines Baselines
	// Evaluations counts the candidates scored and Solves the hydraulic solutions, where known.
	Evaluations, Solves int64
	// Unproved says that the method's own samples have not shown its designs to meet the chance constraints.
	Unproved bool
}

// Count adds the evaluations and solves of another part of the run.
func (o *Outcome) Count(part Outcome) {
	o.Evaluations += part.Evaluations
	o.Solves += part.Solves
}

// Compile checks a Spec against a network and reads the files that it names.
// The Spec belongs to the Problem from then on. Tools call it through package
// method, since some methods first add to the network.
func Compile(spec *Spec, net *inp.Network) (*Problem, error) {
	p := &Problem{Spec: spec, Base: net, nodes: net.NodeIndex(), links: net.LinkIndex(), added: map[string]bool{}}
	for _, step := range []func() error{
		p.compileObjectives, p.loadLimits, p.compileStages, p.compilePipes, p.compileTanks, p.compilePumps,
		p.compileStates, p.compileStations, p.checkMeasurable,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Problem) compileObjectives() error {
	s := p.Spec
	s.Schema = Schema
	if len(s.Objectives) == 0 {
		s.Objectives = []Objective{Cost}
	}
	for i, given := range s.Objectives {
		objective, err := ParseObjective(string(given))
		if err != nil {
			return s.Errorf("objectives", "%w", err)
		}
		if slices.Contains(s.Objectives[:i], objective) {
			return s.Errorf("objectives", "objective %q is listed twice", objective)
		}
		s.Objectives[i] = objective
	}
	// Searches bound the first objective from below, which only cost allows.
	if i := slices.Index(s.Objectives, Cost); i > 0 {
		s.Objectives = slices.Insert(slices.Delete(s.Objectives, i, i+1), 0, Cost)
	}
	if s.Carbon == nil && p.Optimises(Emissions) {
		s.Carbon = &Carbon{}
	}
	if s.Carbon != nil {
		s.Carbon.fillDefaults()
	}
	return nil
}

// ParseObjective reads the name of an objective.
func ParseObjective(name string) (Objective, error) { return Choose("objective", name, objectives...) }

// ObjectiveNames lists the objectives.
func ObjectiveNames() (names []string) {
	for _, objective := range objectives {
		names = append(names, string(objective))
	}
	return names
}

// Optimises reports whether any of the given objectives is one of the problem's.
func (p *Problem) Optimises(wanted ...Objective) bool {
	return slices.ContainsFunc(p.Spec.Objectives, func(o Objective) bool { return slices.Contains(wanted, o) })
}

// NeedsSamples reports whether an objective or a constraint is a matter of chance.
func (p *Problem) NeedsSamples() bool { return p.Optimises(Robustness, Risk) || p.HasTargets() }

// HasTargets reports whether a constraint is a matter of chance.
func (p *Problem) HasTargets() bool {
	c := p.Spec.Constraints
	return c.Robustness > 0 || c.NodeRobustness > 0 || c.MaxRisk != nil ||
		slices.ContainsFunc(p.Limits.MinRobustness, func(target float64) bool { return target > 0 })
}

// IsPlain reports whether only pipes are decided, all at once, their cost is the
// sum of their options' and every limit is hard.
func (p *Problem) IsPlain() bool {
	return len(p.Stages) == 1 && !slices.Contains(p.Stages[0].absent, true) && p.OnlyPipes() && p.Spec.Carbon == nil && p.Spec.Planning.Ageing == 0 && p.Spec.Penalties == Penalties{} &&
		!slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool {
			return c.Hours > 0 || c.PressureDriven || c.TankCycle != nil || c.hasDesired()
		})
}

// OnlyPipes reports whether the problem has no tanks, pumps or stations to decide or pay for.
func (p *Problem) OnlyPipes() bool { return len(p.tanks)+len(p.banks)+len(p.stations) == 0 }

// OnlyLifts reports whether there is nothing to decide but pipes and a station that raises every head
// alike, because it stands at the one source of a network of plain pipes and fixed demands.
func (p *Problem) OnlyLifts() bool {
	net := p.Base
	return len(p.tanks)+len(p.banks) == 0 && len(p.stations) == 1 && p.stations[0].Reservoir != "" &&
		len(net.Nodes) == net.Junctions()+1 && len(net.Controls)+len(net.Rules) == 0 &&
		!slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return n.Emitter > 0 }) &&
		!slices.ContainsFunc(net.Links, func(l inp.Link) bool { return l.Kind != inp.Pipe || l.LeakArea+l.LeakExpansion > 0 })
}

// Matters reports whether a variable can change the hydraulics of a state.
func (p *Problem) Matters(v *Variable, state *State) bool {
	switch v.Kind {
	case PumpsRunning:
		return v.Stage == state.Stage && !state.Condition.AllPumps
	case StationHead:
		return v.Stage == state.Stage && v.condition == state.Name
	}
	return slices.Contains(p.Stages[state.Stage].Path, v.Stage)
}

// addVariable appends a variable and returns its position.
func (p *Problem) addVariable(v Variable) int {
	p.Variables = append(p.Variables, v)
	return len(p.Variables) - 1
}

// roomFor refuses a table of the problem that would add too many variables.
func (p *Problem) roomFor(key string, variables int) error {
	if len(p.Variables)+variables > MaxVariables {
		return p.Spec.Errorf(key, "the problem has more than the limit of %d decisions", MaxVariables)
	}
	return nil
}

func (p *Problem) relate(a, b int) {
	if a != b && !slices.Contains(p.Variables[a].Related, b) {
		p.Variables[a].Related = append(p.Variables[a].Related, b)
		p.Variables[b].Related = append(p.Variables[b].Related, a)
	}
}

// newLinkID reserves an ID for a link that a decision may add.
func (p *Problem) newLinkID(want string) string {
	id := design.FreeID(want, func(id string) bool {
		_, found := p.links[id]
		return found || p.added[id]
	})
	p.added[id] = true
	return id
}

// link finds the link that a key names.
func (p *Problem) link(key string, id Text, kinds ...inp.LinkKind) (int, error) {
	i, found := p.links[string(id)]
	if !found {
		return 0, p.Spec.Errorf(key, "the network has no link %q%s", id, hint(string(id), p.links))
	}
	if kind := p.Base.Links[i].Kind; len(kinds) > 0 && !slices.Contains(kinds, kind) {
		return 0, p.Spec.Errorf(key, "link %q is a %s, not a %s", id, kind, kinds[0])
	}
	return i, nil
}

// node finds the node that a key names.
func (p *Problem) node(key string, id Text, kind inp.NodeKind) (int, error) {
	i, found := p.nodes[string(id)]
	if !found {
		return 0, p.Spec.Errorf(key, "the network has no node %q%s", id, hint(string(id), p.nodes))
	}
	if actual := p.Base.Nodes[i].Kind; actual != kind {
		return 0, p.Spec.Errorf(key, "node %q is a %s, not a %s", id, actual, kind)
	}
	return i, nil
}

func hint[T any](word string, known map[string]T) string {
	return suggest.HintOf(word, maps.Keys(known))
}

// Choose matches a word, in any letter case, to one of the choices.
func Choose[T ~string](what, word string, choices ...T) (T, error) {
	names := make([]string, len(choices))
	for i, choice := range choices {
		if names[i] = string(choice); strings.EqualFold(strings.ReplaceAll(strings.TrimSpace(word), "-", "_"), names[i]) {
			return choice, nil
		}
	}
	help := cmp.Or(suggest.Hint(word, names), ": choose from "+strings.Join(names, ", "))
	return "", fmt.Errorf("unknown %s %q%s", what, word, help)
}

// valueOr returns what an optional field holds, or else fallback.
func valueOr[T any](field *T, fallback T) T {
	if field == nil {
		return fallback
	}
	return *field
}
