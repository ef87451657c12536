package lp

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	wantedError     = 1e-10
	acceptableError = 1e-7 // once progress has stopped
	certificate     = 1e-9 // how nearly a ray must prove infeasibility
	maxIterations   = 200
	patience        = 5     // iterations without progress
	stepShare       = 0.995 // of the way to the boundary
)

// point is an iterate or a direction of the homogeneous self-dual embedding
//
//	Aᵀz + cτ = 0,  Ax + s − bτ = 0,  cᵀx + bᵀz + κ = 0,  s, z, τ, κ ≥ 0.
//
// In the limit either x/τ is optimal, or τ vanishes and z or x proves that there is no optimum.
type point struct {
	x, s, z    []float64
	tau, kappa float64
}

// interior is Mehrotra's predictor-corrector method on the embedding of Xu, Hung
// and Ye (Annals of Operations Research 62, 1996).
type interior struct {
	*normalEquations
	at, step point
	perTau   point // the change of x and z that goes with a unit change of τ

	dualResidual, primalResidual []float64
	gapResidual                  float64
	target, p, q                 []float64
	rounds                       int // of each solve
}

func newInterior(program *Program) (*interior, error) {
	equations, err := newNormalEquations(program)
	if err != nil {
		return nil, err
	}
	columns := func() []float64 { return make([]float64, len(program.costs)) }
	rows := func() []float64 { return make([]float64, program.Rows()) }
	m := &interior{
		normalEquations: equations,
		at:              point{columns(), rows(), rows(), 1, 1},
		step:            point{x: columns(), s: rows(), z: rows()},
		perTau:          point{x: columns(), z: rows()},
		dualResidual:    columns(), primalResidual: rows(),
		target: rows(), p: columns(), q: rows(),
	}
	// A row with a far bound starts slack, and as central as the others.
	for i, bound := range program.bounds {
		m.at.s[i] = max(1, math.Abs(bound))
		m.at.z[i] = 1 / m.at.s[i]
	}
	return m, nil
}

func (m *interior) run(ctx context.Context) (x []float64, iterations int, err error) {
	best, least, bestAt := make([]float64, len(m.costs)), math.Inf(1), 0
	for ; iterations < maxIterations; iterations++ {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		distance := m.measure()
		if distance < least {
			least, bestAt = distance, iterations
			for j, value := range m.at.x {
				best[j] = value / m.at.tau
			}
		}
		if least <= wantedError || math.IsNaN(distance) || least <= acceptableError && iterations >= bestAt+patience {
			break
		}
		if err := m.disproof(); err != nil {
			return nil, 0, err
		}
		m.rounds = 1
		if least < 1e-3 {
			m.rounds = 2
		}
		m.advance()
	}
	if least > acceptableError {
		return nil, 0, ErrStalled
	}
	return best, iterations, nil
}

// measure updates the residuals and returns the relative distance from an optimum.
func (m *interior) measure() float64 {
	at := &m.at
	m.multiply(m.primalResidual, at.x)
	primal := 0.0
	for i, bound := range m.bounds {
		m.primalResidual[i] += at.s[i] - bound*at.tau
		primal = max(primal, math.Abs(m.primalResidual[i])/(at.tau*(1+math.Abs(bound))+at.s[i]))
	}
	for j, cost := range m.costs {
		m.dualResidual[j] = cost * at.tau
	}
	m.addTransposed(m.dualResidual, 1, at.z)
	dual := maxAbs(m.dualResidual) / max(at.tau, maxAbs(at.z))

	cost, dualCost := floats.Dot(m.costs, at.x), -floats.Dot(m.bounds, at.z)
	m.gapResidual = cost - dualCost + at.kappa
	gap := max(math.Abs(cost-dualCost), floats.Dot(at.s, at.z)/at.tau) / (at.tau + math.Abs(cost))
	return max(primal, dual, gap)
}

// disproof returns the reason why there is no optimum, if the iterate proves one.
func (m *interior) disproof() error {
	at := &m.at
	if at.tau > 1e-6*at.kappa {
		return nil
	}
	clear(m.p)
	m.addTransposed(m.p, 1, at.z)
	if maxAbs(m.p) < -certificate*floats.Dot(m.bounds, at.z) {
		return ErrInfeasible
	}
	m.multiply(m.q, at.x)
	gain := -floats.Dot(m.costs, at.x)
	if gain > 0 && !slices.ContainsFunc(m.q, func(rise float64) bool { return rise > certificate*gain }) {
		return ErrUnbounded
	}
	return nil
}

// advance takes one predicted and corrected Newton step.
func (m *interior) advance() {
	at, step := &m.at, &m.step
	for i, s := range at.s {
		m.weights[i] = at.z[i] / s
		m.target[i] = -s * at.z[i]
		m.q[i] = (s - m.primalResidual[i]) / at.tau // b − A·x/τ, which unlike b is small where the weight is large
	}
	m.refactor()
	for j, cost := range m.costs {
		m.p[j] = -cost
	}
	m.solve(m.perTau.x, m.perTau.z, m.p, m.q, m.rounds)
	floats.AddScaled(m.perTau.x, 1/at.tau, at.x)

	m.direction(1, -at.tau*at.kappa)
	left := 1 - min(1, m.longestStep())
	centring := left * left * left
	mean := (floats.Dot(at.s, at.z) + at.tau*at.kappa) / float64(len(at.s)+1)
	for i := range m.target {
		m.target[i] += centring*mean - step.s[i]*step.z[i]
	}
	m.direction(1-centring, centring*mean-at.tau*at.kappa-step.tau*step.kappa)

	length := min(1, stepShare*m.longestStep())
	floats.AddScaled(at.x, length, step.x)
	floats.AddScaled(at.s, length, step.s)
	floats.AddScaled(at.z, length, step.z)
	at.tau += length * step.tau
	at.kappa += length * step.kappa
}

// direction finds the step that removes the given share of the residuals, and
// changes each s·z by its target and τ·κ by tauTarget.
func (m *interior) direction(share, tauTarget float64) {
	at, step := &m.at, &m.step
	for j, residual := range m.dualResidual {
		m.p[j] = -share * residual
	}
	for i, residual := range m.primalResidual {
		m.q[i] = -share*residual - m.target[i]/at.z[i]
	}
	m.solve(step.x, step.z, m.p, m.q, m.rounds)

	gap := func(p *point) float64 { return floats.Dot(m.costs, p.x) + floats.Dot(m.bounds, p.z) }
	step.tau = (share*m.gapResidual + tauTarget/at.tau + gap(step)) / (at.kappa/at.tau - gap(&m.perTau))
	step.kappa = (tauTarget - at.kappa*step.tau) / at.tau
	floats.AddScaled(step.x, step.tau, m.perTau.x)
	floats.AddScaled(step.z, step.tau, m.perTau.z)
	for i, s := range at.s {
		step.s[i] = (m.target[i] - s*step.z[i]) / at.z[i]
	}
}

// longestStep returns the multiple of the step at which s, z, τ or κ reaches zero.
func (m *interior) longestStep() float64 {
	at, step := &m.at, &m.step
	rate := max(0, -step.tau/at.tau, -step.kappa/at.kappa)
	for i, s := range at.s {
		if -step.s[i] > rate*s {
			rate = -step.s[i] / s
		}
		if -step.z[i] > rate*at.z[i] {
			rate = -step.z[i] / at.z[i]
		}
	}
	return 1 / rate
}
