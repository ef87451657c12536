package quality

import (
	"math"

	"pipewright/inp"
)

// kinetics are the laws of reaction that hold throughout a network.
type kinetics struct {
	reacts                          bool
	bulkOrder, wallOrder, tankOrder float64
	limit                           float64 // the limiting potential; zero for none
	viscosity, diffusivity          float64
	schmidtFactor                   float64 // Sc^0.333
}

func newKinetics(net *inp.Network) kinetics {
	o, r := &net.Options, &net.Reactions
	k := kinetics{
		bulkOrder: r.BulkOrder, wallOrder: r.WallOrder, tankOrder: r.TankOrder, limit: r.LimitingPotential,
		viscosity:   molecular(o.Viscosity, 1e-3, waterViscosity, o.Scale()),
		diffusivity: molecular(o.Diffusivity, 1e-4, chlorineDiffusivity, o.Scale()),
	}
	if k.diffusivity > 0 {
		k.schmidtFactor = math.Pow(k.viscosity/k.diffusivity, 0.333)
	}
	return k
}

// bulkRate returns the change of quality per second in the body of the water.
// A negative order stands for Michaelis-Menten kinetics.
func (k *kinetics) bulkRate(quality, coefficient, order float64) float64 {
	sign := math.Copysign(1, coefficient)
	potential := quality
	switch {
	case order == 0:
		return coefficient
	case order < 0:
		const least = 1e-6 / litresPerCubicFoot
		saturation := k.limit + sign*quality
		potential /= math.Copysign(max(math.Abs(saturation), least), saturation)
	default:
		if k.limit != 0 {
			potential = max(sign*(k.limit-quality), 0)
		}
		if order == 2 {
			potential *= quality
		} else if order != 1 && potential != 0 {
			potential *= math.Pow(max(quality, math.SmallestNonzeroFloat64), order-1)
		}
	}
	return coefficient * max(potential, 0)
}

// wallTransfer returns, for a first-order wall reaction, its apparent rate per
// second, and for a zero-order one the speed at which the chemical reaches the wall.
func (k *kinetics) wallTransfer(p *pipe, flow float64) float64 {
	if k.diffusivity == 0 { // nothing hinders the transfer
		if k.wallOrder == 0 {
			return 1e10
		}
		return 4 / p.diameter * p.wall
	}
	speed := k.sherwood(p, flow) * k.diffusivity / p.diameter
	if k.wallOrder == 0 {
		return speed
	}
	return 4 / p.diameter * p.wall * speed / (speed + math.Abs(p.wall))
}

// sherwood returns the Sherwood number: of diffusion alone in still water, by
// Graetz in laminar flow, and by Notter and Sleicher in turbulent flow.
func (k *kinetics) sherwood(p *pipe, flow float64) float64 {
	reynolds := 4 * flow / (math.Pi * p.diameter * k.viscosity)
	switch {
	case reynolds < 1:
		return 2
	case reynolds < 2300:
		graetz := p.diameter / p.length * reynolds * k.viscosity / k.diffusivity
		return 3.65 + 0.0668*graetz/(1+0.04*power(graetz, 0.667))
	}
	return 0.0149 * power(reynolds, 0.88) * k.schmidtFactor
}

// power is math.Pow for a positive base, at half its cost.
func power(base, exponent float64) float64 { return math.Exp(exponent * math.Log(base)) }

func (k *kinetics) wallRate(quality float64, p *pipe, transfer float64) float64 {
	switch {
	case p.wall == 0:
		return 0
	case k.wallOrder == 0:
		return math.Copysign(min(math.Abs(p.wall), math.Abs(quality)*transfer), p.wall) * 4 / p.diameter
	}
	return quality * transfer
}

// react takes one explicit Euler step of dt seconds in every pipe and tank.
func (a *Analysis) react(dt float64) {
	switch {
	case !a.reacts:
	case a.kind == inp.Age:
		a.age(dt / 3600)
	default:
		for i := range a.pipes {
			if p := &a.pipes[i]; p.bulk != 0 || p.wall != 0 {
				a.pipeRate[i] = a.reactPipe(p, &a.links[i], dt) * secondsPerDay / dt
			} else {
				a.pipeRate[i] = 0
			}
		}
		for i := range a.tanks {
			a.reactTank(&a.tanks[i], a.vessels[i].bulk, dt)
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
	a.books.reacted -= volume * hours
}

func ageParcels(parcels []parcel, hours float64) (volume float64) {
	for i := range parcels {
		parcels[i].quality += hours
		volume += parcels[i].volume
	}
	return volume
}

// reactPipe returns the mean size of the change in quality.
func (a *Analysis) reactPipe(p *pipe, l *link, dt float64) float64 {
	parcels := l.parcels()
	var volume, lost, changed, inBulk, atWall float64
	isLinear := (p.bulk == 0 || a.bulkOrder == 1 && a.limit == 0) && (p.wall == 0 || a.wallOrder == 1)
	if isLinear { // every parcel changes by the same factor
		wall := a.wallRate(1, p, l.wall)
		factor := max(1+(p.bulk+wall)*dt, 0)
		var mass float64
		for i := range parcels {
			volume, mass = volume+parcels[i].volume, mass+parcels[i].volume*parcels[i].quality
			parcels[i].quality *= factor
		}
		lost = mass * (1 - factor)
		changed, inBulk, atWall = math.Abs(lost), math.Abs(p.bulk*mass), math.Abs(wall*mass)
	} else {
		for i, before := range parcels {
			bulk, wall := a.bulkRate(before.quality, p.bulk, a.bulkOrder), a.wallRate(before.quality, p, l.wall)
			parcels[i].quality = max(before.quality+(bulk+wall)*dt, 0)
			loss := (before.quality - parcels[i].quality) * before.volume
			volume, lost, changed = volume+before.volume, lost+loss, changed+math.Abs(loss)
			inBulk, atWall = inBulk+math.Abs(bulk)*before.volume, atWall+math.Abs(wall)*before.volume
		}
	}
	a.books.reacted += lost
	a.books.totals.Bulk += inBulk * dt
	a.books.totals.Wall += atWall * dt
	if volume == 0 {
		return 0
	}
	return changed / volume
}

func (a *Analysis) reactTank(t *tank, coefficient, dt float64) {
	if coefficient == 0 {
		return
	}
	parcels := t.parcels()
	for i, before := range parcels {
		change := a.bulkRate(before.quality, coefficient, a.tankOrder) * dt
		parcels[i].quality = max(before.quality+change, 0)
		a.books.reacted += (before.quality - parcels[i].quality) * before.volume
		a.books.totals.Tank += math.Abs(change) * before.volume
	}
}
