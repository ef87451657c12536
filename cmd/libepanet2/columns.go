//go:build cgo

package main

// #include "call.h"
import "C"

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/toolkit"
)

// change is what a write to the mirror changes in its element, as a set of bits.
type change uint8

const (
	ofElevation change = 1 << iota
	ofSize
	ofStatus

	unfollowed // no other value of the element depends on it before the next step
)

// column says how to fill a column of the mirror, and what may happen to it in the front.
type column struct {
	kind    toolkit.Object
	ids     bool
	count   int                                                 // of its cells, if they are not elements
	entries func(p *project, index int) int                     // of each element's row, if it has rows
	value   func(p *project, index, entry int) (float64, error) // an error leaves the cell to the engine
	all     func(p *project, values []float64) error            // may be a quicker way to the values

	result  bool   // an ACTION of front/functions.def may change it
	follows change // the writes to an element that may change its value here
	write   *writeRule
}

// writeRule tells the calls of a setter that cannot fail, that a getter answers with the value set, and
// that may be made in any order. No call of that setter may change another column that is not a result.
type writeRule struct {
	change    change
	least     float64
	mostWhole func(p *project) int // if set, only whole numbers up to this
	possible  func(host *hostedProject) bool
	takes     func(p *project, index int) bool // every cell of a row does
	set       func(p *project, index, entry int, value float64) error
}

func (c *column) elements(p *project) (int, error) {
	count, err := p.Count(c.kind)
	if c.count > 0 && err == nil {
		count = c.count
	}
	return count, err
}

const anyNumber, positive = -math.MaxFloat64, math.SmallestNonzeroFloat64

func isJunction(p *project, node int) bool {
	kind, _ := p.NodeKind(node)
	return kind == inp.Junction
}

func isNode(*project, int) bool { return true }

func demandCount(p *project, node int) int {
	count, _ := p.DemandCount(node)
	return count
}

func hasDemand(p *project, node int) bool { return isJunction(p, node) && demandCount(p, node) > 0 }

func linkTypeIn(least, most toolkit.LinkType) func(*project, int) bool {
	return func(p *project, link int) bool {
		t, _ := p.LinkType(link)
		return t >= least && t <= most
	}
}

var isPipe, isPlainPipe = linkTypeIn(0, toolkit.Pipe), linkTypeIn(toolkit.Pipe, toolkit.Pipe)

func patternCount(p *project) int {
	count, _ := p.Count(toolkit.Patterns)
	return count
}

func isStepping(host *hostedProject) bool { return host.stepping }

func one(*project) int { return 1 }

// isWatertight holds if no pipe leaks, since a pipe's leakage follows the elevation of its ends.
func isWatertight(host *hostedProject) bool {
	links, _ := host.Count(toolkit.Links)
	for link := 1; link <= links; link++ {
		area, _ := host.LinkValue(link, toolkit.LeakArea)
		if expansion, _ := host.LinkValue(link, toolkit.LeakExpansion); area+expansion > 0 {
			return false
		}
	}
	return true
}

var nodeRules = map[toolkit.NodeProperty]writeRule{
	toolkit.Elevation:          {change: ofElevation, least: anyNumber, takes: isJunction, possible: isWatertight},
	toolkit.BaseDemand:         {change: unfollowed, least: anyNumber, takes: hasDemand},
	toolkit.NodePattern:        {change: unfollowed, mostWhole: patternCount, takes: hasDemand},
	toolkit.EmitterCoefficient: {change: unfollowed, takes: isJunction},
	toolkit.InitialQuality:     {change: unfollowed, takes: isNode},
}

var linkRules = map[toolkit.LinkProperty]writeRule{
	toolkit.Diameter:        {change: ofSize, least: positive, takes: isPipe},
	toolkit.Length:          {change: ofSize, least: positive, takes: isPipe},
	toolkit.Roughness:       {change: ofSize, least: positive, takes: isPipe},
	toolkit.MinorLoss:       {change: ofSize, takes: isPipe},
	toolkit.BulkCoefficient: {change: unfollowed, least: anyNumber, takes: isPipe},
	toolkit.WallCoefficient: {change: unfollowed, least: anyNumber, takes: isPipe},
	toolkit.InitialStatus:   {change: unfollowed, mostWhole: one, takes: isPlainPipe},
	toolkit.Status:          {change: ofStatus, mostWhole: one, takes: isPlainPipe, possible: isStepping},
}

// nodeColumn takes a property for a result unless it has a rule.
func nodeColumn(property toolkit.NodeProperty) column {
	c := column{
		kind: toolkit.Nodes, result: true,
		value: func(p *project, node, _ int) (float64, error) { return p.NodeValue(node, property) },
		all:   func(p *project, values []float64) error { return p.NodeValues(property, values) },
	}
	if rule, found := nodeRules[property]; found {
		rule.set = func(p *project, node, _ int, value float64) error { return p.SetNodeValue(node, property, value) }
		c.write, c.result = &rule, false
	} else if property == toolkit.Pressure {
		c.follows = ofElevation
	}
	return c
}

// linkColumn takes a property for a result that follows its link's size and status, unless it has a rule.
func linkColumn(property toolkit.LinkProperty) column {
	c := column{
		kind: toolkit.Links, result: true, follows: ofSize | ofStatus,
		value: func(p *project, link, _ int) (float64, error) { return p.LinkValue(link, property) },
		all:   func(p *project, values []float64) error { return p.LinkValues(property, values) },
	}
	if rule, found := linkRules[property]; found {
		rule.set = func(p *project, link, _ int, value float64) error { return p.SetLinkValue(link, property, value) }
		c.write, c.result, c.follows = &rule, property == toolkit.Status, 0
	} else if property == toolkit.Flow || property == toolkit.HeadLoss {
		c.follows = ofStatus
	}
	return c
}

// demandColumn has a cell for each demand category. The front takes the first from the node's own property.
func demandColumn(rule writeRule, get func(toolkit.Demand) float64, set func(*toolkit.Demand, float64)) column {
	rule.set = func(p *project, node, category int, value float64) error {
		d, _ := p.Demand(node, category) // SetDemand fails likewise
		set(&d, value)
		return p.SetDemand(node, category, d)
	}
	value := func(p *project, node, category int) (float64, error) {
		d, err := p.Demand(node, category)
		return get(d), err
	}
	return column{kind: toolkit.Nodes, entries: demandCount, value: value, write: &rule}
}

// figureColumn holds a figure that only an EDIT changes.
func figureColumn[T ~int | ~uint8 | ~float64](kind toolkit.Object, get func(*project, int) (T, error)) column {
	return column{kind: kind, value: func(p *project, index, _ int) (float64, error) {
		figure, err := get(p, index)
		return float64(figure), err
	}}
}

func patternLength(p *project, pattern int) (int, error) {
	factors, err := p.Pattern(pattern)
	return len(factors), err
}

// columns is the mirror, in the order of front/call.h.
var columns = func() [C.column_count]column {
	all := [C.column_count]column{
		C.col_count: {count: int(toolkit.Rules) + 2, value: func(p *project, index, _ int) (float64, error) {
			count, err := countOf(p, index-1)
			return float64(count), err
		}},
		C.col_node_type:      figureColumn(toolkit.Nodes, (*project).NodeKind),
		C.col_demand_count:   figureColumn(toolkit.Nodes, (*project).DemandCount),
		C.col_link_type:      figureColumn(toolkit.Links, (*project).LinkType),
		C.col_pattern_length: figureColumn(toolkit.Patterns, patternLength),
		C.col_x: figureColumn(toolkit.Nodes, func(p *project, node int) (float64, error) {
			at, err := p.Position(node)
			return at.X, err
		}),
		C.col_y: figureColumn(toolkit.Nodes, func(p *project, node int) (float64, error) {
			at, err := p.Position(node)
			return at.Y, err
		}),
		C.col_from: figureColumn(toolkit.Links, func(p *project, link int) (int, error) {
			from, _, err := p.LinkNodes(link)
			return from, err
		}),
		C.col_to: figureColumn(toolkit.Links, func(p *project, link int) (int, error) {
			_, to, err := p.LinkNodes(link)
			return to, err
		}),
		C.col_base_demand: demandColumn(nodeRules[toolkit.BaseDemand],
			func(d toolkit.Demand) float64 { return d.Base }, func(d *toolkit.Demand, base float64) { d.Base = base }),
		C.col_demand_pattern: demandColumn(nodeRules[toolkit.NodePattern],
			func(d toolkit.Demand) float64 { return float64(d.Pattern) },
			func(d *toolkit.Demand, index float64) { d.Pattern = int(index) }),
		C.col_factor: {
			kind: toolkit.Patterns, value: (*project).PatternValue,
			write: &writeRule{change: unfollowed, least: anyNumber, set: (*project).SetPatternValue},
			entries: func(p *project, pattern int) int {
				length, _ := patternLength(p, pattern)
				return length
			},
		},
		C.col_node_id:    {kind: toolkit.Nodes, ids: true},
		C.col_link_id:    {kind: toolkit.Links, ids: true},
		C.col_pattern_id: {kind: toolkit.Patterns, ids: true},
	}
	for property := range toolkit.NodeProperty(C.node_properties) {
		all[C.col_node_value+property] = nodeColumn(property)
	}
	for property := range toolkit.LinkProperty(C.link_properties) {
		all[C.col_link_value+property] = linkColumn(property)
	}
	return all
}()
