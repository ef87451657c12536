package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver"
)

// trial says how the lanes of a test differ from the network.
type trial struct {
	name      string
	demand    float64 // standard deviation of the multipliers
	roughness float64 // half the range of the multipliers
	diameter  float64 // diameters are up to this many times larger or smaller
	absence   float64 // the chance that a pipe is missing
	shared    bool    // all lanes have one design, through SetDesign
}

var trials = []trial{
	{name: "usual demands", demand: 0.1},
	{name: "wild demands and roughness", demand: 1, roughness: 0.4},
	{name: "one other design", demand: 0.3, diameter: 1.5, absence: 0.02, shared: true},
	{name: "one other design and roughness", demand: 0.1, roughness: 0.1, diameter: 1.2, shared: true},
	{name: "bad designs", diameter: 4, absence: 0.02},
	{name: "everything", demand: 0.3, roughness: 0.3, diameter: 2, absence: 0.01},
}

func (tr trial) options(time int64) Options {
	return Options{Time: time, VaryRoughness: tr.roughness > 0, VaryDiameters: tr.diameter > 0 && !tr.shared}
}

// draw fills the inputs of a solver.
func (tr trial) draw(t testing.TB, s *Solver, net *inp.Network, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for i := range s.Demand {
		s.Demand[i] = max(0, 1+tr.demand*rng.NormFloat64())
	}
	for i := range s.Roughness {
		s.Roughness[i] = 1 + tr.roughness*(2*rng.Float64()-1)
	}
	// The reference cannot keep a pipe closed that a control or its check valve opens.
	controlled := map[string]bool{}
	for _, c := range net.Controls {
		controlled[c.Action.Link] = true
	}
	diameter := func(link *inp.Link) float64 {
		if rng.Float64() < min(tr.absence, 50*tr.absence/float64(len(net.Links))) &&
			!link.CheckValve && !controlled[link.ID] {
			return 0
		}
		return link.Diameter * math.Pow(tr.diameter, 2*rng.Float64()-1)
	}
	if tr.shared {
		design := make([]float64, len(net.Links))
		for k := range design {
			design[k] = diameter(&net.Links[k])
		}
		if err := s.SetDesign(design, nil); err != nil {
			t.Fatal(err)
		}
	}
	for i := range s.Diameter {
		s.Diameter[i] = diameter(&net.Links[i/Count])
	}
}

func newSolver(t testing.TB, net *inp.Network, options Options, set isa.Set) *Solver {
	t.Helper()
	plan, err := NewPlan(net, options, set)
	if err != nil {
		t.Fatal(err)
	}
	return plan.NewSolver()
}

func readNetwork(t testing.TB, path string) *inp.Network {
	t.Helper()
	net, err := inp.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// reference is the public general solver, tightly converged.
type reference struct {
	*solver.Simulation
	net    *inp.Network
	trials int // of the last lane
}

func newReference(t testing.TB, net *inp.Network, time int64) *reference {
	t.Helper()
	model, err := solver.Compile(net)
	if err == nil {
		model, err = model.At(time)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, tight := &reference{Simulation: model.NewSimulation(), net: net}, net.Clone()
	tight.Options.Accuracy, tight.Options.Trials, tight.Options.ExtraTrials = 1e-7, 100, -1
	tight.Options.HeadError = 1e-5 * net.Options.Scale().Length
	tight.Times.Duration = max(tight.Times.Duration, 1) // a snapshot would stall pumps as EPANET does
	if err := r.Update(tight); err != nil {
		t.Fatal(err)
	}
	return r
}

// solve reports whether the reference gives an answer to judge by, for a lane's inputs.
func (r *reference) solve(s *Solver, lane int) bool {
	for junction := range r.net.Junctions() {
		r.ScaleDemand(junction, s.Demand[junction*Count+lane])
	}
	var missing []int
	for _, k := range s.plan.pipes {
		diameter, roughness := s.diameters[k], s.roughnesses[k]
		if s.Diameter != nil {
			diameter = s.Diameter[k*Count+lane]
		}
		if s.Roughness != nil {
			roughness *= s.Roughness[k*Count+lane]
		}
		if r.SetRoughness(k, roughness); diameter == 0 {
			missing = append(missing, k)
		} else {
			r.SetDiameter(k, diameter)
		}
	}
	r.Reset()
	for _, k := range missing {
		r.SetStatus(k, inp.Closed)
	}
	err := r.Solve()
	r.trials = r.Trials()
	return err == nil && r.Converged() && !r.hasBackflow() && r.isSteady()
}

// hasBackflow reports water that the tolerances of the status checks let run the wrong way.
func (r *reference) hasBackflow() bool {
	for k, link := range r.net.Links {
		oneWay := link.CheckValve || link.Kind == inp.Pump ||
			r.Status(k) == inp.Active && (link.Kind == inp.PRV || link.Kind == inp.PSV)
		if oneWay && r.Flow(k) < -2e-6*r.net.Options.Scale().Flow {
			return true
		}
	}
	return false
}

// isSteady reports whether further trials leave the heads within a tenth of a
// millimetre. Rounding can keep them from that where heads are absurd.
func (r *reference) isSteady() bool {
	heads := make([]float64, len(r.net.Nodes))
	for node := range heads {
		heads[node] = r.Head(node)
	}
	for range 3 {
		if r.Solve() != nil {
			return false
		}
		for node, head := range heads {
			if math.Abs(r.Head(node)-head) > 0.1*millimetre*r.net.Options.Scale().Length {
				return false
			}
		}
	}
	return true
}

// tally counts the lanes of many comparisons.
type tally struct {
	lanes, judged, general int
	worst                  float64 // mm
}

// compare checks some lanes of every kernel against the reference.
func (y *tally) compare(t *testing.T, net *inp.Network, tr trial, time int64, count int, seed uint64) {
	t.Helper()
	var solvers []*Solver
	var outcomes []Outcome
	for _, set := range isa.Available() {
		s := newSolver(t, net, tr.options(time), set)
		tr.draw(t, s, net, seed)
		solvers, outcomes = append(solvers, s), append(outcomes, s.Solve(count))
	}
	r, mm := newReference(t, net, time), millimetre*net.Options.Scale().Length
	for lane := range count {
		y.lanes++
		y.general += int(outcomes[0].General >> lane & 1)
		if !r.solve(solvers[0], lane) {
			continue
		}
		y.judged++
		for i, s := range solvers {
			fail := func(format string, args ...any) {
				t.Helper()
				t.Errorf("%s, %s, %v, lane %d (general: %d): "+format,
					slices.Concat([]any{net.Title, tr.name, s.plan.set, lane, outcomes[i].General >> lane & 1},
						args)...)
			}
			if outcomes[i].Unconverged>>lane&1 != 0 {
				// The reference is allowed more trials than the file gives.
				if r.trials <= net.Options.Trials {
					fail("unconverged")
				}
				continue
			}
			for node := range net.Nodes {
				if node < net.Junctions() && r.CutOff(node) {
					cutOff := s.Demand[node*Count+lane]*s.plan.frozen.Demand[node] > 0
					if cutOff != (s.CutOff(node)>>lane&1 != 0) {
						fail("junction %s: cut off should be %v", net.Nodes[node].ID, cutOff)
					}
					continue
				}
				miss := math.Abs(s.Head[node*Count+lane]-r.Head(node)) / mm
				if !(miss <= 1) {
					fail("node %s: head %.5f, want %.5f", net.Nodes[node].ID, s.Head[node*Count+lane], r.Head(node))
					break
				}
				y.worst = max(y.worst, miss)
			}
			if anyCutOff := r.anyCutOff(s, lane); anyCutOff != (outcomes[i].CutOff>>lane&1 != 0) {
				fail("cut off should be %v", anyCutOff)
			}
		}
	}
}

func (r *reference) anyCutOff(s *Solver, lane int) bool {
	for junction, demand := range s.plan.frozen.Demand {
		if r.CutOff(junction) && s.Demand[junction*Count+lane]*demand > 0 {
			return true
		}
	}
	return false
}
