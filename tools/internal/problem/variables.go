package problem

import (
	"math"
	"slices"

	"pipewright/tools/internal/design"
)

// Role says how a variable reaches the hydraulics, and so how quickly a search can try it.
type Role uint8

// The roles. Building suits any variable; the others spare compiling the network again.
const (
	Building    Role = iota // its decision is built into the network
	Sizing                  // it picks among the Options of a pipe
	Scheduling              // it gives a [Setting], within its own stage only
	Lifting                 // it is the head of a station in one state
	Controlling             // it is built into the controls of the network, within its own stage only
)

// Variable is one decision. It is taken at a stage and holds from then on, so
// it cannot depend on a later branch.
type Variable struct {
	Role      Role
	Stage     int
	Count     int   // of options, which rise in capacity unless they are Unordered
	Unordered bool  // as sites are
	Present   int   // the option nearest to the network as it stands, unless it is a pipe's
	Related   []int // variables that are worth changing together with this one

	// For Sizing: the pipe and its duplicate (or -1) in Network.Links, and the options.
	Link, Twin int
	Options    []Option

	// Of operation: the name of the one state that it bears on, if not all, and whether all_pumps overrides it.
	state    string
	runsPump bool

	inPowerFailure bool // it bears on no other condition
}

// Option is one thing to do with a pipe.
type Option struct {
	Action design.Action
	// The pipe and its duplicate as they are afterwards. Diameter zero is no pipe.
	Diameter, Roughness         float64
	TwinDiameter, TwinRoughness float64
	Cost, Carbon                float64 // when it is built
}

// IsPipe reports whether the variable picks among Options.
func (v *Variable) IsPipe() bool { return v.Role == Sizing }

// IsOperation reports whether the variable says how the network is run, and not what is built.
func (v *Variable) IsOperation() bool { return v.Role != Building && v.Role != Sizing }

// Rebuilds reports whether a search can try the variable only by changing the network itself.
func (v *Variable) Rebuilds() bool { return v.Role == Building || v.Role == Controlling }

// Matters reports whether a variable can change the hydraulics of a state.
func (p *Problem) Matters(v *Variable, state *State) bool {
	if v.IsOperation() {
		overridden := v.runsPump && state.Condition.AllPumps
		return v.Stage == state.Stage && !overridden && (v.state == "" || v.state == state.Name)
	}
	return (!v.inPowerFailure || state.Condition.PowerFailure) && slices.Contains(p.Stages[state.Stage].Path, v.Stage)
}

// InitialGuess returns a place for a search to start: every pipe at its largest when it
// first exists and left alone afterwards, controls as they are, and the other decisions in mid-range.
func (p *Problem) InitialGuess() []int {
	x := make([]int, len(p.Variables))
	for i := range p.Variables {
		switch v := &p.Variables[i]; {
		case v.Role == Controlling:
			x[i] = v.Present
		case !v.IsPipe():
			x[i] = v.Count / 2
		case !p.exists(v.Link, p.Stages[v.Stage].Parent()):
			x[i] = v.Count - 1
		}
	}
	return x
}

// addVariable appends a variable and returns its position.
func (p *Problem) addVariable(v Variable) int {
	p.Variables = append(p.Variables, v)
	return len(p.Variables) - 1
}

// addSeries appends a variable like v for each of some steps in time, related to the two before it.
func (p *Problem) addSeries(v Variable, steps int) []int {
	series := make([]int, steps)
	for k := range series {
		series[k] = p.addVariable(v)
		p.relate(series[k], series[max(0, k-1)])
		p.relate(series[k], series[max(0, k-2)])
	}
	return series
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

func (p *Problem) relateAll(variables ...int) {
	for i, a := range variables {
		for _, b := range variables[:i] {
			p.relate(a, b)
		}
	}
}

// maxOptions bounds the options that a range and a step give one variable.
const maxOptions = 10_000

// evenlySpaced returns the values from low to at most high, a positive step apart.
func evenlySpaced(low, high, step float64) (values []float64) {
	for n := 0.0; n <= (high-low)/step+1e-9; n++ {
		values = append(values, Tidy(low+n*step))
	}
	return values
}

// least returns the position of the first item with the least distance.
func least[T any](items []T, distance func(T) float64) int {
	best := 0
	for i := range items {
		if distance(items[i]) < distance(items[best]) {
			best = i
		}
	}
	return best
}

func nearest(values []float64, want float64) int {
	return least(values, func(value float64) float64 { return math.Abs(value - want) })
}
