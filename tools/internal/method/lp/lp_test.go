package lp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/lp/glpk"
)

// textbook maximises 3x+5y, which peaks at (2, 6).
func textbook() (p *lp.Program, x, y lp.Variable) {
	p = new(lp.Program)
	x, y = p.Variable(-3), p.Variable(-5)
	p.AtLeast(0, x.Times(1))
	p.AtLeast(0, y.Times(1))
	p.AtMost(4, x.Times(1))
	p.AtMost(12, y.Times(1), y.Times(1))
	p.AtMost(18, x.Times(3), y.Times(2))
	return p, x, y
}

func TestKnownOptimum(t *testing.T) {
	p, x, y := textbook()
	p.Variable(0) // in no row
	p.AtMost(1)   // of no variable
	s, err := p.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(s.Cost+36)+math.Abs(s.Values[x]-2)+math.Abs(s.Values[y]-6) > 1e-8 {
		t.Errorf("got %+v, want -36 at (2, 6)", s)
	}
	if s, err := new(lp.Program).Solve(t.Context()); err != nil || s.Cost != 0 {
		t.Errorf("empty program: %v, %v", s, err)
	}
}

func TestNoOptimum(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(p *lp.Program, x, y lp.Variable)
		want  error
	}{
		"contradiction": {func(p *lp.Program, x, y lp.Variable) {
			p.AtLeast(9,
				x.Times(1), y.Times(1))
		}, lp.ErrInfeasible},
		"empty row": {func(p *lp.Program, _, _ lp.Variable) { p.AtMost(-1) }, lp.ErrInfeasible},
		"ray": {func(p *lp.Program, x, _ lp.Variable) {
			p.AtLeast(0,
				p.Variable(-1).Times(1), x.Times(-1))
		}, lp.ErrUnbounded},
		"not a number": {func(p *lp.Program, x, _ lp.Variable) { p.AtMost(1, x.Times(math.NaN())) }, lp.ErrNotFinite},
	} {
		p, x, y := textbook()
		c.spoil(p, x, y)
		if _, err := p.Solve(t.Context()); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, _, _ := textbook()
	if _, err := p.Solve(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// randomProgram has small whole coefficients, so that it is often degenerate,
// in rows and columns of very different scales.
func randomProgram(random *rand.Rand) *lp.Program {
	p := new(lp.Program)
	scale := func() float64 { return math.Pow(10, float64(random.IntN(5)-2)) }
	units := make([]float64, 2+random.IntN(30))
	for j := range units {
		units[j] = scale()
		x := p.Variable(units[j] * float64(random.IntN(11)-3))
		p.AtLeast(0, x.Times(1))
		if random.IntN(10) > 0 {
			p.AtMost(10, x.Times(units[j]))
		}
	}
	for range 1 + random.IntN(40) {
		size := scale()
		terms := make([]lp.Term, 1+random.IntN(5))
		for k := range terms {
			j := random.IntN(len(units))
			terms[k] = lp.Variable(j).Times(size * units[j] * float64(random.IntN(9)-4))
		}
		p.AtMost(size*float64(random.IntN(24)-3), terms...)
	}
	return p
}

func TestAgreesWithGLPK(t *testing.T) {
	verdicts := map[error]int{}
	for seed := range uint64(200) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 0)))
		want, wantErr := glpk.Optimum(t.Context(), p)
		if errors.Is(wantErr, glpk.ErrMissing) {
			t.Skip(wantErr)
		}
		verdicts[wantErr]++
		s, err := p.Solve(t.Context())
		if !errors.Is(err, wantErr) {
			t.Errorf("seed %d: got %v, GLPK %v", seed, err, wantErr)
		} else if err == nil && math.Abs(s.Cost-want) > 1e-7*(1+math.Abs(want)) {
			t.Errorf("seed %d: cost %v, GLPK %v", seed, s.Cost, want)
		}
	}
	if len(verdicts) != 3 {
		t.Errorf("the programs should be optimal, infeasible and unbounded in turn: %v", verdicts)
	}
}
