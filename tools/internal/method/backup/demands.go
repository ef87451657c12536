package backup

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pipewright/inp"
	"pipewright/tools/internal/sample"
)

// demands is the ellipsoid mean + P·ξ with ‖ξ‖ ≤ ω, where P·Pᵀ is their covariance. Its slices run over the junctions.
type demands struct {
	nominal, mean, deviation []float64

	inputs    *sample.Inputs
	junctions []int32 // of each input
}

func newDemands(inputs *sample.Inputs, net *inp.Network, nominal []float64) (demands, error) {
	layout, err := inputs.Layout(net)
	d := demands{nominal, slices.Clone(nominal), make([]float64, len(nominal)), inputs, layout.Junctions}
	for k, v := range d.junctions {
		mean, deviation := inputs.List[k].Moments()
		d.mean[v] = max(1, mean) * nominal[v] // the nominal demands must be served too
		d.deviation[v] = deviation * nominal[v]
	}
	return d, err
}

// raised returns each demand at its own highest, mean + ω·δ (equation 9).
func (d *demands) raised(omega float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(d.mean)), d.mean, omega, d.deviation)
}

// covariance returns that of each demand with the sum of those that are counted.
func (d *demands) covariance(counted func(junction int) bool) []float64 {
	x, coupled := make([]float64, len(d.junctions)), make([]float64, len(d.junctions))
	for k, v := range d.junctions {
		if counted(int(v)) {
			x[k] = d.deviation[v]
		}
	}
	d.inputs.Couple(coupled, x)
	covariance := make([]float64, len(d.mean))
	for k, v := range d.junctions {
		covariance[v] = d.deviation[v] * coupled[k]
	}
	return covariance
}

// atHighestTotal returns the point of the ellipsoid at which the demands have their highest sum.
func (d *demands) atHighestTotal(omega float64) []float64 {
	const negligible = 1e-12 // of the variance without correlation
	covariance, point := d.covariance(func(int) bool { return true }), slices.Clone(d.mean)
	if variance := floats.Sum(covariance); variance > negligible*floats.Dot(d.deviation, d.deviation) {
		for v := range point {
			point[v] = max(0, point[v]+omega*covariance[v]/math.Sqrt(variance))
		}
	}
	return point
}

// factors returns some demands as multiples of the nominal ones.
func (d *demands) factors(values []float64) []float64 {
	factors := slices.Repeat([]float64{1}, len(values))
	for v, nominal := range d.nominal {
		if nominal > 0 {
			factors[v] = values[v] / nominal
		}
	}
	return factors
}
