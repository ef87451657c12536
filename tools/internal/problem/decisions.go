package problem

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"reflect"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// Kinds lists the kinds of decision, as the tables of a problem file, in the order in which they are applied.
// A new one is a line here, and a file whose type implements [kind].
type Kinds struct {
	Pipes      []PipeGroup    `toml:"pipes" json:"pipes,omitempty"`
	Tanks      []TankGroup    `toml:"tanks" json:"tanks,omitempty"`
	Storage    []StorageGroup `toml:"storage" json:"storage,omitempty"`
	NewPumps   []NewPumps     `toml:"new_pumps" json:"new_pumps,omitempty"`
	Pumps      []PumpBank     `toml:"pumps" json:"pumps,omitempty"`
	Stations   []Station      `toml:"stations" json:"stations,omitempty"`
	Valves     []ValveGroup   `toml:"valves" json:"valves,omitempty"`
	Triggers   []TriggerGroup `toml:"triggers" json:"triggers,omitempty"`
	Generators []Generators   `toml:"generators" json:"generators,omitempty"`
}

// kind is one table of a problem file. Its fields are its keys.
type kind interface {
	// compile checks the keys, and adds variables and choices to the problem.
	// Key is the table's own, such as "valves.0", for [Spec.Errorf].
	compile(p *Problem, key string) error
	// actions returns those of the decisions that its choices take. It reads no key.
	actions() map[design.Action]action
}

// choice turns some variables into decisions, and back.
type choice interface {
	// decide appends what a vector decides at a stage, with its cost as built.
	decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision
	// adopt sets its variables to the options nearest to a decision, and reports whether that is its own.
	adopt(x []int, p *Problem, d *design.Decision, stage int) bool
}

// operated is a choice whose variables have the role Scheduling, and cost nothing but energy.
type operated interface {
	// settings appends how a vector runs its links in a state, to the same effect as its decisions.
	settings(list []Setting, p *Problem, x []int, state *State) []Setting
}

// renewed is a choice of pumping plant that is bought again and again.
type renewed interface {
	renewals(p *Problem, stage int, decisions []design.Decision, uses []Use) float64
}

// action is what a decision means. It needs nothing but the decision, so a design stands without its problem.
type action struct {
	apply    func(*builder, *design.Decision) error
	describe func(*design.Decision) any // a diameter, or words, for one cell of a table
	account  account

	// The rest serve the hand-over of a plan, and are optional.
	form    Form                                        // if its account does not tell
	specify func(*design.Decision, *inp.Network) string // describes it with units, for a bill
	undone  design.Action                               // takes its place when it is left out
	// forget takes an element that is not built out of the details, and reports whether anything remains.
	forget func(d *design.Decision, id string) bool
}

// account says where the cost of a decision belongs.
type account uint8

const (
	onPipes account = iota
	onTanks
	onPumps
	noWork    // nothing is built
	operation // nothing is built, and the decision holds in its own stage only
)

var actions = map[design.Action]action{}

func init() {
	for field := range reflect.TypeFor[Kinds]().Fields() {
		maps.Copy(actions, reflect.New(field.Type.Elem()).Interface().(kind).actions())
	}
}

// tables yields each table of decisions with its key.
func (k *Kinds) tables() iter.Seq2[string, kind] {
	return func(yield func(string, kind) bool) {
		for field, list := range reflect.ValueOf(k).Elem().Fields() {
			for i := range list.Len() {
				if !yield(fmt.Sprint(keyOf(field), ".", i), list.Index(i).Addr().Interface().(kind)) {
					return
				}
			}
		}
	}
}

func (p *Problem) compileKinds() error {
	for key, table := range p.Spec.tables() {
		if err := table.compile(p, key); err != nil {
			return err
		}
	}
	p.operated, p.renewed = choicesOf[operated](p), choicesOf[renewed](p)
	for _, c := range p.choices {
		switch c.(type) {
		case *pipeChoice, *station, *Trigger, operated:
		default:
			p.plant = append(p.plant, c)
		}
	}
	return nil
}

// choicesOf returns the choices so far that are a T.
func choicesOf[T any](p *Problem) (found []T) {
	for _, c := range p.choices {
		if typed, is := c.(T); is {
			found = append(found, typed)
		}
	}
	return found
}

// Decisions restates a vector as changes to Base, stage by stage. A station's cost
// follows from the hydraulics, and [Problem.AccountFor] fills it in.
func (p *Problem) Decisions(x []int) []design.Decision { return p.decisionsOf(p.choices, x) }

func (p *Problem) decisionsOf(choices []choice, x []int) (list []design.Decision) {
	for stage := 0; stage < len(p.Stages) && len(choices) > 0; stage++ {
		first := len(list)
		for _, c := range choices {
			list = c.decide(list, p, x, stage)
		}
		for i := first; i < len(list); i++ {
			list[i].Stage = p.label(stage)
		}
	}
	return list
}

// Vector returns the vector nearest to a list of decisions, which is the
// inverse of [Problem.Decisions] and also serves after a catalogue has changed.
// Whatever they leave out is nearest to the network as it stands.
func (p *Problem) Vector(decisions []design.Decision) ([]int, error) {
	x := make([]int, len(p.Variables))
	for i := range p.Variables {
		v := &p.Variables[i]
		x[i] = v.Present
		if v.IsPipe() {
			present := p.OpenDiameter(&p.Base.Links[v.Link])
			x[i] = v.nearestOption(&design.Decision{Action: design.Leave, Diameter: present})
		}
	}
	for i := range decisions {
		d := &decisions[i]
		stage, err := p.StageNamed(d.Stage)
		if err == nil && !slices.ContainsFunc(p.choices, func(c choice) bool { return c.adopt(x, p, d, stage) }) {
			err = errors.New("the problem has no such decision")
		}
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", d.Action, d.Element(), err)
		}
	}
	return x, nil
}

// Choice returns what a decision settles, for one cell of a table: a diameter, or words.
func Choice(d *design.Decision) any {
	if action, known := actions[d.Action]; known {
		return action.describe(d)
	}
	return nil
}

// IsOperation reports whether a decision says how the network is run, and not what is built.
func IsOperation(d *design.Decision) bool { return actions[d.Action].account == operation }

// CountWorks returns how many of the decisions build something.
func CountWorks(decisions []design.Decision) (works int) {
	for i := range decisions {
		d := &decisions[i]
		if actions[d.Action].account < noWork || d.Cost > 0 {
			works++
		}
	}
	return works
}
