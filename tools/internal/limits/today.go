package limits

import "pipewright/inp"

// Today relaxes the limits at each node to what the unchanged network gives there.
type Today struct {
	NoWorseThanToday bool `toml:"no_worse_than_today" json:"no_worse_than_today,omitempty"`
	// TodayAllowance is the pressure by which such a node may be worse all the same.
	TodayAllowance float64 `toml:"today_allowance" json:"today_allowance,omitempty"`
	// TodayPressures holds the lowest and highest pressure of each node, by ID. Package problem measures them.
	TodayPressures map[string][2]float64 `toml:"-" json:"today_pressures,omitempty"`
}

// Relax widens the bounds that a node breaks today.
func (t *Today) Relax(set *Set, net *inp.Network) {
	for i := 0; i < len(set.Nodes) && t.NoWorseThanToday; i++ {
		node := set.Nodes[i]
		if today, known := t.TodayPressures[net.Nodes[node].ID]; known {
			set.MinHead[node] = min(set.MinHead[node], set.Head(node, today[0]-t.TodayAllowance))
			set.MaxHead[node] = max(set.MaxHead[node], set.Head(node, today[1]+t.TodayAllowance))
		}
	}
}
