package pareto

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/cli"
)

// rule is the value of --pick: an ID, or conditions, or neither for the knee.
type rule struct {
	id         string
	conditions []condition
}

type condition struct {
	text      string
	objective string
	relation  string
	bound     float64
}

var conditionForm = regexp.MustCompile(`^([\pL\d_]+)\s*([<>]=?)\s*(\S+?)\s*(%?)$`)

func parseRule(text string) (r rule, err error) {
	if key, id, found := strings.Cut(text, "="); found && strings.EqualFold(strings.TrimSpace(key), "id") {
		r.id = strings.TrimSpace(id)
		if r.id == "" {
			return r, cli.Usagef("--pick id= needs the ID of a design")
		}
		return r, nil
	}
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "" || text == "knee" {
		return r, nil
	}
	for part := range strings.SplitSeq(text, ",") {
		part = strings.TrimSpace(part)
		fields := conditionForm.FindStringSubmatch(part)
		if fields == nil {
			return r, cli.Usagef("--pick: %q is not knee, id=ID or a condition such as 'robustness>=0.95' "+
				"(in quotes, with a decimal point)", part)
		}
		bound, err := strconv.ParseFloat(fields[3], 64)
		if err != nil || math.IsNaN(bound) {
			return r, cli.Usagef("--pick: %q is not a number", fields[3])
		}
		if fields[4] != "" {
			bound /= 100
		}
		r.conditions = append(r.conditions, condition{part, fields[1], fields[2], bound})
	}
	return r, nil
}

// margin is how far a design is on the allowed side of the bound.
func (c condition) margin(e *entry) float64 {
	value, _ := e.figure(c.objective)
	if c.relation[0] == '<' {
		return c.bound - value
	}
	return value - c.bound
}

func (c condition) holds(e *entry) bool {
	return c.margin(e) > 0 || c.margin(e) == 0 && strings.HasSuffix(c.relation, "=")
}

// isBudget tells a ceiling on cost, under which the cheapest design would be an empty answer.
func (c condition) isBudget() bool { return c.objective == cost && c.relation[0] == '<' }

func (r rule) pick(o *outcome) (*entry, error) {
	if r.id != "" {
		return o.named(r.id)
	}
	if len(r.conditions) == 0 {
		return o.knee(), nil
	}
	for _, c := range r.conditions {
		if !slices.ContainsFunc(o.feasible, func(e *entry) bool { _, found := e.figure(c.objective); return !found }) {
			continue
		}
		if err := checkObjective("--pick", c.objective, o.feasible); err != nil {
			return nil, err
		}
	}
	left := slices.Clone(o.feasible)
	for _, c := range r.conditions {
		nearest := slices.MaxFunc(left, func(a, b *entry) int { return cmp.Compare(c.margin(a), c.margin(b)) })
		left = slices.DeleteFunc(left, func(e *entry) bool { return !c.holds(e) })
		if len(left) == 0 {
			value, _ := nearest.figure(c.objective)
			return nil, cli.Unmetf("no design meets %s: the nearest, %s, has %s %.10g",
				c.text, nearest.ID, c.objective, value)
		}
	}
	return r.priorities(o.objectives).nonDominated(left)[0], nil
}

// named returns the design with an ID, as the front's table shows it, or else the first one behind the front.
func (o *outcome) named(id string) (*entry, error) {
	var ids []string
	for _, e := range slices.Concat(o.front, o.feasible) {
		if e.ID == id {
			return e, nil
		}
		ids = append(ids, e.ID)
	}
	if slices.Contains(o.infeasible, id) {
		return nil, cli.Unmetf("design %s is infeasible", id)
	}
	return nil, cli.Usagef("--pick: there is no design %q%s", id, suggest.Hint(id, ids))
}

// priorities orders the objectives for choosing among the designs that meet the rule.
func (r rule) priorities(all objectives) objectives {
	if !slices.Contains(all, cost) {
		return all
	}
	others := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return name == cost })
	if slices.ContainsFunc(r.conditions, func(c condition) bool { return !c.isBudget() }) {
		return slices.Insert(others, 0, cost)
	}
	return append(others, cost)
}
