package evaluate_test

import (
	"math"
	"strings"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem/problemtest"
)

const oneMain = `[JUNCTIONS]
A 0 100
[RESERVOIRS]
R 50
[PIPES]
P R A 1000 300 100
[OPTIONS]
UNITS LPS
`

const sizedMain = "[[pipes]]\nsizes = [{ diameter = 300, cost = 100 }]\n[limits]\nmin_pressure = 1\n"

func TestAProblemStatesItsHazenWilliamsConstant(t *testing.T) {
	loss := 10.5088 * 1000 * math.Pow(0.1/100, 1.852) / math.Pow(0.3, 4.871)
	for _, spare := range []float64{0.002, -0.002} {
		p := problemtest.Compile(t, oneMain, "hazen_williams_constant = 10.5088\n"+sizedMain)
		*p.Spec.Limits.MinPressure = 50 - loss - spare
		report := confirm(t, p, p.Decisions([]int{0}))
		near(t, "the pressure", report.States[0].MinPressure, 50-loss, 1e-3)
		verdict, err := evaluate.New(p, evaluate.Sampling{}).Judge([]int{0})
		if err != nil || (verdict.Violation == 0) != (spare > 0) {
			t.Errorf("with %g m to spare a search finds a violation of %g, %v", spare, verdict.Violation, err)
		}
	}
}

func TestKeysThatCannotApplyAreRefused(t *testing.T) {
	for want, input := range map[string][2]string{
		"give it for metres": {oneMain, "hazen_williams_constant = 4.727\n" + sizedMain},
		"head loss formula":  {oneMain + "HEADLOSS D-W\n", "hazen_williams_constant = 10.5\n" + sizedMain},
		"needs years":        {oneMain, sizedMain + "[economics]\nmaintenance = { pipes = 0.01 }"},
	} {
		if _, err := problemtest.Try(t, input[0], input[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The linear programs take plain problems only, and would ignore these keys.
func TestAConstantOrMaintenanceIsNotPlain(t *testing.T) {
	for text, want := range map[string]bool{
		sizedMain: true,
		"hazen_williams_constant = 10.5\n" + sizedMain:                        false,
		sizedMain + "[economics]\nyears = 10\nmaintenance = { pipes = 0.01 }": false,
	} {
		if problemtest.Compile(t, oneMain, text).IsPlain() != want {
			t.Errorf("%q: plain should be %t", text, want)
		}
	}
}

func TestWhatIsBuiltIsMaintainedInEveryLaterYear(t *testing.T) {
	p := problemtest.Compile(t, oneMain, sizedMain+`
[[stations]]
reservoir = "R"
min_head = 10
max_head = 10
life = 20
cost = "Q*H"
[economics]
discount_rate = 0.1
maintenance = { pipes = 0.01, pumps = 0.05 }
[[stages]]
name = "now"
years = 15
[[stages]]
name = "later"
after = "now"
years = 15
demand_factor = 1.2
`)
	want := 0.0
	for year := 1.0; year <= 30; year++ {
		want += (0.01*100_000 + 0.05*120*10) / math.Pow(1.1, year) // both stations serve the later demand
	}
	x := p.InitialGuess()
	costs := confirm(t, p, p.Decisions(x)).Costs
	near(t, "the maintenance", costs.Maintenance, want, 0.01)
	near(t, "the total", costs.Total(), costs.Pipes+costs.Pumps+want, 0.01)
}

func TestAStationMustDeliverItsLeastFlow(t *testing.T) {
	for least, want := range map[string]string{
		"99":  "",
		"120": "the flow of the station at node R is 100 LPS, 20 LPS below the minimum of 120 LPS",
	} {
		p := problemtest.Compile(t, oneMain,
			sizedMain+"[[stations]]\nreservoir = 'R'\nmax_head = 10\ncost = 'Q*H'\nmin_flow = "+least)
		got, x := "", p.InitialGuess()
		for _, violation := range confirm(t, p, p.Decisions(x)).Violations {
			got += violation.Describe(p)
		}
		verdict, err := evaluate.New(p, evaluate.Sampling{}).Judge(x)
		if got != want || err != nil || (verdict.Violation == 0) != (want == "") {
			t.Errorf("at least %s: got %q, and in a search %g, %v", least, got, verdict.Violation, err)
		}
	}
}
