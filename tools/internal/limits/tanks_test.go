package limits

import (
	"slices"
	"testing"

	"pipewright/inp"
)

func TestTankRules(t *testing.T) {
	net := town(inp.LPS)
	net.Times.Duration = 3
	const tank = 5
	storage := &inp.Storage{InitialLevel: 4, MinLevel: 1, MaxLevel: 4}
	net.Nodes = append(net.Nodes, inp.Node{ID: "T", Kind: inp.Tank, Elevation: 50, Storage: storage})
	all := TankRules{EndAtInitial, new(false), new(false)}
	for _, c := range []struct {
		rules  TankRules
		levels []float64
		want   []Violation
	}{
		{TankRules{TankMayFill: new(false)}, []float64{4, 3, 1, 2}, nil},
		{TankRules{TankEnd: EndAtInitial}, []float64{4, 3, 1, 4}, nil},
		{all, []float64{4, 1, 1, 2}, []Violation{{TankEmpty, tank, 1, 1, 1}, {TankEnd, tank, 3, 2, 4}}},
		{all, []float64{4, 3, 4, 4}, []Violation{{TankFull, tank, 2, 4, 4}}},
	} {
		set, err := (&Spec{TankRules: c.rules}).Compile(net)
		if err != nil {
			t.Fatal(err)
		}
		j, heads := NewJudge(net, set, 1), make([]float64, len(net.Nodes))
		for time, level := range c.levels {
			heads[tank] = 50 + level
			j.See(&Step{Lanes: 1, Time: []int64{int64(time)}, Head: heads})
		}
		got, failed := slices.Collect(j.Violations(0)), uint64(min(len(c.want), 1))
		if !slices.Equal(got, c.want) || j.Verdict(1).Failed != failed || j.Failed() != failed {
			t.Errorf("the levels %v give %v and the verdict %+v, want %v", c.levels, got, j.Verdict(1), c.want)
		}
		if want := max(0, slices.Index(c.levels, 1)); j.Emptied(0, 0) != int64(want) {
			t.Errorf("the levels %v are first empty at %d", c.levels, j.Emptied(0, 0))
		}
	}
}
