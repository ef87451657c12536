package outfile

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/quality"
	"pipewright/solver/toolkit/internal/hydfile"
)

// Period holds the results of one report time, in the units of the network.
type Period struct {
	Demand, Head, Pressure, Quality []float32 // by node

	Flow, Velocity []float32 // by link
	HeadLoss       []float32 // for a pipe, per 1000 lengths
	LinkQuality    []float32
	Status         []float32 // a hydraulic.Status
	Setting        []float32
	Reaction       []float32 // mass per volume and day
	Friction       []float32 // the Darcy-Weisbach factor that would give the head loss

	words []float32

	scale      inp.Scale
	elevations []float64 // ft
	links      []linkFactors
}

// linkFactors turn a link's state, in feet and cfs, into its results.
type linkFactors struct {
	from, to                              int32
	velocity, headLoss, friction, setting float64
	signed                                bool // a pump's gain is a negative loss
}

func newPeriod(net *inp.Network) *Period {
	nodes, links := len(net.Nodes), len(net.Links)
	p := &Period{
		words: make([]float32, 4*nodes+8*links), elevations: make([]float64, nodes), links: make([]linkFactors, links),
	}
	rest := epanet.Columns(p.words, nodes, &p.Demand, &p.Head, &p.Pressure, &p.Quality)
	epanet.Columns(rest, links, &p.Flow, &p.Velocity, &p.HeadLoss,
		&p.LinkQuality, &p.Status, &p.Setting, &p.Reaction, &p.Friction)
	return p
}

// Describe takes the sizes and units that SetHydraulics needs. Call it again after they change.
func (p *Period) Describe(net *inp.Network, t *hydraulic.Topology) {
	const darcy = 39.725 // 2g(π/4)², in ft/s²
	s := net.Options.Scale()
	p.scale = s
	for i := range p.elevations {
		p.elevations[i] = net.Nodes[i].Elevation / s.Length
	}
	for k := range p.links {
		l := &net.Links[k]
		f := linkFactors{
			from:     t.From[k],
			to:       t.To[k],
			headLoss: s.Length,
			setting:  hydraulic.SettingScale(s, l.Kind),
			signed:   l.Kind == inp.Pump,
		}
		d, length := l.Diameter/s.Diameter, l.Length/s.Length
		if l.Kind != inp.Pump {
			f.velocity = s.Length / (math.Pi / 4 * d * d)
		}
		switch l.Kind {
		case inp.Pipe:
			f.headLoss, f.friction = 1000/length, darcy*d*d*d*d*d/length
		case inp.GPV:
			f.setting = 0
		}
		p.links[k] = f
	}
}

// SetHydraulics fills every column but those of water quality.
func (p *Period) SetHydraulics(frame *hydfile.Frame) {
	const stillFlow = 1e-6
	scale, heads := p.scale, frame.Head
	n := len(p.elevations)
	outflows, demands, fileHeads, pressures := frame.Demand[:n], p.Demand[:n], p.Head[:n], p.Pressure[:n]
	for i, head := range heads[:n] {
		demands[i] = float32(float64(outflows[i]) * scale.Flow)
		fileHeads[i] = float32(float64(head) * scale.Length)
		pressures[i] = float32((float64(head) - p.elevations[i]) * scale.Pressure)
	}
	n = len(p.links)
	copy(p.Status, frame.Status)
	inFlows, statuses, inSettings := frame.Flow[:n], frame.Status[:n], frame.Setting[:n]
	flows := p.Flow[:n]
	velocities := p.Velocity[:n]
	losses := p.HeadLoss[:n]
	settings := p.Setting[:n]
	frictions := p.Friction[:n]
	for k := range p.links {
		f, flow := &p.links[k], float64(inFlows[k])
		drop := float64(heads[f.from]) - float64(heads[f.to])
		if !f.signed {
			drop = math.Abs(drop)
		}
		var loss, friction, setting float64
		if statuses[k] > float32(hydraulic.Closed) {
			loss = drop * f.headLoss
		}
		if math.Abs(flow) > stillFlow {
			friction = f.friction * math.Abs(drop) / (flow * flow)
		}
		if inSettings[k] != hydfile.NoSetting {
			setting = float64(inSettings[k]) * f.setting
		}
		flows[k], velocities[k] = float32(flow*scale.Flow), float32(math.Abs(flow)*f.velocity)
		losses[k], frictions[k], settings[k] = float32(loss), float32(friction), float32(setting)
	}
}

// SetQuality fills the columns of water quality.
func (p *Period) SetQuality(a *quality.Analysis, kind inp.QualityKind) {
	for i, x := range a.Node {
		p.Quality[i] = float32(x)
	}
	if kind == inp.NoQuality {
		return
	}
	for k := range p.LinkQuality {
		p.LinkQuality[k] = float32(a.LinkQuality(k))
	}
	if kind == inp.Chemical {
		for k := range p.Reaction {
			p.Reaction[k] = float32(a.ReactionRate(k))
		}
	}
}
