package problem

import "slices"

// Timetable is a series of variables, one for each step of the day, that set some like pumps or one valve.
// A variable does nothing before its step, so a run can be resumed there when it changes.
type Timetable struct {
	Links     []string
	Step      int64
	Variables []int
	// Values holds, by option and link, the speed or setting. It runs the first pumps: a [Rota] may swap them.
	Values [][]float64

	// For pumps: how many each option runs, and the limits of each.
	Running []int
	Cycling Cycling
}

// timed is a choice whose variables make up a timetable.
type timed interface {
	timetable(p *Problem, x []int, stage int) Timetable
}

// Timetables lists those of a stage, for the plant that x builds.
func (p *Problem) Timetables(x []int, stage int) (tables []Timetable) {
	for _, c := range choicesOf[timed](p) {
		tables = append(tables, c.timetable(p, x, stage))
	}
	return slices.DeleteFunc(tables, func(t Timetable) bool { return len(t.Links) == 0 })
}

func (v *valve) timetable(_ *Problem, x []int, stage int) Timetable {
	if !v.fitting.isFitted(x) {
		return Timetable{}
	}
	t := Timetable{Links: []string{v.id}, Step: v.step, Variables: v.variables[stage], Cycling: unlimited}
	for _, setting := range v.options {
		t.Values = append(t.Values, []float64{setting})
	}
	return t
}
