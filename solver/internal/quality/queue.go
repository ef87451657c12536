package quality

import (
	"math"
	"slices"
)

// parcel is a volume of water, in ft³, of one quality.
type parcel struct{ volume, quality float64 }

// blend returns the quality of p mixed with more water, which brings this mass.
func (p parcel) blend(volume, mass float64) float64 {
	if total := p.volume + volume; total > 0 {
		return (p.quality*p.volume + mass) / total
	}
	return p.quality
}

// queue holds parcels from the oldest to the newest, side by side in memory so
// that reactions run over them at the speed of arithmetic.
type queue struct {
	store []parcel
	first int // the parcels before it have left
}

func (q *queue) parcels() []parcel { return q.store[q.first:] }
func (q *queue) isEmpty() bool     { return q.first == len(q.store) }
func (q *queue) oldest() *parcel   { return &q.store[q.first] }
func (q *queue) newest() *parcel   { return &q.store[len(q.store)-1] }
func (q *queue) empty()            { q.store, q.first = q.store[:0], 0 }
func (q *queue) reverse()          { slices.Reverse(q.parcels()) }

func (q *queue) push(p parcel) {
	if len(q.store) == cap(q.store) {
		q.makeRoom()
	}
	q.store = append(q.store, p)
}

// makeRoom moves the parcels to the front, of a larger store if they fill half of this one.
func (q *queue) makeRoom() {
	live := q.parcels()
	if len(live) >= manyParcels {
		live = joinSlivers(live)
	}
	if 2*len(live) > cap(q.store) {
		q.store = make([]parcel, 0, 2*cap(q.store))
	}
	q.store, q.first = append(q.store[:0], live...), 0
}

// A trickle into a pipe adds a parcel every step and removes next to nothing. Once a
// queue has manyParcels, neighbours that together hold less than sliver of its volume
// are joined, so that neither memory nor the work of a step grows with the duration.
const (
	manyParcels = 256
	sliver      = 1.0 / 4096
)

// joinSlivers keeps the mass, and the parcels at the two ends as they are.
func joinSlivers(parcels []parcel) []parcel {
	total, _ := (&queue{store: parcels}).contents()
	kept, last := parcels[:2], parcels[len(parcels)-1]
	for _, p := range parcels[2 : len(parcels)-1] {
		if before := &kept[len(kept)-1]; before.volume+p.volume < sliver*total {
			*before = parcel{before.volume + p.volume, before.blend(p.volume, p.volume*p.quality)}
		} else {
			kept = append(kept, p)
		}
	}
	return append(kept, last)
}

// add appends water, as part of the newest parcel if their qualities are within tolerance.
func (q *queue) add(volume, quality, tolerance float64) {
	if !q.isEmpty() {
		if last := q.newest(); math.Abs(last.quality-quality) < tolerance {
			if last.quality != quality {
				last.quality = last.blend(volume, volume*quality)
			}
			last.volume += volume
			return
		}
	}
	q.push(parcel{volume, quality})
}

// draw removes up to wanted of the oldest water, and returns its volume and mass.
func (q *queue) draw(wanted float64) (volume, mass float64) {
	for ; q.first < len(q.store); q.first++ {
		p := &q.store[q.first]
		if p.volume > wanted {
			p.volume -= wanted
			return volume + wanted, mass + wanted*p.quality
		}
		volume, mass, wanted = volume+p.volume, mass+p.volume*p.quality, wanted-p.volume
	}
	return volume, mass
}

// drawNewest is draw from the other end.
func (q *queue) drawNewest(wanted float64) (volume, mass float64) {
	for ; !q.isEmpty(); q.store = q.store[:len(q.store)-1] {
		p := q.newest()
		if p.volume > wanted {
			p.volume -= wanted
			return volume + wanted, mass + wanted*p.quality
		}
		volume, mass, wanted = volume+p.volume, mass+p.volume*p.quality, wanted-p.volume
	}
	return volume, mass
}

func (q *queue) contents() (volume, mass float64) {
	for _, p := range q.parcels() {
		volume, mass = volume+p.volume, mass+p.volume*p.quality
	}
	return volume, mass
}
