package toolkit

import (
	"errors"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// Rule gives the size and priority of a rule.
type Rule struct {
	Premises, ThenActions, ElseActions int
	Priority                           float64
}

// Premise is a condition of a rule: an [inp.Premise] with an index for the ID.
type Premise struct {
	Or       bool // joined to the premises before it by OR rather than AND
	Subject  inp.Subject
	Index    int // of the node or link
	Variable inp.Variable
	Relation inp.Relation
	Status   inp.Status // compared when Variable is inp.VarStatus
	Value    float64    // compared otherwise
}

// Action changes a link: to Setting if that is not nil, else to Status.
type Action struct {
	Link    int
	Status  inp.Status
	Setting *float64
}

// Branch tells the THEN actions of a rule from the ELSE ones.
type Branch bool

// The branches of a rule.
const (
	Then Branch = false
	Else Branch = true
)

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

// SetRulePriority ranks a rule among those that act on the same link. The highest wins.
func (p *Project) SetRulePriority(index int, priority float64) error {
	r, err := p.rule(index)
	if err == nil {
		err = finite(priority)
	}
	if err == nil {
		r.Priority = priority
		p.adjusted(hydraulic.Logic)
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
	premise := Premise{stored.Or, stored.Subject, 0, stored.Variable, stored.Relation, stored.Status, stored.Value}
	if stored.Subject != inp.SystemSubject {
		premise.Index = p.indexes(subjectKinds[stored.Subject])[stored.ID]
	}
	return premise, nil
}

var subjectKinds = [...]Object{inp.NodeSubject: Nodes, inp.LinkSubject: Links}

// SetPremise replaces one condition of a rule.
func (p *Project) SetPremise(rule, number int, to Premise) error {
	stored, err := p.premise(rule, number)
	if err != nil {
		return err
	}
	premise := inp.Premise{Or: to.Or && number > 1, Subject: to.Subject, Variable: to.Variable, Relation: to.Relation}
	switch {
	case to.Subject > inp.SystemSubject || to.Variable > inp.VarDrainTime || to.Relation > inp.Greater:
		return errParameter
	case to.Variable != inp.VarStatus:
		premise.Value = to.Value
	case to.Subject != inp.LinkSubject || to.Status > inp.Active:
		return errParameter
	default:
		premise.Status = to.Status
	}
	if to.Subject != inp.SystemSubject {
		if premise.ID, err = p.ID(subjectKinds[to.Subject], to.Index); err != nil {
			return err
		}
	}
	if err := finite(premise.Value); err != nil {
		return err
	}
	if stored.Value = premise.Value; *stored != premise { // any value is valid
		p.edited()
	}
	*stored = premise
	p.adjusted(hydraulic.Logic)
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
		return Action{Link: link, Setting: new(*stored.Setting)}, nil
	}
	return Action{Link: link, Status: stored.Status}, nil
}

// SetAction replaces one action of a rule.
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
	switch {
	case to.Setting == nil && to.Status > inp.Active:
		return errParameter
	case to.Setting == nil:
		action.Status = to.Status
	case *to.Setting < 0 || finite(*to.Setting) != nil || l.Kind == inp.GPV:
		return errNumber
	default:
		action.Setting = new(*to.Setting)
	}
	if action.Link != stored.Link || action.Status == inp.Active {
		p.edited()
	}
	*stored = action
	p.adjusted(hydraulic.Logic)
	return nil
}
