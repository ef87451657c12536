package topology

import (
	"math"
	"slices"

	"pipewright/inp"
)

// WeakPoint is a pipe whose failure cuts demands off from every source.
type WeakPoint struct {
	Link    int
	Nearest int // the first junction with a demand behind it
	Demands int // how many there are
}

// Unreached returns the junctions with a demand to which no open link leads from a source.
func (g *Graph) Unreached() (junctions []int) {
	for v, arrival := range g.depthFirst(nil).arrival {
		if arrival == None && g.hasDemand(v) {
			junctions = append(junctions, v)
		}
	}
	return junctions
}

// WeakPoints returns the weak points that are not trusted, from the source outwards.
func (g *Graph) WeakPoints(trusted map[string]bool) []WeakPoint {
	return g.weakPoints(g.depthFirst(nil), trusted)
}

func (g *Graph) weakPoints(w *depthFirst, trusted map[string]bool) (weak []WeakPoint) {
	behind := make([]WeakPoint, g.Nodes())
	for _, v := range slices.Backward(w.order[1:]) {
		point := &behind[v]
		point.Link = w.by[v]
		if g.hasDemand(v) {
			point.Nearest, point.Demands = v, point.Demands+1
		}
		if point.Demands == 0 {
			continue
		}
		if link := &g.net.Links[point.Link]; w.behindBridge(v) && link.Kind == inp.Pipe && !trusted[link.ID] {
			weak = append(weak, *point)
		}
		above := &behind[w.parent[v]]
		above.Nearest, above.Demands = point.Nearest, above.Demands+point.Demands
	}
	slices.Reverse(weak)
	return weak
}

// Proposal is a new pipe between two nodes.
type Proposal struct {
	From, To int
	Length   float64
}

// Propose returns new pipes that leave no weak point. It closes the farthest one
// first, by the pipe that is shortest for the length of weak pipe that it backs up.
// Lengths come from the map, at the scale of the existing pipes; without a map,
// each weak pipe gets a twin.
func (g *Graph) Propose(trusted map[string]bool) (proposals []Proposal) {
	grown, scale := g, g.mapScale()
	for {
		w := grown.depthFirst(nil)
		weak := grown.weakPoints(w, trusted)
		if len(weak) == 0 {
			return proposals
		}
		p := grown.bestProposal(w, weak, scale)
		net := *grown.net
		pipe := inp.Link{From: net.Nodes[p.From].ID, To: net.Nodes[p.To].ID, Length: p.Length}
		net.Links = append(slices.Clip(net.Links), pipe)
		grown = New(&net)
		proposals = append(proposals, p)
	}
}

// bestProposal bypasses the last of the weak points, behind which there is no other.
func (g *Graph) bestProposal(w *depthFirst, weak []WeakPoint, scale float64) Proposal {
	const mostEnds = 64 // of the junctions behind it that are tried
	last := weak[len(weak)-1].Link
	best := Proposal{g.ends[last][0], g.ends[last][1], g.net.Links[last].Length}
	if scale == 0 {
		return best
	}
	far := g.vertex(best.From)
	if w.by[far] != last {
		far = g.vertex(best.To)
	}
	backed, least := g.weakLengthsFrom(far, w, weak), 1.0 // as for a twin
	behind := w.subtree(far)
	for _, to := range behind[:min(len(behind), mostEnds)] {
		for from := range g.net.Nodes {
			length := max(0.1, math.Ceil(10*scale*g.mapDistance(from, to))/10)
			if ratio := length / backed[g.vertex(from)]; ratio < least {
				best, least = Proposal{from, to, length}, ratio
			}
		}
	}
	return best
}

// weakLengthsFrom returns the length of weak pipe between one vertex and each other.
func (g *Graph) weakLengthsFrom(start int, w *depthFirst, weak []WeakPoint) []float64 {
	lengths := make([]float64, len(g.ends))
	for _, point := range weak {
		lengths[point.Link] = g.net.Links[point.Link].Length
	}
	between, above := make([]float64, g.Nodes()), make([]bool, g.Nodes())
	above[start] = true
	for v := start; v != g.source; v = w.parent[v] {
		between[w.parent[v]], above[w.parent[v]] = between[v]+lengths[w.by[v]], true
	}
	for _, v := range w.order {
		if !above[v] {
			between[v] = between[w.parent[v]] + lengths[w.by[v]]
		}
	}
	return between
}

// mapDistance is infinite if either node is not on the map.
func (g *Graph) mapDistance(a, b int) float64 {
	from, to := g.net.Nodes[a].Position, g.net.Nodes[b].Position
	if from == nil || to == nil {
		return math.Inf(1)
	}
	return math.Hypot(from.X-to.X, from.Y-to.Y)
}

// mapScale returns the median length of pipe in a unit of the map, or zero if there is no map.
func (g *Graph) mapScale() float64 {
	var scales []float64
	for link, ends := range g.ends {
		if scale := g.net.Links[link].Length / g.mapDistance(ends[0], ends[1]); scale > 0 && !math.IsInf(scale, 0) {
			scales = append(scales, scale)
		}
	}
	if scales == nil {
		return 0
	}
	slices.Sort(scales)
	return scales[len(scales)/2]
}
