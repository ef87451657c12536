package problem_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

// keepsCycling judges one pump's day of hourly steps, round the clock.
func keepsCycling(on []bool, limits problem.Cycling) bool {
	starts, steps := 0, len(on)
	for at := range on {
		if on[at] == on[(at+steps-1)%steps] {
			continue
		}
		length, least := 1, limits.MinRest
		for on[(at+length)%steps] == on[at] {
			length++
		}
		if on[at] {
			starts, least = starts+1, limits.MinRun
		}
		if int64(length)*3600 < least {
			return false
		}
	}
	return starts <= limits.MaxStarts
}

// anyRota tries every set of three pumps in every step, but for those that swap one pump for another.
func anyRota(running []int, sets []uint, limits problem.Cycling) bool {
	nested := func(a, b uint) bool { return a&b == a || a&b == b }
	if len(sets) < len(running) {
		for set := range uint(8) {
			fits := bits.OnesCount(set) == running[len(sets)] && (len(sets) == 0 || nested(set, sets[len(sets)-1]))
			if fits && anyRota(running, append(sets, set), limits) {
				return true
			}
		}
		return false
	}
	for pump := range 3 {
		on := make([]bool, len(sets))
		for at, set := range sets {
			on[at] = set>>pump&1 != 0
		}
		if !keepsCycling(on, limits) {
			return false
		}
	}
	return nested(sets[0], sets[len(sets)-1])
}

func TestRotaFindsTurnsWheneverThereAreAny(t *testing.T) {
	random, fitting := rand.New(rand.NewPCG(1, 2)), 0
	const days = 1500
	for range days {
		limits := problem.Cycling{
			MaxStarts: 1 + random.IntN(2), MinRun: 3600 * random.Int64N(4), MinRest: 3000 * random.Int64N(4),
		}
		running := make([]int, 8)
		for at := range running {
			running[at] = min(3, 1+random.IntN(2)+random.IntN(8)/7-random.IntN(8)/7)
		}
		rota := problem.NewRota(3, 3600, limits)
		fits := rota.Fits(running)
		if want := anyRota(running, nil, limits); fits != want {
			t.Fatalf("%v with %+v: fits is %t, want %t", running, limits, fits, want)
		}
		counts := make([]int, len(running))
		for _, shares := range rota.Share(running) {
			on := make([]bool, len(shares))
			for at, share := range shares {
				on[at], counts[at] = share == 1, counts[at]+int(share)
			}
			if fits && !keepsCycling(on, limits) {
				t.Fatalf("%v with %+v: a pump runs %v", running, limits, shares)
			}
		}
		if !slices.Equal(counts, running) {
			t.Fatalf("%v pumps run, want %v", counts, running)
		}
		for known := 1; known < len(running) && fits; known++ {
			if !rota.FitsSoFar(running[:known]) {
				t.Fatalf("%v with %+v fits, but its first %d steps do not", running, limits, known)
			}
		}
		if fits {
			fitting++
		}
	}
	if fitting < days/5 || fitting > days*4/5 {
		t.Errorf("%d of %d days fit: the test should see both kinds", fitting, days)
	}
}

func TestUnlikePumpsAreScheduledApart(t *testing.T) {
	const text = "[[pumps]]\nids = ['A', 'C', 'B']\nschedule = true\nstep = 12\nspeeds = [1, 0.8]\n"
	apart := strings.Replace(problemtest.Station, "B River Station", "B River Town", 1)
	for network, want := range map[string]string{problemtest.Station: "A B|C|", apart: "A|C|B|"} {
		p, sets := problemtest.Compile(t, network, text), ""
		for _, table := range p.Timetables(p.InitialGuess(), 0) {
			sets += strings.Join(table.Links, " ") + "|"
		}
		if sets != want {
			t.Errorf("the sets of like pumps are %s, want %s", sets, want)
		}
	}
	p, x := problemtest.Compile(t, problemtest.Station, text), []int{0, 3, 2, 0, 1}
	decisions := p.Decisions(x)
	for i, want := range [][]float64{{0.8, 1}, {0.8, 0}, {0, 0.8}} {
		if !slices.Equal(decisions[i].Speeds, want) {
			t.Errorf("pump %s runs at %v, want %v", decisions[i].Link, decisions[i].Speeds, want)
		}
	}
	if back, err := p.Vector(decisions); err != nil || !slices.Equal(back, x) {
		t.Errorf("the decisions give %v, %v, want %v", back, err, x)
	}
}

func TestFaultsInPumpOperationAreNamed(t *testing.T) {
	for keys, want := range map[string]string{
		"speeds = [1]":                     "test.toml:3: pumps.speeds: has no meaning without schedule",
		"speeds = [0, 1]\nschedule = true": "test.toml:3: pumps.speeds: give up to 100 relative speeds",
		"speeds = [90]\nschedule = true":   "test.toml:3: pumps.speeds: give up to 100 relative speeds",
		"max_starts = -1":                  "test.toml:3: pumps.max_starts",
		"min_run = 30":                     "test.toml:3: pumps.min_run: must be less than a day",
		"min_rest = 'long'":                `test.toml:3: pumps.min_rest: "long" is not a time`,
		"max_starts = 2\n[[conditions]]\nname = 'peak'\nat = 8": "test.toml:1: pumps: the limits on starts, runs and rests apply to nothing",
	} {
		_, err := problemtest.Try(t, problemtest.Station, "[[pumps]]\nids = ['A']\n"+keys)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}
