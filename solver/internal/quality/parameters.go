package quality

import (
	"math"
	"slices"

	"pipewright/inp"
)

// parameters are the figures of a network in feet and seconds.
type parameters struct {
	kind      inp.QualityKind
	times     inp.Times
	junctions int
	traceNode int
	tolerance float64 // parcels that differ by less are joined

	initial []float64        // by node
	pipes   []pipe           // by link; zero for all but pipes
	storage []tankParameters // by node, from the first that is no junction
	sources map[int]source   // by node
	isDosed []bool           // by node: it has a source or is the trace node

	kinetics
}

// pipe is what holds water and reacts in a link.
type pipe struct {
	volume, perDiameter float64
	bulk                float64 // per second
	wall                float64 // ft/s; for zero order, quality times ft/s
	reynolds, graetz    float64 // these numbers at unit flow
}

func newParameters(net *inp.Network) parameters {
	o := &net.Options
	p := parameters{
		kind: o.Quality, times: net.Times.InForce(), junctions: net.Junctions(), tolerance: o.QualityTolerance,
		initial: make([]float64, len(net.Nodes)),
	}
	for i := range net.Nodes {
		p.initial[i] = net.Nodes[i].InitialQuality
	}
	if p.kind == inp.NoQuality {
		return p
	}
	p.kinetics = newKinetics(net)
	p.readPipes(net)
	for i := p.junctions; i < len(net.Nodes); i++ {
		p.storage = append(p.storage, newTankParameters(net, net.Nodes[i].Storage))
		p.reacts = p.reacts || p.storage[i-p.junctions].bulk != 0
	}
	if p.kind == inp.Chemical {
		p.sources = newSources(net)
	} else {
		p.reacts = p.kind == inp.Age
	}
	p.isDosed = make([]bool, len(net.Nodes))
	for node := range p.sources {
		p.isDosed[node] = true
	}
	if p.kind == inp.Trace {
		p.traceNode = slices.IndexFunc(net.Nodes, func(n inp.Node) bool { return n.ID == o.TraceNode })
		p.isDosed[p.traceNode] = true
	}
	return p
}

// readPipes converts the volumes and reaction coefficients of the pipes from the file's units to feet and seconds.
func (p *parameters) readPipes(net *inp.Network) {
	scale := net.Options.Scale()
	wallScale := 1 / scale.Length / secondsPerDay
	if p.wallOrder == 0 {
		wallScale = scale.Length * scale.Length / litresPerCubicFoot / secondsPerDay
	}
	p.pipes = make([]pipe, len(net.Links))
	for i := range net.Links {
		l := &net.Links[i]
		if l.Kind != inp.Pipe {
			continue
		}
		bulk, wall := Coefficients(net, l)
		p.reacts = p.reacts || bulk != 0 || wall != 0
		if l.CheckValve {
			continue // EPANET passes water through such a pipe as through a valve
		}
		length, diameter := l.Length/scale.Length, l.Diameter/scale.Diameter
		p.pipes[i] = pipe{
			volume: math.Pi / 4 * diameter * diameter * length, perDiameter: 1 / diameter,
			reynolds: 4 / (math.Pi * diameter * p.viscosity), graetz: 4 / (math.Pi * length * p.diffusivity),
			bulk: bulk / secondsPerDay, wall: wall * wallScale,
		}
	}
}

// Coefficients returns the bulk and wall reaction coefficients that apply to a
// pipe, in the units of the file: its own, or else those that the network implies.
func Coefficients(net *inp.Network, l *inp.Link) (bulk, wall float64) {
	r := &net.Reactions
	bulk, wall = r.Bulk, r.Wall
	if l.Bulk != nil {
		bulk = *l.Bulk
	}
	switch factor := r.RoughnessCorrelation; {
	case l.Wall != nil:
		wall = *l.Wall
	case factor == 0:
	case net.Options.HeadLoss == inp.HazenWilliams:
		wall = factor / l.Roughness
	case net.Options.HeadLoss == inp.DarcyWeisbach:
		wall = factor / max(math.Abs(math.Log(l.Roughness/l.Diameter)), 1e-12)
	default:
		wall = factor * l.Roughness
	}
	return bulk, wall
}

// staysBlank reports whether water without the chemical can never gain any.
func (p *parameters) staysBlank() bool {
	growsFromNothing := p.reacts && (p.bulkOrder < 1 || p.tankOrder < 1 || p.limit != 0)
	return p.kind == inp.Chemical && len(p.sources) == 0 && !growsFromNothing
}
