package limits

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/stream"
)

// townRun feeds the last lane of a judge, and fills the other lanes with what must not be read.
type townRun struct {
	*Judge
	lane int
	step Step
}

// newTownRun needs 40 to 70 m of head at A, 50 to 80 m at B, and 2 m/s in a pipe of 100 mm.
func newTownRun(t *testing.T, lanes int) *townRun {
	t.Helper()
	net := town(inp.LPS)
	net.Links = []inp.Link{{ID: "P", Diameter: 100}, {ID: "Pump", Kind: inp.Pump}}
	set, err := (&Spec{MinPressure: new(30.0), MaxPressure: new(60.0), MaxVelocity: new(2.0)}).Compile(net)
	if err != nil {
		t.Fatal(err)
	}
	unread := func(rows int) []float64 { return slices.Repeat([]float64{math.NaN()}, rows*lanes) }
	step := Step{Lanes: 1 << (lanes - 1), Time: make([]int64, lanes), Head: unread(len(net.Nodes)), Flow: unread(2)}
	return &townRun{NewJudge(net, set, lanes), lanes - 1, step}
}

// fails shows the judge a step, and checks that Check says the same of it as See.
func (r *townRun) fails(t *testing.T, time int64, a, b, flow float64) bool {
	t.Helper()
	s, lanes := &r.step, r.lane+1
	s.Time[r.lane], s.Head[r.lane], s.Head[lanes+r.lane] = time, a, b
	s.Flow[r.lane], s.Flow[lanes+r.lane] = flow, 1e6
	failed := r.See(s)
	if alone := r.Check(s).Failed; alone != failed || failed&^s.Lanes != 0 {
		t.Errorf("at %d s, See fails the lanes %b and Check %b", time, failed, alone)
	}
	return failed != 0
}

func inOneAndSixteenLanes(t *testing.T, test func(r *townRun)) {
	t.Helper()
	test(newTownRun(t, 1))
	test(newTownRun(t, 16))
}

func TestHeadAtItsLimitKeepsIt(t *testing.T) {
	inOneAndSixteenLanes(t, func(r *townRun) {
		if r.fails(t, 0, 40-1e-6, 80+1e-6, 0) || r.Verdict(r.step.Lanes).Failed != 0 {
			t.Error("rounding breaks a limit")
		}
		if !r.fails(t, 1, 40-1e-5, 60, 0) || !r.fails(t, 2, 50, 80+2e-5, 0) {
			t.Error("two hundredths of a millimetre are forgiven")
		}
	})
}

func TestRunIsJudgedAtEveryStep(t *testing.T) {
	inOneAndSixteenLanes(t, func(r *townRun) {
		const threeMetresASecond = 3 * math.Pi / 4 * 0.01 * 1000
		got := []bool{
			r.fails(t, 0, 45, 60, 1), r.fails(t, 600, 39, 60, 1), r.fails(t, 1800, 36, 82, -threeMetresASecond),
		}
		if e := r.Excess(r.lane); math.Abs(e.Head-6)+math.Abs(e.Velocity-1) > 1e-3 {
			t.Errorf("the excess is %+v, want 6 m and 1 m/s", e)
		}
		if got = append(got, r.fails(t, 3600, 45, 60, 1)); !slices.Equal(got, []bool{false, true, true, false}) {
			t.Errorf("the steps fail as %v", got)
		}
		want := []Violation{
			{MinPressure, 0, 1800, 26, 30}, {MaxPressure, 1, 1800, 62, 60}, {MaxVelocity, 0, 1800, 3, 2},
		}
		near := func(a, b Violation) bool {
			return a.Kind == b.Kind && a.Element == b.Element && a.Time == b.Time &&
				math.Abs(a.Value-b.Value)+math.Abs(a.Bound-b.Bound) < 1e-3
		}
		if got := slices.Collect(r.Violations(r.lane)); !slices.EqualFunc(got, want, near) {
			t.Errorf("the violations are %v, want %v", got, want)
		}
		lane := r.step.Lanes
		v := r.Verdict(lane)
		if !slices.Equal(v.Nodes, []uint64{lane, lane}) || !slices.Equal(v.Links, []uint64{lane, 0}) {
			t.Errorf("the verdict is %+v", v)
		}
		if margin := r.Margin(r.lane); math.Abs(margin-1) > 1e-3 {
			t.Errorf("the margin is %g, want the velocity's 1", margin)
		}

		r.Begin(lane)
		r.SetDiameter(0, lane, 200)
		if r.fails(t, 0, 45, 60, threeMetresASecond) || r.Failed()|r.Verdict(lane).Failed != 0 {
			t.Error("a new run with a wider pipe fails")
		}
	})
}

func TestNoSolutionAndNoWaterFail(t *testing.T) {
	inOneAndSixteenLanes(t, func(r *townRun) {
		lane := r.step.Lanes
		expect := func(want Violation, nodes ...uint64) {
			got, verdict := slices.Collect(r.Violations(r.lane)), r.Verdict(lane)
			if !slices.Equal(got, []Violation{want}) || !slices.Equal(verdict.Nodes, nodes) || verdict.Failed != lane {
				t.Errorf("got %v and %+v, want %v at the nodes %v", got, verdict, want, nodes)
			}
			r.Begin(lane)
		}
		r.fails(t, 60, math.NaN(), 60, 0)
		expect(Violation{Kind: Unconverged, Element: -1, Time: 60}, lane, lane)

		r.step.Unconverged = lane
		r.fails(t, 120, 45, 60, 0)
		expect(Violation{Kind: Unconverged, Element: -1, Time: 120}, lane, lane)

		r.step.Unconverged, r.step.CutOff = 0, lane
		r.step.CutOffAt = func(junction int) uint64 { return map[int]uint64{1: lane}[junction] }
		r.fails(t, 180, 45, 60, 0)
		r.fails(t, 240, 45, 20, 0)
		expect(Violation{Kind: CutOff, Element: 1, Time: 180}, 0, lane)
	})
}

func TestRecordsKeepTheVerdict(t *testing.T) {
	for _, bound := range []float64{30, 100, 100.00001, 0.25, -12.5, 255.123456789, 4321.5} {
		for value := bound - 3*Tolerance(bound); value < bound; value += Tolerance(bound) / 97 {
			recorded, err := strconv.ParseFloat(string(stream.AppendNumber(nil, value)), 64)
			if err != nil || Below(recorded, bound) != Below(value, bound) {
				t.Fatalf("against %v, %v and its record %v differ (%v)", bound, value, recorded, err)
			}
		}
		if Below(bound-Tolerance(bound), bound) || !Above(bound+2*Tolerance(bound), bound) {
			t.Errorf("%v has the floor %v and the ceiling %v", bound, Floor(bound), Ceiling(bound))
		}
	}
}
