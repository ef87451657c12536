package village

import (
	"math"

	"pipewright/tools/internal/design"
)

// Orifice is the plate that takes up a faucet's excess head.
type Orifice struct {
	Faucet string  `json:"faucet"`
	Excess float64 `json:"excess_head"` // at the nominal flows
	// Ideal is the bore that takes up all of it, and Fitted the one to install. Zero is no plate.
	Ideal  float64 `json:"ideal"`
	Fitted float64 `json:"fitted"`
}

// plateLoss returns the loss of an orifice at unit flow.
func (d *Designer) plateLoss(bore float64) float64 {
	return d.law.fromSI(math.Pow(d.spec.OrificeCoefficient/(bore*d.law.metresOfBore), 4))
}

// fitOrifices adds a plate before each faucet of a plan whose pipes are built.
func (d *Designer) fitOrifices(plan *Plan) {
	v := plan.Built
	plan.Orifices = make([]Orifice, len(v.Faucets))
	lost := make([]float64, len(v.arcs)+1) // the source's first
	for k := range v.arcs {
		a := &v.arcs[k]
		lost[k+1] = lost[a.parent+1] + v.law.loss(v.resistances[k], d.nominalFaucets(a)*v.target)
		if a.faucet == none {
			continue
		}
		pipe := &v.net.Links[a.link]
		o := Orifice{Faucet: v.nodeID(a), Excess: max(0, a.drop-lost[k+1]-v.faucetLoss*v.target*v.target)}
		// A hole as wide as the pipe is no plate.
		if ideal := math.Pow(d.plateLoss(1)*v.target*v.target/o.Excess, 0.25); ideal < pipe.Diameter {
			o.Ideal = ideal
		}
		own := v.faucetLoss + v.law.loss(v.resistances[k], v.target)/(v.target*v.target)
		o.Fitted = d.chooseBore(o, own, pipe.Diameter)
		if o.Fitted > 0 {
			plan.Decisions = append(plan.Decisions, design.Decision{
				Action: design.Orifice, Link: pipe.ID, Node: o.Faucet, Diameter: o.Fitted,
				MinorLoss: d.plateLoss(o.Fitted) / v.law.pipe(pipe.Length, pipe.Diameter, pipe.Roughness, 1).square,
			})
			listed := o.Fitted
			if d.spec.Fit == IdealOrifices {
				listed = 0 // each is drilled to its own bore
			}
			plan.item("orifice", "", listed).Pieces++
		}
		plan.Orifices[a.faucet] = o
	}
}

// chooseBore returns the plate to fit where the faucet and its own pipe lose own
// at unit flow. From a catalogue, it is the one whose flow is off the target by the least
// factor, of those that give nearly all of it.
func (d *Designer) chooseBore(o Orifice, own, pipeDiameter float64) (fitted float64) {
	switch d.spec.Fit {
	case NoOrifices:
		return 0
	case IdealOrifices:
		return o.Ideal
	}
	const leastShare = (1 + StarvedShare) / 2 // of the target flow
	wanted := own + o.Excess/(d.target*d.target)
	least := math.Log(wanted/own) / 2
	for _, bore := range d.spec.Orifices {
		share := math.Sqrt(wanted / (own + d.plateLoss(bore)))
		if off := math.Abs(math.Log(share)); off < least && share >= leastShare && bore < pipeDiameter {
			least, fitted = off, bore
		}
	}
	return fitted
}
