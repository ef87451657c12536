package hydraulic

import (
	"math"
	"slices"

	"pipewright/inp"
)

// ruleTolerance is the margin of a rule's comparisons.
const ruleTolerance = 1e-3

type rule struct {
	position        int // in the network's rules
	premises        []premise
	then, otherwise []action
	priority        float64
}

type premise struct {
	inp.Premise
	element int32
	seconds int64 // Value, for a premise on time
}

type action struct {
	link       int32
	status     inp.Status
	setting    float64
	hasSetting bool
}

func (p *Parameters) readRules(net *inp.Network, refs *references) {
	for i := range net.Rules {
		from := &net.Rules[i]
		if from.Disabled {
			p.rules = append(p.rules, rule{position: i}) // it still sets the rule step going
			continue
		}
		r := rule{
			position: i, priority: from.Priority, then: p.readActions(from.Then, refs),
			otherwise: p.readActions(from.Else, refs),
		}
		for _, condition := range from.Premises {
			next := premise{Premise: condition, seconds: wholeSeconds(condition.Value)}
			switch condition.Subject {
			case inp.NodeSubject:
				next.element = refs.node(condition.ID)
			case inp.LinkSubject:
				next.element = refs.link(condition.ID)
			}
			r.premises = append(r.premises, next)
		}
		p.rules = append(p.rules, r)
	}
}

func (p *Parameters) readActions(from []inp.Action, refs *references) (actions []action) {
	for _, a := range from {
		next := action{link: refs.link(a.Link), status: a.Status}
		if len(refs.faults) > 0 {
			return nil
		}
		if kind := p.Kind[next.link]; a.Setting != nil && (kind == inp.Pump || followsSetting(kind)) {
			next.setting, next.hasSetting = *a.Setting/p.SettingScale(kind), true
		} else if a.Setting != nil {
			next.status = p.targetOf(a, kind).status.Plain()
		}
		actions = append(actions, next)
	}
	return actions
}

// pendingActions holds, for each link that the rules want changed, the action that wins.
type pendingActions struct {
	items []pendingAction
	place []int32 // by link: its position in items, plus one
}

type pendingAction struct {
	*action
	rule *rule
}

func (a *pendingActions) fit(p *Parameters) {
	if len(p.rules) > 0 && a.place == nil {
		a.place = make([]int32, len(p.Kind))
	}
	actions := 0
	for _, r := range p.rules {
		actions += max(len(r.then), len(r.otherwise))
	}
	a.items = slices.Grow(a.items[:0], actions)
}

// propose adds an action, unless a rule of no lower priority has claimed its link.
func (a *pendingActions) propose(item pendingAction) {
	if place := a.place[item.link]; place == 0 {
		a.items = append(a.items, item)
		a.place[item.link] = int32(len(a.items))
	} else if item.rule.priority > a.items[place-1].rule.priority {
		a.items[place-1] = item
	}
}

// applyRules judges the rules for the seconds after since up to now, and reports
// whether any link changed.
func (e *Engine) applyRules(since, now int64) (changed bool) {
	for i := range e.rules {
		r := &e.rules[i]
		actions := r.otherwise
		if e.allHold(r.premises, since, now) {
			actions = r.then
		}
		for j := range actions {
			e.pendingActions.propose(pendingAction{&actions[j], r})
		}
	}
	for _, item := range slices.Backward(e.pendingActions.items) {
		e.pendingActions.place[item.link] = 0
		if e.act(item.action) {
			changed = true
			if e.Observer != nil {
				e.Observer.RuleActed(item.rule.position, int(item.link), now)
			}
		}
	}
	e.pendingActions.items = e.pendingActions.items[:0]
	return changed
}

func (e *Engine) act(a *action) (changed bool) {
	k := a.link
	switch {
	case a.hasSetting:
		changed = e.Held[k] || math.Abs(a.setting-e.Setting[k]) > ruleTolerance
		if changed {
			e.applySetting(k, a.setting)
		}
		return changed
	case a.status == inp.Active:
		changed = e.Held[k]
	default:
		changed = (a.status == inp.Closed) != e.Status[k].IsClosed()
	}
	if changed {
		e.SetStatus(int(k), a.status)
	}
	return changed
}

// allHold evaluates premises, of which OR binds more tightly than AND.
func (e *Engine) allHold(premises []premise, since, now int64) bool {
	holds := true
	for i := range premises {
		switch p := &premises[i]; {
		case !p.Or && !holds:
			return false
		case !p.Or || !holds:
			holds = e.holds(p, since, now)
		}
	}
	return holds
}

func (e *Engine) holds(p *premise, since, now int64) bool {
	switch p.Variable {
	case inp.VarTime:
		return timeHolds(p, since+1, now)
	case inp.VarClockTime:
		return timeHolds(p, e.clockTime(since+1), e.clockTime(now))
	case inp.VarStatus:
		if p.Subject != inp.LinkSubject {
			return false
		}
		same := e.Status[p.element].Plain() == p.Status
		return p.Relation == inp.Equal && same || p.Relation == inp.NotEqual && !same
	}
	// As in EPANET, a value within the margin passes < and > but not <= and >=.
	// NaN, for a value that the element does not have, passes nothing.
	switch value := e.valueOf(p); p.Relation {
	case inp.Equal:
		return math.Abs(value-p.Value) <= ruleTolerance
	case inp.NotEqual:
		return math.Abs(value-p.Value) >= ruleTolerance
	case inp.Less:
		return value <= p.Value+ruleTolerance
	case inp.LessOrEqual:
		return value <= p.Value-ruleTolerance
	case inp.Greater:
		return value >= p.Value-ruleTolerance
	default:
		return value >= p.Value+ruleTolerance
	}
}

// timeHolds takes a time to be equal if it lies from first to last, which may span midnight.
func timeHolds(p *premise, first, last int64) bool {
	time := p.seconds
	switch p.Relation {
	case inp.Less:
		return last < time
	case inp.LessOrEqual:
		return last <= time
	case inp.Greater:
		return last > time
	case inp.GreaterOrEqual:
		return last >= time
	}
	within := first <= time && time <= last
	if last < first {
		within = first <= time || time <= last
	}
	return within == (p.Relation == inp.Equal)
}

// valueOf returns what a premise looks at, in the units of the file.
func (e *Engine) valueOf(p *premise) float64 {
	switch {
	case p.Subject == inp.NodeSubject:
		return e.nodeValue(p.element, p.Variable)
	case p.Subject == inp.LinkSubject:
		return e.linkValue(p.element, p.Variable)
	case p.Variable == inp.VarDemand:
		return e.systemDemand * e.Scale.Flow
	}
	return math.NaN()
}

func (e *Engine) nodeValue(node int32, variable inp.Variable) float64 {
	inflow := e.Outflow[node]
	switch stores := e.hasStorage(e.Topology, node); {
	case variable == inp.VarDemand:
		return inflow * e.Scale.Flow
	case variable == inp.VarHead:
		return e.Head[node] * e.Scale.Length
	case variable == inp.VarLevel:
		return e.pressureHead(node) * e.Scale.Length
	case variable == inp.VarPressure:
		return e.pressureHead(node) * e.Scale.Pressure
	case variable == inp.VarFillTime && stores && inflow > stillFlow:
		return (e.tankAt(node).maxVolume - e.Volume(int(node))) / inflow
	case variable == inp.VarDrainTime && stores && inflow < -stillFlow:
		return (e.tankAt(node).minVolume - e.Volume(int(node))) / inflow
	}
	return math.NaN()
}

func (e *Engine) linkValue(k int32, variable inp.Variable) float64 {
	switch {
	case variable == inp.VarFlow:
		return math.Abs(e.Flow[k]) * e.Scale.Flow
	case variable == inp.VarSetting && e.Kind[k] == inp.Pipe:
		return e.roughness[k]
	case variable == inp.VarSetting && !e.Held[k]:
		return e.Setting[k] * e.SettingScale(e.Kind[k])
	}
	return math.NaN()
}
