package toolkit

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
)

const net3 = "../../testdata/networks/net3.inp"

func sharedNetwork(t *testing.T, name string) string {
	t.Helper()
	shared := os.Getenv("PIPEWRIGHT_SHARED")
	if shared == "" {
		t.Skip("PIPEWRIGHT_SHARED does not name the folder of reference models")
	}
	return filepath.Join(shared, "epanet", "networks", name)
}

// harmfulClosures closes each pipe in turn, and counts those that leave a junction with a demand below zero pressure.
func harmfulClosures(t *testing.T, path string) (count int) {
	p := open(t, path)
	check(t, p.SetTime(Duration, 0), p.OpenH())
	for link := 1; link <= must(p.Count(Links)); link++ {
		if must(p.LinkType(link)) != Pipe {
			continue
		}
		before := must(p.LinkValue(link, InitialStatus))
		check(t, p.SetLinkValue(link, InitialStatus, 0), p.InitH(false, true),
			runH(p), p.SetLinkValue(link, InitialStatus, before))
		for node := 1; node <= must(p.Junctions()); node++ {
			if must(p.NodeValue(node, Pressure)) < 0 && must(p.NodeValue(node, BaseDemand)) > 0 {
				count++
				break
			}
		}
	}
	return count
}

// The counts are those of EPANET 2.3.5.
func TestClosuresThatCutOffADemandGiveNegativePressures(t *testing.T) {
	if got := harmfulClosures(t, net3); got != 15 {
		t.Errorf("Net3: %d closures, want 15", got)
	}
	if got := harmfulClosures(t, sharedNetwork(t, "ctown.inp")); got != 150 {
		t.Errorf("C-Town: %d closures, want 150", got)
	}
}

func reportOf(t *testing.T, input string) (report string, warning Code, err error) {
	path := filepath.Join(t.TempDir(), "run.rpt")
	warning, err = new(Project).Run(input, path, "", nil)
	return string(must(os.ReadFile(path))), warning, err
}

func TestTheReportNamesWhatIsCutOff(t *testing.T) {
	report, warning, err := reportOf(t, townWith(t, "[STATUS]\nv3 CLOSED\n[REPORT]\nNODES 33\n"))
	if check(t, err); warning != WarnNegativePressure {
		t.Errorf("got %v, want negative pressures", warning)
	}
	for _, want := range []string{
		"Negative pressures at 0:00:00", "Node 33 disconnected at 0:00:00", "because of Link v3",
	} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestACutOffInflowIsNoNegativePressure(t *testing.T) {
	for _, demands := range []string{"33 -5\n", "33 -2\n32 0\n"} {
		p := open(t, townWith(t, "[STATUS]\n31 CLOSED\nv4 CLOSED\n[DEMANDS]\n"+demands))
		check(t, p.OpenH(), p.InitH(false, false))
		if _, warning, err := p.RunH(); err != nil || warning != 0 || must(p.NodeValue(farJunction, Pressure)) < 1e4 {
			t.Errorf("%q: warning %d, error %v, pressure %g",
				demands, int(warning), err, must(p.NodeValue(farJunction, Pressure)))
		}
	}
	if warning := must(open(t, sharedNetwork(t, "richmond-skeleton.inp")).SolveH()); warning == WarnNegativePressure {
		t.Errorf("Richmond: %v", warning)
	}
}

func TestHeadErrorIsThatOfTheLastSolve(t *testing.T) {
	solve := func() *Project {
		p := open(t, town)
		check(t, p.OpenH(), p.InitH(false, false), runH(p))
		return p
	}
	want := must(solve().Statistic(MaxHeadError))
	if !(want > 0 && want < 1e-4) {
		t.Fatalf("head error %g", want)
	}
	for name, edit := range edits {
		if name == "new link" || name == "no node" || name == "valve type" { // refused while the solver is open
			continue
		}
		p, unasked := solve(), solve()
		for _, p := range []*Project{p, unasked} {
			check(t, p.SetLinkValue(2, Diameter, 90), edit(p), p.SetLinkValue(3, Status, 0), failure(p.NextH()))
		}
		if got := must(p.Statistic(MaxHeadError)); got != want {
			t.Errorf("%s: got %g, want %g", name, got, want)
		}
		check(t, runH(p), runH(unasked))
		wantNear(t, name+": results of the next step", results(p), results(unasked), 0)
	}
}

func TestRunHBeforeInitH(t *testing.T) {
	p := open(t, net3)
	check(t, p.OpenH())
	if _, warning, err := p.RunH(); err != nil || warning != WarnNegativePressure {
		t.Errorf("before any run: warning %d, error %v", int(warning), err)
	}
	check(t, p.InitH(false, false), runH(p), failure(p.NextH()), p.CloseH(), p.OpenH())
	if time, warning, err := p.RunH(); time != 3600 || warning != 0 || err != nil {
		t.Errorf("after a run: time %d, warning %d, error %v", time, int(warning), err)
	}
}

func TestATimeOfDayBeyondTheDayNeverComes(t *testing.T) {
	want, p := solved(t, open(t, town)), open(t, town)
	control := Control{Trigger: inp.AtClockTime, Link: 3, Setting: SetClosed, Level: 100000}
	if got := must(p.Control(must(p.AddControl(control)))); got != control {
		t.Errorf("got %+v, want %+v", got, control)
	}
	wantNear(t, "results", solved(t, p), want, 0)
	saved := filepath.Join(t.TempDir(), "saved.inp")
	check(t, p.SaveInput(saved))
	wantNear(t, "results of the saved file", solved(t, open(t, saved)), want, 1e-9)
	control.Level -= secondsPerDay
	if check(t, p.SetControl(3, control)); slices.Equal(solved(t, p), want) {
		t.Error("the same control a day earlier does nothing")
	}
}

func TestAPumpCurveWhoseFlowsFall(t *testing.T) {
	report, _, err := reportOf(t, townWith(t, "[CURVES]\n1 30 50\n"))
	if CodeOf(err) != errUnsolvable || !strings.Contains(report, "Error 227: ") ||
		!strings.Contains(report, "Error 230: ") {
		t.Errorf("got %v, and the report:\n%s", err, report)
	}
}
