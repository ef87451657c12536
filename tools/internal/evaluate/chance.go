package evaluate

import (
	"cmp"
	"errors"
	"slices"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
	"pipewright/tools/internal/study"
)

// Chance is how a design fares under uncertainty. Over several states of the
// world, each measure is that of the worst.
type Chance struct {
	Samples          int64 // in each state
	Robustness, Risk float64
	Failure          []float64 // the probability, by node of the problem's Base
	ByState          []float64 // the robustness in each state
}

// Interval returns the 95% confidence interval of the robustness.
func (c *Chance) Interval() [2]float64 { return interval(c.Robustness, c.Samples) }

func interval(share float64, samples int64) [2]float64 {
	return study.Interval(int64(share*float64(samples)+0.5), samples)
}

func (c *Chance) reset(p *problem.Problem, samples int64) {
	*c = Chance{
		Samples: samples, Robustness: 1,
		Failure: append(c.Failure[:0], make([]float64, len(p.Base.Nodes))...),
		ByState: append(c.ByState[:0], make([]float64, len(p.States))...),
	}
}

// fail makes it that of a design which fails everywhere.
func (c *Chance) fail() {
	c.Robustness, c.Risk = 0, 1
	for node := range c.Failure {
		c.Failure[node] = 1
	}
}

// stateScorer samples one load case.
type stateScorer struct {
	*study.Scorer
	loaded *problem.LoadCase
	nodes  []int // the position in Base of each of the limits' Nodes, or -1
	counts study.Counts
}

func newStateScorer(p *problem.Problem, loaded *problem.LoadCase, state *problem.State) (*stateScorer, error) {
	inputs, err := p.InputsOf(loaded)
	if err != nil {
		return nil, err
	}
	subject := &study.Subject{Network: loaded.Network, Limits: loaded.Limits, Inputs: inputs}
	if state.Duration == 0 {
		subject.At = &state.At
	}
	s, index := &stateScorer{loaded: loaded}, p.Base.NodeIndex()
	for _, node := range loaded.Limits.Nodes {
		at, found := index[loaded.Network.Nodes[node].ID]
		if !found {
			at = -1
		}
		s.nodes = append(s.nodes, at)
	}
	s.Scorer, err = study.NewScorer(subject)
	return s, err
}

// builtScorer samples a state with a design built into its network.
func builtScorer(p *problem.Problem, loadCases *problem.LoadCases, state *problem.State) (*stateScorer, error) {
	loaded, err := loadCases.In(state)
	if err != nil {
		return nil, err
	}
	return newStateScorer(p, loaded, state)
}

// addTo samples the load case and lets its measures count where they are the worst so far.
// Unless halted is nil, it asks that before every so many samples.
func (s *stateScorer) addTo(c *Chance, state int, seed uint64, every int64, halted func() bool) error {
	s.counts.Reset()
	s.Draw(c.Samples, seed)
	for first := int64(0); first < c.Samples; first += every {
		if halted != nil && halted() {
			return search.ErrHalted
		}
		s.Count(&s.counts, first, min(first+every, c.Samples))
	}
	c.ByState[state] = s.counts.Robustness()
	c.Robustness, c.Risk = min(c.Robustness, c.ByState[state]), max(c.Risk, s.counts.Risk(s.loaded.Limits))
	for k, node := range s.nodes {
		if node >= 0 {
			c.Failure[node] = max(c.Failure[node], s.counts.NodeFailure(k))
		}
	}
	return nil
}

// targets visits each target of a problem, as a probability of success with the least that it may be.
func (c *Chance) targets(p *problem.Problem, visit func(limit limits.Kind, node string, success, target float64)) {
	bounds := p.Spec.Constraints
	if bounds.Robustness > 0 {
		visit(MinRobustness, "", c.Robustness, bounds.Robustness)
	}
	for node, failure := range c.Failure {
		if target := cmp.Or(p.Limits.MinRobustness[node], bounds.NodeRobustness); target > 0 {
			visit(MinNodeRobustness, p.Base.Nodes[node].ID, 1-failure, target)
		}
	}
	if bounds.MaxRisk != nil {
		visit(MaxRisk, "", 1-c.Risk, 1-*bounds.MaxRisk)
	}
}

// checkChance counts the targets that a verdict's chance misses. The benefit
// moves an estimated probability of success to the value that is held against the target.
func (v *Verdict) checkChance(p *problem.Problem, benefit func(float64) float64, broken func(Violation)) {
	const rounding = 1e-12
	v.Chance.targets(p, func(limit limits.Kind, node string, success, target float64) {
		gap := target - benefit(success)
		if gap <= rounding {
			return
		}
		v.Violation += chanceWeight * gap
		if limit == MaxRisk {
			success, target = v.Chance.Risk, *p.Spec.Constraints.MaxRisk
		}
		if broken != nil {
			broken(Violation{Limit: limit, Element: node, Value: success, Bound: target})
		}
	})
}

// TargetTolerance is how far below a target the robustness on fresh samples may lie, beyond its confidence interval.
const TargetTolerance = 0.002

// Sample measures the design's robustness and risk on so many samples of a
// seed. A target counts as missed only if the samples show that it is.
func (r *Report) Sample(p *problem.Problem, samples int64, seed uint64) error {
	r.Chance.reset(p, samples)
	loadCases := p.LoadCases(r.Decisions)
	for i := range p.States {
		scorer, err := builtScorer(p, loadCases, &p.States[i])
		if errors.Is(err, problem.ErrNoStart) {
			r.Chance.fail()
			break
		}
		if err != nil {
			return err
		}
		if err := scorer.addTo(&r.Chance, i, seed, samples, nil); err != nil {
			return err
		}
	}
	r.Violations = slices.DeleteFunc(r.Violations, func(v Violation) bool {
		return v.Limit == MinRobustness || v.Limit == MinNodeRobustness || v.Limit == MaxRisk
	})
	atMost := func(share float64) float64 { return max(interval(share, samples)[1], share+TargetTolerance) }
	r.checkChance(p, atMost, r.add)
	sortViolations(r.Violations)
	return nil
}
