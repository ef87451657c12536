package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// The rows of a memory that holds one pipe.
const (
	diameters = tape.Free + iota*tape.Next
	multipliers
	flows
	heads
	laws
	end = laws + 5*tape.Next
)

const allLanes = 1<<tape.Lanes - 1

func logUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// The bound on every head rests on LossError.
func TestLossesMatchTheGeneralSolver(t *testing.T) {
	for _, formula := range []inp.HeadLossFormula{inp.HazenWilliams, inp.DarcyWeisbach, inp.ChezyManning} {
		options := inp.New().Options
		options.HeadLoss, options.GradientFloor = formula, 0
		friction, roughness := hydraulic.NewFriction(&options), [...]float64{120, 0.5, 0.012}[formula]
		for _, set := range isa.Available() {
			k, m, rng := For(set, &friction), tape.NewMemory(end), rand.New(rand.NewPCG(1, 2))
			for range 2000 {
				minor := float64(rng.IntN(2))
				unit := friction.Pipe(1000, 1, roughness, minor)
				pipes := []tape.Pipe{{Diameter: diameters, Multiplier: multipliers, Laws: laws, Plain: laws, Factor: 1, Unit: tape.Law{
					Resistance: unit.Resistance, Minor: unit.Minor, Roughness: unit.RelativeRoughness, Reynolds: friction.Reynolds(unit.Diameter),
				}}}
				if formula == inp.DarcyWeisbach {
					pipes[0].Plain += tape.Roughness
				}
				for lane := range tape.Lanes {
					m.At(diameters)[lane], m.At(multipliers)[lane] = logUniform(rng, 0.3, 300), logUniform(rng, 0.1, 10)
					m.At(flows)[lane] = logUniform(rng, 1e-9, 1e6) * float64(rng.IntN(3)-1)
				}
				k.Resize(m, pipes)
				k.Roughen(m, pipes)
				links := []tape.Link{{Carried: flows, From: tape.Zero, Head: heads, Laws: laws, Extra: uint32(minor)}}
				for losses, bound := range map[*Losses]float64{&k.Varying: LossError, &k.Rough: RoughLossError} {
					losses.Descend(m, links, allLanes)
					for lane, head := range m.At(heads) {
						diameter, flow := m.At(diameters)[lane], m.At(flows)[lane]
						want, _ := friction.Loss(friction.Pipe(1000, diameter,
							roughness*m.At(multipliers)[lane], minor), flow)
						if losses == &k.Rough && math.Abs(flow)*friction.Reynolds(unit.Diameter*diameter) > 4e9 {
							continue
						}
						if !(math.Abs(head+want) <= bound*math.Abs(want)) {
							t.Fatalf("%v, %v: diameter %g and flow %g lose %.15g, want %.15g",
								formula, set, diameter, flow, -head, want)
						}
					}
				}
			}
		}
	}
}

// randomWalk returns a memory of positive numbers and some chains through it.
func randomWalk(rng *rand.Rand) (m tape.Memory, chains []tape.Chain, links []tape.Link) {
	next := tape.Free
	rows := func(count tape.Row) tape.Row {
		next += count * tape.Next
		return next - count*tape.Next
	}
	for range 20 {
		chain := tape.Chain{
			From: rows(1), To: rows(1), FromRise: rows(1), ToRise: rows(1), State: rows(3), Links: 1 + rng.Uint32N(3),
		}
		for range chain.Links {
			law := tape.Law{
				Resistance: rng.Float64(),
				Minor:      rng.Float64(),
				Linear:     rng.Float64(),
				Roughness:  1e-3,
				Reynolds:   logUniform(rng, 100, 1e5),
			}
			links = append(links, tape.Link{Carried: rows(1), Head: rows(1), Laws: rows(5), Extra: 1, Law: law})
		}
		chains = append(chains, chain)
	}
	m = tape.NewMemory(next)
	for i := tape.Free / 8; i < next/8; i++ {
		m[i] = logUniform(rng, 0.1, 10)
	}
	return m, chains, links
}

// matchPlainGo runs a kernel in every instruction set on the same random memory, and compares the rows.
func matchPlainGo(
	t *testing.T, formula inp.HeadLossFormula, tolerance float64,
	run func(*Set, tape.Memory, []tape.Chain, []tape.Link),
) {
	t.Helper()
	options := inp.New().Options
	options.HeadLoss = formula
	friction := hydraulic.NewFriction(&options)
	var want tape.Memory
	for _, set := range isa.Available() {
		m, chains, links := randomWalk(rand.New(rand.NewPCG(3, 4)))
		run(For(set, &friction), m, chains, links)
		if set == isa.Go {
			want = slices.Clone(m)
		}
		for i, got := range m {
			if !(math.Abs(got-want[i]) <= tolerance*max(math.Abs(want[i]), 1e-3)) &&
				(tolerance < 1e-6 || !isTarget(chains, i)) {
				t.Fatalf("%v, %v: row %d has %g, want %g", formula, set, i/tape.Lanes, got, want[i])
			}
		}
	}
}

// A wrong gradient would only slow the solver down, so no test of its results sees one.
func TestTangentsMatchPlainGo(t *testing.T) {
	for _, formula := range []inp.HeadLossFormula{inp.HazenWilliams, inp.DarcyWeisbach, inp.ChezyManning} {
		matchPlainGo(t, formula, 1e-3, func(k *Set, m tape.Memory, chains []tape.Chain, links []tape.Link) {
			k.Uniform.Walk(m, chains, links, allLanes)
		})
		matchPlainGo(t, formula, 1e-3, func(k *Set, m tape.Memory, chains []tape.Chain, links []tape.Link) {
			for _, link := range links {
				m.Fill(link.Laws+tape.Roughness, link.Roughness)
				m.Fill(link.Laws+tape.Reynolds, link.Reynolds)
			}
			k.Rough.Walk(m, chains, links, allLanes)
			m.Fill(tape.Drift, 0)
			m.Fill(tape.Losses, 0)
		})
	}
}

func TestProductsMatchPlainGo(t *testing.T) {
	matchPlainGo(t, inp.HazenWilliams, 1e-12, func(k *Set, m tape.Memory, chains []tape.Chain, _ []tape.Link) {
		var products []tape.Product
		for i, chain := range chains {
			products = append(products, tape.Product{Row: chain.From, By: chain.To, Factor: float64(i)})
			if i%3 != 0 {
				products[i].Result = chain.State
			}
		}
		k.Multiply(m, products)
	})
}

func TestOutletsMatchPlainGo(t *testing.T) {
	matchPlainGo(t, inp.HazenWilliams, 1e-9, func(k *Set, m tape.Memory, chains []tape.Chain, _ []tape.Link) {
		var outlets []tape.Outlet
		for i, chain := range chains {
			o := tape.Outlet{
				Head: chain.From, Capacity: chain.To, State: chain.State, Base: 1,
				Span: 2, Exponent: 2, Square: 1, Upper: 1, Seep: 1e-3,
			}
			if i%2 == 0 {
				o.Square, o.Exponent, o.Lower, o.Upper = 0, 0.5+0.1*float64(i), -1e30*float64(i%4), 1e30
			}
			m.At(o.Capacity)[0], m.At(o.State)[1], m.At(o.State)[2] = 0, 0, -1
			if i%2 == 1 {
				m.At(o.Capacity)[3] = -1
			}
			outlets = append(outlets, o)
		}
		k.Discharge(m, outlets)
	})
}

// isTarget picks the rows in which the roughness of a conductance can cancel into a large share.
func isTarget(chains []tape.Chain, i int) bool {
	return slices.ContainsFunc(chains, func(c tape.Chain) bool {
		return int((c.State+tape.Target)/tape.Next) == i/tape.Lanes
	})
}
