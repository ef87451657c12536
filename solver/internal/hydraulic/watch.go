package hydraulic

import (
	"slices"

	"pipewright/inp"
)

// Watch lists the parts of a model on which its statuses, controls, rules and tanks depend.
// A [Plant] needs the heads and flows of these alone.
type Watch struct {
	Devices   []int32 // the pumps and valves whose tangents the plant supplies
	Passive   []int32 // the pipes and throttle valves that can switch, or whose flows count
	Junctions []int32 // whose heads count

	links, nodes []bool
	regulators   []int32 // the PRVs and PSVs
	demandsRead  bool    // by a rule
}

// IsDevice reports whether a link's loss is other than friction and a multiple of the square of its flow.
func (p *Parameters) IsDevice(link int32) bool {
	kind := p.Kind[link]
	return kind != inp.Pipe && kind != inp.TCV && kind != inp.PCV
}

// NewWatch finds the links and nodes to watch.
func (m *Model) NewWatch() *Watch {
	w := &Watch{links: make([]bool, len(m.From)), nodes: make([]bool, m.nodes())}
	w.demandsRead = m.visitWatched(m.Topology, func(k int32) { w.links[k] = true }, func(node int32) {
		w.nodes[node] = true
	})
	for k := range int32(len(m.From)) {
		switch {
		case m.IsDevice(k):
			w.Devices, w.links[k] = append(w.Devices, k), true
		case w.links[k]:
			w.Passive = append(w.Passive, k)
		default:
			continue
		}
		w.nodes[m.From[k]], w.nodes[m.To[k]] = true, true
		if kind := m.Kind[k]; kind == inp.PRV || kind == inp.PSV {
			w.regulators = append(w.regulators, k)
		}
	}
	for node := range int32(m.Junctions) {
		if w.nodes[node] {
			w.Junctions = append(w.Junctions, node)
		}
	}
	return w
}

// HasLink reports whether a link is watched.
func (w *Watch) HasLink(link int) bool { return w.links[link] }

// visitWatched names all that a status check, a tank, a control or a rule reads or changes.
// It reports whether a rule reads the demand of a junction or of the system.
func (p *Parameters) visitWatched(t *Topology, link, node func(int32)) (demandsRead bool) {
	for _, s := range p.switched {
		link(s.link)
	}
	for _, k := range t.boundary {
		link(k)
	}
	for i := range p.controls {
		c := &p.controls[i]
		link(c.link)
		if c.watchesNode() {
			node(c.node)
		}
	}
	for _, r := range p.rules {
		for _, a := range slices.Concat(r.then, r.otherwise) {
			link(a.link)
		}
		for _, premise := range r.premises {
			atTank := false
			switch premise.Subject {
			case inp.LinkSubject:
				link(premise.element)
			case inp.NodeSubject:
				node(premise.element)
				atTank = !t.isJunction(premise.element)
			}
			demandsRead = demandsRead || premise.Variable == inp.VarDemand && !atTank
		}
	}
	return demandsRead
}

// Covers reports whether an edited copy of the watched model differs from it only in the
// sizes of its pipes and in its plant, and needs nothing else watched.
func (w *Watch) Covers(watched *Model, edited *Parameters) bool {
	covered := true
	demandsRead := edited.visitWatched(watched.Topology,
		func(k int32) { covered = covered && w.links[k] },
		func(node int32) { covered = covered && (w.nodes[node] || !watched.isJunction(node)) })
	options, junctions := edited.Options, watched.Junctions
	options.DemandMultiplier = watched.Options.DemandMultiplier
	return covered && (w.demandsRead || !demandsRead) && options == watched.Options &&
		slices.Equal(edited.demands, watched.demands) && slices.Equal(edited.outlets, watched.outlets) &&
		slices.Equal(edited.Elevation[:junctions], watched.Elevation[:junctions])
}

// Demands yields the base flow, in cfs, and the pattern of each of a junction's demands.
func (p *Parameters) Demands(junction int) func(yield func(base float64, pattern int32) bool) {
	return func(yield func(float64, int32) bool) {
		for _, d := range p.demands[p.firstDemand[junction]:p.firstDemand[junction+1]] {
			if d.base != 0 && !yield(d.base, d.pattern) {
				return
			}
		}
	}
}

// Islands returns one junction of each part of the network that has no tank or reservoir at all.
func (t *Topology) Islands() []int32 { return t.islands }

// PressureDemand returns Wagner's law: a share u of a demand is delivered at
// a pressure head of minimum + span·u^exponent, in feet.
func (p *Parameters) PressureDemand() (minimum, span, exponent float64) {
	law := (&Engine{Parameters: p}).pressureDemand()
	return law.minimum, law.span, 1 / law.exponent
}

// LinkLaw returns the law that a pipe would have with a diameter and roughness in the units of the file.
func (p *Parameters) LinkLaw(link int, diameter, roughness float64) PipeLaw {
	return p.friction.Pipe(p.length[link], diameter, roughness, p.lossCoefficient[link])
}
