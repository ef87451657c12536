package netgen

import (
	"fmt"
	"slices"

	"pipewright/inp"
)

// Tangle returns [Random] as a careless modeller might leave it: with valves, pumps
// and check valves in any place, closed pipes, unusual options and, for odd seeds,
// arbitrary controls and rules. It is valid, but may well have no sound solution.
func Tangle(seed uint64) *inp.Network {
	b := operated(seed)
	net := b.finish(fmt.Sprintf("Tangled network, seed %d", seed))
	for range 1 + b.rng.IntN(4) {
		b.ifValid(b.misplace)
	}
	o, t := &b.Options, &b.Times
	if b.chance(0.3) {
		o.CheckFrequency, o.MaxCheck, o.Viscosity = 1+b.rng.IntN(10), 5+b.rng.IntN(50), b.between(0.8, 1.5)
	}
	if b.chance(0.15) {
		o.HeadError, o.FlowChange = pick(b, 0, 0.001), pick(b, 0, b.flow(0.01))
	}
	if b.chance(0.2) {
		t.PatternStart, t.ReportStep = b.rng.Int64N(8)*hour/4, pick[int64](b, hour/4, 2*hour)
	}
	if seed%2 == 1 {
		for range 1 + b.rng.IntN(4) {
			b.ifValid(b.addArbitraryControl)
		}
		t.ReportStart, t.Duration = pick[int64](b, 0, 0, hour/2, 3*hour), t.Duration-pick[int64](b, 0, 0, hour/4)
	}
	return net
}

// ifValid takes a change back if the network may not have it.
func (b *builder) ifValid(change func()) {
	before := b.Clone()
	change()
	if b.Validate() != nil || b.hasClashingValves() {
		*b.Network = *before
	}
}

// hasClashingValves reports whether two valves regulate one node, which EPANET refuses.
func (b *builder) hasClashingValves() bool {
	return slices.ContainsFunc(b.Links, func(l inp.Link) bool { return l.Kind.IsValve() && b.ValidateValve(&l) != nil })
}

// misplace adds a link between any two nodes or turns a pipe into something else.
func (b *builder) misplace() {
	k := b.rng.IntN(len(b.Links))
	if b.Links[k].Kind != inp.Pipe || b.chance(0.4) {
		b.pipe(pick(b, b.Nodes...).ID, pick(b, b.Nodes...).ID, b.between(5, 1500), pick(b, 50.0, 150, 400))
		k = len(b.Links) - 1
	}
	old := b.Links[k]
	valve := func(kind inp.LinkKind, setting float64) {
		b.Links[k] = inp.Link{ID: old.ID, Kind: kind, From: old.From, To: old.To, Status: inp.Active,
			Diameter: old.Diameter, MinorLoss: old.MinorLoss, Setting: setting}
	}
	switch b.rng.IntN(9) {
	case 0:
		b.Links[k].CheckValve, b.Links[k].Status = true, inp.Open
	case 1:
		b.Links[k].CheckValve, b.Links[k].Status = false, inp.Closed
	case 2:
		b.pump(old.From, old.To, b.between(2, 20), b.between(5, 40))
		last := len(b.Links) - 1
		b.Links[k], b.Links = b.Links[last], b.Links[:last]
		b.Links[k].ID = old.ID
	case 3, 4:
		valve(pick(b, inp.PRV, inp.PSV), b.pressure(b.between(20, 60)))
	case 5:
		valve(inp.FCV, b.flow(b.between(0, 15)))
	case 6:
		valve(pick(b, inp.TCV, inp.PBV), pick(b, 0, b.pressure(b.between(0.5, 5))))
	}
}
