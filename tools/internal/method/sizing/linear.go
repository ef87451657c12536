package sizing

import (
	"math"
	"slices"
)

const (
	// mostCoefficients is the number of constraints in which the effect of a pipe is followed.
	mostCoefficients = 24
	// leastRelevance is the share of a constraint's slack that a step must use or free for the constraint to count.
	leastRelevance = 0.04
)

// sensitivity predicts what resizing one pipe does in one load case. The pipe keeps its true law, and the rest
// of the network is linearised into its Norton equivalent between the pipe's ends. The change is then a rank-one
// update: every constraint moves in proportion to the change in the drop of head along the pipe.
type sensitivity struct {
	coefficients []coefficient
	outcomes     []outcome // by option, worked out on first use

	drop, flow float64    // along the pipe and its duplicate together, when linearised
	flows      [2]float64 // in each
	bypass     float64    // the conductance of the rest of the network between its ends
	perDrop    float64    // the inflow across its ends that changes the drop by one
}

// coefficient is the change in a constraint for a unit change of drop.
type coefficient struct {
	constraint int32
	value      float32
}

// outcome is the state of a pipe after it is given an option.
type outcome struct {
	drop     float64
	velocity [2]float32 // as a share of the maximum
	known    bool
}

// influence is a coefficient as its constraint lists it.
type influence struct {
	variable, loadCase int32
	value              float32
}

// linearisation holds the sensitivities of the variables that an annealing may change.
type linearisation struct {
	*simulator
	sensitivities []sensitivity // by variable, then by load case
	influences    [][]influence // by constraint

	response   []float64 // by node, and then a zero
	active     []activeConstraint
	relevances []float32
}

// activeConstraint is one that may come to bind. It changes by scale times the change of head[from] - head[to].
type activeConstraint struct {
	constraint, from, to int32
	variable             int32 // whose own velocity it bounds, or none
	scale, perSlack      float64
}

func newLinearisation(s *simulator) *linearisation {
	return &linearisation{
		simulator: s, sensitivities: make([]sensitivity, len(s.variables)*len(s.cases)),
		influences: make([][]influence, len(s.bounds)), response: make([]float64, s.Nodes()+1),
	}
}

// sensitivitiesOf returns those of a variable, by load case.
func (n *linearisation) sensitivitiesOf(v int32) []sensitivity {
	return n.sensitivities[int(v)*len(n.cases):][:len(n.cases)]
}

// linearise renews the sensitivities of some variables from the last solve, given the slack of each constraint.
func (n *linearisation) linearise(variables []int32, slack []float64) {
	for i := range n.influences {
		n.influences[i] = n.influences[i][:0]
	}
	for l := range n.cases {
		n.listActive(l, slack)
		for _, v := range variables {
			s := &n.sensitivitiesOf(v)[l]
			n.respond(v, l, s)
			n.listCoefficients(v, l, s)
		}
	}
}

// listActive lists the constraints of a load case that a change elsewhere could violate.
func (n *linearisation) listActive(l int, slack []float64) {
	const (
		leastHeadSlack     = 0.01 // of the spare head: a constraint nearer to its bound counts as this near
		leastVelocitySlack = 0.02
		mostVelocitySlack  = 0.6 // beyond which a velocity is not followed
	)
	c, zero := &n.cases[l], int32(len(n.response)-1)
	n.active = n.active[:0]
	for i, node := range c.nodes {
		n.active = append(n.active, activeConstraint{
			constraint: int32(c.first + i), from: node, to: zero, variable: none,
			scale: 1, perSlack: 1 / max(slack[c.first+i], leastHeadSlack*n.spareHead),
		})
	}
	for _, link := range c.pipes {
		if i := c.velocityOf[link]; slack[i] < mostVelocitySlack {
			n.active = append(n.active, activeConstraint{
				constraint: i, from: n.From[link], to: n.To[link], variable: n.variableOf[link],
				scale:    n.velocityPerFlow(l, link) * n.runs[l].Conductance(int(link)),
				perSlack: 1 / max(slack[i], leastVelocitySlack),
			})
		}
	}
}

// respond fills response with the change of every head for a unit change of drop, by one
// back-substitution, and gives the sensitivity the equivalent of the rest of the network.
func (n *linearisation) respond(v int32, l int, s *sensitivity) {
	variable, run := &n.variables[v], n.runs[l]
	response := n.response[:len(n.response)-1]
	clear(response)
	response[variable.from], response[variable.to] = 1, -1
	run.Respond(response)
	n.responses++
	perDrop := 1 / max(response[variable.from]-response[variable.to], 1e-15)
	for i := range response {
		response[i] *= perDrop
	}
	s.drop, s.flow = drop(run, variable.from, variable.to), 0
	s.bypass, s.perDrop = perDrop, perDrop
	for i, link := range variable.links {
		s.flows[i] = run.Flow(int(link))
		s.flow += s.flows[i]
		s.bypass -= run.Conductance(int(link))
	}
	s.bypass = max(s.bypass, 1e-9*n.scale.Flow/n.scale.Length)
	s.outcomes = slices.Grow(s.outcomes[:0], len(variable.options))[:len(variable.options)]
	clear(s.outcomes)
}

// listCoefficients keeps the constraints that a step of the variable would move most, for their slack.
func (n *linearisation) listCoefficients(v int32, l int, s *sensitivity) {
	now, step := n.fitted[v], 0.0
	for _, k := range [2]int{now - 1, now + 1} {
		if k >= 0 && k < len(s.outcomes) {
			step = max(step, math.Abs(n.outcome(v, l, s, k).drop-s.drop))
		}
	}
	s.coefficients, n.relevances = s.coefficients[:0], n.relevances[:0]
	least := leastRelevance / step
	for i := range n.active {
		a := &n.active[i]
		value := a.scale * (n.response[a.from] - n.response[a.to])
		if relevance := math.Abs(value) * a.perSlack; relevance > least && a.variable != v {
			s.coefficients = append(s.coefficients, coefficient{a.constraint, float32(value)})
			n.relevances = append(n.relevances, float32(relevance))
		}
	}
	s.coefficients = keepLargest(s.coefficients, n.relevances, mostCoefficients)
	for _, c := range s.coefficients {
		n.influences[c.constraint] = append(n.influences[c.constraint], influence{v, int32(l), c.value})
	}
}

// keepLargest returns the count items with the largest keys, by Hoare's selection (1961). It reorders both.
func keepLargest(items []coefficient, keys []float32, count int) []coefficient {
	if len(items) <= count {
		return items
	}
	for low, high := 0, len(keys)-1; low < high; {
		pivot, i, j := keys[(low+high)/2], low, high
		for i <= j {
			for keys[i] > pivot {
				i++
			}
			for keys[j] < pivot {
				j--
			}
			if i <= j {
				keys[i], keys[j] = keys[j], keys[i]
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case count <= j:
			high = j
		case count >= i:
			low = i
		default:
			return items[:count]
		}
	}
	return items[:count]
}

// outcome returns the state of variable v in load case l under option k.
func (n *linearisation) outcome(v int32, l int, s *sensitivity, k int) *outcome {
	if !s.outcomes[k].known {
		n.solveOutcome(v, l, s, k)
	}
	return &s.outcomes[k]
}

// solveOutcome balances an option's pipes against the equivalent of the rest of the network, by Newton's method.
func (n *linearisation) solveOutcome(v int32, l int, s *sensitivity, k int) {
	const steps, accuracy = 8, 1e-3
	variable, c := &n.variables[v], &n.cases[l]
	pipes := variable.options[k].pipes[:len(variable.links)]
	var flows, conductances, intercepts [2]float64
	for i := range pipes {
		flows[i] = s.flows[i]
		if usual := pipes[i].area * n.scale.Length; math.Abs(flows[i]) < 0.01*usual { // at 1 ft/s
			flows[i] = math.Copysign(usual, s.drop)
		}
	}
	result := outcome{known: true}
	for range steps {
		supply, conductance := s.flow+s.bypass*s.drop, s.bypass
		for i := range pipes {
			if pipes[i].diameter > 0 && !c.closed[variable.links[i]] {
				loss, gradient := pipes[i].law.Loss(flows[i])
				conductances[i] = 1 / gradient
				intercepts[i] = flows[i] - loss*conductances[i]
				supply -= intercepts[i]
				conductance += conductances[i]
			}
		}
		result.drop = supply / conductance
		change := 0.0
		for i := range pipes {
			next := intercepts[i] + conductances[i]*result.drop
			change += math.Abs(next - flows[i])
			flows[i] = next
		}
		if change <= accuracy*(math.Abs(flows[0])+math.Abs(flows[1])) {
			break
		}
	}
	for i := range pipes {
		if pipes[i].diameter > 0 {
			result.velocity[i] = float32(math.Abs(flows[i]) / (pipes[i].area * c.limits.MaxVelocity))
		}
	}
	s.outcomes[k] = result
}
