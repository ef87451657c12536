package robustness

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/study"
)

// plotFailures draws the map of a report, and of a period the failures by time, if --plot asks for it.
func plotFailures(c *cli.Context, r *study.Report) error {
	failures := make(map[string]float64, len(r.Nodes))
	for _, node := range r.Nodes {
		failures[node.ID] = node.FailureProbability
	}
	note := fmt.Sprintf("robustness %s on %s samples%s", probability(r.Robustness, r), count(r.Samples), describe(r))
	if len(r.Times) == 1 {
		note += " at " + moment(r, r.Times[0].Time)
	}
	if len(r.Times) <= 1 || r.Network == nil {
		return plotMap(c, r.Network, failures, note)
	}
	times, shares := make([]int64, len(r.Times)), make([]float64, len(r.Times))
	for i, interval := range r.Times {
		times[i], shares[i] = interval.Time, float64(interval.Failures)/float64(max(r.Samples, 1))
	}
	return plotMap(c, r.Network, failures, note, render.FailuresByTime(r.Network, times, shares))
}

// plotMap colours a network by the probability that each of some nodes fails, if --plot asks for it.
func plotMap(c *cli.Context, net *inp.Network, failures map[string]float64, note string, below ...render.Figure) error {
	if !c.IsSet("plot") {
		return nil
	}
	if net == nil {
		return cli.Usagef("shards hold no map: for --plot, name the model's .inp file among them")
	}
	index, probabilities := net.NodeIndex(), slices.Repeat([]float64{math.NaN()}, len(net.Nodes))
	for id, p := range failures {
		node, found := index[id]
		if !found {
			return errors.New("the model for --plot is not the one that was studied: it lacks some of its nodes")
		}
		probabilities[node] = p
	}
	figure := render.FailureMap(net, probabilities, note)
	for _, chart := range below {
		figure = render.Stack(figure, chart)
	}
	return render.Save(c.String("plot"), figure)
}

// plotDesigns draws the robustness of several scored designs against their cost, if --plot asks for it.
func (j *job) plotDesigns() error {
	if !j.IsSet("plot") {
		return nil
	}
	front := render.Front{
		Network:    j.model.Net,
		Objectives: []string{"cost", "robustness"},
		Picked:     -1,
		Designs:    make([]design.Design, len(j.designs)),
	}
	for i, d := range j.designs {
		if _, priced := d.Objectives["cost"]; !priced {
			return fmt.Errorf("design %q has no cost to plot its robustness against", d.ID)
		}
		front.Designs[i] = *d
	}
	return render.Save(j.String("plot"), front)
}
