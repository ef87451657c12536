package netgen

import "pipewright/inp"

// plant lists what controls and rules may watch and work.
type plant struct {
	valves   []adjustable
	stations []station
	tanks    []string
}

// adjustable is a valve with a setting that suits it.
type adjustable struct {
	id      string
	setting float64
}

// station is a set of pumps and the zone that they lift into, with its tank if it has one.
type station struct {
	pumps []string
	zone  *zone
	tank  string
}

const tankHeight = 6 // m

func (b *builder) supply(z *zone, p *plant) {
	if b.chance(0.6) {
		lift := b.between(15, 60)
		b.station(b.source(inp.Reservoir, z.head()-lift).ID, z, lift, p)
		return
	}
	reservoir := b.source(inp.Reservoir, z.head()+b.between(3, 12))
	if b.chance(0.3) {
		reservoir.HeadPattern = b.pattern(0.97, 1.03)
	}
	b.pipe(reservoir.ID, pick(b, z.junctions...), b.between(200, 2000), 300).CheckValve = b.chance(0.3)
	if b.chance(0.5) {
		b.tank(z, p)
	}
}

// subzone adds a zone that parent feeds through pumps or a valve.
func (b *builder) subzone(parent *zone, p *plant) *zone {
	from, size := pick(b, parent.junctions...), 1+b.rng.IntN(8)
	if b.chance(0.25) {
		lift := b.between(15, 40)
		z := b.zone(parent.ground+lift, size)
		b.station(from, z, lift, p)
		return z
	}
	z := b.zone(parent.ground-b.between(8, 30), size)
	kind := pick(b, inp.PRV, inp.PRV, inp.PSV, inp.PBV, inp.FCV, inp.TCV, inp.GPV, inp.PCV)
	b.valve(kind, parent, z, p)
	switch needsBackup := kind == inp.FCV || kind == inp.PSV; {
	case b.chance(0.25):
		b.valve(inp.PRV, parent, z, p)
	case b.chance(0.3):
		b.pipe(from, pick(b, z.junctions...), b.between(500, 2000), 80)
	case needsBackup || b.chance(0.3):
		b.tank(z, p)
	}
	return z
}

func (b *builder) valve(kind inp.LinkKind, upper, lower *zone, p *plant) {
	inlet, outlet := b.junction(lower.ground, 0).ID, b.junction(lower.ground, 0).ID
	b.pipe(pick(b, upper.junctions...), inlet, b.between(20, 400), 150)
	b.pipe(outlet, pick(b, lower.junctions...), b.between(20, 400), 150)
	valve := b.link(kind, inlet, outlet)
	valve.Diameter = b.diameter(pick(b, 100.0, 150))
	valve.MinorLoss = pick(b, 0, b.between(0.5, 8))
	valve.Status = inp.Active
	switch fall := upper.ground - lower.ground; kind {
	case inp.PRV:
		valve.Setting = b.pressure(b.between(35, 60))
	case inp.PSV:
		valve.Setting = b.pressure(fall + b.between(30, 48))
	case inp.PBV:
		valve.Setting = b.pressure(fall * b.between(0.3, 1))
	case inp.FCV:
		valve.Setting = b.flow(lower.demand * b.between(0.7, 1.6))
	case inp.TCV:
		valve.Setting = b.between(5, 300)
	case inp.GPV:
		valve.Status = inp.Open
		valve.Curve = b.curve(b.flow, b.length, 0, 0, lower.demand, fall/3, 3*lower.demand, 2*fall)
		return
	case inp.PCV:
		valve.Setting, valve.MinorLoss = b.between(15, 95), b.between(2, 10)
		if b.chance(0.5) {
			valve.Curve = b.curve(rounded, rounded, 20, 8, 60, 45, 100, 100)
		}
	}
	if b.chance(0.1) {
		valve.Status = inp.Open
	}
	p.valves = append(p.valves, adjustable{valve.ID, valve.Setting})
}

func (b *builder) station(from string, z *zone, lift float64, p *plant) {
	s := station{zone: z}
	outlet := b.junction(z.ground, 0).ID
	b.pipe(outlet, pick(b, z.junctions...), b.between(50, 600), 250)
	if b.chance(0.8) {
		s.tank = b.tank(z, p)
	}
	for range 1 + b.rng.IntN(3) {
		s.pumps = append(s.pumps, b.pump(from, outlet, z.demand*b.between(0.9, 2), lift*b.between(1, 1.3)))
	}
	p.stations = append(p.stations, s)
}

func (b *builder) pump(from, to string, q, h float64) string {
	pump := b.link(inp.Pump, from, to)
	pump.Setting, pump.Drive = pick(b, 1, 1, b.between(0.9, 1.1)), &inp.Drive{}
	switch form := b.rng.IntN(5); {
	case form == 0 && !b.Options.FlowUnits.IsSI(): // EPANET 2.3.5 misreads kilowatts
		pump.Drive.Power = rounded(q * h / 76)
	case form <= 1:
		pump.Curve = b.curve(b.flow, b.length, q, h)
	case form == 2:
		pump.Curve = b.curve(b.flow, b.length, 0, h*b.between(1.2, 1.5), q, h, 1.8*q, h*b.between(0.2, 0.5))
	default:
		pump.Curve = b.curve(b.flow, b.length, pick(b, 0, q/10), 1.4*h, q/2, 1.3*h, q, h, 2*q, h/5)
	}
	if b.chance(0.15) {
		pump.Drive.SpeedPattern = b.pattern(0.85, 1.15)
	}
	if b.chance(0.4) {
		pump.Drive.EfficiencyCurve = b.curve(b.flow, rounded, q/4, 40, q, 80, 2*q, 55)
		pump.Drive.Price = pick(b, 0, 0.2)
	}
	return pump.ID
}

func (b *builder) tank(z *zone, p *plant) string {
	node := b.source(inp.Tank, z.head()-tankHeight/2)
	diameter := b.between(6, 10) + z.demand/4
	node.Storage = &inp.Storage{
		InitialLevel: b.length(b.between(1.5, 5)), MinLevel: b.length(pick(b, 0, 0.5)), MaxLevel: b.length(tankHeight),
		Diameter: b.length(diameter), Overflow: b.chance(0.2), MixFraction: 1,
	}
	if volume := diameter * diameter * tankHeight; b.chance(0.25) {
		node.Storage.VolumeCurve = b.curve(b.length, b.volume, 0, 0, 2, volume/5, 4, volume/2, tankHeight+1, volume)
	}
	id := node.ID
	b.pipe(id, pick(b, z.junctions...), b.between(50, 500), 200)
	if b.chance(0.2) {
		b.pipe(pick(b, z.junctions...), id, b.between(50, 500), 150).CheckValve = b.chance(0.5)
	}
	p.tanks = append(p.tanks, id)
	return id
}
