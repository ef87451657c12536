package lanes

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// arrays says where the arrays of a block lie in its memory.
type arrays struct {
	demand, added, roughness, diameter, head, flow tape.Row // the first row of each, or Zero
	rows                                           int      // given out so far
}

// newArrays lays out the arrays that the options ask for, with the heads last.
func newArrays(m *hydraulic.Model, o Options, addDemands bool) arrays {
	a := arrays{rows: int(tape.Free / tape.Next)}
	optional := func(wanted bool, count int) tape.Row {
		if !wanted {
			return tape.Zero
		}
		return a.allocate(count)
	}
	links := len(m.From)
	a.roughness, a.diameter = optional(o.VaryRoughness, links), optional(o.VaryDiameters, links)
	a.flow, a.added = optional(o.Flows, links), optional(addDemands, m.Junctions)
	a.demand, a.head = a.allocate(m.Junctions), a.allocate(len(m.Elevation))
	return a
}

func (a *arrays) allocate(count int) tape.Row {
	a.rows += count
	return nth(0, a.rows-count)
}

func nth[I int | int32](first tape.Row, i I) tape.Row { return first + tape.Row(i)*tape.Next }

// multiple is the product of two rows and a factor.
type multiple struct {
	row, by tape.Row
	factor  float64
}

// layout is the rows and tapes of a Newton step on a reduced network. It is immutable.
// Heads are in the units of the file, and flows in cubic feet per second.
type layout struct {
	arrays
	*reduction
	model *hydraulic.Model

	carried []multiple // by node: its demand and all that hangs from it; by is One
	ends    [][]end    // by node
	valves  []valveRows

	chains []tape.Chain // by series
	links  []tape.Link  // of the chains, and then of the trees from their roots down
	inTree int          // where the trees begin in links
	place  []int32      // by edge, in links

	matrix
}

// end is a chain or a regulator at a core node.
type end struct {
	chain, valve int32   // one is none
	sign         float64 // 1 if its flow arrives, −1 if it leaves
}

// valveRows hold the flow of a regulator: as the last Newton step assumed it at the
// free end, and as the pinned end needs it.
type valveRows struct{ assumed, needed tape.Row }

// floorLoss is the head, in feet, that the floor of the gradient would lose at the
// greatest flow. The floor keeps the matrix regular, and changes no law.
const floorLoss = 1e-5

// newLayout reduces a graph. The arrays must end with the heads, since those of the graph's own nodes follow them.
func newLayout(m *hydraulic.Model, g *graph, a arrays) *layout {
	l := &layout{arrays: a, reduction: reduce(g), model: m}
	l.allocate(len(g.fixed) - len(m.Elevation))
	return l
}

// layOutStep follows gatherDemands.
func (l *layout) layOutStep(lawsVary bool) error {
	l.layOutChains()
	l.layOutLinks(lawsVary)
	return l.layOutMatrix()
}

// greatestFlow also counts the demands, since a network of placeholder pipes may have no solution.
func greatestFlow(flows, demands []float64) float64 {
	greatest := 1e-3
	for _, flow := range slices.Concat(flows, demands) {
		greatest = max(greatest, math.Abs(flow))
	}
	return greatest
}

func (l *layout) headRow(node int32) tape.Row { return nth(l.head, node) }

// gatherDemands treats each series as a branch that hangs from its first node, so
// that the flow in a link is what it carries plus the flow in the last link.
// It adds to gather the sums of the parts of each node's demand, and uses up parts.
func (l *layout) gatherDemands(gather *sums, parts [][]multiple) {
	l.carried = make([]multiple, len(l.core))
	// settle needs the children of the node settled. A tree keeps its flows where its heads will go.
	settle := func(node int32, inTree bool) {
		switch own := parts[node]; {
		case len(own) == 0:
		case len(own) == 1 && own[0].by == tape.One && (own[0].factor == 1 || l.core[node]):
			l.carried[node] = own[0]
		default:
			row := l.headRow(node)
			if !inTree {
				row = l.allocate(1)
			}
			for _, part := range own {
				gather.addProduct(part)
			}
			gather.end(row)
			l.carried[node] = multiple{row, tape.One, 1}
		}
	}
	hang := func(s step, inTree bool) {
		settle(s.to, inTree)
		if l.carried[s.to].row != tape.Zero {
			parts[s.from] = append(parts[s.from], l.carried[s.to])
		}
	}
	for _, s := range l.branches {
		hang(s, true)
	}
	for _, series := range l.series {
		for _, s := range slices.Backward(series[:len(series)-1]) {
			hang(s, false)
		}
	}
	for junction := range int32(l.model.Junctions) {
		if l.core[junction] {
			settle(junction, false)
		}
	}
}

func (l *layout) layOutChains() {
	l.ends = make([][]end, len(l.core))
	join := func(from, to int32, chain, valve int) {
		if from != to {
			l.ends[from] = append(l.ends[from], end{int32(chain), int32(valve), -1})
			l.ends[to] = append(l.ends[to], end{int32(chain), int32(valve), 1})
		}
	}
	for i, s := range l.series {
		l.chains = append(l.chains, tape.Chain{
			From: l.headRow(s.from()), To: l.headRow(s.to()), State: l.allocate(3), Links: uint32(len(s)),
		})
		join(s.from(), s.to(), i, none)
	}
	for i, r := range l.regulators {
		l.valves = append(l.valves, valveRows{l.allocate(1), l.allocate(1)})
		join(l.edges[r.link].from, l.edges[r.link].to, none, i)
	}
}

// lawRows returns how many rows hold a law that differs between lanes.
func (l *layout) lawRows() int {
	if l.model.Options.HeadLoss == inp.DarcyWeisbach {
		return 5
	}
	return 3
}

func (l *layout) layOutLinks(lawsVary bool) {
	l.place = slices.Repeat([]int32{none}, len(l.edges))
	add := func(s step, carried tape.Row) {
		link := tape.Link{Carried: carried, From: l.headRow(s.from), Head: l.headRow(s.to), Law: l.edges[s.edge].law}
		if lawsVary {
			link.Laws = l.allocate(l.lawRows())
		}
		l.place[s.edge] = int32(len(l.links))
		l.links = append(l.links, link)
	}
	for _, series := range l.series[:l.passive] {
		for _, s := range series[:len(series)-1] {
			add(s, l.carried[s.to].row)
		}
		add(series[len(series)-1], tape.Zero)
	}
	l.inTree = len(l.links)
	for _, s := range slices.Backward(l.branches) {
		add(s, l.carried[s.to].row)
	}
}

// addSurplus adds, times a sign, all that flows into a core node less all that leaves
// it, but for one regulator. The chains' flows are those in a row of their state.
func (l *layout) addSurplus(s sumWriter, node int32, sign float64, flow tape.Row, butValve int) {
	s.add(l.carried[node].row, -sign*l.carried[node].factor)
	for _, e := range l.ends[node] {
		if e.chain != none {
			s.add(l.chains[e.chain].State+flow, sign*e.sign)
		} else if int(e.valve) != butValve {
			s.add(l.valves[e.valve].assumed, sign*e.sign)
		}
	}
}
