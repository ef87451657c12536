package sizing

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// mostColumns bounds the variables times the loads of a forecast, and so its memory.
const mostColumns = 2_000_000

// Fits reports whether a problem is of the kind that this package searches.
// [Search] may still find its network unsuited.
func Fits(p *problem.Problem) bool {
	objectives, constraints := p.Spec.Objectives, p.Spec.Constraints
	switch {
	case !p.IsPlain(), objectives[0] != problem.Cost, len(objectives) > 2, len(p.Variables)*len(p.States) > mostColumns,
		constraints.MaxPressureViolation != nil, constraints.MaxDemandViolation != nil,
		len(objectives) == 2 && !p.Optimises(problem.Resilience, problem.Robustness, problem.Risk),
		p.Optimises(problem.Resilience) && p.NeedsSamples():
		return false
	}
	if isTimed(p) && (len(objectives) > 1 || p.NeedsSamples()) {
		return false
	}
	net := p.Network
	// A check valve or a control would open a pipe that a design does without.
	controlled := map[string]bool{}
	for _, control := range net.Controls {
		controlled[control.Action.Link] = true
	}
	for _, rule := range net.Rules {
		for _, action := range slices.Concat(rule.Then, rule.Else) {
			controlled[action.Link] = true
		}
	}
	reopens := func(link int) bool {
		return link >= 0 && (net.Links[link].CheckValve || controlled[net.Links[link].ID])
	}
	omits := func(o problem.Option) bool { return o.Diameter == 0 }
	return !slices.ContainsFunc(p.Variables, func(v problem.Variable) bool {
		return reopens(v.Twin) || reopens(v.Link) && slices.ContainsFunc(v.Options, omits)
	})
}

// isTimed reports whether any state depends on a run through time.
func isTimed(p *problem.Problem) bool {
	net := p.Network
	remembers := len(net.Controls)+len(net.Rules) > 0 || slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return n.Kind == inp.Tank })
	return slices.ContainsFunc(p.States, func(s problem.State) bool { return s.Duration > 0 || s.At > 0 && remembers })
}

// compile restates a problem as a model with a load for each state, which is its start if it is timed.
func compile(p *problem.Problem) (*model, error) {
	if !Fits(p) {
		return nil, ErrUnsuited
	}
	moments, timed := make([]*moment, len(p.States)), isTimed(p)
	for i := range moments {
		if moments[i] = (&moment{state: i}); !timed {
			moments[i].time = p.States[i].At
		}
	}
	return compileMoments(p, moments, 0)
}

// compileMoments returns the model with a load for each moment, whose heads keep a reserve.
func compileMoments(p *problem.Problem, moments []*moment, reserve float64) (*model, error) {
	switches := slices.ContainsFunc(p.Network.Links, func(l inp.Link) bool { return l.Kind != inp.Pipe || l.CheckValve })
	m := &model{resilient: p.Optimises(problem.Resilience), switches: switches}
	for _, at := range moments {
		scene, err := p.Superstructure(make([]int, len(p.Variables)), &p.States[at.state])
		if err != nil {
			return nil, err
		}
		if len(scene.Network.Links) != len(p.Network.Links) || len(scene.Network.Nodes) != len(p.Network.Nodes) {
			return nil, ErrUnsuited
		}
		if err := m.addLoad(scene.Network, at, scene.Limits); err != nil {
			return nil, err
		}
	}
	for _, v := range p.Variables {
		links := []int32{int32(v.Link)}
		if v.Twin >= 0 {
			links = append(links, int32(v.Twin))
		}
		options := make([]option, len(v.Options))
		for k, o := range v.Options {
			options[k] = option{o.Cost, [2]pipe{
				m.newPipe(links[0], o.Diameter, o.Roughness), m.newPipe(links[len(links)-1], o.TwinDiameter, o.TwinRoughness),
			}}
		}
		m.addVariable(links, options)
	}
	if m.evaluationWork = m.solveWork(); isTimed(p) {
		m.evaluationWork = 1e3 * evaluate.Effort(p)
	}
	if len(m.free) == 0 || len(m.bounds) == 0 || !m.survey(reserve) {
		return nil, ErrUnsuited
	}
	return m, nil
}

// survey solves the largest design, to learn how much head there is to spend. It reports whether it could.
func (m *model) survey(reserve float64) bool {
	m.reach, m.attainable = 1, true
	s, values := newSimulator(m), make([]float64, len(m.bounds))
	if !s.restart(m.largest()) || !s.refine() {
		return false
	}
	s.read(values)
	for _, e := range s.engines {
		for _, head := range e.Head[m.Junctions:] {
			m.highestSource = max(m.highestSource, head)
		}
	}
	var sum, count float64
	for row, value := range values {
		b := &m.bounds[row]
		if b.isSpeed() {
			continue
		}
		// A head that a source or a valve holds right at its limit cannot keep a margin.
		if value < b.low && value > b.low-2*headMargin {
			b.low -= 2 * headMargin
		}
		if value > b.high && value < b.high+2*headMargin {
			b.high += 2 * headMargin
		}
		m.attainable = m.attainable && value >= b.low
		b.low += max(0, min(reserve, (value-b.low)/2))
		if slack := value - b.low; slack > 0 && slack < 1e6 {
			sum, count = sum+slack, count+1
		}
	}
	if count > 0 {
		m.reach = max(sum/count, 1)
	}
	return true
}
