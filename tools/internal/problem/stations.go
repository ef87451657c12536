package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem/formula"
)

// Station is a pumping station whose head is a decision in each loading
// condition. It takes the place of a Pump, or boosts the outflow of a Reservoir.
type Station struct {
	Pump       Text     `toml:"pump" json:"pump,omitempty"`
	Reservoir  Text     `toml:"reservoir" json:"reservoir,omitempty"`
	Conditions []string `toml:"conditions" json:"conditions,omitempty"` // in which it may run; all if empty
	MinHead    float64  `toml:"min_head" json:"min_head,omitempty"`
	MaxHead    float64  `toml:"max_head" json:"max_head"`
	HeadStep   float64  `toml:"head_step" json:"head_step,omitempty"`
	MinFlow    float64  `toml:"min_flow" json:"min_flow,omitempty"` // that it must deliver in each of those conditions
	// Cost is a formula in the highest flow Q and the highest head H that it runs at,
	// or with HeadAtHighestFlow, the highest head among the states of that flow.
	Cost              Text    `toml:"cost" json:"cost"`
	HeadAtHighestFlow bool    `toml:"head_at_highest_flow" json:"head_at_highest_flow,omitempty"`
	Life              float64 `toml:"life" json:"life,omitempty"`
}

// station is a compiled Station, and the choice of its heads.
type station struct {
	*Station
	key       string
	index     int // among the stations
	cost      formula.Formula
	heads     []float64  // by option
	variables [][]int    // by stage, one for each state in which it may run
	states    [][]string // the names of those
}

func (*Station) actions() map[design.Action]action {
	return map[design.Action]action{
		design.Station: {
			apply:    (*builder).station,
			describe: describeHeads,
			specify:  specifyHeads,
			account:  operation,
			form:     PumpWork,
		},
	}
}

func (keys *Station) compile(p *Problem, key string) (err error) {
	s := &station{Station: keys, key: key, index: len(p.stations)}
	if err := cmp.Or(p.checkStation(s), p.checkLife(key, s.Life), p.roomFor(key, len(p.States))); err != nil {
		return err
	}
	if s.cost, err = formula.Parse(string(s.Cost), "Q", "H"); err != nil {
		return p.Spec.Errorf(key+".cost", "%w", err)
	}
	s.heads = evenlySpaced(s.MinHead, s.MaxHead, s.HeadStep)
	s.variables, s.states = make([][]int, len(p.Stages)), make([][]string, len(p.Stages))
	for _, state := range p.States {
		if !s.MayRun(state.Condition.Name) || state.Condition.PowerFailure && s.Reservoir != "" {
			continue
		}
		head := p.addVariable(Variable{Role: Lifting, Stage: state.Stage, Count: len(s.heads), state: state.Name})
		const enough = 6
		others := s.variables[state.Stage]
		for _, other := range others[max(0, len(others)-enough):] {
			p.relate(head, other)
		}
		s.variables[state.Stage] = append(others, head)
		s.states[state.Stage] = append(s.states[state.Stage], state.Name)
	}
	p.stations, p.choices = append(p.stations, s), append(p.choices, s)
	return nil
}

// MayRun reports whether the station may run in a loading condition.
func (s *Station) MayRun(condition string) bool {
	return len(s.Conditions) == 0 || slices.Contains(s.Conditions, condition)
}

func (s *station) is(pump, reservoir string) bool {
	return string(s.Pump) == pump && string(s.Reservoir) == reservoir
}

func (p *Problem) checkStation(s *station) error {
	spec := p.Spec
	s.HeadStep = cmp.Or(s.HeadStep, 1)
	switch {
	case (s.Pump == "") == (s.Reservoir == ""):
		return spec.Errorf(s.key, "a station is at either a pump or a reservoir")
	case s.MaxHead == 0 || s.MaxHead < s.MinHead:
		return spec.Errorf(s.key+".max_head", "must be above zero and no less than min_head")
	case (s.MaxHead-s.MinHead)/s.HeadStep > maxOptions:
		return spec.Errorf(s.key+".head_step", "gives more than the limit of %d heads", maxOptions)
	case s.Cost == "":
		return spec.Errorf(s.key, "a station needs a cost")
	case slices.ContainsFunc(p.stations, func(other *station) bool { return other.is(string(s.Pump), string(s.Reservoir)) }):
		return spec.Errorf(s.key, "%q already belongs to a station", s.Pump+s.Reservoir)
	}
	conditions := map[string]bool{}
	for _, c := range spec.Conditions {
		conditions[c.Name] = true
	}
	for _, name := range s.Conditions {
		if !conditions[name] {
			return spec.Errorf(s.key+".conditions", "no condition %q%s", name, hint(name, conditions))
		}
	}
	if s.Pump != "" {
		_, err := p.claimLink(s.key+".pump", s.Pump, inp.Pump)
		return err
	}
	node, err := p.node(s.key+".reservoir", s.Reservoir, inp.Reservoir)
	if err == nil && p.Base.Nodes[node].HeadPattern != "" {
		return spec.Errorf(s.key+".reservoir",
			"reservoir %q has a head pattern: put a pump after it and name that", s.Reservoir)
	}
	return err
}

// decide lists the heads of a stage. The first condition leads, since a design is shown in it.
func (s *station) decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision {
	d := design.Decision{Action: design.Station, Link: string(s.Pump), Node: string(s.Reservoir)}
	if first := p.Spec.Conditions[0].Name; !s.MayRun(first) {
		d.Heads = append(d.Heads, design.Head{Condition: first})
	}
	for k, variable := range s.variables[stage] {
		d.Heads = append(d.Heads, design.Head{Condition: s.states[stage][k], Head: s.heads[x[variable]]})
	}
	return append(list, d)
}

func (s *station) adopt(x []int, _ *Problem, d *design.Decision, stage int) bool {
	if d.Action != design.Station || !s.is(d.Link, d.Node) {
		return false
	}
	for _, h := range d.Heads {
		if k := slices.Index(s.states[stage], h.Condition); k >= 0 {
			x[s.variables[stage][k]] = nearest(s.heads, h.Head)
		}
	}
	return true
}

// HeadVariable returns the variable for the head of the i-th station in a state, or -1 if it cannot run there.
func (p *Problem) HeadVariable(i int, state *State) int {
	if k := slices.Index(p.stations[i].states[state.Stage], state.Name); k >= 0 {
		return p.stations[i].variables[state.Stage][k]
	}
	return -1
}

// Heads returns the options for the head of the i-th station, in rising order.
func (p *Problem) Heads(i int) []float64 { return p.stations[i].heads }

// Lift returns the head that x gives the i-th station in a state.
func (p *Problem) Lift(x []int, i int, state *State) float64 {
	if variable := p.HeadVariable(i, state); variable >= 0 {
		return p.stations[i].heads[x[variable]]
	}
	return 0
}

// renewals returns the present cost of buying the station during a stage.
// It also writes the sum of the prices into the station's decision, if that is listed.
func (s *station) renewals(p *Problem, stage int, decisions []design.Decision, uses []Use) (cost float64) {
	spent := 0.0
	for year := range p.purchases(stage, 0, s.Life) {
		price := s.price(p, stage, year, uses)
		spent += price
		cost += price * p.Discount(year)
	}
	for i := range decisions {
		if d := &decisions[i]; d.Action == design.Station && s.is(d.Link, d.Node) && p.stageOf(d) == stage {
			d.Cost = spent
		}
	}
	return cost
}

// price returns that of a station which is bought in a year of a stage, and has to serve
// every branch that begins before it wears out. It is NaN if the formula gives none.
func (s *station) price(p *Problem, stage int, year float64, uses []Use) float64 {
	greatest := func(leastFlow float64) (needed Duty) {
		for k := range uses {
			at, duties := &p.Stages[p.States[k].Stage], uses[k].Duties
			served := slices.Contains(at.Path, stage) && (s.Life == 0 || at.Start < year+s.Life)
			if served && duties != nil && duties[s.index].Flow >= leastFlow {
				needed = Duty{max(needed.Flow, duties[s.index].Flow), max(needed.Head, duties[s.index].Head)}
			}
		}
		return needed
	}
	needed := greatest(0)
	if s.HeadAtHighestFlow {
		const alike = 0.95 // so that a small shortfall does not hide a state's head
		needed = greatest(alike * needed.Flow)
	}
	if needed.Head == 0 {
		return 0
	}
	if price := s.cost([]float64{needed.Flow, needed.Head}); isPrice(price) {
		return price
	}
	return math.NaN()
}

func specifyHeads(d *design.Decision, net *inp.Network) string {
	return fmt.Sprintf("lift in %s: %s", modelio.UnitsOf(&net.Options).Length, describeHeads(d))
}

func describeHeads(d *design.Decision) any {
	var words []string
	for _, h := range d.Heads {
		words = append(words, fmt.Sprintf("%s %g", h.Condition, h.Head))
	}
	return strings.Join(words, ", ")
}

// station sets the lift for the loading condition, in place of any earlier stage's.
func (b *builder) station(d *design.Decision) error {
	head := 0.0
	for i, h := range d.Heads {
		if h.Head < 0 {
			return fmt.Errorf("negative head %g", h.Head)
		}
		if h.Condition == b.condition || b.condition == "" && i == 0 {
			head = h.Head
		}
	}
	if d.Link != "" {
		return b.liftByPump(d.Link, head)
	}
	source, err := b.node(d.Node)
	if err != nil {
		return err
	}
	if source.Kind != inp.Reservoir || source.HeadPattern != "" {
		return fmt.Errorf("node %q is not a reservoir of fixed head", d.Node)
	}
	if b.lift == nil {
		b.lift = map[string]float64{}
	}
	source.Elevation += head - b.lift[d.Node]
	b.lift[d.Node] = head
	return nil
}

func (b *builder) liftByPump(id string, head float64) error {
	pump, err := b.link(id, inp.Pump)
	if err != nil {
		return err
	}
	pump.Curve = design.AddCurve(b.net, id+"_lift", inp.PumpCurve, FlatCurve(&b.net.Options, head))
	pump.Status, pump.Setting = inp.Open, 1
	pump.Drive.Power, pump.Drive.SpeedPattern = 0, ""
	design.Release(b.net, id)
	return nil
}

// FlatCurve returns the curve of a pump that lifts by head at any flow. A pump
// curve has to fall, so this one loses 1 mm for each m³/s.
func FlatCurve(options *inp.Options, head float64) []inp.Point {
	const reach, droop = 350.0, 0.033 // cfs and ft
	scale := options.Scale()
	top := max(head, 2*droop*scale.Length)
	return []inp.Point{{X: 0, Y: top}, {X: reach * scale.Flow, Y: top - droop*scale.Length}}
}
