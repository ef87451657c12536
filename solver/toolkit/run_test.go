package toolkit

import (
	"os"
	"path/filepath"
	"testing"

	"pipewright/inp"
	"pipewright/solver"
)

func TestSteppingIsTheSolver(t *testing.T) {
	p, s := open(t, town), must(solver.Compile(must(inp.ReadFile(town)))).NewSimulation()
	s.TrackQuality()
	check(t, p.OpenH(), p.InitH(false, false), p.OpenQ(), p.InitQ(false))
	for more := true; more; {
		time, _, err := p.RunH()
		check(t, err, failure(p.RunQ()), s.Solve())
		var heads, qualities, flows []float64
		for i := range p.net.Nodes {
			heads, qualities = append(heads, s.Head(i)), append(qualities, s.Quality(i))
		}
		for k := range p.net.Links {
			flows = append(flows, s.Flow(k))
		}
		wantNear(t, "results", results(p), append(append(heads, qualities...), flows...), 0)
		step, qualityStep := must(p.NextH()), must(p.NextQ())
		if more = s.Advance(); s.Time() != time+step || qualityStep != step {
			t.Fatalf("at %d s: steps of %d and %d s, but the solver went to %d s", time, step, qualityStep, s.Time())
		}
	}
}

func TestQualityStepsReachTheEnd(t *testing.T) {
	p := open(t, town)
	want := solved(t, p)
	check(t, p.OpenQ(), p.InitQ(true))
	steps := 0
	for left := int64(1); left > 0; steps++ {
		must(p.RunQ())
		left = must(p.StepQ())
	}
	if periods := must(p.Time(Periods)); steps != 120 || periods != 13 {
		t.Errorf("%d steps of 6 minutes and %d hourly reports in 12 hours", steps, periods)
	}
	must(p.RunQ())
	wantNear(t, "results", results(p), want, 0)
	if ratio := must(p.Statistic(MassBalance)); ratio < 0.9999 || ratio > 1.0001 {
		t.Errorf("mass balance %g", ratio)
	}
}

func TestHydraulicsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "town.hyd")
	want := solved(t, open(t, townWith(t, "[OPTIONS]\nHYDRAULICS SAVE \""+path+"\"\n")))
	p := open(t, townWith(t, "[OPTIONS]\nHYDRAULICS USE \""+path+"\"\n"))
	check(t, p.SolveQ(), p.SaveHydraulics(path+"2"))
	wantNear(t, "results", results(p), want, 0)
	if err := p.OpenH(); CodeOf(err) != errExternalFile {
		t.Errorf("OpenH: got %v, want code 107", err)
	}

	whole := must(os.ReadFile(path + "2"))
	withNaN := append([]byte{}, whole...)
	copy(withNaN[40:], "\xff\xff\xff\xff")
	for name, data := range map[string][]byte{"cut short": whole[:len(whole)/2], "NaN": withNaN} {
		check(t, os.WriteFile(path, data, 0o666), p.UseHydraulics(path))
		if err := p.SolveQ(); CodeOf(err) != errReadHydraulics {
			t.Errorf("%s: got %v, want code 307", name, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	for want, edit := range map[Code]func(*Project) error{
		WarnUnbalanced:       func(p *Project) error { return p.SetOption(Trials, 1) },
		WarnPumps:            nodeEdit(reservoir, Elevation, 0),
		WarnNegativePressure: nodeEdit(farJunction, Elevation, 200),
	} {
		p := open(t, town)
		if check(t, edit(p)); must(p.SolveH()) != want {
			t.Errorf("got %v, want %v", must(p.SolveH()), want)
		}
	}
}

func TestNextEventIsWhereTheStepEnds(t *testing.T) {
	p := open(t, town)
	check(t, p.SetNodeValue(cylinder, MaxLevel, 5.01), p.OpenH(), p.InitH(false, false))
	_, _, err := p.RunH()
	check(t, err)
	event := must(p.NextEvent())
	if want := (Event{TankEvent, must(p.NextH()), cylinder}); event != want {
		t.Errorf("got %+v, want %+v", event, want)
	}
}

func TestSummaryOverTimeShowsInTheGetters(t *testing.T) {
	p := open(t, town)
	check(t, p.SetTime(ReportStatistic, int64(inp.Maximum)))
	solved(t, p)
	wantNear(t, "peak demand and periods", []float64{must(p.NodeValue(2, Outflow)), float64(must(p.Time(Periods)))},
		[]float64{5 * 1.2, 1}, 1e-5)
}

func TestCloneIsIndependent(t *testing.T) {
	p := open(t, town)
	want := solved(t, p)
	c := must(p.Clone(false))
	check(t, p.SetNodeValue(3, BaseDemand, 20), failure(p.SolveH()), p.Close(), c.SolveQ())
	wantNear(t, "results from the saved hydraulics", results(c), want, 0)
	wantNear(t, "results", solved(t, c), want, 0)
	check(t, c.Close())
}
