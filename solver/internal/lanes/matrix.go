package lanes

import (
	"errors"

	"pipewright/internal/sparse"
	"pipewright/solver/internal/kernel/tape"
)

// maxFills bounds the tape of an elimination, at 128 MB.
const maxFills = 1 << 24

var errTooLarge = errors.New("the network is too large or too densely looped")

// matrix is the tapes of a Newton step for the heads of the core nodes that are not fixed.
type matrix struct {
	unknown  []int32    // the node of each column
	nodeRows []tape.Row // by node; Zero, as its rise is, unless it is unknown
	assemble []tape.Term
	columns  []tape.Column
	entries  []tape.Entry
	fills    []tape.Fill
	above    [][]earlier // by column
}

// earlier is an entry for a node in the column of a node before it.
type earlier struct{ node, share tape.Row }

func (l *layout) layOutMatrix() error {
	var nodes []int32
	vertex := make([]int32, len(l.core))
	for node, core := range l.core {
		vertex[node] = none
		if core && !l.fixed[node] {
			vertex[node], nodes = int32(len(nodes)), append(nodes, int32(node))
		}
	}
	var edges []sparse.Edge
	for _, s := range l.series {
		if a, b := vertex[s.from()], vertex[s.to()]; a != none && b != none {
			edges = append(edges, sparse.Edge{A: a, B: b})
		}
	}
	pattern, err := sparse.Analyze(len(nodes), edges)
	if err != nil || countFills(pattern) > maxFills {
		return errTooLarge
	}
	l.nodeRows = make([]tape.Row, len(l.core))
	for _, v := range pattern.Order {
		l.unknown, l.nodeRows[nodes[v]] = append(l.unknown, nodes[v]), l.allocate(2)
	}
	shares := l.allocate(pattern.Entries())
	grounds, weights := l.planAssembly(pattern, vertex, shares)
	l.planElimination(pattern, shares, grounds, weights)
	return nil
}

func countFills(pattern *sparse.Pattern) (fills int) {
	for j := range pattern.Order {
		length := len(pattern.Rows(j))
		fills += length * (length - 1) / 2
	}
	return fills
}

// planAssembly returns where it leaves the conductances: those to fixed heads by
// column, and the others by slot. That of a lone chain stays in the chain's own row.
func (l *layout) planAssembly(pattern *sparse.Pattern, vertex []int32, shares tape.Row) (grounds, weights []tape.Row) {
	toGround, between := make([][]tape.Row, len(l.unknown)), make([][]tape.Row, pattern.Entries())
	for i, s := range l.series {
		chain := &l.chains[i]
		chain.FromRise, chain.ToRise = l.nodeRows[s.from()]+tape.Rise, l.nodeRows[s.to()]+tape.Rise
		switch a, b := vertex[s.from()], vertex[s.to()]; {
		case a == b:
		case a == none || b == none:
			column := pattern.Position[max(a, b)]
			toGround[column] = append(toGround[column], chain.State+tape.Conductance)
		default:
			slot := pattern.Slot(a, b)
			between[slot] = append(between[slot], chain.State+tape.Conductance)
		}
	}
	s := newSums()
	total := func(rows []tape.Row, own tape.Row) tape.Row {
		switch len(rows) {
		case 0:
			return tape.Zero
		case 1:
			return rows[0]
		}
		for _, row := range rows {
			s.add(row, 1)
		}
		s.end(own)
		return own
	}
	for j, node := range l.unknown {
		grounds = append(grounds, total(toGround[j], l.nodeRows[node]+tape.Pivot))
		l.addSurplus(s, node, 1, tape.Target, none)
		s.end(l.nodeRows[node] + tape.Rise)
	}
	for slot, rows := range between {
		weights = append(weights, total(rows, nth(shares, slot)))
	}
	l.assemble = s.tape()
	return grounds, weights
}

// planElimination follows each conductance from where it lies to its own row, so
// that nothing needs to be cleared or copied first.
func (l *layout) planElimination(pattern *sparse.Pattern, shares tape.Row, grounds, weights []tape.Row) {
	l.above = make([][]earlier, len(l.unknown))
	for j, node := range l.unknown {
		rows := pattern.Rows(j)
		l.columns = append(l.columns, tape.Column{
			Node: l.nodeRows[node], Head: l.headRow(node), Ground: grounds[j], Entries: uint32(len(rows)),
		})
		for i, row := range rows {
			slot, later := int(pattern.Start[j])+i, l.nodeRows[l.unknown[row]]
			l.entries = append(l.entries, tape.Entry{
				Weight: weights[slot], Share: nth(shares, slot), Node: later, Ground: grounds[row],
			})
			l.above[row] = append(l.above[row], earlier{l.nodeRows[node], nth(shares, slot)})
			if grounds[j] != tape.Zero {
				grounds[row] = later + tape.Pivot
			}
			for _, other := range rows[i+1:] {
				target := pattern.Slot(pattern.Order[row], pattern.Order[other])
				l.fills = append(l.fills, tape.Fill{Before: weights[target], After: nth(shares, target)})
				weights[target] = nth(shares, target)
			}
		}
	}
}
