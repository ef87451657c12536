// Package netgen makes seeded networks for tests and benchmarks: small ones with
// every kind of element, and looped towns of any size.
package netgen

import (
	"math"
	"math/rand/v2"
	"strconv"

	"pipewright/inp"
)

// builder collects a network. Its methods take metres, millimetres and litres per
// second, and convert them to the units of the network.
type builder struct {
	*inp.Network
	rng     *rand.Rand
	sources []inp.Node // kept apart, since junctions must come first
	scale   inp.Scale
	metric  inp.Scale
}

func newBuilder(seed uint64) *builder {
	b := &builder{Network: inp.New(), rng: rand.New(rand.NewPCG(seed, 0))}
	b.useUnits(inp.LPS, inp.DefaultPressure)
	b.metric = b.scale
	return b
}

func (b *builder) useUnits(flow inp.FlowUnits, pressure inp.PressureUnits) {
	b.Options.FlowUnits, b.Options.PressureUnits = flow, pressure
	b.scale = b.Options.Scale()
}

func (b *builder) finish(title string) *inp.Network {
	b.Title = []string{title}
	b.Nodes = append(b.Nodes, b.sources...)
	return b.Network
}

// rounded keeps five digits, so that files stay readable.
func rounded(x float64) float64 {
	if x == 0 {
		return 0
	}
	unit := math.Pow10(max(4-int(math.Floor(math.Log10(math.Abs(x)))), 0))
	return math.Round(x*unit) / unit
}

func (b *builder) length(m float64) float64  { return rounded(m * b.scale.Length / b.metric.Length) }
func (b *builder) flow(lps float64) float64  { return rounded(lps * b.scale.Flow / b.metric.Flow) }
func (b *builder) volume(m3 float64) float64 { return rounded(m3 * b.scale.Volume / b.metric.Volume) }

func (b *builder) diameter(mm float64) float64 {
	return rounded(mm * b.scale.Diameter / b.metric.Diameter)
}

func (b *builder) pressure(m float64) float64 {
	return rounded(m * b.scale.Pressure / b.metric.Pressure)
}

func (b *builder) between(low, high float64) float64 {
	return rounded(low + (high-low)*b.rng.Float64())
}
func (b *builder) chance(p float64) bool { return b.rng.Float64() < p }

func pick[T any](b *builder, choices ...T) T { return choices[b.rng.IntN(len(choices))] }

func numbered(prefix string, before int) string { return prefix + strconv.Itoa(before+1) }

// junction, source and link return a pointer that is good until the next such call.
func (b *builder) junction(elevation, demand float64) *inp.Node {
	b.Nodes = append(b.Nodes, inp.Node{
		ID: numbered("J", len(b.Nodes)), Elevation: b.length(elevation), Demands: []inp.Demand{{Base: b.flow(demand)}},
	})
	return &b.Nodes[len(b.Nodes)-1]
}

func (b *builder) source(kind inp.NodeKind, elevation float64) *inp.Node {
	b.sources = append(b.sources, inp.Node{
		ID: numbered("S", len(b.sources)), Kind: kind, Elevation: b.length(elevation),
	})
	return &b.sources[len(b.sources)-1]
}

func (b *builder) link(kind inp.LinkKind, from, to string) *inp.Link {
	b.Links = append(b.Links, inp.Link{ID: numbered("L", len(b.Links)), Kind: kind, From: from, To: to})
	return &b.Links[len(b.Links)-1]
}

func (b *builder) pipe(from, to string, length, diameter float64) *inp.Link {
	pipe := b.link(inp.Pipe, from, to)
	pipe.Length, pipe.Diameter = b.length(length), b.diameter(diameter)
	switch b.Options.HeadLoss {
	case inp.DarcyWeisbach:
		pipe.Roughness = b.length(b.between(0.01, 1.5))
	case inp.ChezyManning:
		pipe.Roughness = b.between(0.009, 0.014)
	default:
		pipe.Roughness = float64(90 + b.rng.IntN(51))
	}
	return pipe
}

func (b *builder) pattern(low, high float64) string {
	pattern := inp.Pattern{ID: numbered("P", len(b.Patterns))}
	for range 2 + b.rng.IntN(23) {
		pattern.Factors = append(pattern.Factors, b.between(low, high))
	}
	b.Patterns = append(b.Patterns, pattern)
	return pattern.ID
}

// curve takes alternating x and y values, and the conversions of both axes.
func (b *builder) curve(x, y func(float64) float64, values ...float64) string {
	curve := inp.Curve{ID: numbered("C", len(b.Curves))}
	for i := 0; i < len(values); i += 2 {
		curve.Points = append(curve.Points, inp.Point{X: x(values[i]), Y: y(values[i+1])})
	}
	b.Curves = append(b.Curves, curve)
	return curve.ID
}
