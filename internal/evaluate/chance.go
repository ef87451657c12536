package evaluate

import (
	"context"
	"slices"

	"pipewright/internal/problem"
	"pipewright/internal/reliability"
)

// Chance is how a design fares under uncertainty. Over several states of the
// world, each measure is their mean, weighted by probability.
type Chance struct {
	Samples          int64 // in each state
	Robustness, Risk float64
	Failure          []float64 // the probability, by node of the problem's Base
}

// Interval returns the 95% confidence interval of the robustness.
func (c *Chance) Interval() [2]float64 { return interval(c.Robustness, c.Samples) }

func interval(share float64, samples int64) [2]float64 {
	return reliability.Interval(int64(share*float64(samples)+0.5), samples)
}

func (c *Chance) reset(p *problem.Problem, samples int64) {
	*c = Chance{Samples: samples, Failure: append(c.Failure[:0], make([]float64, len(p.Base.Nodes))...)}
}

// stateScorer samples one scene.
type stateScorer struct {
	*reliability.Scorer
	scene  *problem.Scene
	nodes  []int // the position in Base of each of the limits' Nodes, or -1
	counts reliability.Counts
}

func newStateScorer(p *problem.Problem, scene *problem.Scene, state *problem.State) (*stateScorer, error) {
	inputs, err := p.InputsOf(scene)
	if err != nil {
		return nil, err
	}
	subject := &reliability.Subject{Network: scene.Network, Limits: scene.Limits, Inputs: inputs}
	if state.Duration == 0 {
		subject.At = &state.At
	}
	s, index := &stateScorer{scene: scene}, p.Base.NodeIndex()
	for _, node := range scene.Limits.Nodes {
		at, found := index[scene.Network.Nodes[node].ID]
		if !found {
			at = -1
		}
		s.nodes = append(s.nodes, at)
	}
	s.Scorer, err = reliability.NewScorer(subject)
	return s, err
}

// addTo samples the scene and adds its part to a chance.
func (s *stateScorer) addTo(c *Chance, seed uint64, weight float64) {
	s.counts.Reset()
	s.Draw(c.Samples, seed)
	s.Count(&s.counts, 0, c.Samples)
	c.Robustness += weight * s.counts.Robustness()
	c.Risk += weight * s.counts.Risk(s.scene.Limits)
	for k, node := range s.nodes {
		if node >= 0 {
			c.Failure[node] += weight * s.counts.NodeFailure(k)
		}
	}
}

// shares returns the probability of each state among all, which add up to 1.
func shares(p *problem.Problem) []float64 {
	weights, total := make([]float64, len(p.States)), 0.0
	for i, state := range p.States {
		weights[i] = p.Stages[state.Stage].Probability * state.Chance
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
	return weights
}

// checkChance counts the targets that a verdict's chance misses. The benefit
// moves an estimated probability of success to the value that is held against the target.
func (v *Verdict) checkChance(p *problem.Problem, benefit func(float64) float64, broken func(Violation)) {
	c := p.Spec.Constraints
	floor := func(limit Limit, element string, value, target float64) {
		const rounding = 1e-12
		if gap := target - benefit(value); target > 0 && gap > rounding {
			if v.Violation += chanceWeight * gap; broken != nil {
				broken(Violation{Limit: limit, Element: element, Value: value, Bound: target})
			}
		}
	}
	floor(MinRobustness, "", v.Chance.Robustness, c.Robustness)
	for node, failure := range v.Chance.Failure {
		target := p.Limits.MinRobustness[node]
		if target == 0 {
			target = c.NodeRobustness
		}
		floor(MinNodeRobustness, p.Base.Nodes[node].ID, 1-failure, target)
	}
	if c.MaxRisk != nil && 1-benefit(1-v.Chance.Risk) > *c.MaxRisk {
		v.ceiling(MaxRisk, v.Chance.Risk, c.MaxRisk, chanceWeight, broken)
	}
}

// TargetTolerance is how far below a target the robustness on fresh samples may lie, beyond its confidence interval.
const TargetTolerance = 0.002

// Sample measures the design's robustness and risk on so many samples of a
// seed. A target counts as missed only if the samples show that it is.
func (r *Report) Sample(ctx context.Context, p *problem.Problem, samples int64, seed uint64) error {
	r.Chance.reset(p, samples)
	for i, weight := range shares(p) {
		if err := ctx.Err(); err != nil {
			return err
		}
		scene, err := p.Scene(r.Decisions, &p.States[i])
		if err != nil {
			return err
		}
		scorer, err := newStateScorer(p, scene, &p.States[i])
		if err != nil {
			return err
		}
		scorer.addTo(&r.Chance, seed, weight)
	}
	r.Chance.Robustness = min(r.Chance.Robustness, 1) // the weights are rounded
	r.Violations = slices.DeleteFunc(r.Violations, func(v Violation) bool {
		return v.Limit == MinRobustness || v.Limit == MinNodeRobustness || v.Limit == MaxRisk
	})
	r.checkChance(p, func(share float64) float64 { return max(interval(share, samples)[1], share+TargetTolerance) }, r.add)
	r.sortViolations()
	return nil
}
