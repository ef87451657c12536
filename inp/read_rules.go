package inp

import (
	"slices"
	"strconv"
	"strings"
)

// clause is the keyword that opens a line of a rule.
type clause int

const (
	noClause clause = iota
	ruleClause
	ifClause
	thenClause
	elseClause
	priorityClause
	andClause
	orClause
	disabledClause
)

// ruleState is the rule being read.
type ruleState struct {
	Rule
	part   clause // the last of RULE, IF, THEN, ELSE and PRIORITY
	faulty bool
	start  Error // the place of its first line
}

// mayFollow lists the parts of a rule in which each clause can stand.
var mayFollow = [...][]clause{
	ifClause:       {ruleClause},
	andClause:      {ifClause, thenClause, elseClause},
	orClause:       {ifClause},
	thenClause:     {ifClause},
	elseClause:     {thenClause},
	priorityClause: {thenClause, elseClause},
	disabledClause: {thenClause, elseClause, priorityClause},
}

func (p *parser) readClause() {
	rule := &p.rule
	p.about("rule", rule.ID)
	faults := p.faults.count
	keyword := ruleClause + clause(p.choice(0, codeSyntax, "keyword",
		"RULE", "IF", "THEN", "ELSE", "PRIOrity", "AND", "OR", "DISABLED"))
	switch {
	case keyword == noClause:
	case keyword == ruleClause:
		p.endRule()
		p.startRule()
	case !slices.Contains(mayFollow[keyword], rule.part) && !rule.faulty:
		p.fail(codeMisplacedClause, p.fields[0], "%s is out of place: the order is RULE, IF, THEN, ELSE, PRIORITY",
			shown(p.fields[0]))
	case keyword == disabledClause:
		rule.Disabled = true
	default:
		if keyword <= priorityClause {
			rule.part = keyword
		}
		p.readClauseBody(keyword == orClause)
	}
	rule.faulty = rule.faulty || p.faults.count > faults
}

func (p *parser) startRule() {
	p.rule = ruleState{Rule: Rule{ID: p.field(1), Comment: p.comment}, part: ruleClause}
	p.about("rule", p.rule.ID)
	p.rule.start = p.at
	if len(p.fields) != 2 {
		p.fail(codeSyntax, "", "expected RULE and one name, in quotes if it has spaces")
	} else {
		p.checkID(p.rule.ID)
	}
}

func (p *parser) readClauseBody(or bool) {
	rule := &p.rule
	switch rule.part {
	case ifClause:
		premise, ok := p.premise()
		premise.Or = or
		rule.Premises, rule.faulty = append(rule.Premises, premise), rule.faulty || !ok
	case thenClause, elseClause:
		if len(p.fields) != 6 {
			p.fail(codeSyntax, "", "expected an action such as PUMP 9 STATUS IS OPEN or VALVE 4 SETTING IS 30")
			return
		}
		action, ok := p.action(2, 5)
		actions := &rule.Then
		if rule.part == elseClause {
			actions = &rule.Else
		}
		*actions, rule.faulty = append(*actions, action), rule.faulty || !ok
	case priorityClause:
		if p.need(2, "PRIORITY and a number") {
			rule.Priority = p.number(1, "priority", 0)
		}
	}
}

// endRule keeps the rule that has been read, if it is sound.
func (p *parser) endRule() {
	if p.rule.part == noClause || p.rule.faulty {
		return
	}
	if len(p.rule.Then) == 0 {
		here := p.at
		p.at = p.rule.start
		p.warn(codeMisplacedClause, "it has no THEN and does nothing")
		p.at = here
	}
	p.net.Rules = append(p.net.Rules, p.rule.Rule)
}

func (p *parser) premise() (premise Premise, ok bool) {
	object := p.choice(1, codeSyntax, "object",
		"NODE", "JUNCtion", "RESERvoir", "TANK", "LINK", "PIPE", "PUMP", "VALVE", "SYSTEM")
	if object < 0 {
		return premise, false
	}
	premise.Subject = Subject(object / 4)
	field := 2 // of the variable
	if premise.Subject != SystemSubject {
		premise.ID, field = p.field(2), 3
	}
	if len(p.fields) < field+3 || len(p.fields) > 6 {
		p.fail(codeSyntax, "", "expected a condition such as TANK 1 LEVEL ABOVE 19 or SYSTEM CLOCKTIME >= 8 AM")
		return premise, false
	}
	variable := int(VarHead)
	if !startsWith(p.fields[field], "GRADE") {
		variable = p.choice(field, codeSyntax, "variable", variableNames...)
	}
	relation, related := p.relation(field + 1)
	if variable < 0 || !related || premise.Subject == LinkSubject && p.wasDropped(premise.ID) {
		return premise, false
	}
	premise.Variable, premise.Relation = Variable(variable), relation
	ok = p.readComparand(&premise, field+2)
	return premise, p.checkPremise(premise) && ok
}

func (p *parser) relation(i int) (Relation, bool) {
	word := strings.Replace(p.fields[i], "==", "=", 1)
	if at := slices.Index(relationNames, word); at >= 0 {
		return Relation(at), true
	}
	words := []string{"IS", "NOT", "BELOW", "ABOVE"}
	if at := stemIndex(word, words...); at >= 0 {
		return [...]Relation{Equal, NotEqual, Less, Greater}[at], true
	}
	p.failChoice(i, codeSyntax, "comparison", slices.Concat(relationNames, words))
	return Equal, false
}

func (p *parser) readComparand(premise *Premise, field int) bool {
	if premise.Variable == VarTime || premise.Variable == VarClockTime {
		seconds, ok := p.seconds(field, codeNumber)
		premise.Value = float64(eventSeconds(seconds))
		return ok
	}
	isStatus := stemIndex(p.fields[field], statusNames...) >= 0
	if premise.Variable == VarStatus || isStatus && premise.Subject == LinkSubject {
		status := p.choice(field, codeNumber, "status", statusNames...)
		premise.Variable, premise.Status = VarStatus, Status(max(status, 0))
		return status >= 0
	}
	premise.Value = p.number(field, "value", 0)
	if premise.Variable == VarFillTime || premise.Variable == VarDrainTime {
		// Twelve digits hide the error of converting hours, so that the value survives writing.
		premise.Value, _ = strconv.ParseFloat(strconv.FormatFloat(premise.Value*secondsPerHour, 'g', 12, 64), 64)
	}
	return p.isNumber(field)
}

// ParseRule reads the lines of one rule that refers to the elements of n.
// It does not add the rule. Faults are [Errors].
func (n *Network) ParseRule(text string) (Rule, error) {
	p := parser{checker: checker{net: &Network{Nodes: n.Nodes, Links: n.Links}}}
	p.indexElements()
	p.faults = faultList{} // those of the network are not those of the text
	p.readBlock(block{section: findSection("RULES"), body: text})
	p.endRule()
	if err := p.err(); err != nil {
		return Rule{}, err
	}
	if len(p.net.Rules) != 1 {
		return Rule{}, refusal("", 0, codeSyntax, "expected one rule, found %d", len(p.net.Rules))
	}
	return p.net.Rules[0], nil
}
