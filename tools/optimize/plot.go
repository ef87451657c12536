package optimize

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/render"
)

// plottedState returns the first ordinary period, or nil.
func (j *job) plottedState() *problem.State {
	for i := range j.problem.States {
		if state := &j.problem.States[i]; state.Duration > 0 && !state.Condition.IsEvent() {
			return state
		}
	}
	return nil
}

// checkPlot refuses, before the search, a picture that could not be drawn after it.
func (j *job) checkPlot() error {
	if !j.IsSet("plot") {
		return nil
	}
	if err := render.CheckName(j.String("plot")); err != nil {
		return cli.Usagef("--plot: %v", err)
	}
	isPump := func(link inp.Link) bool { return link.Kind == inp.Pump }
	if p := j.problem; j.plottedState() == nil || len(p.Limits.Tanks) == 0 && !slices.ContainsFunc(p.Base.Links, isPump) {
		return cli.Usagef("--plot shows pumps and tanks through a period, which this problem lacks: pareto draws maps and fronts")
	}
	return nil
}

// plotOperation draws the pumps, tank levels and tariff of the first design on one time axis.
func (j *job) plotOperation(found []*scored) error {
	if !j.IsSet("plot") {
		return nil
	}
	loaded, err := j.problem.LoadCase(found[0].Decisions, j.plottedState())
	if err != nil {
		return err
	}
	figure, err := operationFigure(loaded)
	if err != nil {
		return err
	}
	if figure.Title = "Operation"; len(found) > 1 {
		figure.Title += " of design " + found[0].ID
	}
	if !found[0].Feasible {
		figure.Title += ", which is not feasible"
	}
	return render.Save(j.String("plot"), figure)
}

// operationFigure runs a load case, as far as it converges.
func operationFigure(loaded *problem.LoadCase) (*render.Series, error) {
	net, tanks := loaded.Network, loaded.Limits.Tanks
	simulation, err := problem.NewTightSimulation(net)
	if err != nil {
		return nil, err
	}
	pumps, tariffs := pumpsAndTariffs(net)
	running := render.Panel{Quantity: "pumps running", Noun: "pump", Shape: render.OnOff}
	for _, pump := range pumps {
		running.Names = append(running.Names, net.Links[pump].ID)
	}
	speeds := render.Panel{Quantity: "relative speed", Noun: "pump", Shape: render.Steps}
	levels := render.Panel{Quantity: "tank level", Unit: modelio.UnitsOf(&net.Options).Length, Noun: "tank"}
	for _, tank := range tanks {
		levels.Names = append(levels.Names, net.Nodes[tank].ID)
	}
	prices := render.Panel{Quantity: "tariff", Unit: "per kWh", Noun: "tariff", Shape: render.Steps}
	for _, t := range tariffs {
		prices.Names = append(prices.Names, t.name)
	}
	var times []int64
	var rows [][][]float64
	for more := true; more && problem.Solve(simulation, net); more = simulation.Advance() {
		speed, level, price := make([]float64, len(pumps)), make([]float64, len(tanks)), make([]float64, len(tariffs))
		for i, pump := range pumps {
			if simulation.Status(pump) == inp.Closed {
				continue
			}
			if speed[i] = simulation.Setting(pump); speed[i] != 1 {
				speeds.Names = running.Names
			}
		}
		for i, tank := range tanks {
			level[i] = simulation.Head(tank) - net.Nodes[tank].Elevation
		}
		for i, t := range tariffs {
			price[i] = t.price * loaded.Factor(t.pattern, min(simulation.Time(), loaded.Duration-1))
		}
		times, rows = append(times, simulation.Time()), append(rows, [][]float64{speed, speed, level, price})
	}
	figure := render.NewSeries(net, running, speeds, levels, prices)
	for i, time := range times {
		figure.Add(time, rows[i]...)
	}
	return figure, nil
}

// tariff is a price of energy through time. If there are several, each is named after the first pump that pays it.
type tariff struct {
	name, pattern string
	price         float64
}

func pumpsAndTariffs(net *inp.Network) (pumps []int, tariffs []tariff) {
	for i := range net.Links {
		pump := &net.Links[i]
		if pump.Kind != inp.Pump {
			continue
		}
		own := tariff{fmt.Sprint("as ", pump.ID), cmp.Or(pump.Drive.PricePattern, net.Energy.PricePattern), cmp.Or(pump.Drive.Price, net.Energy.Price)}
		isKnown := slices.ContainsFunc(tariffs, func(t tariff) bool { return t.pattern == own.pattern && t.price == own.price })
		if pumps = append(pumps, i); !isKnown && own.price != 0 {
			tariffs = append(tariffs, own)
		}
	}
	if len(tariffs) == 1 {
		tariffs[0].name = ""
	}
	return pumps, tariffs
}
