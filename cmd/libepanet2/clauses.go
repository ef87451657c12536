//go:build cgo

package main

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/toolkit"
)

// The numbers of the words that join premises, and the status of an action that has a setting.
const logicAnd, logicOr, noStatus = 2, 3, -1

// The words of a clause by their EN_R_ numbers. Some have two.
var (
	ruleSubjects  = numbering[inp.Subject]{6, []inp.Subject{inp.NodeSubject, inp.LinkSubject, inp.SystemSubject}}
	ruleStatuses  = numbering[inp.Status]{1, []inp.Status{inp.Open, inp.Closed, inp.Active}}
	ruleVariables = numbering[inp.Variable]{0, []inp.Variable{
		inp.VarDemand, inp.VarHead, inp.VarHead, inp.VarLevel, inp.VarPressure, inp.VarFlow, inp.VarStatus,
		inp.VarSetting, inp.VarPower, inp.VarTime, inp.VarClockTime, inp.VarFillTime, inp.VarDrainTime,
	}}
	ruleRelations = numbering[inp.Relation]{0, []inp.Relation{
		inp.Equal, inp.NotEqual, inp.LessOrEqual, inp.GreaterOrEqual, inp.Less, inp.Greater,
		inp.Equal, inp.NotEqual, inp.Less, inp.Greater,
	}}
)

// numbering gives words consecutive numbers.
type numbering[T ~uint8] struct {
	first int
	words []T
}

func (n numbering[T]) number(word T) int { return n.first + slices.Index(n.words, word) }

func (n numbering[T]) has(number int) bool { return number >= n.first && number < n.first+len(n.words) }

// word turns an unknown number into a word that package toolkit refuses.
func (n numbering[T]) word(number int) T {
	if !n.has(number) {
		return math.MaxUint8
	}
	return n.words[number-n.first]
}

// numberedPremise is a premise as the arguments of EN_setpremise give it.
type numberedPremise struct {
	logic, object, index, variable, relation, status int
	value                                            float64
}

func numbered(from toolkit.Premise) numberedPremise {
	m := numberedPremise{
		logic: logicAnd, object: ruleSubjects.number(from.Subject), index: from.Index,
		variable: ruleVariables.number(from.Variable), relation: ruleRelations.number(from.Relation), value: from.Value,
	}
	if from.Or {
		m.logic = logicOr
	}
	if from.Variable == inp.VarStatus {
		m.status, m.value = ruleStatuses.number(from.Status), toolkit.Missing
	}
	return m
}

// premise compares a link's status whenever there is one, whatever the variable.
func (m numberedPremise) premise() toolkit.Premise {
	to := toolkit.Premise{
		Or: m.logic == logicOr, Subject: ruleSubjects.word(m.object), Index: m.index, Variable: ruleVariables.word(m.variable),
		Relation: ruleRelations.word(m.relation), Status: ruleStatuses.word(m.status), Value: m.value,
	}
	if to.Subject == inp.LinkSubject && ruleStatuses.has(m.status) {
		to.Variable = inp.VarStatus
	}
	return to
}

type premiseKey struct {
	rule   string
	number int
}

// premiseAt returns the premise that the first two arguments name. Several sets of numbers can mean
// the same premise, and scripts expect the one that they set, for as long as it means this one.
func (c call) premiseAt(p *project) (m numberedPremise, key premiseKey, err error) {
	premise, err := p.Premise(c.int(0), c.int(1))
	if err != nil {
		return m, key, err
	}
	key.rule, _ = p.ID(toolkit.Rules, c.int(0))
	key.number = c.int(1)
	if set, found := c.host.premises[key]; found && set.means(premise, key.number) {
		return set, key, nil
	}
	return numbered(premise), key, nil
}

func (m numberedPremise) means(premise toolkit.Premise, number int) bool {
	own := m.premise()
	if own.Subject == inp.SystemSubject {
		own.Index = 0
	}
	own.Or = own.Or && number > 1
	return numbered(own) == numbered(premise)
}

func getPremise(p *project, c call) error {
	m, _, err := c.premiseAt(p)
	c.give(float64(m.logic), float64(m.object), float64(m.index), float64(m.variable), float64(m.relation), float64(m.status), m.value)
	return err
}

func editPremise(edit func(*numberedPremise, call)) operation {
	return func(p *project, c call) error {
		m, key, err := c.premiseAt(p)
		if err != nil {
			return err
		}
		edit(&m, c)
		if err := p.SetPremise(c.int(0), c.int(1), m.premise()); err != nil {
			return err
		}
		if c.host.premises == nil {
			c.host.premises = map[premiseKey]numberedPremise{}
		}
		c.host.premises[key] = m
		return nil
	}
}

func getAction(branch toolkit.Branch) operation {
	return func(p *project, c call) error {
		a, err := p.Action(c.int(0), branch, c.int(1))
		switch {
		case err != nil:
			c.give(0, 0, 0)
		case a.Setting != nil:
			c.give(float64(a.Link), noStatus, *a.Setting)
		default:
			c.give(float64(a.Link), float64(ruleStatuses.number(a.Status)), toolkit.Missing)
		}
		return err
	}
}

// setAction lets a status of open or closed outweigh the setting.
func setAction(branch toolkit.Branch) operation {
	return func(p *project, c call) error {
		a, setting := toolkit.Action{Link: c.int(2), Status: ruleStatuses.word(c.int(3))}, c.real(4)
		if !ruleStatuses.has(c.int(3)) || a.Status == inp.Active && setting != toolkit.Missing {
			a.Setting = &setting
		}
		return p.SetAction(c.int(0), branch, c.int(1), a)
	}
}
