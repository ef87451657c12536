package toolkit

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/internal/hydraulic"
)

// FlowUnits returns the unit of flow.
func (p *Project) FlowUnits() (inp.FlowUnits, error) {
	if p.net == nil {
		return 0, errNoNetwork
	}
	return p.net.Options.FlowUnits, nil
}

// SetFlowUnits converts the network to another unit of flow, and to the US or
// SI units that go with it. The unit of pressure stays as it is.
func (p *Project) SetFlowUnits(units inp.FlowUnits) error {
	if p.net == nil {
		return errNoNetwork
	}
	if units > inp.CMS {
		return errParameter
	}
	p.classifyCurves(true)
	p.convert(func(o *inp.Options) { o.PressureUnits, o.FlowUnits = o.Pressure(), units })
	return nil
}

// ratios holds the new number for each unit of the old.
type ratios inp.Scale

// convert changes the options that decide the units, and restates every value
// so that the network stays physically the same.
func (p *Project) convert(change func(*inp.Options)) {
	net, o := p.net, &p.net.Options
	viscosity, diffusivity := epanet.RelativeViscosity(o), epanet.RelativeDiffusivity(o)
	old, oldEmitterPressure := o.Scale(), emitterPressure(o)
	change(o)
	epanet.SetRelativeViscosity(o, viscosity)
	epanet.SetRelativeDiffusivity(o, diffusivity)
	s := o.Scale()
	r := ratios{
		Flow: s.Flow / old.Flow, Length: s.Length / old.Length, Diameter: s.Diameter / old.Diameter,
		Pressure: s.Pressure / old.Pressure, Volume: s.Volume / old.Volume, Power: s.Power / old.Power,
	}
	p.scale = s
	o.HeadError *= r.Length
	o.FlowChange *= r.Flow
	o.MinimumPressure *= r.Pressure
	o.RequiredPressure *= r.Pressure
	r.convertNodes(net, r.Flow/math.Pow(emitterPressure(o)/oldEmitterPressure, o.EmitterExponent))
	r.convertLinks(net)
	r.convertCurves(net)
	p.convertControls(&r)
	p.edited()
}

// emitterPressure is the pressure per foot of head in an emitter's law: psi or
// metres, whatever unit pressures are otherwise given in.
func emitterPressure(o *inp.Options) float64 {
	plain := inp.Options{FlowUnits: o.FlowUnits, SpecificGravity: o.SpecificGravity}
	return plain.Scale().Pressure
}

func (r *ratios) convertNodes(net *inp.Network, emitter float64) {
	for i := range net.Nodes {
		n := &net.Nodes[i]
		n.Elevation *= r.Length
		n.Emitter *= emitter
		for j := range n.Demands {
			n.Demands[j].Base *= r.Flow
		}
		if s := n.Storage; s != nil {
			s.InitialLevel *= r.Length
			s.MinLevel *= r.Length
			s.MaxLevel *= r.Length
			s.Diameter *= r.Length
			s.MinVolume *= r.Volume
		}
	}
}

func (r *ratios) convertLinks(net *inp.Network) {
	wall := r.Length // a speed; at order zero, a mass per area
	if net.Reactions.WallOrder == 0 {
		wall = 1 / (r.Length * r.Length)
	}
	net.Reactions.Wall *= wall
	net.Reactions.RoughnessCorrelation *= wall
	for i := range net.Links {
		l := &net.Links[i]
		l.Diameter *= r.Diameter
		l.Length *= r.Length
		l.Setting *= r.setting(l.Kind)
		l.LeakArea /= r.Length
		l.LeakExpansion /= r.Length
		if net.Options.HeadLoss == inp.DarcyWeisbach {
			l.Roughness *= r.Length
		}
		if l.Wall != nil {
			*l.Wall *= wall
		}
		if l.Drive != nil {
			l.Drive.Power *= r.Power
		}
	}
}

func (r *ratios) setting(kind inp.LinkKind) float64 {
	return hydraulic.SettingScale(inp.Scale(*r), kind)
}

func (r *ratios) convertCurves(net *inp.Network) {
	for _, curve := range net.Curves {
		x, y := 1.0, 1.0
		switch curve.Kind {
		case inp.VolumeCurve:
			x, y = r.Length, r.Volume
		case inp.PumpCurve, inp.HeadLossCurve:
			x, y = r.Flow, r.Length
		case inp.EfficiencyCurve:
			x = r.Flow
		}
		for i := range curve.Points {
			curve.Points[i].X *= x
			curve.Points[i].Y *= y
		}
	}
}

func (p *Project) convertControls(r *ratios) {
	setting := func(link string) float64 {
		if l, err := p.link(p.indexes(Links)[link]); err == nil {
			return r.setting(l.Kind)
		}
		return 1
	}
	convertActions := func(actions ...inp.Action) {
		for _, action := range actions {
			if action.Setting != nil {
				*action.Setting *= setting(action.Link)
			}
		}
	}
	for i := range p.net.Controls {
		c := &p.net.Controls[i]
		convertActions(c.Action)
		if n, err := p.node(p.indexes(Nodes)[c.Node]); err == nil {
			c.Level *= controlScale((*inp.Scale)(r), n)
		}
	}
	for _, rule := range p.net.Rules {
		convertActions(rule.Then...)
		convertActions(rule.Else...)
		for i := range rule.Premises {
			switch premise := &rule.Premises[i]; premise.Variable {
			case inp.VarDemand, inp.VarFlow:
				premise.Value *= r.Flow
			case inp.VarHead, inp.VarLevel:
				premise.Value *= r.Length
			case inp.VarPressure:
				premise.Value *= r.Pressure
			case inp.VarSetting:
				premise.Value *= setting(premise.ID)
			}
		}
	}
}

// controlScale is the unit of the level at which a node fires a simple control.
func controlScale(s *inp.Scale, n *inp.Node) float64 {
	if n.Kind == inp.Junction {
		return s.Pressure
	}
	return s.Length
}
