package scheduling

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

const (
	// mostBranches bounds the ways in which one partial schedule is continued.
	mostBranches = 48
	// chunkSize is the number of partial schedules that one task continues.
	chunkSize = 64
)

// program is a forward dynamic program over the intervals of a day (Bellman, 1957), on true hydraulics.
// It continues each partial schedule in every way by one interval, from its saved run. Of those that leave
// the tanks and pumps in much the same state it keeps the cheapest, and no more than its width in all.
type program struct {
	*periodModel
	runners []*runner // by thread
	pumps   []*problem.Timetable

	kept    []*partial
	chunks  []chunk    // the continuations of the kept ones
	spare   []*partial // with the space that they have grown
	thinner thinner
}

// partial is a schedule up to some interval.
type partial struct {
	x    []int      // the later steps are not decided
	runs []savedRun // by load, at the end of that interval

	objective, violation float64
	// starts holds, by timetable, those that it has taken,
	// and phase is a hash of all else that decides what its pumps may do next.
	starts []int
	phase  uint64
}

// chunk is the work of one task. It keeps its space from one interval to the next.
type chunk struct {
	children []*partial
	count    int // in use
	trials   []trial
	rotas    []*problem.Rota
	running  []int
	solves   int64
}

func newProgram(m *periodModel, threads int) *program {
	d := &program{periodModel: m, runners: make([]*runner, threads)}
	for i := range m.tables {
		if m.tables[i].Running != nil {
			d.pumps = append(d.pumps, &m.tables[i])
		}
	}
	return d
}

// branches returns about how many continuations a partial schedule has.
func (d *program) branches() int {
	count := 1
	for _, table := range d.pumps {
		count = min(count*len(table.Values), mostBranches)
	}
	return count
}

// solve returns whole schedules, the best first, or none if the round is halted. It looks closest at those
// that fill the tanks much as the centre does, if there is one. It also counts the runs of one interval
// under one load, and their solves.
func (d *program) solve(round *search.Round, width int, centre []int) (whole []*partial, runs, solves int64) {
	path := make([]savedRun, d.intervals)
	if centre != nil {
		_, path = d.runner(0).trace(centre)
	}
	d.spare, d.kept = append(d.spare, d.kept...), []*partial{{x: slices.Clone(d.base)}}
	d.thinner.reset(round.Random())
	var children []*partial
	for interval := range d.intervals {
		tasks := (len(d.kept) + chunkSize - 1) / chunkSize
		for len(d.chunks) < tasks {
			d.chunks = append(d.chunks, chunk{})
		}
		_ = round.Each(tasks, func(thread, task int, random *rand.Rand) error { // no task fails
			d.chunks[task].count = 0
			if !round.Halted() {
				d.extend(&d.chunks[task], d.kept[task*chunkSize:min(len(d.kept), (task+1)*chunkSize)],
					interval, thread, random)
			}
			return nil
		})
		if round.Halted() {
			return nil, runs, solves
		}
		children = children[:0]
		for _, c := range d.chunks[:tasks] {
			children = append(children, c.children[:c.count]...)
			runs += int64(len(c.trials))
			solves += c.solves
		}
		if len(children) == 0 || interval == d.intervals-1 {
			break
		}
		d.keep(d.thinner.thin(children, width, path[interval].stored))
	}
	slices.SortStableFunc(children, func(a, b *partial) int {
		return cmp.Or(cmp.Compare(a.violation, b.violation), cmp.Compare(a.objective, b.objective))
	})
	return children, runs, solves
}

// keep moves the chosen continuations out of their chunks, in exchange for the space of earlier ones.
func (d *program) keep(chosen []*partial) {
	d.spare, d.kept = append(d.spare, d.kept...), d.kept[:0]
	for _, child := range chosen {
		own := new(partial)
		if last := len(d.spare) - 1; last >= 0 {
			own, d.spare = d.spare[last], d.spare[:last]
		}
		*own, *child = *child, *own
		d.kept = append(d.kept, own)
	}
}

func (d *program) runner(thread int) *runner {
	if d.runners[thread] == nil {
		d.runners[thread] = newRunner(d.periodModel)
	}
	return d.runners[thread]
}

// extend continues some partial schedules by an interval.
func (d *program) extend(c *chunk, parents []*partial, interval, thread int, random *rand.Rand) {
	for _, table := range d.pumps[len(c.rotas):] {
		c.rotas = append(c.rotas, problem.NewRota(len(table.Links), table.Step, table.Cycling))
	}
	c.trials = c.trials[:0]
	for _, parent := range parents {
		d.eachBranch(c, parent, interval, random, func(child *partial) {
			for i := range d.loads {
				t := trial{x: child.x, load: &d.loads[i], mostViolation: math.Inf(1)}
				if interval > 0 {
					t.from = &parent.runs[i]
				}
				if interval < d.intervals-1 {
					t.until, t.saves = interval+1, child.runs[i:i+1]
				}
				c.trials = append(c.trials, t)
			}
		})
	}
	r := d.runner(thread)
	r.solves = 0
	r.run(c.trials)
	c.solves = r.solves
	for i, t := range c.trials {
		child := c.children[i/len(d.loads)]
		child.objective, child.violation = child.objective+t.objective, child.violation+t.violation
	}
	// A run without a solution has not been saved, and cannot go on.
	for i := c.count - 1; i >= 0; i-- {
		if c.children[i].violation >= unsolvedWeight {
			c.count--
			c.children[i], c.children[c.count] = c.children[c.count], c.children[i]
		}
	}
}

// eachBranch adds to a chunk the continuations that keep the pumps' limits, and visits them. Where there are
// too many, it takes the one that changes nothing and others that change one or two timetables at random.
func (d *program) eachBranch(c *chunk, parent *partial, interval int, random *rand.Rand, visit func(*partial)) {
	time, all := int64(interval)*d.interval, 1
	var changing []*problem.Timetable
	for _, table := range d.pumps {
		if time%table.Step == 0 {
			changing, all = append(changing, table), min(all*len(table.Values), mostBranches+1)
		}
	}
	for branch := range min(all, mostBranches) {
		if c.count == len(c.children) {
			c.children = append(c.children, new(partial))
		}
		child, rest := c.children[c.count], branch
		child.x = append(child.x[:0], parent.x...)
		for _, table := range changing {
			slot, options := int(time/table.Step), len(table.Values)
			switch v := table.Variables[slot]; {
			case all <= mostBranches:
				child.x[v], rest = rest%options, rest/options
			case slot == 0 || branch > 0 && random.IntN(2*len(changing)) < 3:
				child.x[v] = random.IntN(options)
			default:
				child.x[v] = child.x[table.Variables[slot-1]]
			}
		}
		if d.fits(c, child, interval) {
			child.runs = slices.Grow(child.runs[:0], len(d.loads))[:len(d.loads)]
			child.objective, child.violation = 0, 0
			c.count++
			visit(child)
		}
	}
}

// fits reports whether the pumps can keep their limits in a partial schedule, and notes its starts and phase.
// After the last interval, each timetable stays as it is for what is left of the day.
func (d *program) fits(c *chunk, s *partial, interval int) bool {
	s.starts, s.phase = s.starts[:0], 0
	for k, table := range d.pumps {
		known := int(int64(interval)*d.interval/table.Step) + 1
		for ; interval == d.intervals-1 && known < len(table.Variables); known++ {
			s.x[table.Variables[known]] = s.x[table.Variables[known-1]]
		}
		if table.Step > d.interval {
			s.phase = mix(s.phase, s.x[table.Variables[known-1]])
		}
		if !table.Cycling.IsLimited() {
			continue
		}
		c.running = runningIn(c.running[:0], table, s.x)[:known]
		now, unchanged := c.running[known-1], 1
		for unchanged < known && c.running[known-1-unchanged] == now {
			unchanged++
		}
		switch {
		case known == len(table.Variables) && !c.rotas[k].Fits(c.running):
			return false
		case known < len(table.Variables) && unchanged == 1 && !c.rotas[k].FitsSoFar(c.running):
			return false
		}
		longest := int((max(table.Cycling.MinRun, table.Cycling.MinRest) + table.Step - 1) / table.Step)
		s.phase = mix(mix(s.phase, now), min(unchanged, longest))
		s.starts = append(s.starts, problem.Starts(c.running))
	}
	return true
}

// runningIn appends how many pumps a vector runs in each step of a timetable.
func runningIn(running []int, table *problem.Timetable, x []int) []int {
	for _, v := range table.Variables {
		running = append(running, table.Running[x[v]])
	}
	return running
}

func mix(hash uint64, value int) uint64 {
	hash = (hash ^ uint64(value+1)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}
