package toolkit

import (
	"errors"
	"slices"

	"pipewright/inp"
)

// Rule gives the size and priority of a rule.
type Rule struct {
	Premises, ThenActions, ElseActions int
	Priority                           float64
}

// Premise is a condition of a rule, in the numbers of EPANET's EN_R_ constants.
type Premise struct {
	Or       bool
	Object   int // 6 a node, 7 a link, 8 the system
	Index    int // of the node or link
	Variable int
	Relation int
	Status   int     // 1 open, 2 closed, 3 active, or 0 if Value is compared
	Value    float64 // Missing if Status is compared
}

// Action is an action of a rule.
type Action struct {
	Link    int
	Status  int     // 1 open, 2 closed, 3 active, or -1 if Setting applies
	Setting float64 // Missing if Status applies
}

// Branch tells the THEN actions of a rule from the ELSE ones.
type Branch bool

// The branches of a rule.
const (
	Then Branch = false
	Else Branch = true
)

const firstRuleObject = 6

// EPANET's variables and relations by number. Some have two.
var (
	ruleVariables = []inp.Variable{
		inp.VarDemand, inp.VarHead, inp.VarHead, inp.VarLevel, inp.VarPressure, inp.VarFlow, inp.VarStatus,
		inp.VarSetting, inp.VarPower, inp.VarTime, inp.VarClockTime, inp.VarFillTime, inp.VarDrainTime,
	}
	ruleRelations = []inp.Relation{
		inp.Equal, inp.NotEqual, inp.LessOrEqual, inp.GreaterOrEqual, inp.Less, inp.Greater,
		inp.Equal, inp.NotEqual, inp.Less, inp.Greater,
	}
)

func ruleStatus(code int) (status inp.Status, known bool) {
	return inp.Status(code - 1), code >= 1 && code <= 3
}

// AddRule adds a rule, written as in the [RULES] section, and returns its index.
func (p *Project) AddRule(text string) (int, error) {
	if p.net == nil {
		return 0, errNoNetwork
	}
	rule, err := p.net.ParseRule(text)
	if err != nil {
		code := errFormat
		if fault, ok := errors.AsType[*inp.Error](err); ok && Code(fault.Code) != errSyntax {
			code = Code(fault.Code)
		}
		if code == errLinkValue {
			code = errNumber
		}
		return 0, code.because(err)
	}
	p.net.Rules = append(p.net.Rules, rule)
	p.edited()
	return len(p.net.Rules), nil
}

func (p *Project) rule(index int) (*inp.Rule, error) {
	if err := p.exists(Rules, index); err != nil {
		return nil, err
	}
	return &p.net.Rules[index-1], nil
}

// Rule returns the size and priority of a rule.
func (p *Project) Rule(index int) (Rule, error) {
	r, err := valueAt(p.rule(index))
	return Rule{len(r.Premises), len(r.Then), len(r.Else), r.Priority}, err
}

// SetRulePriority sets the priority of a rule.
func (p *Project) SetRulePriority(index int, priority float64) error {
	r, err := p.rule(index)
	if err == nil {
		err = finite(priority)
	}
	if err == nil {
		r.Priority = priority
		p.edited()
	}
	return err
}

func clause[T any](clauses []T, number int) (*T, error) {
	if number < 1 || number > len(clauses) {
		return nil, errNoClause
	}
	return &clauses[number-1], nil
}

func (p *Project) premise(rule, number int) (*inp.Premise, error) {
	r, err := p.rule(rule)
	if err != nil {
		return nil, err
	}
	return clause(r.Premises, number)
}

// Premise returns one condition of a rule.
func (p *Project) Premise(rule, number int) (Premise, error) {
	stored, err := p.premise(rule, number)
	if err != nil {
		return Premise{}, err
	}
	premise := Premise{
		Or: stored.Or, Object: firstRuleObject + int(stored.Subject), Value: stored.Value,
		Variable: slices.Index(ruleVariables, stored.Variable), Relation: slices.Index(ruleRelations, stored.Relation),
	}
	if stored.Subject != inp.SystemSubject {
		premise.Index = p.indexes(Object(stored.Subject))[stored.ID]
	}
	if stored.Variable == inp.VarStatus {
		premise.Status, premise.Value = int(stored.Status)+1, Missing
	}
	return premise, nil
}

// SetPremise replaces one condition of a rule.
func (p *Project) SetPremise(rule, number int, to Premise) error {
	stored, err := p.premise(rule, number)
	if err != nil {
		return err
	}
	subject := to.Object - firstRuleObject
	if subject < 0 || subject > int(inp.SystemSubject) ||
		to.Variable < 0 || to.Variable >= len(ruleVariables) || to.Relation < 0 || to.Relation >= len(ruleRelations) {
		return errParameter
	}
	premise := inp.Premise{
		Or: to.Or && number > 1, Subject: inp.Subject(subject), Value: to.Value,
		Variable: ruleVariables[to.Variable], Relation: ruleRelations[to.Relation],
	}
	if premise.Subject != inp.SystemSubject {
		if premise.ID, err = p.ID(Object(subject), to.Index); err != nil {
			return err
		}
	}
	if status, known := ruleStatus(to.Status); known && premise.Subject == inp.LinkSubject {
		premise.Variable, premise.Status, premise.Value = inp.VarStatus, status, 0
	} else if premise.Variable == inp.VarStatus {
		return errParameter
	}
	if err := finite(premise.Value); err != nil {
		return err
	}
	*stored = premise
	p.edited()
	return nil
}

func (p *Project) action(rule int, branch Branch, number int) (*inp.Action, error) {
	r, err := p.rule(rule)
	if err != nil {
		return nil, err
	}
	if branch == Else {
		return clause(r.Else, number)
	}
	return clause(r.Then, number)
}

// Action returns one action of a rule.
func (p *Project) Action(rule int, branch Branch, number int) (Action, error) {
	stored, err := p.action(rule, branch, number)
	if err != nil {
		return Action{}, err
	}
	link := p.indexes(Links)[stored.Link]
	if stored.Setting != nil {
		return Action{link, -1, *stored.Setting}, nil
	}
	return Action{link, int(stored.Status) + 1, Missing}, nil
}

// SetAction replaces one action of a rule. A status of open or closed outweighs the setting.
func (p *Project) SetAction(rule int, branch Branch, number int, to Action) error {
	stored, err := p.action(rule, branch, number)
	if err != nil {
		return err
	}
	l, err := p.link(to.Link)
	if err != nil {
		return err
	}
	if l.CheckValve {
		return errUncontrolled
	}
	action := inp.Action{Link: l.ID}
	switch status, known := ruleStatus(to.Status); {
	case known && (status != inp.Active || to.Setting == Missing):
		action.Status = status
	case to.Setting < 0 || finite(to.Setting) != nil || l.Kind == inp.GPV:
		return errNumber
	default:
		action.Setting = &to.Setting
	}
	*stored = action
	p.edited()
	return nil
}
