package toolkit

import (
	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// NodeProperty is a value of a node, numbered as in EPANET.
type NodeProperty int

// The properties of a node. Those marked as computed cannot be set, and are zero before a run.
const (
	Elevation   NodeProperty = iota // for a reservoir, its head
	BaseDemand                      // of the first demand category
	NodePattern                     // of that category, or of a reservoir's head
	EmitterCoefficient
	InitialQuality
	SourceStrength
	SourcePattern
	SourceKind   // an inp.SourceKind
	InitialLevel // setting it also moves the present level
	Outflow      // computed: all that leaves the network here
	Head         // computed
	Pressure     // computed
	NodeQuality  // computed
	SourceMass   // computed: 60 times the mass added so far, as in EPANET
	InitialVolume
	MixingModel // an inp.Mixing
	MixingVolume
	TankDiameter
	MinVolume
	VolumeCurve
	MinLevel
	MaxLevel
	MixingFraction
	TankBulk
	TankVolume // computed
	MaxVolume
	CanOverflow
	DemandDeficit   // computed
	NodeInControl   // 1 if a control or rule names the node
	EmitterFlow     // computed
	NodeLeakage     // computed
	DeliveredDemand // computed
	RequiredDemand  // computed
)

// NodeValue returns a property of a node. One that its kind lacks is zero.
func (p *Project) NodeValue(node int, property NodeProperty) (float64, error) {
	n, err := p.node(node)
	if err != nil {
		return 0, err
	}
	switch property {
	case Elevation:
		return n.Elevation, nil
	case BaseDemand:
		return firstDemand(n).Base, nil
	case NodePattern:
		if n.Kind != inp.Junction {
			return p.reference(Patterns, n.HeadPattern), nil
		}
		return p.reference(Patterns, firstDemand(n).Pattern), nil
	case EmitterCoefficient:
		return n.Emitter, nil
	case InitialQuality:
		return n.InitialQuality, nil
	case SourceStrength, SourcePattern, SourceKind, SourceMass:
		return p.sourceValue(node-1, property)
	case NodeQuality:
		if a, i := p.lastRun.qualityOf(Nodes, node, p.quality.analysis); a != nil {
			return a.Node[i], nil
		}
		return 0, nil
	case NodeInControl:
		return truth(p.inControls(Nodes, n.ID)), nil
	}
	if isHydraulic(property) {
		e := p.state()
		if n.Kind != inp.Junction {
			e = p.freshState() // a fixed head moves with its elevation
		}
		if e, i := p.lastRun.hydraulicsOf(Nodes, node, e); e != nil {
			return p.nodeResult(n, e, i, property), nil
		}
		return 0, nil
	}
	return p.tankValue(node-1, property)
}

// isHydraulic reports whether a property is a result of the hydraulic solver.
func isHydraulic(property NodeProperty) bool {
	return property >= Outflow && property <= Pressure || property == DemandDeficit || property >= EmitterFlow && property <= RequiredDemand
}

func firstDemand(n *inp.Node) inp.Demand {
	if len(n.Demands) == 0 {
		return inp.Demand{}
	}
	return n.Demands[0]
}

func (p *Project) nodeResult(n *inp.Node, e *hydraulic.Engine, i int, property NodeProperty) float64 {
	var flow float64
	switch property {
	case Head:
		return e.Head[i] * p.scale.Length
	case Pressure:
		return (e.Head[i] - n.Elevation/p.scale.Length) * p.scale.Pressure
	case Outflow:
		flow = e.Outflow[i]
	case DemandDeficit:
		if e.Required[i] > 0 {
			flow = max(e.Required[i]-e.Delivered[i], 0)
		}
	case EmitterFlow:
		flow = e.EmitterFlow[i]
	case NodeLeakage:
		flow = e.LeakFlow[i]
	case DeliveredDemand:
		flow = e.Delivered[i]
	case RequiredDemand:
		flow = e.Required[i]
	}
	return flow * p.scale.Flow
}

func (p *Project) sourceValue(i int, property NodeProperty) (float64, error) {
	switch source := p.net.Nodes[i].Source; {
	case source == nil:
		return 0, errNoSource
	case property == SourceStrength:
		return source.Strength, nil
	case property == SourcePattern:
		return p.reference(Patterns, source.Pattern), nil
	case property == SourceKind:
		return float64(source.Kind), nil
	}
	if a, i := p.lastRun.qualityOf(Nodes, i+1, p.quality.analysis); a != nil {
		return 60 * a.SourceMass(i), nil
	}
	return 0, nil
}

// NodeValues fills values, which needs room for every node, with one property of them all.
func (p *Project) NodeValues(property NodeProperty, values []float64) error {
	if a := p.quality.analysis; property == NodeQuality && a != nil && !p.lastRun.moved && len(values) >= len(a.Node) {
		copy(values, a.Node)
		return nil
	}
	if e := p.model.engine; isHydraulic(property) && e != nil && p.model.stale == 0 && !p.lastRun.moved && len(values) >= len(e.Head) {
		p.state()
		values = values[:len(e.Head)]
		if property != Pressure {
			for i := range values {
				values[i] = p.nodeResult(&p.net.Nodes[i], e, i, property)
			}
			return nil
		}
		elevations, scale := e.Elevation[:len(e.Head)], p.scale.Pressure
		for i, head := range e.Head {
			values[i] = (head - elevations[i]) * scale
		}
		return nil
	}
	return p.fill(Nodes, values, func(node int) (float64, error) { return p.NodeValue(node, property) })
}

func (p *Project) fill(kind Object, values []float64, valueOf func(index int) (float64, error)) error {
	count, err := p.Count(kind)
	if len(values) < count {
		return errFormat
	}
	for i := 0; i < count && err == nil; i++ {
		values[i], err = valueOf(i + 1)
	}
	return err
}

// SetNodeValue sets a property of a node, also between the steps of a run.
func (p *Project) SetNodeValue(node int, property NodeProperty, value float64) error {
	n, err := p.node(node)
	if err != nil {
		return err
	}
	if finite(value) != nil {
		return errNumber
	}
	switch property {
	case BaseDemand:
		if len(n.Demands) > 0 {
			p.setBaseDemand(node-1, 0, value)
		}
		return nil
	case Elevation:
		p.setElevation(n, value)
		return nil
	case NodePattern:
		place := &n.HeadPattern
		if n.Kind == inp.Junction {
			if place = new(string); len(n.Demands) > 0 {
				place = &n.Demands[0].Pattern
			}
		}
		return p.setReference(place, Patterns, value, hydraulic.Nodes, errNoPattern)
	case EmitterCoefficient:
		if n.Kind != inp.Junction {
			return nil
		}
		return p.setAmount(&n.Emitter, value, hydraulic.Outlets, errNodeValue)
	case InitialQuality:
		if value < 0 {
			return errNodeValue
		}
		n.InitialQuality = value
		p.touched()
		return nil
	case SourceStrength, SourcePattern, SourceKind:
		return p.setSourceValue(n, property, value)
	default:
		return p.setTankValue(node-1, property, value)
	}
}

// setElevation moves a node. As in EPANET, its simple controls still act at the same heads.
func (p *Project) setElevation(n *inp.Node, elevation float64) {
	if elevation == n.Elevation {
		return
	}
	rise := (elevation - n.Elevation) * (controlScale(&p.scale, n) / p.scale.Length)
	for i := range p.net.Controls {
		if c := &p.net.Controls[i]; c.Node == n.ID {
			c.Level -= rise
		}
	}
	n.Elevation = elevation
	p.adjusted(hydraulic.Nodes)
}

// setAmount sets a figure that must not be negative.
func (p *Project) setAmount(place *float64, value float64, parts hydraulic.Parts, refusal Code) error {
	if value < 0 {
		return refusal
	}
	if *place != value {
		*place = value
		p.adjusted(parts)
	}
	return nil
}

func (p *Project) setBaseDemand(junction, category int, base float64) {
	p.net.Nodes[junction].Demands[category].Base = base
	if e := p.liveEngine(); e != nil {
		e.SetBaseDemand(junction, category, base)
	}
}

// setSourceValue gives a node a source if it has none.
func (p *Project) setSourceValue(n *inp.Node, property NodeProperty, value float64) (err error) {
	var source inp.Source
	if n.Source != nil {
		source = *n.Source
	}
	switch {
	case value < 0:
		return errNodeValue
	case property == SourceStrength:
		source.Strength = value
	case property == SourcePattern:
		source.Pattern, err = p.optionalID(Patterns, whole(value))
	case whole(value) > int(inp.FlowPacedSource):
		return errParameter
	default:
		source.Kind = inp.SourceKind(whole(value))
	}
	if err == nil {
		n.Source = &source
		p.touched()
	}
	return err
}

// SetJunction sets the elevation and the first demand category of a junction.
func (p *Project) SetJunction(node int, elevation, demand float64, patternID string) error {
	n, err := p.node(node)
	if err != nil {
		return err
	}
	if n.Kind != inp.Junction {
		return errNoNode
	}
	if patternID, err = p.resolve(Patterns, patternID); err != nil {
		return err
	}
	if err := finite(elevation, demand); err != nil {
		return err
	}
	if len(n.Demands) == 0 {
		n.Demands = make([]inp.Demand, 1)
	}
	n.Demands[0].Base, n.Demands[0].Pattern = demand, patternID
	p.setElevation(n, elevation)
	p.adjusted(hydraulic.Nodes)
	return nil
}
