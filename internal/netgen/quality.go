package netgen

import "pipewright/inp"

// chooseQuality asks for an analysis of age, a trace or a chemical, or for none.
func (b *builder) chooseQuality() {
	o := &b.Options
	o.Quality = pick(b, inp.NoQuality, inp.Age, inp.Trace, inp.Chemical, inp.Chemical)
	if o.Quality == inp.NoQuality {
		return
	}
	o.QualityTolerance, b.Times.QualityStep = pick(b, 0.01, 0.001), pick[int64](b, 0, 60, 300)
	for i := range b.sources {
		if s := b.sources[i].Storage; s != nil {
			s.Mixing = inp.Mixing(b.rng.IntN(4))
			if s.Mixing == inp.TwoCompartments {
				s.MixFraction = b.between(0.1, 0.8)
			}
		}
	}
	switch o.Quality {
	case inp.Trace:
		o.TraceNode = pick(b, pick(b, b.sources...), pick(b, b.Nodes...)).ID
	case inp.Chemical:
		b.dose(b.sources, 0.3)
		b.dose(b.Nodes, 0.1)
		b.chooseReactions()
	}
}

// dose gives initial qualities, and sources to a share of the nodes.
func (b *builder) dose(nodes []inp.Node, share float64) {
	for i := range nodes {
		nodes[i].InitialQuality = pick(b, 0, b.between(0.2, 1.5))
		if !b.chance(share) {
			continue
		}
		source := &inp.Source{Kind: inp.SourceKind(b.rng.IntN(4)), Strength: b.between(0.3, 2)}
		if source.Kind == inp.MassSource {
			source.Strength = b.between(20, 200)
		}
		if b.chance(0.4) {
			source.Pattern = b.pattern(0, 2)
		}
		nodes[i].Source = source
	}
}

func (b *builder) chooseReactions() {
	r := &b.Reactions
	r.BulkOrder, r.TankOrder, r.WallOrder = pick(b, 1, 1, 0, 2, 1.5, -1), pick(b, 1.0, 1, 0, 2), pick(b, 1.0, 1, 0)
	r.Bulk, r.Wall = pick(b, 0, b.between(-1.5, 0.3)), pick(b, 0, b.between(-0.5, 0))
	if r.BulkOrder < 0 || b.chance(0.2) {
		r.LimitingPotential = b.between(3, 6)
	}
	if b.chance(0.15) {
		r.RoughnessCorrelation = b.between(-2, 0)
	}
	for k := range b.Links {
		if link := &b.Links[k]; link.Kind == inp.Pipe && b.chance(0.1) {
			link.Bulk, link.Wall = new(b.between(-2, 0)), new(b.between(-1, 0))
		}
	}
}
