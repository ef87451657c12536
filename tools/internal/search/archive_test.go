package search

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pipewright/tools/internal/search/front"
)

func TestArchiveHoldsExactlyTheNonDominated(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for objectives := 1; objectives <= 4; objectives++ {
		var archive Archive
		var feasible, want [][]float64
		for i := range 500 {
			score := Score{make([]float64, objectives), float64(max(0, 1-i%3))}
			for k := range score.Objectives {
				score.Objectives[k] = float64(rng.IntN(30))
			}
			if archive.Offer([]int{i}, score); score.Feasible() {
				feasible = append(feasible, score.Objectives)
			}
		}
		for _, i := range front.NonDominated(feasible) {
			want = append(want, feasible[i])
		}
		if got := archive.Points(); !reflect.DeepEqual(got, want) {
			t.Errorf("%d objectives: got %v, want %v", objectives, got, want)
		}
	}
}

func TestThinningKeepsTheEndsAndTheShape(t *testing.T) {
	var archive Archive
	for i := 1; i <= 1000; i++ {
		archive.Offer(nil, Score{Objectives: []float64{float64(i), 1 / float64(i)}})
	}
	whole := archive.Points()
	archive.Thin(30)
	thin := archive.Points()
	if len(thin) != 30 || thin[0][0] != 1 || thin[29][0] != 1000 {
		t.Fatalf("kept %v", thin)
	}
	if ratio := front.ScaledHypervolume(thin, whole) / front.ScaledHypervolume(whole, whole); ratio < 0.999 {
		t.Errorf("hypervolume ratio %v", ratio)
	}
}

func TestClusteringKeepsTheMiddleOfEachGroup(t *testing.T) {
	points := [][]float64{{0}, {1}, {2}, {10}, {11}, {12}, {30}, {31}, {32}}
	if got := representatives(points, 3, rand.New(rand.NewPCG(1, 1))); !slices.Equal(got, []int{1, 4, 7}) {
		t.Errorf("got %v", got)
	}
}

func TestDominationSkipsEqualObjectives(t *testing.T) {
	if got := domination([]float64{1, 5, 2}, []float64{3, 5, 8}, []float64{4, 9, 12}); got != 0.25 {
		t.Errorf("got %v, want 2/4 × 6/12", got)
	}
}
