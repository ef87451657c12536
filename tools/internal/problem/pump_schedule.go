package problem

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// schedule is the choice of how many pumps of a bank run in each step of the day.
type schedule struct {
	bank    *bank
	step    int64
	slots   int
	running [][]int // by stage and step, the variable
}

func (p *Problem) newSchedule(b *bank, key string) (*schedule, error) {
	step, err := p.stepOfDay(key+".step", cmp.Or(b.Step, "1"))
	if err != nil {
		return nil, err
	}
	s := &schedule{bank: b, step: step}
	if b.Schedule {
		s.slots = int(day / step)
	}
	return s, p.roomFor(key, (1+s.slots)*len(p.Stages))
}

func (s *schedule) addVariables(p *Problem, stage int) {
	v := Variable{Role: Scheduling, Stage: stage, Count: len(s.bank.pumps) + 1, runsPump: true}
	s.running = append(s.running, p.addSeries(v, s.slots))
}

// settings runs the first pumps of the bank, as many as x asks for and there are.
func (s *schedule) settings(list []Setting, p *Problem, x []int, state *State) []Setting {
	if state.Condition.AllPumps {
		return list
	}
	for rank, id := range s.bank.pumps[:s.bank.installed(p, x, state.Stage)] {
		list = append(list, Setting{id, s.step, s.speeds(x, state.Stage, rank)})
	}
	return list
}

func (s *schedule) speeds(x []int, stage, rank int) []float64 {
	speeds := make([]float64, s.slots)
	for slot, variable := range s.running[stage] {
		if x[variable] > rank {
			speeds[slot] = 1
		}
	}
	return speeds
}

func (s *schedule) decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision {
	for rank, id := range s.bank.pumps[:s.bank.installed(p, x, stage)] {
		speeds := s.speeds(x, stage, rank)
		list = append(list, design.Decision{Action: design.Schedule, Link: id, Step: s.step, Speeds: speeds})
	}
	return list
}

// adopt counts a pump into the steps in which it runs.
func (s *schedule) adopt(x []int, _ *Problem, d *design.Decision, stage int) bool {
	if d.Action != design.Schedule || !slices.Contains(s.bank.pumps, d.Link) || d.Step <= 0 || len(d.Speeds) == 0 {
		return false
	}
	given := Setting{Step: d.Step, Values: d.Speeds}
	for slot, variable := range s.running[stage] {
		if given.At(int64(slot)*s.step) > 0 {
			x[variable] = min(x[variable]+1, len(s.bank.pumps))
		}
	}
	return true
}

// Slot is a step of a pump schedule.
type Slot struct {
	Variable   int
	Start, End int64
	Pumps      int // how many can run
}

// Slots lists the steps of the schedules of a stage, bank by bank.
func (p *Problem) Slots(x []int, stage int) []Slot {
	var slots []Slot
	for _, s := range choicesOf[*schedule](p) {
		for k, variable := range s.running[stage] {
			slots = append(slots, Slot{variable, int64(k) * s.step, int64(k+1) * s.step, s.bank.installed(p, x, stage)})
		}
	}
	return slots
}

func describeSchedule(d *design.Decision) any {
	marks := bytes.Repeat([]byte("."), len(d.Speeds))
	for slot, speed := range d.Speeds {
		if speed > 0 {
			marks[slot] = '#'
		}
	}
	return string(marks)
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
