package study

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/vec"
	"pipewright/solver/batch"
)

// instantEngine solves a block of samples at one time, on the batch solver.
type instantEngine struct {
	*Subject
	block *batch.Block
	frame frame

	flows []vec.Interval // by link, those that keep the velocity limit
}

func newInstantEngine(s *Subject, model *batch.Model) *instantEngine {
	e := &instantEngine{Subject: s, block: model.NewBlock()}
	e.frame = frame{lanes: batch.Lanes, low: e.block.Head, cutNodes: make([]uint64, len(s.Network.Nodes))}
	if s.limitsVelocity() {
		links := s.Network.Links
		e.flows, e.frame.tooFast = make([]vec.Interval, len(links)), make([]uint64, len(links))
		e.boundFlows(func(link int) float64 { return links[link].Diameter })
	}
	return e
}

func (e *instantEngine) boundFlows(diameter func(link int) float64) {
	scale := e.Network.Options.Scale()
	perSquare := e.Limits.MaxVelocity / scale.Length * math.Pi / 4 / (scale.Diameter * scale.Diameter) * scale.Flow
	for link := range e.flows {
		most := math.Inf(1)
		if d := diameter(link); e.Network.Links[link].Kind == inp.Pipe && d > 0 {
			most = perSquare * d * d
		}
		e.flows[link] = vec.Interval{Low: -most, High: most, Row: int64(link)}
	}
}

func (e *instantEngine) lanes() int { return batch.Lanes }

func (e *instantEngine) multipliers() (demand, roughness []float64) {
	return e.block.Demand, e.block.Roughness
}

func (e *instantEngine) velocity(link, lane int) float64 {
	return math.Abs(e.block.Flow[link*batch.Lanes+lane]) / e.flows[link].High * e.Limits.MaxVelocity
}

func (e *instantEngine) resize(diameters, roughnesses []float64) error {
	if err := e.block.SetDesign(diameters, roughnesses); err != nil {
		return err
	}
	if e.flows != nil {
		e.boundFlows(func(link int) float64 { return diameters[link] })
	}
	return nil
}

func (e *instantEngine) solve(count int) *frame {
	f, outcome := &e.frame, e.block.Solve(count)
	f.count, f.unconverged, f.cutOff = count, outcome.Unconverged, outcome.CutOff
	if f.cutOff != 0 {
		for junction := range e.Network.Junctions() {
			f.cutNodes[junction] = e.block.CutOff(junction)
		}
	}
	vec.Outside(f.tooFast, e.flows, e.block.Flow, batch.Lanes)
	return f
}
