package render

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/internal/graph"
)

// connected is a network whose separate parts are tied together, so that they are laid out side by side.
type connected struct{ graph.Graph[int32] }

func newConnected(nodes int, links [][2]int32) connected {
	var from, to []int32
	for _, ends := range links {
		from, to = append(from, ends[0]), append(to, ends[1])
	}
	parts, seen, last := graph.New(nodes, from, to, nil), make([]bool, nodes), int32(0)
	for start := range int32(nodes) {
		if seen[start] {
			continue
		}
		seen[start] = true
		from, to = append(from, last), append(to, start)
		part := parts.Spread([]int32{start}, func(_, _, node int32) bool {
			isNew := !seen[node]
			seen[node] = true
			return isNew
		})
		last = part[len(part)-1]
	}
	return connected{graph.New(nodes, from, to, nil)}
}

// hopsFrom returns the number of links from a node to each other one.
func (g connected) hopsFrom(start int32) []float32 {
	hops := make([]float32, g.Nodes())
	g.Spread([]int32{start}, func(_, from, to int32) bool {
		isNew := to != start && hops[to] == 0
		if isNew {
			hops[to] = hops[from] + 1
		}
		return isNew
	})
	return hops
}

// layOut places the nodes so that their distances follow the number of links
// between them. It takes time in proportion to the size of the graph.
func (g connected) layOut() []point {
	const refinedUpTo = 20_000 // beyond this a link is a pixel or two long
	pivots, hops := g.pivots(int(clamp(1e6/float64(g.Nodes()), 16, 200)))
	places := project(hops[:min(len(hops), 40)])
	if g.Nodes() <= refinedUpTo {
		relax(places, g.springs(pivots, hops))
	}
	turnLevel(places)
	return places
}

// pivots picks up to count nodes, each the farthest from those before it, with the hops from each.
func (g connected) pivots(count int) (pivots []int32, hops [][]float32) {
	nearest := g.hopsFrom(0)
	for i := range min(count, g.Nodes()) {
		pivot := int32(slices.Index(nearest, slices.Max(nearest)))
		pivots, hops = append(pivots, pivot), append(hops, g.hopsFrom(pivot))
		for node, h := range hops[i] {
			if i == 0 || h < nearest[node] {
				nearest[node] = h
			}
		}
	}
	return pivots, hops
}

// project is multidimensional scaling by pivots ("pivot MDS"): the two main axes of
// the doubly centred squared distances to the pivots.
func project(hops [][]float32) []point {
	nodes, pivots := len(hops[0]), len(hops)
	means := make([]float64, pivots)
	for p := range hops {
		for _, h := range hops[p] {
			means[p] += float64(h) * float64(h) / float64(nodes)
		}
	}
	row := make([]float64, pivots)
	centred := func(node int) []float64 {
		mean := 0.0
		for p := range row {
			h := float64(hops[p][node])
			row[p] = h*h - means[p]
			mean += row[p] / float64(pivots)
		}
		for p := range row {
			row[p] -= mean
		}
		return row
	}
	products := make([][]float64, pivots)
	for p := range products {
		products[p] = make([]float64, pivots)
	}
	for node := range nodes {
		for p, value := range centred(node) {
			addScaled(products[p], row, value)
		}
	}
	first := mainAxis(products, make([]float64, pivots))
	second := mainAxis(products, first)
	places := make([]point, nodes)
	for node := range places {
		places[node] = point{dotProduct(centred(node), first), dotProduct(row, second)}
	}
	// Scale to links of about unit length.
	if span := boundsOf(places).width(); span > 0 {
		factor := float64(slices.Max(hops[0])) / span
		for i := range places {
			places[i] = places[i].times(factor)
		}
	}
	return places
}

// mainAxis returns the leading eigenvector of a symmetric matrix among those at a right angle to other.
func mainAxis(matrix [][]float64, other []float64) []float64 {
	axis := make([]float64, len(matrix))
	for i := range axis {
		axis[i] = math.Sin(float64(1 + i*i))
	}
	for range 100 {
		next := make([]float64, len(axis))
		for i, row := range matrix {
			next[i] = dotProduct(row, axis)
		}
		addScaled(next, other, -dotProduct(next, other))
		clear(axis)
		if size := math.Sqrt(dotProduct(next, next)); size > 1e-9 {
			addScaled(axis, next, 1/size)
		}
	}
	return axis
}

func dotProduct(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func addScaled(sum, values []float64, factor float64) {
	for i := range sum {
		sum[i] += factor * values[i]
	}
}

// spring draws a node towards a distance from another.
type spring struct {
	node, other      int32
	length, strength float32
}

// springs ties each node to its close neighbours, and to the pivots, which stand for all the rest.
func (g connected) springs(pivots []int32, hops [][]float32) (springs []spring) {
	const reach, mostNear = 3, 24
	share := float32(g.Nodes()) / float32(len(pivots))
	for node := range int32(g.Nodes()) {
		for p, pivot := range pivots {
			if h := hops[p][node]; h > 0 {
				springs = append(springs, spring{node, pivot, h, min(share, h) / (h * h)})
			}
		}
		if len(pivots) == g.Nodes() {
			continue
		}
		near := map[int32]float32{node: 0}
		g.Spread([]int32{node}, func(_, from, to int32) bool {
			h := near[from] + 1
			if _, seen := near[to]; seen || h > 1 && len(near) > mostNear {
				return false
			}
			near[to], springs = h, append(springs, spring{node, to, h, 1 / (h * h)})
			return h < reach && len(g.LinksAt(int(to))) <= mostNear
		})
	}
	return springs
}

// relax lowers the stress of the springs by stochastic descent (Zheng, Pawar and Goodman, 2019).
func relax(places []point, springs []spring) {
	const rounds = 30
	random := rand.New(rand.NewPCG(1, 2))
	for i := range places { // twins would have no direction in which to part
		places[i] = places[i].plus(point{random.Float64(), random.Float64()}.times(0.1))
	}
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	for round := range rounds {
		rate := 10 * math.Pow(0.003, float64(round)/(rounds-1))
		for _, s := range springs {
			gap := places[s.other].minus(places[s.node])
			if distance := math.Sqrt(gap.x*gap.x + gap.y*gap.y); distance > 0 {
				pull := min(1, rate*float64(s.strength)) * (distance - float64(s.length)) / (2 * distance)
				places[s.node] = places[s.node].plus(gap.times(pull))
			}
		}
	}
}

// turnLevel turns a layout so that its long side lies across the page.
func turnLevel(places []point) {
	centre := boundsOf(places).centre()
	var xx, xy, yy float64
	for _, p := range places {
		p = p.minus(centre)
		xx, xy, yy = xx+p.x*p.x, xy+p.x*p.y, yy+p.y*p.y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	for i, p := range places {
		places[i] = point{p.x*cos + p.y*sin, p.y*cos - p.x*sin}
	}
}
