package split

import (
	"reflect"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

var (
	wide   = Size{Name: "wide", Diameter: 50, Cost: 400, Loss: 1}
	narrow = Size{Name: "narrow", Diameter: 25, Cost: 100, Loss: 7}
)

func TestHullDropsBeatenSizes(t *testing.T) {
	costlier, aboveTheMix := Size{Cost: 450, Loss: 2}, Size{Cost: 260, Loss: 4}
	sizes := []Size{narrow, costlier, aboveTheMix, wide}
	if got := NonDominated(sizes); !slices.Equal(got, []Size{wide, aboveTheMix, narrow}) {
		t.Errorf("worthwhile: %v", got)
	}
	if got := NewHull(sizes); !slices.Equal(got, Hull{wide, narrow}) {
		t.Errorf("hull: %v", got)
	}
}

func TestDecisionLaysTheWidePartUpstream(t *testing.T) {
	hull, pipe := Hull{wide, narrow}, &inp.Link{ID: "P", From: "A", To: "B", Length: 100}
	want := []design.Segment{
		{Length: 33.34, Diameter: 50, Name: "wide", Cost: 133.36},
		{Length: 66.66, Diameter: 25, Name: "narrow", Cost: 66.66},
	}
	for _, upstream := range []string{"A", "B"} {
		got := hull.Mix(5).Decision(pipe, upstream).Segments
		for i := range got {
			got[i].Cost = float64(int(100*got[i].Cost+0.5)) / 100
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("from %s: %+v", upstream, got)
		}
		slices.Reverse(want)
	}
	for loss, diameter := range map[float64]float64{0: 50, 1.00001: 50, 7 - 1e-9: 25, 9: 25} {
		if got := hull.Mix(loss).Decision(pipe, "A"); got.Action != design.Size || got.Diameter != diameter {
			t.Errorf("loss %g: %+v", loss, got)
		}
	}
}

func TestGatherLeavesOneJoint(t *testing.T) {
	var run []Stretch
	for _, length := range []float64{100, 200, 100} {
		run = append(run, Stretch{&Mix{wide, narrow, 0.5}, &inp.Link{Length: length}})
	}
	if MoveWideParts(run); run[0].Share != 1 || run[1].Share != 0.5 || run[2].Share != 0 {
		t.Errorf("shares %g, %g, %g", run[0].Share, run[1].Share, run[2].Share)
	}
}
