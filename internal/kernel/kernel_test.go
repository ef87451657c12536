package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/internal/isa"
	"pipewright/internal/kernel/tape"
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
				k.Varying.Descend(m, []tape.Link{{Carried: flows, From: tape.Zero, Head: heads, Laws: laws, Extra: uint32(minor)}}, allLanes)
				for lane, head := range m.At(heads) {
					diameter, flow := m.At(diameters)[lane], m.At(flows)[lane]
					want, _ := friction.Loss(friction.Pipe(1000, diameter, roughness*m.At(multipliers)[lane], minor), flow)
					if !(math.Abs(head+want) <= LossError*math.Abs(want)) {
						t.Fatalf("%v, %v: diameter %g and flow %g lose %.15g, want %.15g", formula, set, diameter, flow, -head, want)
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
		chain := tape.Chain{From: rows(1), To: rows(1), FromRise: rows(1), ToRise: rows(1), State: rows(3), Links: 1 + rng.Uint32N(3)}
		for range chain.Links {
			law := tape.Law{Resistance: rng.Float64(), Minor: rng.Float64(), Linear: rng.Float64(), Roughness: 1e-3, Reynolds: logUniform(rng, 100, 1e5)}
			links = append(links, tape.Link{Carried: rows(1), Head: rows(1), Extra: 1, Law: law})
		}
		chains = append(chains, chain)
	}
	m = tape.NewMemory(next)
	for i := tape.Free / 8; i < next/8; i++ {
		m[i] = logUniform(rng, 0.1, 10)
	}
	return m, chains, links
}

// A wrong gradient would only slow the solver down, so no test of its results sees one.
func TestTangentsMatchPlainGo(t *testing.T) {
	for _, formula := range []inp.HeadLossFormula{inp.HazenWilliams, inp.DarcyWeisbach, inp.ChezyManning} {
		options := inp.New().Options
		options.HeadLoss = formula
		friction := hydraulic.NewFriction(&options)
		var want tape.Memory
		for _, set := range isa.Available() {
			m, chains, links := randomWalk(rand.New(rand.NewPCG(3, 4)))
			For(set, &friction).Uniform.Walk(m, chains, links, allLanes)
			if set == isa.Go {
				want = slices.Clone(m)
			}
			for i, got := range m {
				if !(math.Abs(got-want[i]) <= 1e-3*max(math.Abs(want[i]), 1e-3)) && !isTarget(chains, i) {
					t.Fatalf("%v, %v: row %d has %g, want %g", formula, set, i/tape.Lanes, got, want[i])
				}
			}
		}
	}
}

// isTarget picks the rows in which the roughness of a conductance can cancel into a large share.
func isTarget(chains []tape.Chain, i int) bool {
	return slices.ContainsFunc(chains, func(c tape.Chain) bool { return int((c.State+tape.Target)/tape.Next) == i/tape.Lanes })
}

// A processor with AVX-512 runs such code without complaint, and one without does not.
func TestAVX2KernelsUseOnlyAVX2(t *testing.T) {
	paths, _ := filepath.Glob("*_avx2_amd64.s")
	if len(paths) == 0 {
		t.Fatal("no assembly")
	}
	beyond := regexp.MustCompile(`AVX512|\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if found := beyond.Find(text); err != nil || found != nil {
			t.Errorf("%s: %s %v", path, found, err)
		}
	}
}
