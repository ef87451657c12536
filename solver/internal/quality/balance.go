package quality

import "pipewright/inp"

// masses is the mass balance so far, in quality times ft³.
type masses struct {
	initial, inflow, outflow, reacted float64
	totals                            Totals
}

// Balance accounts for the mass of the run so far. A chemical's is in the mass
// unit of its concentration; for age and trace it is quality times ft³.
type Balance struct {
	Initial, Inflow, Outflow, Final float64
	Reacted                         float64 // negative for growth
	Parcels                         int     // now in links and tanks
}

// Ratio returns the mass that is accounted for over the mass that was supplied, ideally 1.
func (b Balance) Ratio() float64 {
	supplied := b.Initial + b.Inflow + max(-b.Reacted, 0)
	if supplied == 0 {
		return 1
	}
	return (b.Outflow + b.Final + max(b.Reacted, 0)) / supplied
}

// Totals are the masses of a chemical that have reacted, whether by growth or
// decay, and that sources have added, since the start of the report.
type Totals struct{ Bulk, Wall, Tank, Source float64 }

// Balance returns the mass balance. It visits every parcel.
func (a *Analysis) Balance() Balance {
	b, scale := &a.masses, a.massScale()
	balance := Balance{
		Initial: b.initial * scale, Inflow: b.inflow * scale, Outflow: b.outflow * scale,
		Reacted: b.reacted * scale, Final: a.storedMass() * scale,
	}
	a.eachQueue(func(q *queue) { balance.Parcels += len(q.parcels()) })
	return balance
}

// Totals returns the reaction and source totals.
func (a *Analysis) Totals() Totals {
	t, scale := a.masses.totals, a.massScale()
	return Totals{t.Bulk * scale, t.Wall * scale, t.Tank * scale, t.Source * scale}
}

func (a *Analysis) massScale() float64 {
	if a.kind == inp.Chemical {
		return litresPerCubicFoot
	}
	return 1
}

func (a *Analysis) storedMass() (total float64) {
	a.eachQueue(func(q *queue) {
		_, mass := q.contents()
		total += mass
	})
	return total
}

func (a *Analysis) eachQueue(visit func(*queue)) {
	for i := range a.links {
		visit(&a.links[i].queue)
	}
	for i := range a.tanks {
		visit(&a.tanks[i].queue)
	}
}
