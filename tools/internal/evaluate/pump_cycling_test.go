package evaluate_test

import (
	"fmt"
	"strings"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem/problemtest"
)

func TestCyclingIsJudgedFromTheRun(t *testing.T) {
	// C runs from 22:00 to 1:00, and from 5:00 to 7:00 and 8:00 to 12:00.
	controls := "[CONTROLS]\n"
	for i, hour := range []int{1, 5, 7, 8, 12, 22} {
		controls += fmt.Sprintf("LINK C %s AT CLOCKTIME %d\n", []string{"CLOSED", "OPEN"}[i%2], hour)
	}
	atMidnight := strings.Replace(controls, "CLOCKTIME 22", "CLOCKTIME 0", 1)
	for _, c := range []struct{ network, keys, want string }{
		{controls, "max_starts = 3\nmin_run = 2\nmin_rest = 1", ""},
		{controls, "max_starts = 2", "pump C starts 3 times in a day, and may start 2 times"},
		{controls, "min_run = '2:30'", "a run of pump C is 2 h, 0.5 h below the minimum of 2.5 h at 5:00"},
		{controls, "min_rest = 2", "a rest of pump C is 1 h, 1 h below the minimum of 2 h at 7:00"},
		{atMidnight, "max_starts = 2", "pump C starts 3 times in a day, and may start 2 times"},
		{atMidnight, "min_run = 2", "a run of pump C is 1 h, 1 h below the minimum of 2 h"},
		{controls + "[TIMES]\nDuration 72", "max_starts = 3\nmin_run = 2", ""},
	} {
		p := problemtest.Compile(t, problemtest.Station+
			"[STATUS]\nA Closed\nB Closed\n[TANKS]\nBig 45 3 0 6 200\n[PIPES]\nL Big Town 9 300 99\n"+c.network,
			"[[pumps]]\nids = ['C']\n"+c.keys)
		report, err := evaluate.Confirm(p, nil)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, v := range report.Violations {
			got += v.Describe(p)
		}
		if !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q, want %q", c.keys, got, c.want)
		}
		verdict, err := evaluate.New(p, evaluate.Sampling{}).Judge(p.InitialGuess())
		if err != nil || (verdict.Violation == 0) != (c.want == "") {
			t.Errorf("%s: on the lanes the violation is %g, %v", c.keys, verdict.Violation, err)
		}
	}
}
