package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// PumpOperation holds the keys of a bank that say how its pumps run.
type PumpOperation struct {
	// Schedule makes it a decision which pumps run in each Step of the day, and at which of the Speeds.
	Schedule bool      `toml:"schedule" json:"schedule,omitempty"`
	Step     Text      `toml:"step" json:"step,omitempty"`
	Speeds   []float64 `toml:"speeds" json:"speeds,omitempty"`

	// The limits of each pump, whatever runs it. See [Cycling].
	MaxStarts *int `toml:"max_starts" json:"max_starts,omitempty"`
	MinRun    Text `toml:"min_run" json:"min_run,omitempty"`
	MinRest   Text `toml:"min_rest" json:"min_rest,omitempty"`
}

// schedule is the choice of how many of some like pumps run in each step of the day, and how fast.
// Option 0 runs none. The others run one pump at each speed in turn, then two, and so on.
type schedule struct {
	bank    *bank
	members []int // positions among the bank's pumps, rising
	step    int64
	speeds  []float64 // rising
	running [][]int   // by stage and step, the variable
}

// newSchedules returns one for each set of like pumps in a bank, or none if it is not scheduled.
func (p *Problem) newSchedules(b *bank, key string) (schedules []*schedule, err error) {
	const mostSpeeds = 100
	step, err := p.stepOfDay(key+".step", cmp.Or(b.Step, "1"))
	speeds := slices.Compact(slices.Sorted(slices.Values(b.Speeds)))
	switch {
	case err != nil:
		return nil, err
	case !b.Schedule && len(speeds) > 0:
		return nil, p.Spec.Errorf(key+".speeds", "has no meaning without schedule = true")
	case !b.Schedule:
		if b.Step != "" {
			p.Spec.Remarkf("the step of pump %s is ignored without schedule = true", b.pumps[0])
		}
		return nil, nil
	case len(speeds) == 0:
		speeds = []float64{1}
	case !(speeds[0] > 0) || speeds[len(speeds)-1] > 2 || len(speeds) > mostSpeeds:
		return nil, p.Spec.Errorf(key+".speeds", "give up to %d relative speeds, each above 0 and at most 2",
			mostSpeeds)
	}
	for _, id := range b.IDs {
		if design.IsWorked(p.Base, string(id)) {
			p.Spec.Remarkf("the schedule of pump %s takes the place of its controls", id)
		}
	}
	for _, members := range p.likePumps(b) {
		schedules = append(schedules, &schedule{bank: b, members: members, step: step, speeds: speeds})
	}
	return schedules, p.roomFor(key, (1+len(schedules)*int(day/step))*len(p.Stages))
}

func (s *schedule) addVariables(p *Problem, stage int) {
	v := Variable{Role: Scheduling, Stage: stage, Count: 1 + len(s.members)*len(s.speeds), runsPump: true}
	s.running = append(s.running, p.addSeries(v, int(day/s.step)))
}

// installed returns the IDs of the pumps that there are at a stage.
func (s *schedule) installed(p *Problem, x []int, stage int) []string {
	count, _ := slices.BinarySearch(s.members, s.bank.installed(p, x, stage))
	ids := make([]string, count)
	for i := range ids {
		ids[i] = s.bank.pumps[s.members[i]]
	}
	return ids
}

// meaning returns how many of so many pumps an option runs, and their speed.
func (s *schedule) meaning(option, pumps int) (running int, speed float64) {
	if option == 0 {
		return 0, 0
	}
	return min(1+(option-1)/len(s.speeds), pumps), s.speeds[(option-1)%len(s.speeds)]
}

func (s *schedule) settings(list []Setting, p *Problem, x []int, state *State) []Setting {
	if state.Condition.AllPumps {
		return list
	}
	return s.shareOut(list, p, x, state.Stage)
}

// shareOut appends the speeds of each pump. The first pumps run, unless they must take turns to keep their limits.
func (s *schedule) shareOut(list []Setting, p *Problem, x []int, stage int) []Setting {
	ids, variables := s.installed(p, x, stage), s.running[stage]
	running := make([]int, len(variables))
	for slot, variable := range variables {
		running[slot], _ = s.meaning(x[variable], len(ids))
	}
	for pump, speeds := range NewRota(len(ids), s.step, s.bank.cycling).Share(running) {
		for slot, variable := range variables {
			_, speed := s.meaning(x[variable], len(ids))
			speeds[slot] *= speed
		}
		list = append(list, Setting{ids[pump], s.step, speeds})
	}
	return list
}

func (s *schedule) decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision {
	for _, setting := range s.shareOut(nil, p, x, stage) {
		list = append(list, design.Decision{
			Action: design.Schedule, Link: setting.Link, Step: s.step, Speeds: setting.Values,
		})
	}
	return list
}

// adopt counts a pump into the steps in which it runs.
func (s *schedule) adopt(x []int, _ *Problem, d *design.Decision, stage int) bool {
	isMember := slices.Contains(s.members, slices.Index(s.bank.pumps, d.Link))
	if d.Action != design.Schedule || !isMember || d.Step <= 0 || len(d.Speeds) == 0 {
		return false
	}
	given := Setting{Step: d.Step, Values: d.Speeds}
	for slot, variable := range s.running[stage] {
		if speed := given.At(int64(slot) * s.step); speed > 0 {
			others, _ := s.meaning(x[variable], len(s.members)-1)
			x[variable] = 1 + others*len(s.speeds) + nearest(s.speeds, speed)
		}
	}
	return true
}

func (s *schedule) timetable(p *Problem, x []int, stage int) Timetable {
	t := Timetable{Links: s.installed(p, x, stage), Step: s.step, Variables: s.running[stage], Cycling: s.bank.cycling}
	for option := range 1 + len(s.members)*len(s.speeds) {
		running, speed := s.meaning(option, len(t.Links))
		speeds := make([]float64, len(t.Links))
		copy(speeds, slices.Repeat([]float64{speed}, running))
		t.Values, t.Running = append(t.Values, speeds), append(t.Running, running)
	}
	return t
}

// Slot is a step of a pump schedule.
type Slot struct {
	Variable   int
	Start, End int64
	Pumps      int // the option that runs all there are at full speed
}

// Slots lists the steps of the schedules of a stage, bank by bank.
func (p *Problem) Slots(x []int, stage int) []Slot {
	var slots []Slot
	for _, s := range choicesOf[*schedule](p) {
		all := len(s.installed(p, x, stage)) * len(s.speeds)
		for k, variable := range s.running[stage] {
			slots = append(slots, Slot{variable, int64(k) * s.step, int64(k+1) * s.step, all})
		}
	}
	return slots
}

// describeSchedule gives each step a mark, or its speed in per cent if any is not the nominal one.
func describeSchedule(d *design.Decision) any {
	varies := slices.ContainsFunc(d.Speeds, func(speed float64) bool { return speed != 0 && speed != 1 })
	marks, between := slices.Repeat([]string{"."}, len(d.Speeds)), ""
	for slot, speed := range d.Speeds {
		if speed > 0 && varies {
			marks[slot], between = fmt.Sprint(math.Round(100*speed)), " "
		} else if speed > 0 {
			marks[slot] = "#"
		}
	}
	return strings.Join(marks, between)
}

// specifySchedule lists a pump's runs: by the clock if the schedule is a day's, and else by elapsed time.
func specifySchedule(d *design.Decision, net *inp.Network) string {
	isDaily := d.Step*int64(len(d.Speeds)) == day
	timeOf := func(slot int) string {
		time := int64(slot) * d.Step
		if isDaily {
			time = (net.Times.StartClock + time) % day
		}
		return inp.FormatTime(time)
	}
	var runs []string
	for first, end := 0, 0; first < len(d.Speeds); first = end {
		speed := d.Speeds[first]
		for end < len(d.Speeds) && d.Speeds[end] == speed {
			end++
		}
		run := timeOf(first) + " to " + timeOf(end)
		switch {
		case speed == 1:
			runs = append(runs, run)
		case speed > 0:
			runs = append(runs, fmt.Sprintf("%s at %.4g%%", run, 100*speed))
		}
	}
	switch {
	case runs == nil:
		return "never on"
	case isDaily:
		return "on by the clock " + strings.Join(runs, ", ")
	}
	return "on by elapsed time " + strings.Join(runs, ", ")
}

// schedule hands a pump over from its controls to a speed pattern.
func (b *builder) schedule(d *design.Decision) error {
	pump, err := b.link(d.Link, inp.Pump)
	if err != nil {
		return err
	}
	const week = 7 * 86400
	if len(d.Speeds) == 0 || d.Step <= 0 || d.Step > week || slices.Min(d.Speeds) < 0 {
		return errors.New("a schedule needs speeds of zero or more, and a step of up to a week")
	}
	times := &b.net.Times
	refinePatterns(b.net, gcd(gcd(d.Step, times.PatternStep), times.PatternStart))
	factors := stretch(d.Speeds, d.Step/times.PatternStep)
	// A pattern is entered at PatternStart, and a schedule at its beginning.
	cut := len(factors) - int(times.PatternStart/times.PatternStep)%len(factors)
	pump.Drive.SpeedPattern = design.AddPattern(b.net, d.Link+"_schedule", slices.Concat(factors[cut:], factors[:cut]))
	pump.Status, pump.Setting = inp.Open, 1
	design.Release(b.net, pump.ID)
	return nil
}

// refinePatterns restates every pattern in a step that divides the present one.
func refinePatterns(net *inp.Network, step int64) {
	if net.Times.PatternStep > step {
		for i := range net.Patterns {
			net.Patterns[i].Factors = stretch(net.Patterns[i].Factors, net.Times.PatternStep/step)
		}
	}
	net.Times.PatternStep = step
}

func stretch(values []float64, times int64) []float64 {
	long := make([]float64, len(values)*int(times))
	for i := range long {
		long[i] = values[i/int(times)]
	}
	return long
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
