package hydraulic

import (
	"math"
	"sync"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/internal/fastpow"
)

const (
	gravity         = 32.2 // ft/s²
	hazenWilliamsN  = 1.852
	laminarLimit    = 2000 // Reynolds numbers
	turbulentLimit  = 4000
	velocityHeadFor = 0.02517 // 8/(π²g): the velocity head of 1 cfs in a pipe of 1 ft
)

var (
	hazenWilliamsPower = sync.OnceValue(func() *fastpow.Power { return fastpow.New(hazenWilliamsN - 1) })
	diameterPower      = sync.OnceValue(func() *fastpow.Power { return fastpow.New(4.871 - 4) })
	swameeJainPower    = sync.OnceValue(func() *fastpow.Power { return fastpow.New(-0.9) })
)

// Friction is the head loss formula of a network, with what it needs of the options.
type Friction struct {
	formula    inp.HeadLossFormula
	scale      inp.Scale
	viscosity  float64
	floor      float64 // the gradient below which the law is a straight line
	power      *fastpow.Power
	ofDiameter *fastpow.Power // Hazen-Williams only
}

// NewFriction returns the formula that the options choose.
func NewFriction(o *inp.Options) Friction {
	f := Friction{formula: o.HeadLoss, scale: o.Scale(), viscosity: epanet.Viscosity(o), floor: o.GradientFloor}
	switch f.formula {
	case inp.HazenWilliams:
		f.power, f.ofDiameter = hazenWilliamsPower(), diameterPower()
	case inp.DarcyWeisbach:
		f.power = swameeJainPower()
	}
	return f
}

// Formula returns which formula it is.
func (f *Friction) Formula() inp.HeadLossFormula { return f.formula }

// Reynolds returns the Reynolds number of unit flow in a pipe.
func (f *Friction) Reynolds(diameter float64) float64 { return 4 / (math.Pi * f.viscosity * diameter) }

// LawAt returns the law of a pipe without a minor loss, given the Reynolds number of unit flow.
func (f *Friction) LawAt(resistance, relativeRoughness, reynolds float64) PipeLaw {
	return PipeLaw{
		Resistance: resistance, RelativeRoughness: relativeRoughness,
		Diameter: 4 / (math.Pi * f.viscosity * reynolds),
	}
}

// PipeLaw is what a [Friction] needs to know of one pipe.
type PipeLaw struct {
	Resistance        float64 // loss at 1 cfs; for Darcy-Weisbach, per unit of friction factor
	Minor             float64 // minor loss at 1 cfs
	Diameter          float64
	RelativeRoughness float64 // Darcy-Weisbach only
}

// Pipe returns the law of a pipe that is given in the units of the file.
func (f *Friction) Pipe(length, diameter, roughness, minorLoss float64) PipeLaw {
	law := PipeLaw{Diameter: diameter / f.scale.Diameter}
	law.Resistance, law.RelativeRoughness = f.resistance(length, law.Diameter, roughness)
	law.Minor = minorResistance(minorLoss, law.Diameter)
	return law
}

// resistance takes the diameter in feet and the rest as in the file.
func (f *Friction) resistance(length, diameter, roughness float64) (resistance, relativeRoughness float64) {
	length /= f.scale.Length
	area := circleArea(diameter)
	switch f.formula {
	case inp.DarcyWeisbach:
		return length / (2 * gravity * diameter * area * area), roughness / (1000 * f.scale.Length * diameter)
	case inp.ChezyManning:
		perArea := roughness / (1.49 * area)
		return length * perArea * perArea * math.Exp(-1.333*math.Log(diameter/4)), 0
	}
	square := diameter * diameter
	return 4.727 * length / (roughness * f.power.Of(roughness) * square * square * f.ofDiameter.Of(diameter)), 0
}

func circleArea(diameter float64) float64 { return math.Pi / 4 * diameter * diameter }

func minorResistance(coefficient, diameter float64) float64 {
	return velocityHeadFor * coefficient / (diameter * diameter * diameter * diameter)
}

// Loss returns the head loss along a pipe and its derivative by flow.
func (f *Friction) Loss(law PipeLaw, flow float64) (loss, gradient float64) {
	q := math.Abs(flow)
	var perFlow float64
	switch f.formula {
	case inp.HazenWilliams:
		perFlow, gradient = floored(law.Resistance*f.power.Of(q), hazenWilliamsN, f.floor)
	case inp.ChezyManning:
		perFlow, gradient = floored(law.Resistance*q, 2, f.floor)
	default:
		perFlow, gradient = f.darcyWeisbach(law, q)
	}
	return (perFlow + law.Minor*q) * flow, gradient + 2*law.Minor*q
}

// floored completes a power law from its loss per unit of flow. Near zero flow the
// law is a straight line, which keeps the matrix regular.
func floored(perFlow, exponent, floor float64) (flooredPerFlow, gradient float64) {
	gradient = exponent * perFlow
	if gradient < floor {
		return floor / exponent, floor / exponent
	}
	return perFlow, gradient
}

func (f *Friction) darcyWeisbach(law PipeLaw, q float64) (perFlow, gradient float64) {
	flowPerReynolds := math.Pi / 4 * f.viscosity * law.Diameter
	if q <= laminarLimit*flowPerReynolds {
		perFlow = 64 * flowPerReynolds * law.Resistance // Hagen-Poiseuille
		return perFlow, perFlow
	}
	factor, slope := f.frictionFactor(q/flowPerReynolds, law.RelativeRoughness)
	return factor * law.Resistance * q, (2*factor + slope) * law.Resistance * q
}

// frictionFactor returns the factor beyond laminar flow and its derivative by the
// logarithm of the Reynolds number: Swamee and Jain's formula for turbulent flow,
// and below that the cubic that meets both laws in value and slope (Dunlop, 1991).
func (f *Friction) frictionFactor(reynolds, relativeRoughness float64) (factor, slope float64) {
	smooth := 5.74 * f.power.Of(max(reynolds, turbulentLimit))
	argument := relativeRoughness/3.7 + smooth
	perLog := 1 / math.Log(argument)
	factor = math.Ln10 * math.Ln10 / 4 * perLog * perLog
	slope = 1.8 * factor * perLog * smooth / argument
	if reynolds >= turbulentLimit {
		return factor, slope
	}
	const laminar = 64.0 / laminarLimit
	ratio := reynolds / laminarLimit
	t, rise, startSlope, endSlope := ratio-1, factor-laminar, -laminar, slope/2
	square, cube := 3*rise-2*startSlope-endSlope, startSlope+endSlope-2*rise
	return laminar + t*(startSlope+t*(square+t*cube)), ratio * (startSlope + t*(2*square+3*t*cube))
}

// PipeLaw returns the present law of a pipe.
func (p *Parameters) PipeLaw(link int) PipeLaw {
	return PipeLaw{p.resistance[link], p.minor[link], p.Diameter[link], p.relativeRoughness[link]}
}

//go:generate go run ./gen

// linearisePipes treats every link as a pipe; pumps and valves are done over afterwards.
func (e *Engine) linearisePipes(into tangents) { e.linearisePipesFrom(e.lineariseByVector(into), into) }

func (e *Engine) linearisePipesFrom(first int, into tangents) {
	n, f := len(e.Flow), &e.friction
	flows, statuses, conductance, intercept := e.Flow[:n], e.Status[:n], into.conductance[:n], into.intercept[:n]
	resistance, minor, diameter, roughness := e.resistance[:n], e.minor[:n], e.Diameter[:n], e.relativeRoughness[:n]
	for k := first; k < n; k++ {
		t := closedTangent
		if !statuses[k].IsClosed() {
			loss, gradient := f.Loss(PipeLaw{resistance[k], minor[k], diameter[k], roughness[k]}, flows[k])
			t = tangentAt(flows[k], loss, gradient)
		}
		conductance[k], intercept[k] = t.conductance, t.intercept
	}
}
