package uncertainty

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/study"
)

const (
	// nearlyCritical is how far above the index, in standard deviations, a limit still counts as critical.
	nearlyCritical = 0.5
	// maxEffects bounds the outputs times the inputs of a screening, which it holds in memory.
	maxEffects = 1 << 26
)

// screening finds the critical nodes and pipes of some designs, and the inputs that are significant to them.
// Its sets only grow, so that a search cannot escape into a weakness that an earlier design has shown.
type screening struct {
	problem   *problem.Problem
	evaluator *evaluate.Evaluator
	states    []screened

	criticalNodes, criticalPipes map[string]bool
	significant                  map[sample.Input]bool
	deviations                   map[string]float64 // of each node's head in the latest design, in its worst state
}

// screened is what a screening has found in one state of the world.
type screened struct {
	inputs []int // the significant ones, in the List of the state's inputs
	// rest is the variance of each output that the other inputs cause in the latest design.
	rest []float64
}

func newScreening(p *problem.Problem, evaluator *evaluate.Evaluator) *screening {
	return &screening{
		problem: p, evaluator: evaluator, states: make([]screened, len(p.States)),
		criticalNodes: map[string]bool{}, criticalPipes: map[string]bool{}, significant: map[sample.Input]bool{},
	}
}

// selectOutputs sets a response to every head and velocity that has a limit.
func selectOutputs(r *study.Response, subject *study.Subject, inputs []int) {
	r.Nodes, r.Links, r.Inputs = subject.Limits.Nodes, r.Links[:0], inputs
	for link := 0; link < len(subject.Network.Links) && !math.IsInf(subject.Limits.MaxVelocity, 1); link++ {
		if subject.Network.Links[link].Kind == inp.Pipe {
			r.Links = append(r.Links, link)
		}
	}
}

// slack returns how far the mean of the k-th output lies inside its limits.
func slack(r *study.Response, subject *study.Subject, k int) float64 {
	if set := subject.Limits; k < len(r.Nodes) {
		return min(r.Mean[k]-set.MinHead[r.Nodes[k]], set.MaxHead[r.Nodes[k]]-r.Mean[k])
	}
	return subject.Limits.MaxVelocity - r.Mean[k]
}

// learn screens a design against a reliability index in standard deviations.
func (s *screening) learn(x []int, index float64) error {
	s.deviations = map[string]float64{}
	return s.evaluator.Scorers(x, func(state int, scorer *study.Scorer) error {
		var whole study.Response
		subject, found := scorer.Subject(), &s.states[state]
		selectOutputs(&whole, subject, study.AllInputs(subject.Inputs))
		if outputs := len(whole.Nodes) + len(whole.Links); outputs*len(whole.Inputs) > maxEffects {
			return fmt.Errorf("%d limits and %d uncertain inputs are too many to screen: "+
				"use --method margins or the default", outputs, len(whole.Inputs))
		}
		scorer.Integrate(&whole)
		if !whole.Solved {
			return nil // such a design teaches nothing
		}
		for k, node := range whole.Nodes {
			id := subject.Network.Nodes[node].ID
			s.deviations[id] = max(s.deviations[id], whole.Deviation[k])
		}
		for _, k := range critical(&whole, subject, index) {
			s.addDrivers(found, &whole, subject, k)
		}
		var part study.Response
		selectOutputs(&part, subject, found.inputs)
		scorer.Integrate(&part)
		found.rest = make([]float64, len(whole.Deviation))
		for k, deviation := range whole.Deviation {
			found.rest[k] = max(0, deviation*deviation-part.Deviation[k]*part.Deviation[k])
		}
		return nil
	})
}

// critical returns the outputs that lack the reliability index or nearly do, and at least the weakest.
func critical(r *study.Response, subject *study.Subject, index float64) (outputs []int) {
	spare, weakest := make([]float64, len(r.Mean)), math.Inf(1)
	for k := range spare {
		spare[k] = slack(r, subject, k) / max(r.Deviation[k], 1e-9)
		weakest = min(weakest, spare[k])
	}
	for k := range spare {
		if spare[k] < max(index, weakest)+nearlyCritical {
			outputs = append(outputs, k)
		}
	}
	return outputs
}

func (s *screening) addDrivers(found *screened, r *study.Response, subject *study.Subject, k int) {
	if k < len(r.Nodes) {
		s.criticalNodes[subject.Network.Nodes[r.Nodes[k]].ID] = true
	} else {
		s.criticalPipes[subject.Network.Links[r.Links[k-len(r.Nodes)]].ID] = true
	}
	shares, threshold := r.Shares(nil, k), cmp.Or(s.problem.Spec.Treatment.Significance, study.SignificantShare)
	for rank, input := range study.Leading(shares, threshold) {
		// Where no input is significant, the greatest few stand for the rest.
		if shares[input] < threshold && rank > 0 && slices.Max(shares) >= threshold {
			break
		}
		if at, known := slices.BinarySearch(found.inputs, input); !known {
			found.inputs = slices.Insert(found.inputs, at, input)
		}
		s.significant[subject.Inputs.List[input]] = true
	}
}

// describe adds the sets to the fields of a design, and counts them for a person.
func (s *screening) describe(fields map[string]any) string {
	significant := map[string][]string{}
	for _, input := range s.problem.Inputs.List {
		if quantity := input.Quantity.String(); s.significant[input] {
			significant[quantity] = append(significant[quantity], input.ID)
		}
	}
	fields["significant"] = significant
	sets := map[string]map[string]bool{"critical_nodes": s.criticalNodes, "critical_pipes": s.criticalPipes}
	for name, set := range sets {
		if len(set) > 0 {
			fields[name] = slices.Sorted(maps.Keys(set))
		}
	}
	return fmt.Sprintf("significant inputs: %d of %d; critical limits: %d",
		len(s.significant), len(s.problem.Inputs.List), len(s.criticalNodes)+len(s.criticalPipes))
}
