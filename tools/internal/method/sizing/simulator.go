package sizing

import (
	"math"
	"slices"

	"pipewright/internal/hydraulic"
)

const (
	// walkingAccuracy ends the solves within a walk. Newton's last step is far
	// smaller than that, and a design is solved further before it is reported.
	walkingAccuracy = 5e-4
	exactAccuracy   = 1e-7
)

// simulator solves designs exactly, each from the flows of the one before.
type simulator struct {
	*model
	*counters
	engines []*hydraulic.Engine // by load
	fitted  []int               // the design that the engines hold

	savedFlow   [][]float64
	savedStatus [][]hydraulic.Status
}

func newSimulator(m *model) *simulator {
	s := &simulator{model: m, counters: new(counters), fitted: slices.Repeat([]int{none}, len(m.variables))}
	for _, l := range m.loads {
		e := l.compiled.NewEngine()
		e.StrictTanks = true
		s.engines = append(s.engines, e)
		s.savedFlow, s.savedStatus = append(s.savedFlow, slices.Clone(e.Flow)), append(s.savedStatus, slices.Clone(e.Status))
	}
	return s
}

// fit gives a variable's links the sizes of an option.
func (s *simulator) fit(v int32, k int) {
	before := s.fitted[v]
	if before == k {
		return
	}
	s.fitted[v] = k
	options := s.variables[v].options
	for i, link := range s.variables[v].links {
		p := &options[k].pipes[i]
		opened := p.diameter > 0 && before != none && options[before].pipes[i].diameter == 0
		for l, e := range s.engines {
			if p.diameter == 0 {
				e.Status[link], e.Flow[link] = hydraulic.Closed, 0
				continue
			}
			e.SetDiameter(int(link), p.diameter)
			e.SetRoughness(int(link), p.roughness)
			if opened && !s.loads[l].shut[link] {
				e.Status[link], e.Flow[link] = hydraulic.Open, p.area
			}
		}
	}
}

// restart solves a design from nothing, so that what follows does not depend on what went before.
func (s *simulator) restart(design []int) bool {
	s.reset(design)
	return s.solve()
}

// reset fits a design and puts each engine at its moment, unsolved.
func (s *simulator) reset(design []int) {
	// Init starts each flow from the link's diameter, which an absent pipe must not inherit.
	for v := range s.variables {
		s.fit(int32(v), len(s.variables[v].options)-1)
	}
	for v, k := range design {
		s.fit(int32(v), k)
	}
	for l, e := range s.engines {
		e.Init(true)
		e.Time = s.loads[l].moment.time
		e.ApplyPatterns()
		if at := s.loads[l].moment; at.status != nil {
			at.resume(e)
		} else {
			e.ApplyControls()
		}
		for v, k := range design {
			for i, link := range s.variables[v].links {
				if s.variables[v].options[k].pipes[i].diameter == 0 {
					e.Status[link], e.Flow[link] = hydraulic.Closed, 0
				}
			}
		}
	}
}

// solve balances every load, and reports whether all converged.
func (s *simulator) solve() bool {
	s.solves++
	for _, e := range s.engines {
		err := e.Balance()
		if s.trials += int64(e.Trials); err != nil || !e.Converged || e.AnyCutOff() {
			return false
		}
	}
	return true
}

// refine carries the last solve on to full accuracy.
func (s *simulator) refine() bool {
	const rounds = 3
	for _, e := range s.engines {
		for round := 0; round < rounds && e.RelativeError > exactAccuracy; round++ {
			err := e.Balance()
			if s.trials += int64(e.Trials); err != nil || !e.Converged {
				return false
			}
		}
	}
	return true
}

// save keeps the flows and statuses for restore.
func (s *simulator) save() {
	for l, e := range s.engines {
		copy(s.savedFlow[l], e.Flow)
		copy(s.savedStatus[l], e.Status)
	}
}

func (s *simulator) restore() {
	for l, e := range s.engines {
		copy(e.Flow, s.savedFlow[l])
		copy(e.Status, s.savedStatus[l])
	}
}

// read writes the value of every row.
func (s *simulator) read(values []float64) {
	for l, e := range s.engines {
		load := &s.loads[l]
		heads := values[load.firstRow:]
		for i, node := range load.nodes {
			heads[i] = e.Head[node]
		}
		speeds, perFlow := heads[len(load.nodes):], 4/math.Pi/load.maxVelocity
		for i, link := range load.pipes {
			speeds[i] = math.Abs(e.Flow[link]) * perFlow / (e.Diameter[link] * e.Diameter[link])
		}
	}
}
