package lanes

import (
	"errors"
	"slices"

	"pipewright/solver/internal/hydraulic"
)

// supply is the ways by which water can reach the junctions that draw it.
type supply struct {
	// ways lists the links that are not shut, outwards from the sources: first a
	// spanning forest, and then the rest.
	ways      []step
	spanning  int
	consumers []int32 // the junctions that must be reached
}

func newSupply(l *frozenLayout) (supply, error) {
	f := l.frozen
	var s supply
	var rest []step
	var queue []int32
	reached, seen := make([]bool, len(f.Elevation)), make([]bool, len(f.From))
	for node := f.Junctions; node < len(reached); node++ {
		reached[node], queue = true, append(queue, int32(node))
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, k := range f.LinksAt(int(queue[0])) {
			way := step{k, queue[0], l.edges[k].across(queue[0])}
			switch {
			case seen[k] || l.edges[k].behaviour == hydraulic.AsShut:
			case reached[way.to]:
				rest = append(rest, way)
			default:
				s.ways, reached[way.to], queue = append(s.ways, way), true, append(queue, way.to)
			}
			seen[k] = true
		}
	}
	s.ways, s.spanning = append(s.ways, rest...), len(s.ways)

	for junction, demand := range f.Demand {
		if demand != 0 {
			s.consumers = append(s.consumers, int32(junction))
		}
	}
	for _, e := range l.edges[len(f.From):] {
		s.consumers = append(s.consumers, e.from)
	}
	for _, junction := range s.consumers {
		if !reached[junction] {
			return s, errors.New("closed links cut off junction " + f.NodeIDs[junction])
		}
	}
	// A valve beside a junction that is cut off has no head to go by.
	_, watched := f.NewProbe().Watched()
	s.consumers = append(s.consumers, slices.DeleteFunc(watched, func(node int32) bool { return !reached[node] })...)
	return s, nil
}

// findUnsupplied floods all lanes at once, a bit for each, past the pipes that are missing.
func (s *Solver) findUnsupplied() {
	supply, junctions := &s.plan.supply, s.plan.frozen.Junctions
	var inForest, anywhere uint64
	for _, way := range supply.ways[:supply.spanning] {
		inForest |= s.missing[way.edge]
	}
	for _, lanes := range s.missing {
		anywhere |= lanes
	}
	s.anyMissing, s.unsupplied = anywhere != 0, 0
	if inForest == 0 {
		return
	}
	for node := range s.reached {
		s.reached[node] = allLanes * bit(node >= junctions)
	}
	for spreading := true; spreading; {
		spreading = false
		for _, way := range supply.ways {
			if crossing := (s.reached[way.from] ^ s.reached[way.to]) &^ s.missing[way.edge]; crossing != 0 {
				s.reached[way.from] |= crossing
				s.reached[way.to] |= crossing
				spreading = true
			}
		}
	}
	for _, junction := range supply.consumers {
		s.unsupplied |= allLanes &^ s.reached[junction]
	}
}
