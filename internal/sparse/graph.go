// Package sparse solves large, sparse, symmetric positive definite systems.
//
// [Analyze] orders the unknowns and finds the [Pattern] of the factor once. Any
// number of [Laplacian] or [Cholesky] values, on any threads, then factor
// matrices of that pattern without allocating.
package sparse

// Edge marks the matrix entries (A, B) and (B, A) as non-zero.
type Edge struct{ A, B int32 }

// graph holds the distinct neighbours of each vertex, itself left out.
type graph struct {
	start    []int32
	adjacent []int32
}

func newGraph(n int, edges []Edge) *graph {
	start := make([]int32, n+2)
	for _, e := range edges {
		start[e.A+2]++
		start[e.B+2]++
	}
	for v := range n {
		start[v+2] += start[v+1]
	}
	adjacent := make([]int32, 2*len(edges))
	for _, e := range edges {
		adjacent[start[e.A+1]] = e.B
		start[e.A+1]++
		adjacent[start[e.B+1]] = e.A
		start[e.B+1]++
	}

	seenFrom := filled(n, none)
	var read, write int32
	for v := range int32(n) {
		seenFrom[v] = v
		for ; read < start[v+1]; read++ {
			if u := adjacent[read]; seenFrom[u] != v {
				seenFrom[u] = v
				adjacent[write] = u
				write++
			}
		}
		start[v+1] = write
	}
	return &graph{start[:n+1], adjacent[:write]}
}

func (g *graph) size() int { return len(g.start) - 1 }

func (g *graph) neighbours(v int32) []int32 { return g.adjacent[g.start[v]:g.start[v+1]] }

// none stands for a missing vertex or column.
const none = -1

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func inverse(permutation []int32) []int32 {
	inv := make([]int32, len(permutation))
	for i, v := range permutation {
		inv[v] = int32(i)
	}
	return inv
}
