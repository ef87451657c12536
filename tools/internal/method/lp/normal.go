package lp

import "pipewright/internal/sparse"

// dependentPivot is the share of its diagonal entry at which a pivot is mere rounding.
const dependentPivot = 1e-15

// normalEquations solves the Newton systems of a program with matrix A through Aᵀ·D·A.
type normalEquations struct {
	*Program
	factor  *sparse.Cholesky
	slots   []int32   // of each pair of terms within a row, row by row
	weights []float64 // D

	correction, rowWork []float64
}

func newNormalEquations(p *Program) (*normalEquations, error) {
	var edges []sparse.Edge
	for i := range p.bounds {
		row, _ := p.Row(i)
		for k, t := range row {
			for _, earlier := range row[:k] {
				edges = append(edges, sparse.Edge{A: int32(t.Variable), B: int32(earlier.Variable)})
			}
		}
	}
	pattern, err := sparse.Analyze(len(p.costs), edges)
	if err != nil {
		return nil, err
	}
	slots := make([]int32, len(edges))
	for k, e := range edges {
		slots[k] = pattern.Slot(e.A, e.B)
	}
	return &normalEquations{
		Program: p, factor: pattern.NewCholesky(), slots: slots, weights: make([]float64, p.Rows()),
		correction: make([]float64, len(p.costs)), rowWork: make([]float64, p.Rows()),
	}, nil
}

// refactor takes up new weights.
func (n *normalEquations) refactor() {
	n.factor.Clear()
	first, pair := 0, 0
	for i, end := range n.ends {
		row := n.terms[first:end]
		for k, t := range row {
			weighted := n.weights[i] * t.Coefficient
			n.factor.Diagonal[t.Variable] += weighted * t.Coefficient
			for _, earlier := range row[:k] {
				n.factor.Lower[n.slots[pair]] += weighted * earlier.Coefficient
				pair++
			}
		}
		first = end
	}
	n.factor.Factor(dependentPivot)
}

// solve finds x and z with Aᵀ·z = p and A·x − z/D = q. Further rounds repair
// the first equation, which suffers when D spans many orders of magnitude.
func (n *normalEquations) solve(x, z, p, q []float64, rounds int) {
	clear(x)
	for i, weight := range n.weights {
		z[i] = -weight * q[i]
	}
	for range rounds {
		copy(n.correction, p)
		n.addTransposed(n.correction, -1, z)
		n.factor.Solve(n.correction)
		n.multiply(n.rowWork, n.correction)
		for j, change := range n.correction {
			x[j] += change
		}
		for i, weight := range n.weights {
			z[i] += weight * n.rowWork[i]
		}
	}
}

// multiply sets dst to A·x.
func (p *Program) multiply(dst, x []float64) {
	first := 0
	for i, end := range p.ends {
		sum := 0.0
		for _, t := range p.terms[first:end] {
			sum += t.Coefficient * x[t.Variable]
		}
		dst[i], first = sum, end
	}
}

// addTransposed adds scale·Aᵀ·z to dst.
func (p *Program) addTransposed(dst []float64, scale float64, z []float64) {
	first := 0
	for i, end := range p.ends {
		factor := scale * z[i]
		for _, t := range p.terms[first:end] {
			dst[t.Variable] += factor * t.Coefficient
		}
		first = end
	}
}
