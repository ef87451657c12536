package planning

import (
	"fmt"
	"slices"
	"testing"

	"pipewright/tools/internal/problem/problemtest"
)

// A chain of four junctions with a long way round. C stands highest, so its pressure is the lowest.
const chain = `[JUNCTIONS]
A 0 5
B 5 5
C 20 5
D 10 5
[RESERVOIRS]
R 50
[PIPES]
1 R A 100 200 120
2 A B 100 200 120
3 B C 100 200 120
4 C D 100 200 120
round R D 100000 200 120
[OPTIONS]
Units LPS
`

const chainProblem = `
limits = { min_pressure = 25 }
pipes = [{ actions = ["duplicate"], sizes = [{ diameter = 100, cost = 10 }, { diameter = 300, cost = 30 }] }]
[[tanks]]
sites = ["A", "B", "C", "D"]
volumes = [100, 200]
cost = "100*V"
elevations = [30, 40, 50]
max_level = 4
riser_length = 10
riser = { roughness = 120, sizes = [{ diameter = 300, cost = 100 }] }
`

func TestFreshLayoutsFavourLowPressuresAndLayOneMain(t *testing.T) {
	l := newLayouts(problemtest.Compile(t, chain, chainProblem), 1)
	designs, err := l.fresh(1000, false)
	if err != nil {
		t.Fatal(err)
	}
	var drawn [4]int
	for _, x := range designs {
		site := x[l.tanks[0].Site]
		drawn[site]++
		main := make([]int, 5)
		copy(main, slices.Repeat([]int{2}, site+1))
		if !slices.Equal(x[:5], main) || x[l.tanks[0].Volume] != 2 {
			t.Fatalf("a tank at site %d comes with %v", site, x)
		}
	}
	if a, b, c, d := drawn[0], drawn[1], drawn[2], drawn[3]; c <= d || d <= b || b <= a || a == 0 {
		t.Errorf("the sites are drawn %v times", drawn)
	}
}

func TestAMovedTankKeepsThePipesAndTriesEveryOtherSiteAndFloor(t *testing.T) {
	l := newLayouts(problemtest.Compile(t, chain, chainProblem), 1)
	tank, from := l.tanks[0], l.bare()
	from[1], from[tank.Site], from[tank.Volume] = 1, 2, 1
	designs, err := l.moved(from, 8)
	if err != nil {
		t.Fatal(err)
	}
	tried := map[string]bool{}
	for _, x := range designs {
		tried[fmt.Sprint(x[tank.Site], x[tank.Elevation])] = true
		if x[tank.Site] == 2 || !slices.Equal(x[:5], from[:5]) {
			t.Fatalf("%v is moved to %v", from, x)
		}
	}
	if len(tried) != 3*3 {
		t.Errorf("the sites and floors are %v", tried)
	}
}

func TestARefitKeepsTheLeadingTanksAndOnlyTakesWorksBack(t *testing.T) {
	l := newLayouts(problemtest.Compile(t, chain, chainProblem), 1)
	best, other := []int{2, 2, 2, 0, 0, 3, 1, 2, 0}, []int{0, 0, 0, 1, 1, 0, 2, 0, 0}
	pipes := map[string]bool{}
	for k, x := range l.refitted([][]int{best, other}, 1000) {
		pipes[fmt.Sprint(x[:5])] = true
		if from := [][]int{best, other}[k/2%2]; !slices.Equal(x[5:], from[5:]) {
			t.Fatalf("%v is refitted as %v", from, x)
		}
	}
	if len(pipes) != 8+4-1 { // the subsets of each design's works, of which the empty one is shared
		t.Errorf("the pipes are %v", pipes)
	}
}
