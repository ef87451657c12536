package problem

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/stream"
)

// measureToday finds the pressures of no_worse_than_today, unless a record has brought them.
func (p *Problem) measureToday() error {
	const key = "limits.no_worse_than_today"
	s, today := p.Spec, &p.Spec.Limits.Today
	switch {
	case today.TodayAllowance < 0, today.TodayAllowance > 0 && !today.NoWorseThanToday:
		return s.Errorf("limits.today_allowance", "must be zero or more, and needs no_worse_than_today = true")
	case !today.NoWorseThanToday || today.TodayPressures != nil:
		return nil
	}
	net, err := p.todaysNetwork()
	if err == nil {
		today.TodayPressures, err = pressureRanges(net)
	}
	if err != nil {
		return s.Errorf(key, "%w", err)
	}
	return nil
}

// todaysNetwork reads the problem's own, since the model at hand may be a design, which is never worse than itself.
func (p *Problem) todaysNetwork() (*inp.Network, error) {
	if p.Spec.Network == "" {
		return nil, errors.New(`name today's model in the problem, as network = "FILE.inp"`)
	}
	path := p.Spec.Path(p.Spec.Network, builtin.Networks)
	data, err := builtin.ReadFile(path)
	if err != nil {
		return nil, err
	}
	in, err := stream.NewReader(bytes.NewReader(data), path)
	if err != nil {
		return nil, err
	}
	defer in.Close()                                        //nolint:errcheck // only read
	model, err := modelio.Load(in, func(string, ...any) {}) // the tool shows the warnings of its own model
	if err != nil {
		return nil, err
	}
	if model.Net.Options.Pressure() != p.Base.Options.Pressure() {
		return nil, fmt.Errorf("%s has another unit of pressure than the model at hand", path)
	}
	for i := range model.Net.Links {
		model.Net.Links[i].Roughness *= p.roughnessFactor()
	}
	return model.Net, nil
}

// pressureRanges returns the lowest and highest pressure at each junction while it is served, rounded outwards
// to a hundredth. They span both runs of the final check, so that the network itself passes it.
func pressureRanges(net *inp.Network) (map[string][2]float64, error) {
	simulation, err := NewTightSimulation(net)
	if err != nil {
		return nil, err
	}
	ranges := slices.Repeat([][2]float64{{math.Inf(1), math.Inf(-1)}}, net.Junctions())
	for range 2 {
		for running := true; running; running = simulation.Advance() {
			if !Solve(simulation, net) {
				return nil, fmt.Errorf("today's model does not converge at %s", inp.FormatTime(simulation.Time()))
			}
			for node, r := range ranges {
				if pressure := simulation.Pressure(node); !simulation.CutOff(node) {
					ranges[node] = [2]float64{min(r[0], pressure), max(r[1], pressure)}
				}
			}
		}
		simulation.SetAccuracy(net.Options.Accuracy)
		simulation.ConserveTanks(false)
		simulation.Reset()
	}
	byID := map[string][2]float64{}
	for node, r := range ranges {
		if r[0] <= r[1] {
			byID[net.Nodes[node].ID] = [2]float64{math.Floor(100*r[0]) / 100, math.Ceil(100*r[1]) / 100}
		}
	}
	return byID, nil
}

// Today returns the problem of the network as it stands, under the model's own demands,
// over the period of each ordinary condition. It has no decisions and no measures.
func (p *Problem) Today() *Problem {
	today, spec := *p.With(Baselines{}), Spec{Objectives: []Objective{Cost}, Conditions: p.Spec.Conditions}
	today.Spec, today.States, today.stations, today.renewed = &spec, nil, nil, nil
	today.Stages = slices.Clone(p.Stages)
	today.Stages[0].growth = slices.Repeat([]float64{1}, len(p.Base.Nodes))
	for _, state := range p.States {
		if state.Stage == 0 && state.Duration > 0 && !state.Condition.IsEvent() {
			today.States = append(today.States, State{
				Name: state.Name, Condition: &Condition{}, Duration: state.Duration,
			})
		}
	}
	return &today
}
