package sizing

import (
	"math"
	"slices"
)

const (
	// columnLength is the most rows in which a pipe's effect is followed.
	columnLength = 24
	// leastRelevance is the share of a row's slack that a step must use or free for the row to count.
	leastRelevance = 0.04
)

// column forecasts what resizing one pipe does under one load. The rest of the
// network is linearised, which makes the change a rank-one update: every row
// moves in proportion to the change in the fall of head along the pipe.
type column struct {
	entries []entry
	effects []effect // by option, worked out on first use

	drop, flow float64 // along the pipe and its duplicate, when linearised
	bypass     float64 // conductance of the rest of the network between its ends
	flows      [2]float64
	perDrop    float64 // the inflow across its ends that changes the drop by one
}

// entry is the change in a row for a unit change of drop.
type entry struct {
	row  int32
	gain float32
}

// effect is the state of a pipe after it is given an option.
type effect struct {
	drop  float64
	speed [2]float32
	known bool
}

// lever is a variable that moves a row.
type lever struct {
	variable, load int32
	gain           float32
}

// forecast holds the columns of the variables that a walk may change.
type forecast struct {
	*simulator
	columns []column  // by variable, then by load
	levers  [][]lever // by row

	response   []float64 // by node
	watched    []watch
	relevances []float32
}

// watch is a row that may come to matter: head[from] - head[to], times scale.
type watch struct {
	row, from, to, variable int32
	scale, perSlack         float64
}

func newForecast(s *simulator) *forecast {
	return &forecast{
		simulator: s, columns: make([]column, len(s.variables)*len(s.loads)), levers: make([][]lever, len(s.bounds)),
		response: make([]float64, s.nodes()+1), // the last stays zero
	}
}

func (f *forecast) columnsOf(v int32) []column { return f.columns[int(v)*len(f.loads):][:len(f.loads)] }

// linearise renews the columns of some variables from the engines' last solve.
// Slack gives each row's distance from trouble.
func (f *forecast) linearise(variables []int32, slack []float64) {
	for row := range f.levers {
		f.levers[row] = f.levers[row][:0]
	}
	for l := range f.loads {
		f.chooseRows(l, slack)
		for _, v := range variables {
			c := &f.columnsOf(v)[l]
			f.respond(v, l, c)
			f.listEntries(v, l, c)
		}
	}
}

// chooseRows lists the rows of a load that a change elsewhere could break.
func (f *forecast) chooseRows(l int, slack []float64) {
	const (
		nearHead  = 0.01 // of reach: a row nearer to its bound counts as this near
		nearSpeed = 0.02
		slowSpeed = 0.6 // slack beyond which a speed is not watched
	)
	load, e := &f.loads[l], f.engines[l]
	zero := int32(len(f.response) - 1)
	f.watched = f.watched[:0]
	for i, node := range load.nodes {
		row := load.firstRow + i
		f.watched = append(f.watched, watch{int32(row), node, zero, none, 1, 1 / max(slack[row], nearHead*f.reach)})
	}
	for _, link := range load.pipes {
		if row := load.speedRow[link]; slack[row] < slowSpeed {
			area := math.Pi / 4 * e.Diameter[link] * e.Diameter[link]
			scale := math.Copysign(e.Conductance[link]/(area*load.maxVelocity), e.Flow[link])
			f.watched = append(f.watched, watch{row, f.From[link], f.To[link], f.variableOf[link], scale, 1 / max(slack[row], nearSpeed)})
		}
	}
}

// respond fills response, and the column's picture of the network as its pipe sees it.
func (f *forecast) respond(v int32, l int, c *column) {
	variable, e := &f.variables[v], f.engines[l]
	response := f.response[:len(f.response)-1]
	clear(response)
	response[variable.from], response[variable.to] = 1, -1
	e.Respond(response)
	resistance := max(response[variable.from]-response[variable.to], 1e-12)
	perDrop := 1 / resistance
	for i := range response {
		response[i] *= perDrop
	}
	f.responses++
	c.drop, c.flow, c.bypass, c.perDrop = e.Head[variable.from]-e.Head[variable.to], 0, perDrop, perDrop
	for i, link := range variable.links {
		c.flows[i] = e.Flow[link]
		c.flow += e.Flow[link]
		c.bypass -= e.Conductance[link]
	}
	c.bypass = max(c.bypass, 1e-9)
	c.effects = slices.Grow(c.effects[:0], len(variable.options))[:len(variable.options)]
	clear(c.effects)
}

// listEntries keeps the rows that a step of the variable would move most, for their slack.
func (f *forecast) listEntries(v int32, l int, c *column) {
	now, step := f.fitted[v], 0.0
	for _, k := range [2]int{now - 1, now + 1} {
		if k >= 0 && k < len(c.effects) {
			step = max(step, math.Abs(f.effect(v, l, c, k).drop-c.drop))
		}
	}
	c.entries, f.relevances = c.entries[:0], f.relevances[:0]
	least := leastRelevance / step
	for i := range f.watched {
		w := &f.watched[i]
		gain := w.scale * (f.response[w.from] - f.response[w.to])
		if relevance := math.Abs(gain) * w.perSlack; relevance > least && w.variable != v {
			c.entries, f.relevances = append(c.entries, entry{w.row, float32(gain)}), append(f.relevances, float32(relevance))
		}
	}
	c.entries = keepLargest(c.entries, f.relevances, columnLength)
	for _, e := range c.entries {
		f.levers[e.row] = append(f.levers[e.row], lever{v, int32(l), e.gain})
	}
}

// keepLargest reorders entries and keys alike, and returns the count entries with the largest keys.
func keepLargest(entries []entry, keys []float32, count int) []entry {
	if len(entries) <= count {
		return entries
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
				keys[i], keys[j], entries[i], entries[j] = keys[j], keys[i], entries[j], entries[i]
				i, j = i+1, j-1
			}
		}
		if count <= j {
			high = j
		} else if low = i; count < i {
			break
		}
	}
	return entries[:count]
}

func (f *forecast) effect(v int32, l int, c *column, k int) *effect {
	if !c.effects[k].known {
		f.workOut(v, l, c, k)
	}
	return &c.effects[k]
}

// workOut balances an option's pipes, by their true law, against the bypass.
func (f *forecast) workOut(v int32, l int, c *column, k int) {
	const steps, settled = 8, 1e-3
	variable, load := &f.variables[v], &f.loads[l]
	pipes := variable.options[k].pipes[:len(variable.links)]
	var flows, conductances, intercepts [2]float64
	for i := range pipes {
		if flows[i] = c.flows[i]; math.Abs(flows[i]) < 0.01*pipes[i].area {
			flows[i] = math.Copysign(pipes[i].area, c.drop)
		}
	}
	result := effect{known: true}
	for range steps {
		supply, conductance := c.flow+c.bypass*c.drop, c.bypass
		for i := range pipes {
			if pipes[i].diameter > 0 && !load.shut[variable.links[i]] {
				loss, gradient := f.friction.Loss(pipes[i].law, flows[i])
				conductances[i] = 1 / gradient
				intercepts[i] = flows[i] - loss*conductances[i]
				supply, conductance = supply-intercepts[i], conductance+conductances[i]
			}
		}
		result.drop = supply / conductance
		change := 0.0
		for i := range pipes {
			next := intercepts[i] + conductances[i]*result.drop
			change, flows[i] = change+math.Abs(next-flows[i]), next
		}
		if change <= settled*(math.Abs(flows[0])+math.Abs(flows[1])) {
			break
		}
	}
	for i := range pipes {
		if pipes[i].diameter > 0 {
			result.speed[i] = float32(math.Abs(flows[i]) / (pipes[i].area * load.maxVelocity))
		}
	}
	c.effects[k] = result
}
