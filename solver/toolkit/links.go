package toolkit

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/quality"
)

// LinkProperty is a value of a link, numbered as in EPANET.
type LinkProperty int

// The properties of a link. Those marked as computed cannot be set, and are zero before a run.
const (
	Diameter LinkProperty = iota
	Length
	Roughness
	MinorLoss
	InitialStatus  // 0 closed, 1 open, 2 a valve that follows its setting
	InitialSetting // a pipe's roughness, a pump's speed, a valve's setting or a GPV's curve
	BulkCoefficient
	WallCoefficient
	Flow     // computed
	Velocity // computed
	HeadLoss // computed, over the whole link
	Status   // like InitialStatus, until the next InitH
	Setting  // like InitialSetting, until the next InitH
	Power    // computed, in kW
	LinkQuality
	SpeedPattern
	PumpState  // computed: 0 cannot lift, 2 closed, 3 open, 5 beyond its curve
	Efficiency // computed, from 0 to 1
	RatedPower // of a pump without a head curve
	HeadCurve
	EfficiencyCurve
	EnergyPrice
	PricePattern
	LinkInControl // 1 if a control or rule names the link
	HeadLossCurve // of a GPV
	OpeningCurve  // of a PCV
	LeakArea
	LeakExpansion
	LinkLeakage // computed
	ValveType   // a LinkType
)

// LinkValue returns a property of a link. One that its kind lacks is zero.
func (p *Project) LinkValue(link int, property LinkProperty) (float64, error) {
	l, err := p.link(link)
	if err != nil {
		return 0, err
	}
	if property == Setting && (l.Kind == inp.Pipe || l.Kind == inp.GPV) {
		property = InitialSetting
	}
	switch property {
	case Status, Setting:
		if e := p.state(); e != nil { // it has any that were set since the last run
			return p.linkResult(l, e, link-1, property), nil
		}
		fallthrough
	case Flow, Velocity, HeadLoss:
		e, k := p.lastRun.hydraulicsOf(Links, link, p.state())
		return p.linkResult(l, e, k, property), nil
	case Power, PumpState, Efficiency, LinkLeakage:
		e, k := p.lastRun.hydraulicsOf(Links, link, p.freshState())
		return p.linkResult(l, e, k, property), nil
	case LinkQuality:
		return p.linkQuality(link), nil
	case LinkInControl:
		return truth(p.inControls(Links, l.ID)), nil
	}
	if property < Diameter || property > ValveType {
		return 0, errParameter
	}
	return p.linkFigure(l, property), nil
}

// linkFigure returns a property that the network holds.
func (p *Project) linkFigure(l *inp.Link, property LinkProperty) float64 {
	if place := sizeOf(l, property); place != nil {
		return *place
	}
	if place, kind := referenceOf(l, property); place != nil {
		return p.reference(kind, *place)
	}
	switch {
	case property == InitialStatus && l.Status == inp.Active && l.Kind.IsValve() && l.Kind != inp.GPV:
		return 2
	case property == InitialStatus:
		return truth(l.Status != inp.Closed)
	case property == InitialSetting && l.Kind == inp.Pipe:
		return l.Roughness
	case property == InitialSetting && l.Kind == inp.GPV:
		return p.reference(Curves, l.Curve)
	case property == InitialSetting:
		return l.Setting
	case property == BulkCoefficient && l.Kind == inp.Pipe:
		bulk, _ := quality.Coefficients(p.net, l)
		return bulk
	case property == WallCoefficient && l.Kind == inp.Pipe:
		_, wall := quality.Coefficients(p.net, l)
		return wall
	case property == RatedPower && l.Kind == inp.Pump && l.Curve == "":
		return l.Drive.Power
	case property == EnergyPrice && l.Kind == inp.Pump:
		return l.Drive.Price
	case property == LeakArea:
		return l.LeakArea
	case property == LeakExpansion:
		return l.LeakExpansion
	case property == ValveType && l.Kind.IsValve():
		return float64(LinkType(l.Kind) + Pipe)
	}
	return 0
}

// sizeOf returns where a link keeps one of the figures of its resistance, or nil if it has no such figure.
func sizeOf(l *inp.Link, property LinkProperty) *float64 {
	switch {
	case l.Kind == inp.Pump:
	case property == Diameter:
		return &l.Diameter
	case property == MinorLoss:
		return &l.MinorLoss
	case l.Kind != inp.Pipe:
	case property == Length:
		return &l.Length
	case property == Roughness:
		return &l.Roughness
	}
	return nil
}

// referenceOf returns where a link names a pattern or curve, or nil if it has no such property.
func referenceOf(l *inp.Link, property LinkProperty) (*string, Object) {
	switch {
	case property == HeadCurve && l.Kind == inp.Pump, property == HeadLossCurve && l.Kind == inp.GPV, property == OpeningCurve && l.Kind == inp.PCV:
		return &l.Curve, Curves
	case l.Kind != inp.Pump:
	case property == EfficiencyCurve:
		return &l.Drive.EfficiencyCurve, Curves
	case property == SpeedPattern:
		return &l.Drive.SpeedPattern, Patterns
	case property == PricePattern:
		return &l.Drive.PricePattern, Patterns
	}
	return nil, 0
}

func (p *Project) linkResult(l *inp.Link, e *hydraulic.Engine, k int, property LinkProperty) float64 {
	if e == nil {
		return 0
	}
	kind, status := e.Kind[k], e.Status[k]
	switch {
	case property == Setting && !e.Held[k]:
		return e.Setting[k] * hydraulic.SettingScale(p.scale, kind)
	case property == PumpState && kind == inp.Pump:
		return float64(e.PumpState(k))
	case property == PumpState:
		return float64(status)
	case property == LinkLeakage:
		return e.PipeLeakage(k) * p.scale.Flow
	case status.IsClosed():
	case property == Status:
		return 1 + truth(kind.IsValve() && status > hydraulic.Open)
	case property == Flow:
		return e.Flow[k] * p.scale.Flow
	case property == Velocity && kind != inp.Pump:
		diameter := l.Diameter / p.scale.Diameter
		return math.Abs(e.Flow[k]) / (math.Pi / 4 * diameter * diameter) * p.scale.Length
	case property == HeadLoss:
		loss := (e.Head[e.From[k]] - e.Head[e.To[k]]) * p.scale.Length
		if kind != inp.Pump {
			loss = math.Abs(loss)
		}
		return loss
	case property == Power:
		kilowatts, _ := e.Power(k)
		return kilowatts
	case property == Efficiency:
		_, efficiency := e.Power(k)
		return efficiency
	}
	return 0
}

// linkQuality is the mean of the water in a link. Once the solver is closed it is, as in EPANET, that of its ends.
func (p *Project) linkQuality(link int) float64 {
	switch a, k := p.lastRun.qualityOf(Links, link, p.quality.analysis); {
	case a == nil:
		return 0
	case p.quality.open:
		return a.LinkQuality(k)
	default:
		return a.EndsQuality(k)
	}
}

// LinkValues fills values, which needs room for every link, with one property of them all.
func (p *Project) LinkValues(property LinkProperty, values []float64) error {
	if e := p.state(); e != nil && !p.lastRun.moved && len(values) >= len(e.Flow) && property >= Flow && property <= Status {
		for k := range e.Flow {
			values[k] = p.linkResult(&p.net.Links[k], e, k, property)
		}
		return nil
	}
	return p.fill(Links, values, func(link int) (float64, error) { return p.LinkValue(link, property) })
}

// PumpType is the law by which a pump gains head, numbered as in EPANET.
type PumpType int

// The types of pump.
const (
	ConstantPower PumpType = iota
	PowerFunction          // through a curve of one point, or of three from zero flow
	CustomCurve
	NoCurve
)

// PumpType returns the law of a pump.
func (p *Project) PumpType(link int) (PumpType, error) {
	l, err := p.link(link)
	if err != nil {
		return -1, err
	}
	switch points := p.points(l.Curve); {
	case l.Kind != inp.Pump:
		return -1, errNotPump
	case len(points) == 1 || len(points) == 3 && points[0].X == 0:
		return PowerFunction, nil
	case len(points) > 0:
		return CustomCurve, nil
	case l.Drive.Power > 0:
		return ConstantPower, nil
	}
	return NoCurve, nil
}
