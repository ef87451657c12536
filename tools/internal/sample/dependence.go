package sample

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"pipewright/internal/suggest"
)

const (
	// maxMatrixInputs bounds a correlation matrix, whose root takes cubic time.
	maxMatrixInputs = 2000
	// matrixTolerance allows for rounding in a matrix that is only just positive semidefinite.
	matrixTolerance = 1e-6
)

// dependence is a correlation among some of the inputs.
type dependence struct {
	members []int // positions in Inputs.List

	common float64       // the coefficient of every pair, if matrix is nil
	matrix *mat.SymDense // by member
	root   *mat.Dense    // root·rootᵀ = matrix
}

func (in *Inputs) compileDependence() (*dependence, error) {
	if in.Spec.Matrix != nil {
		d, err := in.matrixDependence(in.Spec.Matrix)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", cmp.Or(in.Spec.Matrix.source, "correlation matrix"), err)
		}
		return d, nil
	}
	r, n := in.Spec.Correlation, in.Demands
	switch {
	case r == 0:
		return nil, nil
	case n < 2:
		return nil, fmt.Errorf("a correlation of %g needs at least two uncertain demands, and there are %d", r, n)
	case !(r >= -1/float64(n-1) && r <= 1):
		least := math.Ceil(-1e6/float64(n-1)) / 1e6 // rounded inwards, so that it can be typed back
		return nil, fmt.Errorf("a correlation of %g is impossible among %d demands: "+
			"the allowed range is %g (-1/%d) to 1", r, n, least, n-1)
	}
	d := &dependence{common: r, members: make([]int, n)}
	for i := range d.members {
		d.members[i] = i
	}
	return d, nil
}

func (in *Inputs) matrixDependence(m *Matrix) (*dependence, error) {
	n := len(m.Inputs)
	if n < 2 || n > maxMatrixInputs || len(m.Rows) != n {
		return nil, fmt.Errorf("%d columns and %d rows, where a square of 2 to %d inputs is needed",
			n, len(m.Rows), maxMatrixInputs)
	}
	members, err := in.find(m.Inputs)
	if err != nil {
		return nil, err
	}
	d := &dependence{members: members, matrix: mat.NewSymDense(n, nil)}
	for i, row := range m.Rows {
		if len(row) != n {
			return nil, fmt.Errorf("row %s has %d values for %d columns", m.Inputs[i], len(row), n)
		}
		for j, r := range row[:i+1] {
			switch {
			case i == j && math.Abs(r-1) > matrixTolerance:
				return nil, fmt.Errorf("the correlation of %s with itself is %g, not 1", m.Inputs[i], r)
			case !(math.Abs(r) <= 1):
				return nil, fmt.Errorf("the correlation of %s with %s is %g: the allowed range is -1 to 1",
					m.Inputs[i], m.Inputs[j], r)
			case math.Abs(r-m.Rows[j][i]) > matrixTolerance:
				return nil, fmt.Errorf("the correlation of %s with %s is both %g and %g",
					m.Inputs[i], m.Inputs[j], r, m.Rows[j][i])
			}
			d.matrix.SetSym(i, j, r)
		}
	}
	d.root, err = matrixRoot(d.matrix)
	return d, err
}

// find returns the positions in List of the inputs that a matrix names.
func (in *Inputs) find(names []string) ([]int, error) {
	index := make(map[string]int, len(in.List))
	for i, input := range in.List {
		index[input.Quantity.Element()+":"+input.ID] = i
		if input.Quantity == Demand {
			index[input.ID] = i
		}
	}
	members, seen := make([]int, len(names)), map[int]bool{}
	for k, name := range names {
		i, found := index[name]
		if prefix, id, _ := strings.Cut(name, ":"); !found {
			i, found = index[strings.ToLower(prefix)+":"+id]
		}
		switch {
		case !found:
			return nil, fmt.Errorf("%q is not a junction with an uncertain demand, "+
				"nor pipe:ID of a pipe with an uncertain roughness%s",
				name, suggest.HintOf(name, maps.Keys(index)))
		case seen[i]:
			return nil, fmt.Errorf("%q appears twice", name)
		}
		members[k], seen[i] = i, true
	}
	return members, nil
}

// matrixRoot factors by eigenvalues, which unlike Cholesky's method serves singular matrices too.
func matrixRoot(matrix *mat.SymDense) (*mat.Dense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return nil, fmt.Errorf("the matrix cannot be factored")
	}
	values := eigen.Values(nil)
	if least := floats.Min(values); least < -matrixTolerance {
		return nil, fmt.Errorf("these correlations are impossible together (the matrix has the eigenvalue %.3g): "+
			"the allowed range for each is 0 to %g times its value", least, math.Floor(1000/(1-least))/1000)
	}
	var root mat.Dense
	eigen.VectorsTo(&root)
	root.Apply(func(_, j int, x float64) float64 { return x * math.Sqrt(max(0, values[j])) }, &root)
	return &root, nil
}

// Couple writes to dst the product of the inputs' correlation matrix and x.
// For x the effect of one standard deviation of each input, x·dst is the variance of their sum.
func (in *Inputs) Couple(dst, x []float64) {
	if in.own == nil {
		in.coupleOwn(dst, x, func(int) float64 { return 1 })
		return
	}
	in.coupleOwn(dst, x, func(i int) float64 { return in.own[i] })
	total := floats.Dot(in.shared, x)
	for i, shared := range in.shared {
		dst[i] += shared * (total - shared*x[i])
	}
}

// coupleOwn is Couple for the inputs' own factors, each of which causes the part own(i) of its input's deviation.
func (in *Inputs) coupleOwn(dst, x []float64, own func(i int) float64) {
	copy(dst, x)
	d := in.dependence
	switch {
	case d == nil:
	case d.matrix == nil:
		total := 0.0
		for i := range in.Demands {
			total += own(i) * x[i]
		}
		for i := range in.Demands {
			dst[i] += d.common * own(i) * (total - own(i)*x[i])
		}
	default:
		for a, i := range d.members {
			for b, j := range d.members {
				if a != b {
					dst[i] += d.matrix.At(a, b) * own(i) * own(j) * x[j]
				}
			}
		}
	}
}

// Correlated reports whether any inputs depend on one another.
func (in *Inputs) Correlated() bool { return in.dependence != nil || in.common.Family != Certain }
