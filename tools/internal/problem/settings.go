package problem

const day = 86400 // seconds

// Setting runs a pump or a valve in place of its controls. The values are speeds or valve
// settings, each for Step seconds from the model's time zero, and then round again.
type Setting struct {
	Link   string
	Step   int64
	Values []float64
}

// At returns the value at a time.
func (s *Setting) At(time int64) float64 { return s.Values[time/s.Step%int64(len(s.Values))] }

// NextChange returns the first time after the given one at which the value changes, if it ever does.
func (s *Setting) NextChange(time int64) (next int64, changes bool) {
	now := s.At(time)
	for steps := range int64(len(s.Values)) {
		next = (time/s.Step + steps + 1) * s.Step
		if s.At(next) != now {
			return next, true
		}
	}
	return 0, false
}

// AppendSettings appends how a vector runs pumps and valves in a state.
func (p *Problem) AppendSettings(list []Setting, x []int, state *State) []Setting {
	for _, c := range p.operated {
		list = c.settings(list, p, x, state)
	}
	return list
}

// stepOfDay reads the step of a daily schedule.
func (p *Problem) stepOfDay(key string, text Text) (int64, error) {
	step, err := p.seconds(key, text)
	if err == nil && (step < 60 || day%step != 0) {
		err = p.Spec.Errorf(key, "must be a minute or more, and divide the day evenly")
	}
	return step, err
}
