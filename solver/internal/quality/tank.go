package quality

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// tankParameters describes a tank, in ft³. The zero value is a reservoir.
type tankParameters struct {
	isTank            bool
	mixing            inp.Mixing
	initial, capacity float64
	inletZone         float64 // capacity of the first of two compartments
	bulk              float64 // per second
}

func newTankParameters(net *inp.Network, s *inp.Storage) tankParameters {
	v := tankParameters{bulk: net.Reactions.Bulk / secondsPerDay}
	if s == nil {
		return v
	}
	scale := net.Options.Scale().Volume
	v.isTank, v.mixing = true, s.Mixing
	var volumes *inp.Curve
	if at := slices.IndexFunc(net.Curves, func(c inp.Curve) bool { return c.ID == s.VolumeCurve }); at >= 0 {
		volumes = &net.Curves[at]
	}
	shape := hydraulic.ShapeOf(s, volumes)
	v.initial, v.capacity = shape.Volume(s.InitialLevel)/scale, shape.Volume(s.MaxLevel)/scale
	v.inletZone = v.capacity
	if s.MixFraction > 0 {
		v.inletZone *= s.MixFraction
	}
	if s.Bulk != nil {
		v.bulk = *s.Bulk / secondsPerDay
	}
	return v
}

// tank is the stored water: one parcel if it is mixed, the main and then
// the inlet compartment if it has two, and layers by age under plug flow.
type tank struct {
	queue
	layered float64 // the volume of all layers
}

func (t *tank) fill(v *tankParameters, quality float64) {
	t.empty()
	t.layered = v.initial
	switch {
	case !v.isTank:
	case v.mixing == inp.TwoCompartments:
		inlet := min(v.initial, v.inletZone)
		t.push(parcel{v.initial - inlet, quality})
		t.push(parcel{inlet, quality})
	default:
		t.push(parcel{v.initial, quality})
	}
}

// exchange lets water in and out, and returns the quality at the outlet and the mass that overflowed.
func (t *tank) exchange(v *tankParameters, in parcelSum, out, tolerance float64) (quality, spilt float64) {
	gain := in.volume - out
	switch v.mixing {
	case inp.Mixed:
		body := t.oldest()
		*body = parcel{max(body.volume+gain, 0), body.blend(in.volume, in.mass)}
		return body.quality, body.spill(v.capacity) * body.quality
	case inp.TwoCompartments:
		return t.exchangeCompartments(v, in, gain)
	}
	overflow := max(min(t.layered+gain-v.capacity, gain), 0)
	t.layered = max(t.layered+gain-overflow, 0)
	if v.mixing == inp.FirstInFirstOut {
		t.addLayer(in.volume, in, tolerance)
		quality = t.drain((*queue).draw, *t.newest(), out+overflow, parcelSum{}, t.oldest().quality)
		return quality, overflow * quality
	}
	if gain < 0 { // the inflow leaves again at once, with water from the top
		return t.drain((*queue).drawNewest, *t.oldest(), -gain, in, t.newest().quality), 0
	}
	t.addLayer(gain, in, tolerance)
	quality = t.newest().quality
	return quality, overflow * t.drain((*queue).draw, *t.newest(), overflow, parcelSum{}, quality)
}

// spill cuts the volume down to a capacity and returns the excess.
func (p *parcel) spill(capacity float64) float64 {
	excess := max(p.volume-capacity, 0)
	p.volume -= excess
	return excess
}

// exchangeCompartments fills the main compartment from the inlet one once that
// is full, and empties it into the inlet one first.
func (t *tank) exchangeCompartments(v *tankParameters, in parcelSum, gain float64) (quality, spilt float64) {
	main, inlet := t.oldest(), t.newest()
	returned := min(max(-gain, 0), main.volume)
	main.volume -= returned
	*inlet = parcel{max(inlet.volume+gain+returned, 0), inlet.blend(in.volume+returned, in.mass+returned*main.quality)}
	passed := inlet.spill(v.inletZone)
	*main = parcel{main.volume + passed, main.blend(passed, passed*inlet.quality)}
	return inlet.quality, main.spill(v.capacity-v.inletZone) * main.quality
}

// addLayer puts a volume of the inflow on top. Within tolerance it takes on the quality of the top layer.
func (t *tank) addLayer(volume float64, in parcelSum, tolerance float64) {
	if volume <= 0 {
		return
	}
	if quality := in.mass / in.volume; math.Abs(t.newest().quality-quality) < tolerance {
		t.newest().volume += volume
	} else {
		t.push(parcel{volume, quality})
	}
}

// drain draws from one end and returns the quality of that water mixed with other water, or
// idle if there is none.
//
// The hydraulics can take more from a tank than it holds. As in EPANET, the last layer, which
// is at the far end, then makes up the shortage and is not used up.
func (t *tank) drain(draw drawing, last parcel, wanted float64, other parcelSum, idle float64) float64 {
	volume, mass := draw(&t.queue, wanted)
	if t.isEmpty() {
		volume, mass = wanted, mass+(wanted-volume)*last.quality
		t.push(last)
	}
	if total := volume + other.volume; total > 0 {
		return (mass + other.mass) / total
	}
	return idle
}

// drawing takes water from one end of a queue.
type drawing func(q *queue, wanted float64) (volume, mass float64)
