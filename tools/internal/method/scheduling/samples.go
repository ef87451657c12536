package scheduling

import (
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// drawnSample is one sample of what is uncertain in a state of a periodModel. A nil one leaves the state as it is.
type drawnSample struct {
	state     int
	roughness []float64   // multipliers, by link
	demand    [][]float64 // multipliers by junction: for each pattern step if there is noise, and else for all
	// The patterns' step, and the time that has passed of the first.
	step, passed int64
}

// drawSamples returns some of the samples that a sampling takes of a state.
func drawSamples(
	p *problem.Problem, m *periodModel, state int, sampling evaluate.Sampling, chosen []int,
) ([]*drawnSample, error) {
	net := m.states[state].Network
	inputs, err := p.InputsOf(m.states[state].LoadCase)
	if err != nil {
		return nil, err
	}
	layout, err := inputs.Layout(net)
	if err != nil {
		return nil, err
	}
	const lanes = batch.Lanes
	sampler := inputs.NewSampler(layout, sampling.Samples, sampling.Seed)
	noise := inputs.NewNoise(layout, net.Times, lanes)
	demand := slices.Repeat([]float64{1}, net.Junctions()*lanes)
	roughness := slices.Repeat([]float64{1}, len(net.Links)*lanes)
	step := net.Times.InForce().PatternStep
	var drawn []*drawnSample
	for _, number := range chosen {
		lane := number % lanes
		sampler.Fill(int64(number-lane), lanes, demand, roughness)
		noise.Start(lane, sampling.Seed, int64(number), demand)
		s := &drawnSample{
			state, laneOf(roughness, lane), [][]float64{laneOf(demand, lane)}, step, net.Times.PatternStart % step,
		}
		for time := step - s.passed; time <= net.Times.Duration && noise.Advance(lane, time, demand); time += step {
			s.demand = append(s.demand, laneOf(demand, lane))
		}
		drawn = append(drawn, s)
	}
	return drawn, nil
}

func laneOf(array []float64, lane int) []float64 {
	values := make([]float64, len(array)/batch.Lanes)
	for i := range values {
		values[i] = array[i*batch.Lanes+lane]
	}
	return values
}

// setLane writes values to a lane of an array, and ones where they run out.
func setLane(array []float64, lane int, values []float64) {
	for i := range len(array) / batch.Lanes {
		array[i*batch.Lanes+lane] = 1
		if i < len(values) {
			array[i*batch.Lanes+lane] = values[i]
		}
	}
}

// set gives a lane the sample's multipliers at time zero.
func (s *drawnSample) set(b *batch.PeriodBlock, lane int) {
	if s == nil {
		s = &drawnSample{demand: [][]float64{nil}}
	}
	setLane(b.Demand, lane, s.demand[0])
	setLane(b.Roughness, lane, s.roughness)
}

// vary gives a lane the noise of the demands at a time.
func (s *drawnSample) vary(b *batch.PeriodBlock, lane int, time int64) {
	if s != nil && len(s.demand) > 1 {
		setLane(b.Demand, lane, s.demand[min(int((time+s.passed)/s.step), len(s.demand)-1)])
	}
}
