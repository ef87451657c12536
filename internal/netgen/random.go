package netgen

import (
	"fmt"

	"pipewright/inp"
)

const hour = 3600

// zone is a looped group of junctions at about one level.
type zone struct {
	junctions []string
	ground    float64 // m
	demand    float64 // L/s
}

// head is the level that a zone should be supplied at.
func (z *zone) head() float64 { return z.ground + 45 }

// Pipes returns a small steady-state network of pipes and reservoirs, in random
// units and with a random head loss formula.
func Pipes(seed uint64) *inp.Network {
	b := newBuilder(seed)
	b.chooseUnits()
	z := b.zone(30, 3+b.rng.IntN(40))
	for range 1 + b.rng.IntN(3) {
		b.pipe(b.source(inp.Reservoir, z.head()+b.between(0, 5)).ID, pick(b, z.junctions...), b.between(100, 800), 300)
	}
	return b.finish(fmt.Sprintf("Random pipes, seed %d", seed))
}

// Random returns a small network with a day or two of operation. Over many seeds it
// has every kind of pump, valve, tank, outflow, control, rule and quality
// analysis. Most are sound, and some run short of pressure or drain a tank, as real models do.
func Random(seed uint64) *inp.Network {
	return operated(seed).finish(fmt.Sprintf("Random network, seed %d", seed))
}

func operated(seed uint64) *builder {
	b := newBuilder(seed)
	b.chooseUnits()
	b.chooseOptions()
	zones := []*zone{b.zone(b.between(20, 80), 3+b.rng.IntN(20))}
	var plant plant
	for range b.rng.IntN(4) {
		parent := pick(b, zones...)
		zones = append(zones, b.subzone(parent, &plant))
		parent.demand += zones[len(zones)-1].demand
	}
	b.supply(zones[0], &plant)
	b.varyOutflows()
	b.operate(&plant)
	b.chooseQuality()
	return b
}

func (b *builder) chooseUnits() {
	if b.chance(0.2) {
		b.Options.SpecificGravity = b.between(0.95, 1.1)
	}
	pressure := inp.DefaultPressure
	if b.chance(0.3) {
		pressure = pick(b, inp.PSI, inp.KPA, inp.Meters, inp.Bar, inp.Feet)
	}
	b.useUnits(inp.FlowUnits(b.rng.IntN(int(inp.CMS)+1)), pressure)
	b.Options.HeadLoss = pick(b, inp.HazenWilliams, inp.HazenWilliams, inp.DarcyWeisbach, inp.ChezyManning)
}

func (b *builder) chooseOptions() {
	o, t := &b.Options, &b.Times
	o.DemandMultiplier = pick(b, 1, 1, b.between(0.6, 1.5))
	o.EmitterExponent, o.EmitterBackflow = pick(b, 0.5, 0.5, 0.8, 1.1), b.chance(0.7)
	o.DampLimit, o.ExtraTrials = pick(b, 0, 0, 0, 0.01), pick(b, -1, 10)
	o.PressureDriven = b.chance(0.25)
	if o.PressureDriven {
		o.MinimumPressure, o.RequiredPressure = b.pressure(b.between(0, 15)), b.pressure(b.between(25, 50))
		o.PressureExponent = pick(b, 0.5, 0.5, 0.7)
	}
	t.Duration = pick[int64](b, 12, 24, 24, 48) * hour
	t.HydraulicStep, t.PatternStep = pick[int64](b, hour/4, hour/2, hour), pick[int64](b, hour/2, hour, 2*hour)
	t.PatternStart, t.StartClock = pick[int64](b, 0, 0, 2*hour), b.rng.Int64N(24)*hour
	t.RuleStep = pick[int64](b, 0, 60, 300)
	b.Energy.Price = b.between(0.05, 0.3)
	b.Energy.DemandCharge = b.between(0, 10)
	b.Energy.PricePattern = b.pattern(0.5, 1.5)
}

func (b *builder) zone(ground float64, size int) *zone {
	z := &zone{ground: ground}
	join := func(from, to string) *inp.Link {
		if b.chance(0.5) {
			from, to = to, from
		}
		pipe := b.pipe(from, to, b.between(50, 900), pick(b, 150.0, 200, 250, 300))
		pipe.MinorLoss = pick(b, 0, 0, 0, b.between(0.5, 10))
		return pipe
	}
	for i := range size {
		demand := pick(b, 0, b.between(0.1, 2), b.between(0.5, 4))
		if i == 0 {
			demand = b.between(1, 4)
		}
		id := b.junction(ground+b.between(-10, 10), demand).ID
		if i > 0 {
			join(pick(b, z.junctions...), id)
		}
		z.junctions, z.demand = append(z.junctions, id), z.demand+demand
	}
	for range b.rng.IntN(size/2 + 1) {
		if from, to := pick(b, z.junctions...), pick(b, z.junctions...); from != to {
			switch pipe := join(from, to); {
			case b.chance(0.15):
				pipe.CheckValve = true
			case b.chance(0.1):
				pipe.Status = inp.Closed
			}
		}
	}
	return z
}

// varyOutflows adds patterns, further demand categories, inflows, emitters and leaks.
func (b *builder) varyOutflows() {
	patterns := []string{"", b.pattern(0.3, 1.7), b.pattern(0.5, 1.5)}
	b.Options.DefaultPattern = pick(b, "1", patterns[1])
	emitters, leaks := b.chance(0.3), b.chance(0.25)
	for i := range b.Nodes {
		node := &b.Nodes[i]
		if node.Demands[0].Base == 0 {
			continue
		}
		node.Demands[0].Pattern = pick(b, patterns...)
		if b.chance(0.15) {
			node.Demands = append(node.Demands, inp.Demand{
				Base: b.flow(b.between(-0.6, 1)), Pattern: pick(b, patterns...),
			})
		}
		if emitters && b.chance(0.3) {
			node.Emitter = b.flow(b.between(0.005, 0.05))
		}
	}
	for k := range b.Links {
		if link := &b.Links[k]; leaks && link.Kind == inp.Pipe && b.chance(0.4) {
			link.LeakArea, link.LeakExpansion = b.between(0.1, 2), pick(b, 0, b.between(0.001, 0.02))
		}
	}
}
