package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
)

// triggerDetails is how a link follows the level of a tank.
type triggerDetails struct {
	// What the link does below Low and above High: "open", "closed", or a speed or setting.
	Below string `json:"below"`
	Above string `json:"above"`
	// The levels of each tariff period.
	Low  []float64 `json:"low"`
	High []float64 `json:"high"`
	// Periods gives the one in force in each Step from time zero. If they make up
	// a day they repeat, and otherwise the last goes on.
	Periods []int `json:"periods,omitempty"`
	// StartsLow has the link start as Below says, if the tank starts between the levels.
	StartsLow bool `json:"starts_low"`
}

const switchedOn, switchedOff = "open", "closed"

// switchOf writes an action on a link as triggerDetails hold it.
func switchOf(a inp.Action, link *inp.Link) string {
	switch isPump := link.Kind == inp.Pump; {
	case a.Setting == nil && a.Status == inp.Closed, a.Setting != nil && isPump && *a.Setting == 0:
		return switchedOff
	case a.Setting == nil, isPump && *a.Setting == 1:
		return switchedOn
	}
	return strconv.FormatFloat(*a.Setting, 'g', -1, 64)
}

// parseSwitch is the inverse of switchOf.
func parseSwitch(text, link string) (inp.Action, error) {
	switch text {
	case switchedOn:
		return inp.Action{Link: link, Status: inp.Open}, nil
	case switchedOff:
		return inp.Action{Link: link, Status: inp.Closed}, nil
	}
	setting, err := strconv.ParseFloat(text, 64)
	if err != nil || !(setting >= 0) || math.IsInf(setting, 0) {
		return inp.Action{}, fmt.Errorf("%q is not open, closed or a setting", text)
	}
	return inp.Action{Link: link, Setting: &setting}, nil
}

// startsLow reports whether a link of a model starts as it would below the low level.
func (d *triggerDetails) startsLow(link *inp.Link) bool {
	isOff := link.Status == inp.Closed || link.Kind == inp.Pump && link.Setting == 0
	return isOff == (d.Below == switchedOff)
}

func triggersOf(d *design.Decision) (triggerDetails, error) {
	t, err := design.DetailsOf[triggerDetails](d)
	valid := len(t.Low) > 0 && len(t.Low) == len(t.High)
	for k := 0; k < len(t.Low) && valid; k++ {
		valid = t.Low[k] < t.High[k]
	}
	if len(t.Low) > 1 {
		const year = 365 * day
		valid = valid && d.Step > 0 && d.Step <= year && len(t.Periods) > 0 &&
			slices.Min(t.Periods) >= 0 && slices.Max(t.Periods) < len(t.Low)
	}
	if err == nil && !valid {
		err = errors.New("triggers need a low level below a high one for each tariff period, " +
			"and the steps of those periods")
	}
	return t, err
}

func specifyTriggers(d *design.Decision, net *inp.Network) string {
	return fmt.Sprintf("%s (levels in %s)", describeTriggers(d), modelio.UnitsOf(&net.Options).Length)
}

func describeTriggers(d *design.Decision) any {
	t, _ := triggersOf(d) // what could be read is shown
	levels := func(values []float64) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", "/")
	}
	return fmt.Sprintf("%s below %s and %s above %s in %s", t.Below, levels(t.Low), t.Above, levels(t.High), d.Node)
}

// setTriggers writes two simple controls or, if the levels differ by period, two rules for each.
func (b *builder) setTriggers(d *design.Decision) error {
	link, errLink := b.link(d.Link, switchable...)
	tank, errTank := b.tank(d.Node)
	t, err := triggersOf(d)
	if err := errors.Join(errLink, errTank, err); err != nil {
		return err
	}
	below, errBelow := parseSwitch(t.Below, d.Link)
	above, errAbove := parseSwitch(t.Above, d.Link)
	if err := errors.Join(errBelow, errAbove); err != nil {
		return err
	}
	design.Release(b.net, d.Link)
	first, byPeriod := 0, slices.Min(t.Low) < slices.Max(t.Low) || slices.Min(t.High) < slices.Max(t.High)
	if byPeriod {
		first = t.Periods[0]
	}
	if level := tank.Storage.InitialLevel; level <= t.Low[first] || level < t.High[first] && t.StartsLow {
		startAs(link, below)
	} else {
		startAs(link, above)
	}
	if !byPeriod {
		b.net.Controls = append(b.net.Controls,
			inp.Control{Action: below, Trigger: inp.Below, Node: d.Node, Level: t.Low[0]},
			inp.Control{Action: above, Trigger: inp.Above, Node: d.Node, Level: t.High[0]})
		return nil
	}
	for period := range t.Low {
		if !slices.Contains(t.Periods, period) {
			continue
		}
		during := periodPremises(t.Periods, period, d.Step, b.net.Times.StartClock)
		level := inp.Premise{Subject: inp.NodeSubject, ID: d.Node, Variable: inp.VarLevel}
		level.Relation, level.Value = inp.Less, t.Low[period]
		b.addRule(fmt.Sprint(d.Link, "_low", period+1), append([]inp.Premise{level}, during...), below)
		level.Relation, level.Value = inp.Greater, t.High[period]
		b.addRule(fmt.Sprint(d.Link, "_high", period+1), append([]inp.Premise{level}, during...), above)
	}
	return nil
}

// startAs gives a link the initial state that an action would.
func startAs(link *inp.Link, a inp.Action) {
	switch {
	case link.Kind == inp.Pump:
		link.Status, link.Setting, link.Drive.SpeedPattern = a.Status, valueOr(a.Setting, 1), ""
	case a.Setting != nil:
		link.Status, link.Setting = inp.Active, *a.Setting
	default:
		link.Status = a.Status
	}
}

// periodPremises holds during one period. OR binds more tightly than AND in a rule,
// so each stretch of another period is ruled out by "before it OR after it".
func periodPremises(periods []int, period int, step, startClock int64) (premises []inp.Premise) {
	time, end := inp.Premise{Subject: inp.SystemSubject, Variable: inp.VarTime}, step*int64(len(periods))
	if end == day { // restate the steps from midnight
		fine := gcd(step, startClock%day)
		clock := make([]int, day/fine)
		for k := range clock {
			clock[k] = periods[(int64(k)*fine+day-startClock%day)%day/step]
		}
		time.Variable, periods, step = inp.VarClockTime, clock, fine
	}
	for from := 0; from < len(periods); from++ {
		if periods[from] == period {
			continue
		}
		to := len(periods)
		if length := slices.Index(periods[from:], period); length >= 0 {
			to = from + length
		}
		before, after := time, time
		before.Relation, before.Value = inp.Less, float64(int64(from)*step)
		after.Relation, after.Value, after.Or = inp.GreaterOrEqual, float64(int64(to)*step), from > 0
		if from > 0 {
			premises = append(premises, before)
		}
		if to < len(periods) {
			premises = append(premises, after)
		}
		from = to
	}
	return premises
}

func (b *builder) addRule(want string, premises []inp.Premise, then inp.Action) {
	id := design.FreeID(want, func(id string) bool {
		return slices.ContainsFunc(b.net.Rules, func(r inp.Rule) bool { return r.ID == id })
	})
	b.net.Rules = append(b.net.Rules, inp.Rule{ID: id, Premises: premises, Then: []inp.Action{then}})
}
