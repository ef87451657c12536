package pareto

import (
	"fmt"
	"slices"
	"strings"

	"pipewright/tools/internal/search/front"
	"pipewright/tools/internal/sheet"
)

// measure is the hypervolume of a front, with each objective scaled to the
// range of the reference front, or else its own, and the reference point at 1.1.
type measure struct {
	Hypervolume float64  `json:"hypervolume"`
	Ratio       *float64 `json:"hypervolume_ratio,omitempty"` // to that of the reference front
}

func measureFront(o objectives, entries []*entry, referenceFile string) (measure, error) {
	points := o.points(entries)
	if referenceFile == "" {
		return measure{Hypervolume: front.ScaledHypervolume(points, points)}, nil
	}
	reference, err := readReference(referenceFile, o)
	if err != nil {
		return measure{}, err
	}
	volume := front.ScaledHypervolume(points, reference)
	return measure{volume, new(volume / front.ScaledHypervolume(reference, reference))}, nil
}

func readReference(name string, o objectives) (points [][]float64, err error) {
	table, err := sheet.ReadFile(name, sheet.Layout{
		Expected: strings.Join(o, ","),
		IsHeader: func(row sheet.Row) bool {
			return !slices.ContainsFunc(o, func(objective string) bool { return row.Column(objective) < 0 })
		},
	})
	if err != nil {
		return nil, err
	}
	for _, row := range table.Rows {
		point := make([]float64, len(o))
		for i, objective := range o {
			value, err := table.Number(row, table.Header.Column(objective))
			if err != nil {
				return nil, err
			}
			point[i] = loss(objective, value)
		}
		points = append(points, point)
	}
	if len(points) == 0 {
		return nil, fmt.Errorf("%s: the reference front has no points", name)
	}
	return points, nil
}
