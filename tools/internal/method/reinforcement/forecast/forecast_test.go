package forecast

import (
	"math"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
)

// growths are the options of every pipe, as multiples of its diameter.
var growths = []float64{1, 1.05, 1.5}

// net3 returns a model in which every pipe is a variable, and one junction must keep a pressure that it lacks.
func net3(t *testing.T, junction string, duration int64) *Model {
	t.Helper()
	net, err := inp.ReadFile("../../../../../testdata/networks/net3.inp")
	if err != nil {
		t.Fatal(err)
	}
	net.Times.Duration, net.Options.Accuracy, net.Options.DemandMultiplier = duration, 1e-7, 1.3
	spec := limits.Spec{Nodes: map[string]limits.Bounds{junction: {MinPressure: new(100.0)}}}
	set, err := spec.Compile(net)
	if err != nil {
		t.Fatal(err)
	}
	var pipes []Pipe
	sizer := NewSizer(&net.Options)
	for i, link := range net.Links {
		if link.Kind != inp.Pipe {
			continue
		}
		pipe := Pipe{Variable: len(pipes), Link: i}
		for _, growth := range growths {
			pipe.Sizes = append(pipe.Sizes, sizer.Size(link.Length, growth*link.Diameter, link.Roughness, link.MinorLoss))
		}
		pipes = append(pipes, pipe)
	}
	model, err := NewModel(net, set, duration, pipes, len(pipes))
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// The error is that of all pipes together, each changed by itself, as a share of their effects.
func TestForecastAgreesWithSolving(t *testing.T) {
	for _, c := range []struct {
		name      string
		junction  string
		duration  int64
		option    int
		tolerance float64
	}{
		{"a small change", "15", 0, 1, 0.02},
		{"three times the conveyance", "15", 0, 2, 0.1},
		{"through the level of a tank", "253", 4 * 3600, 1, 0.15},
	} {
		t.Run(c.name, func(t *testing.T) {
			model, work := net3(t, c.junction, c.duration), new(Work)
			slackOf := func(x []int) *Predictor {
				one, predictor := model.NewCase(work), NewPredictor(work)
				one.Begin(Loading{}, Memory{})
				if !predictor.Start([]*Case{one}, x) || len(predictor.Slack) != 1 {
					t.Fatalf("slacks %v", predictor.Slack)
				}
				return predictor
			}
			x := make([]int, len(model.pipes))
			before := slackOf(x)
			var effects, errors float64
			for v := range x {
				x[v] = c.option
				solved := slackOf(x).Slack[0]
				x[v] = 0
				effects += math.Abs(solved - before.Slack[0])
				errors += math.Abs(solved - before.With(v, c.option, nil)[0])
			}
			if t.Logf("error %.4f of %.3f ft", errors/effects, effects); !(errors < c.tolerance*effects) {
				t.Errorf("the forecasts are out by %g ft in %g", errors, effects)
			}
		})
	}
}
