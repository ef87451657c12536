// Package idindex finds elements by their IDs. It takes a tenth of a map's memory and
// holds no pointers, so that a million IDs stay in cache and cost the collector nothing.
package idindex

import (
	"hash/maphash"
	"math/bits"
)

var seed = maphash.MakeSeed()

// Index holds positions in a list of elements, and asks the list for their IDs.
type Index struct {
	// The bits of a slot within the mask are a position plus one, and the others
	// are taken from the hash of its ID.
	slots []uint32
	mask  uint32
	idAt  func(position int) string
}

// New returns an empty index for the positions below size.
func New(size int, idAt func(position int) string) *Index {
	slots := 2 << bits.Len(uint(size))
	return &Index{make([]uint32, slots), uint32(slots - 1), idAt}
}

// Of returns the index of a whole list. Of equal IDs, the first counts.
func Of(size int, idAt func(position int) string) *Index {
	x := New(size, idAt)
	for position := range size {
		x.Add(idAt(position), position)
	}
	return x
}

// Add enters an ID, unless it is there already, and reports whether it did.
// Each position may be added once.
func (x *Index) Add(id string, position int) bool {
	slot, tag := x.probe(id)
	if *slot != 0 {
		return false
	}
	*slot = tag | uint32(position+1)
	return true
}

// Find returns the position of an ID.
func (x *Index) Find(id string) (position int, found bool) {
	slot, _ := x.probe(id)
	return int(*slot&x.mask) - 1, *slot != 0
}

// probe returns the slot that holds an ID, or else the free one where it belongs.
func (x *Index) probe(id string) (slot *uint32, tag uint32) {
	hash := maphash.String(seed, id)
	tag = uint32(hash>>32) &^ x.mask
	for at := uint32(hash); ; at++ {
		slot = &x.slots[at&x.mask]
		if *slot == 0 || *slot&^x.mask == tag && x.idAt(int(*slot&x.mask)-1) == id {
			return slot, tag
		}
	}
}
