package quality

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/epanet"
)

// kinetics are the laws of reaction that hold throughout a network.
type kinetics struct {
	reacts                          bool
	bulkOrder, wallOrder, tankOrder float64
	limit                           float64 // the limiting potential; zero for none
	viscosity, diffusivity          float64
	schmidtFactor                   float64 // Sc^0.333
	// Unless there is a limit or another order, the bulk rate is a polynomial in the
	// quality, whose terms of order 0, 1 and 2 are these times the coefficient.
	bulkTerms    [3]float64
	isPolynomial bool
}

// newKinetics reads the orders of reaction. The Schmidt number Sc, viscosity over diffusivity, enters the
// transfer of mass to the wall.
func newKinetics(net *inp.Network) kinetics {
	o, r := &net.Options, &net.Reactions
	k := kinetics{
		bulkOrder: r.BulkOrder, wallOrder: r.WallOrder, tankOrder: r.TankOrder, limit: r.LimitingPotential,
		viscosity: epanet.Viscosity(o), diffusivity: epanet.Diffusivity(o),
	}
	if order := k.bulkOrder; order == 0 || k.limit == 0 && (order == 1 || order == 2) {
		k.bulkTerms[int(order)], k.isPolynomial = 1, true
	}
	if k.diffusivity > 0 {
		k.schmidtFactor = math.Pow(k.viscosity/k.diffusivity, 0.333)
	}
	return k
}

// atLeastZero is max(value, 0) without the cost of its rules for NaN and −0.
func atLeastZero(value float64) float64 {
	if value > 0 {
		return value
	}
	return 0
}

// bulkRate returns the change of quality per second in the body of the water.
// A negative order stands for Michaelis-Menten kinetics.
func (k *kinetics) bulkRate(quality, coefficient, order float64) float64 {
	if order == 0 {
		return coefficient
	}
	sign := math.Copysign(1, coefficient)
	potential := quality
	if order < 0 {
		const least = 1e-6 / litresPerCubicFoot
		saturation := k.limit + sign*quality
		return coefficient * atLeastZero(potential/math.Copysign(max(math.Abs(saturation), least), saturation))
	}
	if k.limit != 0 {
		potential = atLeastZero(sign * (k.limit - quality))
	}
	if order == 2 {
		potential *= quality
	} else if order != 1 && potential != 0 {
		potential *= power(max(quality, math.SmallestNonzeroFloat64), order-1)
	}
	return coefficient * atLeastZero(potential)
}

// wallTransfer returns the apparent first-order rate per second of the wall's
// reaction. For a zero-order one it is that at which the chemical reaches the wall.
func (k *kinetics) wallTransfer(p *pipe, flow float64) float64 {
	speed := 1e10 // without diffusivity nothing hinders the transfer
	if k.diffusivity > 0 {
		speed = k.sherwood(p, flow) * k.diffusivity * p.perDiameter
	}
	if k.wallOrder == 0 {
		return 4 * p.perDiameter * speed
	}
	return 4 * p.perDiameter * p.wall * speed / (speed + math.Abs(p.wall))
}

// sherwood returns the Sherwood number: of diffusion alone in still water, by
// Graetz in laminar flow, and by Notter and Sleicher in turbulent flow.
func (k *kinetics) sherwood(p *pipe, flow float64) float64 {
	switch reynolds := p.reynolds * flow; {
	case reynolds < 1:
		return 2
	case reynolds < 2300:
		graetz := p.graetz * flow
		return 3.65 + 0.0668*graetz/(1+0.04*power(graetz, 0.667))
	default:
		return 0.0149 * power(reynolds, 0.88) * k.schmidtFactor
	}
}

// power is math.Pow for a positive base, at half its cost.
func power(base, exponent float64) float64 { return math.Exp(exponent * math.Log(base)) }

// react takes one explicit Euler step of dt seconds in every pipe and tank.
func (a *Analysis) react(dt float64) {
	switch {
	case !a.reacts:
	case a.kind == inp.Age:
		a.age(dt / 3600)
	default:
		var sum reacted
		for i := range a.pipes {
			var r reacted
			switch p, l := &a.pipes[i], &a.links[i]; {
			case p.bulk == 0 && p.wall == 0:
			case (p.bulk == 0 || a.bulkTerms[1] == 1) && (p.wall == 0 || a.wallOrder == 1):
				r = reactInProportion(l.parcels(), p.bulk*dt, l.wall*dt)
			default:
				r = a.reactParcels(l.parcels(), p, l.wall, dt)
			}
			a.pipeChange[i] = r.changed
			sum.lost, sum.inBulk, sum.atWall = sum.lost+r.lost, sum.inBulk+r.inBulk, sum.atWall+r.atWall
		}
		a.lastStep = dt
		a.masses.reacted += sum.lost
		a.masses.totals.Bulk += sum.inBulk
		a.masses.totals.Wall += sum.atWall
		for i := range a.tanks {
			a.reactTank(&a.tanks[i], a.storage[i].bulk, dt)
		}
	}
}

func (a *Analysis) age(hours float64) {
	var volume float64
	for i := range a.pipes {
		if a.pipes[i].volume > 0 {
			volume += ageParcels(a.links[i].parcels(), hours)
		}
	}
	for i := range a.tanks {
		volume += ageParcels(a.tanks[i].parcels(), hours)
	}
	a.masses.reacted -= volume * hours
}

func ageParcels(parcels []parcel, hours float64) (volume float64) {
	for i := range parcels {
		parcels[i].quality += hours
		volume += parcels[i].volume
	}
	return volume
}

// reacted holds the masses of one step in one pipe. All but lost count growth and decay alike.
type reacted struct{ lost, changed, inBulk, atWall float64 }

// reactInProportion changes every parcel by the same two shares of its quality.
func reactInProportion(parcels []parcel, bulk, wall float64) reacted {
	factor := atLeastZero(1 + bulk + wall)
	var mass float64
	for i := range parcels {
		mass += parcels[i].volume * parcels[i].quality
		parcels[i].quality *= factor
	}
	lost := mass * (1 - factor)
	return reacted{lost, math.Abs(lost), math.Abs(bulk * mass), math.Abs(wall * mass)}
}

// reactParcels is for any laws. A zero-order wall reaction goes no faster than the chemical reaches the wall.
func (k *kinetics) reactParcels(parcels []parcel, p *pipe, transfer, dt float64) (r reacted) {
	constant, linear, square := k.bulkTerms[0]*p.bulk*dt, k.bulkTerms[1]*p.bulk*dt, k.bulkTerms[2]*p.bulk*dt
	transfer, mostAtWall := transfer*dt, math.Inf(1)
	if k.wallOrder == 0 {
		transfer, mostAtWall = math.Copysign(transfer, p.wall), 4*p.perDiameter*math.Abs(p.wall)*dt
	}
	for i, before := range parcels {
		bulk, wall := constant+before.quality*(linear+before.quality*square), before.quality*transfer
		if !k.isPolynomial {
			bulk = k.bulkRate(before.quality, p.bulk, k.bulkOrder) * dt
		}
		if math.Abs(wall) > mostAtWall {
			wall = math.Copysign(mostAtWall, wall)
		}
		parcels[i].quality = atLeastZero(before.quality + bulk + wall)
		loss := (before.quality - parcels[i].quality) * before.volume
		r.lost, r.changed = r.lost+loss, r.changed+math.Abs(loss)
		r.inBulk, r.atWall = r.inBulk+math.Abs(bulk)*before.volume, r.atWall+math.Abs(wall)*before.volume
	}
	return r
}

func (a *Analysis) reactTank(t *tank, coefficient, dt float64) {
	if coefficient == 0 {
		return
	}
	parcels := t.parcels()
	for i, before := range parcels {
		change := a.bulkRate(before.quality, coefficient, a.tankOrder) * dt
		parcels[i].quality = atLeastZero(before.quality + change)
		a.masses.reacted += (before.quality - parcels[i].quality) * before.volume
		a.masses.totals.Tank += math.Abs(change) * before.volume
	}
}
