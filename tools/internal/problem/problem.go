// Package problem is the one model of a design problem: decisions, states of
// the world, limits and objectives.
//
// A [Spec] comes from a TOML file or from flags, and compiles against a network
// into a [Problem]. A design is then a vector that picks one option for each
// [Variable]; [Problem.Decisions] restates it as changes to the network, and
// [Problem.LoadCase] gives the changed network in one [State]. Package
// evaluate scores designs. The kinds of decision are listed in [Kinds].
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
	"pipewright/tools/internal/measure"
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
	Base *inp.Network // as the user gave it, with the problem's own initial levels and tariff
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
	claimed      map[int]string  // the key of the table that runs a pump or valve

	// The choices of all kinds, and those among them that build plant, run links and wear out.
	choices, plant []choice
	operated       []operated
	renewed        []renewed
	stations       []*station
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

// Following returns the outcome with the counts of the part before it, whose vectors it keeps if it has none.
func (o *Outcome) Following(before Outcome) Outcome {
	whole := *o
	if len(whole.Vectors) == 0 {
		whole.Vectors, whole.Unproved = before.Vectors, true
	}
	whole.Count(before)
	return whole
}

// Compile checks a Spec against a network and reads the files that it names.
// The Spec belongs to the Problem from then on. Tools call it through package
// method, since some methods first add to the network.
func Compile(spec *Spec, net *inp.Network) (*Problem, error) {
	p := &Problem{Spec: spec, Base: net, nodes: net.NodeIndex(), links: net.LinkIndex()}
	p.added, p.claimed = map[string]bool{}, map[int]string{}
	for _, step := range []func() error{
		p.checkHazenWilliams, p.compileObjectives, p.takeWorstCases, p.overrideModel,
		p.loadLimits, p.measureToday, p.compileStages, p.compilePipes, p.compileStates,
		p.checkPumpModels, p.compileKinds, p.checkClosures, p.checkTankRules,
		p.checkBounds, p.compileEnergy, p.checkMeasures,
		p.checkMaintenance,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// IsPlain reports whether only pipes are decided, all at once, their cost is the sum of their
// options', no measure is bounded, no state starts from another's run, and every limit is hard.
func (p *Problem) IsPlain() bool {
	s := p.Spec
	staged := len(p.Stages) > 1 || slices.Contains(p.Stages[0].absent, true) || p.AltersRoughness()
	weighed := s.Carbon != nil || p.paysForMaintenance() ||
		s.Penalties != measure.Penalties{} || len(s.Constraints.Bounds) > 0
	return !staged && !weighed && p.OnlyPipes() && !slices.ContainsFunc(p.States, func(state State) bool {
		c := state.Condition
		return state.Start > 0 || state.PaysForEnergy() || c.PressureDriven || c.TankCycle != nil || c.hasDesired()
	})
}

// OnlyPipes reports whether the problem has nothing but pipes to decide or pay for.
func (p *Problem) OnlyPipes() bool { return len(p.choices) == len(p.Groups) }

// OnlyLifts reports whether there is nothing to decide but pipes and a station that raises every head
// alike, because it stands at the one source of a network of plain pipes and fixed demands.
func (p *Problem) OnlyLifts() bool {
	net := p.Base
	return len(p.choices) == len(p.Groups)+1 && len(p.stations) == 1 && p.stations[0].Reservoir != "" &&
		p.stations[0].MinFlow == 0 && len(net.Nodes) == net.Junctions()+1 && len(net.Controls)+len(net.Rules) == 0 &&
		!slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return n.Emitter > 0 }) &&
		!slices.ContainsFunc(net.Links, func(l inp.Link) bool {
			return l.Kind != inp.Pipe || l.LeakArea+l.LeakExpansion > 0
		})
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
	if err := checkKind(&p.Base.Links[i], kinds); err != nil {
		return 0, p.Spec.Errorf(key, "%w", err)
	}
	return i, nil
}

// claimLink is link for a pump or valve that only one table may run.
func (p *Problem) claimLink(key string, id Text, kinds ...inp.LinkKind) (int, error) {
	i, err := p.link(key, id, kinds...)
	if err != nil {
		return 0, err
	}
	if table, taken := p.claimed[i]; taken {
		return 0, p.Spec.Errorf(key, "%s %q is listed twice: see [[%s]]", p.Base.Links[i].Kind, id, table)
	}
	p.claimed[i], _, _ = strings.Cut(key, ".")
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
		names[i] = string(choice)
		if strings.EqualFold(strings.ReplaceAll(strings.TrimSpace(word), "-", "_"), names[i]) {
			return choice, nil
		}
	}
	help := cmp.Or(suggest.Hint(word, names), ": choose from "+strings.Join(names, ", "))
	return "", fmt.Errorf("unknown %s %q%s", what, word, help)
}

// ListIDs writes the first few IDs, and how many more there are.
func ListIDs(ids []string) string {
	const listed = 10
	if len(ids) <= listed {
		return strings.Join(ids, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(ids[:listed], ", "), len(ids)-listed)
}

// valueOr returns what an optional field holds, or else fallback.
func valueOr[T any](field *T, fallback T) T {
	if field == nil {
		return fallback
	}
	return *field
}
