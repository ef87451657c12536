package pareto

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pipewright/tools/internal/search/front"
	"pipewright/tools/internal/sheet"
)

// measure is the hypervolume of a front, with each objective scaled to the
// range of the reference front, or else its own, and the reference point at 1.1.
type measure struct {
	Hypervolume float64  `json:"hypervolume"`
	Error       float64  `json:"hypervolume_error,omitempty"` // the standard error, if it is an estimate
	RatioError  float64  `json:"hypervolume_ratio_error,omitempty"`
	Ratio       *float64 `json:"hypervolume_ratio,omitempty"` // to that of the reference front
}

// measureFront returns the hypervolume of a front and, with a reference front, its ratio to the volume of that.
// The standard errors of the two volumes combine as if they were independent.
func measureFront(o objectives, entries []*entry, referenceFile string) (measure, error) {
	points := o.points(entries)
	if referenceFile == "" {
		volume := front.ScaledVolume(points, points)
		return measure{Hypervolume: volume.Value, Error: volume.Error}, nil
	}
	reference, err := readReference(referenceFile, o)
	if err != nil {
		return measure{}, err
	}
	volume, whole := front.ScaledVolume(points, reference), front.ScaledVolume(reference, reference)
	ratio := volume.Value / whole.Value
	return measure{
		Hypervolume: volume.Value, Error: volume.Error,
		Ratio: &ratio, RatioError: math.Hypot(volume.Error, ratio*whole.Error) / whole.Value,
	}, nil
}

func (m measure) String() string {
	figure := func(value, standardError float64) string {
		if standardError > 0 {
			return fmt.Sprintf("%.4f (estimated, with a standard error of %.2g)", value, standardError)
		}
		return fmt.Sprintf("%.4f", value)
	}
	text := figure(m.Hypervolume, m.Error)
	if m.Ratio != nil {
		text += ", " + figure(*m.Ratio, m.RatioError) + " of the reference front's"
	}
	return text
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
	table.WarnOfIgnoredColumns()
	if len(points) == 0 {
		return nil, fmt.Errorf("%s: the reference front has no points", name)
	}
	return points, nil
}
