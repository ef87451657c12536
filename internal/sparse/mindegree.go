package sparse

import (
	"math"
	"slices"
)

// minimumDegree returns a fill-reducing elimination order by approximate minimum
// degree (Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17(4), 1996).
//
// It works its way along a chain of vertices, unless halving is set. It then takes every other
// vertex in each pass, as cyclic reduction does, so that few eliminations wait for one another.
func minimumDegree(g *graph, halving bool) []int32 {
	q := newQuotient(g)
	q.queue.halving = halving
	for q.remaining > 0 {
		q.eliminate(q.queue.popLeast())
	}
	return append(q.order, q.hubs...)
}

// quotient is the graph in the course of elimination. Each eliminated vertex
// becomes a clique of its neighbours, so that fill is never stored. Vertices that
// have come to share all their neighbours merge into one of greater weight.
type quotient struct {
	vertices  []vertex
	lists     []int32 // backs the lists of vertices and cliques alike
	queue     degreeQueue
	order     []int32
	hubs      []int32 // vertices of so high a degree that they simply go last
	remaining int32   // weight not yet ordered

	round    int32   // number of the current elimination
	sameHash []int32 // first vertex by hash, during one elimination
	compared []int   // marks one list while twins are sought
	compares int
}

// vertex is a live vertex or, once eliminated, its clique.
type vertex struct {
	// A live vertex lists its cliques and then its other neighbours; a clique
	// lists its members.
	start, length, cliques int32

	weight  int32 // zero once merged, eliminated or, for a clique, absorbed
	degree  int32 // of a clique: the weight of its members
	outside int32 // of a clique: the weight of members not in the newest clique
	round   int32 // the last elimination that touched it

	nextTwin, lastTwin int32 // the vertices merged into this one
	hash, nextInHash   int32
}

func newQuotient(g *graph) *quotient {
	n := g.size()
	q := &quotient{
		vertices: make([]vertex, n),
		lists:    append(make([]int32, 0, 3*len(g.adjacent)), g.adjacent...),
		queue:    newDegreeQueue(n),
		order:    make([]int32, 0, n),
		sameHash: filled(hashBuckets, none),
		compared: make([]int, n),
	}
	hubDegree := int32(max(64, 10*math.Sqrt(float64(n))))
	for v := int32(n) - 1; v >= 0; v-- {
		degree := g.start[v+1] - g.start[v]
		if degree > hubDegree {
			q.hubs = append(q.hubs, v)
			continue
		}
		q.vertices[v] = vertex{
			start: g.start[v], length: degree, weight: 1, degree: degree, nextTwin: none, lastTwin: v,
		}
		q.queue.push(v, degree)
		q.remaining++
	}
	return q
}

const hashBuckets = 1 << 10

func (q *quotient) list(v *vertex) []int32 { return q.lists[v.start : v.start+v.length] }

func (q *quotient) eliminate(pivot int32) {
	q.round++
	q.emit(pivot)
	members := q.formClique(pivot)
	q.measureOverlaps(members)
	for _, v := range members {
		q.prune(v, pivot)
	}
	for _, v := range members {
		q.mergeTwins(v)
	}

	members = slices.DeleteFunc(members, func(v int32) bool { return q.vertices[v].weight == 0 })
	var size int32
	for _, v := range members {
		size += q.vertices[v].weight
	}
	for _, v := range members {
		u := &q.vertices[v]
		u.degree = min(u.degree+size, q.remaining) - u.weight
		q.queue.push(v, u.degree)
	}
	clique := &q.vertices[pivot]
	clique.length, clique.degree, clique.weight = int32(len(members)), size, 1
	q.lists = q.lists[:clique.start+clique.length]
}

// emit appends v and its twins to the order.
func (q *quotient) emit(v int32) {
	q.remaining -= q.vertices[v].weight
	q.vertices[v].weight = 0
	for ; v != none; v = q.vertices[v].nextTwin {
		q.order = append(q.order, v)
	}
}

// formClique collects the neighbours of pivot and absorbs its cliques.
func (q *quotient) formClique(pivot int32) []int32 {
	p := &q.vertices[pivot]
	first := len(q.lists)
	collect := func(candidates []int32) {
		for _, v := range candidates {
			if u := &q.vertices[v]; u.weight > 0 && u.round != q.round {
				u.round = q.round
				q.queue.remove(v, u.degree)
				q.lists = append(q.lists, v)
			}
		}
	}
	list := q.list(p)
	for _, c := range list[:p.cliques] {
		if clique := &q.vertices[c]; clique.weight > 0 {
			collect(q.list(clique))
			clique.weight = 0
		}
	}
	collect(list[p.cliques:])
	p.start = int32(first)
	return q.lists[first:]
}

// measureOverlaps finds how far each clique that meets the new one reaches beyond it.
func (q *quotient) measureOverlaps(members []int32) {
	for _, v := range members {
		u := &q.vertices[v]
		for _, c := range q.list(u)[:u.cliques] {
			clique := &q.vertices[c]
			if clique.round != q.round {
				clique.round, clique.outside = q.round, clique.degree
			}
			clique.outside -= u.weight
		}
	}
}

// prune drops from the list of v all that the clique of pivot now covers, and
// leaves in its degree a bound on the weight of its neighbours outside that clique.
func (q *quotient) prune(v, pivot int32) {
	u := &q.vertices[v]
	list := q.list(u)
	var kept, degree, hash int32
	for _, c := range list[:u.cliques] {
		clique := &q.vertices[c]
		if clique.outside == 0 {
			clique.weight = 0
		}
		if clique.weight > 0 {
			list[kept] = c
			kept++
			degree += clique.outside
			hash += c
		}
	}
	cliques := kept
	for _, w := range list[u.cliques:] {
		if other := &q.vertices[w]; other.weight > 0 && other.round != q.round {
			list[kept] = w
			kept++
			degree += other.weight
			hash += w
		}
	}
	if kept == 0 {
		q.emit(v) // costs no fill beyond the pivot's
		return
	}
	// The pivot or one of its cliques has just left the list, so there is room.
	list[kept] = list[cliques]
	list[cliques] = pivot
	u.length, u.cliques, u.degree = kept+1, cliques+1, min(u.degree, degree)
	u.hash = hash & (hashBuckets - 1)
	u.nextInHash, q.sameHash[u.hash] = q.sameHash[u.hash], v
}

// mergeTwins merges the vertices with equal lists among those that hash as v does.
func (q *quotient) mergeTwins(v int32) {
	hash := q.vertices[v].hash
	first := q.sameHash[hash]
	q.sameHash[hash] = none
	for a := first; a != none; a = q.vertices[a].nextInHash {
		u := &q.vertices[a]
		if u.weight == 0 || u.nextInHash == none {
			continue
		}
		q.compares++
		for _, w := range q.list(u) {
			q.compared[w] = q.compares
		}
		for b := u.nextInHash; b != none; b = q.vertices[b].nextInHash {
			twin := &q.vertices[b]
			if twin.weight == 0 || twin.length != u.length ||
				slices.ContainsFunc(q.list(twin), func(w int32) bool { return q.compared[w] != q.compares }) {
				continue
			}
			q.vertices[u.lastTwin].nextTwin, u.lastTwin = b, twin.lastTwin
			u.weight, twin.weight = u.weight+twin.weight, 0
		}
	}
}

// degreeQueue keeps vertices in one doubly linked list per degree.
type degreeQueue struct {
	first []int32
	links []struct{ previous, next int32 }
	least int32

	halving   bool  // a vertex in a chain joins the end of its list
	lastChain int32 // that end
}

// chainDegree is that of a vertex within a chain.
const chainDegree = 2

func newDegreeQueue(n int) degreeQueue {
	return degreeQueue{first: filled(n+1, none), links: make([]struct{ previous, next int32 }, n)}
}

func (d *degreeQueue) push(v, degree int32) {
	next := d.first[degree]
	if degree == chainDegree && next == none {
		d.lastChain = v
	} else if degree == chainDegree && d.halving {
		d.links[v].previous, d.links[v].next = d.lastChain, none
		d.links[d.lastChain].next, d.lastChain = v, v
		d.least = min(d.least, degree)
		return
	}
	d.links[v].previous, d.links[v].next = none, next
	if next != none {
		d.links[next].previous = v
	}
	d.first[degree] = v
	d.least = min(d.least, degree)
}

func (d *degreeQueue) remove(v, degree int32) {
	link := d.links[v]
	if link.next != none {
		d.links[link.next].previous = link.previous
	} else if degree == chainDegree {
		d.lastChain = link.previous
	}
	if link.previous != none {
		d.links[link.previous].next = link.next
	} else {
		d.first[degree] = link.next
	}
}

func (d *degreeQueue) popLeast() int32 {
	for d.first[d.least] == none {
		d.least++
	}
	v := d.first[d.least]
	d.remove(v, d.least)
	return v
}
