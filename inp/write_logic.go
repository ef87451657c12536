package inp

import "strings"

// String returns the control as a line of [CONTROLS], without its comment.
func (c Control) String() string {
	words := []string{"LINK", asField(c.Action.Link), c.Action.value()}
	switch trigger := strings.ToUpper(c.Trigger.String()); c.Trigger {
	case Below, Above:
		words = append(words, "IF NODE", asField(c.Node), trigger, formatNumber(c.Level))
	default:
		words = append(words, "AT", trigger, formatEventTime(c.Time))
	}
	if c.Disabled {
		words = append(words, "DISABLED")
	}
	return strings.Join(words, " ")
}

// String returns the rule as lines of [RULES], without its comment.
func (r Rule) String() string { return strings.Join(r.lines(), "\n") }

func (r Rule) lines() []string {
	lines := []string{"RULE " + asField(r.ID)}
	for i, premise := range r.Premises {
		keyword := "AND "
		if i == 0 {
			keyword = "IF "
		} else if premise.Or {
			keyword = "OR "
		}
		lines = append(lines, keyword+premise.text())
	}
	lines = appendActions(lines, "THEN", r.Then)
	lines = appendActions(lines, "ELSE", r.Else)
	if r.Priority != 0 {
		lines = append(lines, "PRIORITY "+formatNumber(r.Priority))
	}
	if r.Disabled {
		lines = append(lines, "DISABLED")
	}
	return lines
}

func appendActions(lines []string, keyword string, actions []Action) []string {
	for _, action := range actions {
		variable := " STATUS IS "
		if action.Setting != nil {
			variable = " SETTING IS "
		}
		lines = append(lines, keyword+" LINK "+asField(action.Link)+variable+action.value())
		keyword = "AND"
	}
	return lines
}

func (a Action) value() string {
	if a.Setting != nil {
		return formatNumber(*a.Setting)
	}
	return strings.ToUpper(a.Status.String())
}

func (p Premise) text() string {
	subject := strings.ToUpper(p.Subject.String())
	if p.Subject != SystemSubject {
		subject += " " + asField(p.ID)
	}
	var value string
	switch p.Variable {
	case VarStatus:
		value = strings.ToUpper(p.Status.String())
	case VarTime, VarClockTime:
		value = formatEventTime(eventSeconds(p.Value))
	case VarFillTime, VarDrainTime:
		value = formatNumber(p.Value / secondsPerHour)
	default:
		value = formatNumber(p.Value)
	}
	return strings.Join([]string{subject, strings.ToUpper(p.Variable.String()), p.Relation.String(), value}, " ")
}

// sentence writes a line that has been put together already.
func (w *writer) sentence(line, comment string) {
	if strings.Contains(line, ` "`) {
		w.quoted = len(line)
	}
	w.word(line).done(comment)
}

func (w *writer) controls() {
	w.section("CONTROLS", "")
	for _, control := range w.net.Controls {
		w.sentence(control.String(), control.Comment)
	}
}

func (w *writer) rules() {
	w.section("RULES", "")
	for i, rule := range w.net.Rules {
		if i > 0 {
			w.verbatim("")
		}
		comment := rule.Comment
		for _, line := range rule.lines() {
			w.sentence(line, comment)
			comment = ""
		}
	}
}
