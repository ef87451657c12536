package inp

import "strconv"

func (c *checker) checkLogic() {
	for i, control := range c.net.Controls {
		c.about("control", strconv.Itoa(i+1))
		c.checkAction(control.Action)
		switch {
		case !known(c, "trigger", control.Trigger, triggerNames):
		case control.Trigger == Below || control.Trigger == Above:
			c.needNode(control.Node, codeNoNode)
			c.isFinite("level", control.Level)
		default:
			c.checkTime("time", float64(control.Time))
		}
	}
	for _, rule := range c.net.Rules {
		c.about("rule", rule.ID)
		c.checkID(rule.ID)
		c.isFinite("priority", rule.Priority)
		if len(rule.Then) > 0 && len(rule.Premises) == 0 || len(rule.Else) > 0 && len(rule.Then) == 0 {
			c.fail(codeMisplacedClause, "", "THEN needs an IF, and ELSE needs a THEN")
		}
		for _, premise := range rule.Premises {
			c.checkPremise(premise)
		}
		for _, actions := range [...][]Action{rule.Then, rule.Else} {
			for _, action := range actions {
				c.checkAction(action)
			}
		}
	}
}

func (c *checker) checkAction(action Action) bool {
	link := c.needLink(action.Link, codeNoLink)
	switch {
	case link == nil || !known(c, "status", action.Status, statusNames) || !c.checkControllable(link, action):
		return false
	case action.Setting == nil:
		return true
	case link.Kind.IsValve():
		return c.isFinite("setting", *action.Setting)
	}
	return c.notNegative(codeLinkValue, "setting", *action.Setting)
}

func (c *checker) checkControllable(link *Link, action Action) bool {
	switch {
	case link.CheckValve:
		c.fail(codeUncontrollable, link.ID, "%s has a check valve, which only the flow opens and closes",
			shown(link.ID))
	case link.Kind == GPV && action.Setting != nil:
		c.fail(codeUncontrollable, link.ID, "GPV %s takes OPEN or CLOSED, not a setting", shown(link.ID))
	default:
		return true
	}
	return false
}

func (c *checker) checkPremise(premise Premise) bool {
	if !known(c, "subject", premise.Subject, subjectNames) ||
		!known(c, "comparison", premise.Relation, relationNames) ||
		!known(c, "status", premise.Status, statusNames) {
		return false
	}
	var has bool
	subject := premise.Subject.String()
	switch v := premise.Variable; premise.Subject {
	case NodeSubject:
		node := c.needNode(premise.ID, codeNoNode)
		if node == nil {
			return false
		}
		subject = node.Kind.String()
		has = v <= VarPressure || (v == VarFillTime || v == VarDrainTime) && node.Kind != Junction
	case LinkSubject:
		if c.needLink(premise.ID, codeNoLink) == nil {
			return false
		}
		has = v == VarFlow || v == VarStatus || v == VarSetting
	default:
		has = v == VarDemand
		if v == VarTime || v == VarClockTime {
			return c.checkTime("time", premise.Value)
		}
	}
	if !has {
		c.fail(codeSyntax, "", "a rule cannot test the %s of a %s", premise.Variable, subject)
	}
	return has && c.isFinite("value", premise.Value)
}
