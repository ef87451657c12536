package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func gridEdges(side int) (n int, edges []Edge) {
	for v := range int32(side * side) {
		if (int(v)+1)%side != 0 {
			edges = append(edges, Edge{v, v + 1})
		}
		if int(v) >= side {
			edges = append(edges, Edge{v, v - int32(side)})
		}
	}
	return side * side, edges
}

// randomEdges returns a random tree with extra edges, some of them repeated.
func randomEdges(rng *rand.Rand, n, extra int) []Edge {
	var edges []Edge
	for v := int32(1); int(v) < n; v++ {
		edges = append(edges, Edge{v, rng.Int32N(v)})
	}
	for range extra {
		if a, b := rng.Int32N(int32(n)), rng.Int32N(int32(n)); a != b {
			edges = append(edges, Edge{a, b})
		}
	}
	return edges
}

func analyze(t testing.TB, n int, edges []Edge) *Pattern {
	t.Helper()
	p, err := Analyze(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// checkSolvers makes up a solution, and has both solvers recover it.
func checkSolvers(t *testing.T, rng *rand.Rand, n int, edges []Edge) {
	t.Helper()
	p, err := []func(int, []Edge) (*Pattern, error){Analyze, AnalyzeShallow}[rng.IntN(2)](n, edges)
	if err != nil {
		t.Fatal(err)
	}
	laplacian, cholesky := NewElimination(p).NewLaplacian(n), p.NewCholesky()
	want, rhs := make([]float64, n), make([]float64, n)
	for v := range want {
		want[v] = rng.NormFloat64()
		if v == 0 || rng.IntN(20) == 0 {
			laplacian.Terminals[v].Ground, cholesky.Diagonal[v], rhs[v] = 1, 1, want[v]
		}
	}
	for _, e := range edges {
		w := 0.1 + rng.Float64()
		laplacian.Weight[p.Slot(e.A, e.B)] += w
		cholesky.Lower[p.Slot(e.A, e.B)] -= w
		cholesky.Diagonal[e.A] += w
		cholesky.Diagonal[e.B] += w
		rhs[e.A] += w * (want[e.A] - want[e.B])
		rhs[e.B] += w * (want[e.B] - want[e.A])
	}
	for v := range rhs {
		laplacian.Terminals[v].Supply = rhs[v]
	}
	x := make([]float64, n)
	if v, ok := laplacian.Solve(x); !ok {
		t.Fatalf("vertex %d floats", v)
	}
	again := slices.Clone(rhs)
	laplacian.Resolve(again)
	if dependent := cholesky.Factor(1e-14); dependent != 0 {
		t.Fatalf("%d dependent rows", dependent)
	}
	cholesky.Solve(rhs)
	for v := range want {
		if !(math.Abs(again[v]-want[v]) < 1e-9) {
			t.Fatalf("n=%d: x[%d] is %g by Resolve, want %g", n, v, again[v], want[v])
		}
		if !(math.Abs(x[v]-want[v]) < 1e-9 && math.Abs(rhs[v]-want[v]) < 1e-9) {
			t.Fatalf("n=%d: x[%d] is %g by Laplacian and %g by Cholesky, want %g", n, v, x[v], rhs[v], want[v])
		}
	}
}

func TestSolversRecoverAKnownSolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 1 + rng.IntN(150)
		checkSolvers(t, rng, n, randomEdges(rng, n, rng.IntN(4*n)))
	}
	n, edges := gridEdges(70)
	checkSolvers(t, rng, n, edges)
	for v := range int32(n) {
		edges = append(edges, Edge{v, int32(n)})
	}
	checkSolvers(t, rng, n+1, edges) // with a hub
	checkSolvers(t, rng, 0, nil)
}

func TestATreeHasNoFill(t *testing.T) {
	const n = 5000
	if p := analyze(t, n, randomEdges(rand.New(rand.NewPCG(3, 4)), n, 0)); p.Entries() != n-1 {
		t.Errorf("%d entries, want %d", p.Entries(), n-1)
	}
}

func TestAShallowOrderHalvesARing(t *testing.T) {
	const n = 1024
	var edges []Edge
	for v := range int32(n) {
		edges = append(edges, Edge{v, (v + 1) % n})
	}
	p, err := AnalyzeShallow(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	height := make([]int, n)
	for j := range n - 1 {
		height[p.parent(j)] = max(height[p.parent(j)], height[j]+1)
	}
	if usual := analyze(t, n, edges).Entries(); height[n-1] > 12 || p.Entries() != usual {
		t.Errorf("height %d and %d entries, want at most 12 and %d", height[n-1], p.Entries(), usual)
	}
}

func TestAGridFillsFarLessThanItsBand(t *testing.T) {
	n, edges := gridEdges(100)
	if p := analyze(t, n, edges); p.Entries() > 22*n {
		t.Errorf("%d entries a column; the band has 100", p.Entries()/n)
	}
}

func TestLaplacianKeepsATinyGroundBesideAHugeWeight(t *testing.T) {
	p := analyze(t, 3, []Edge{{0, 1}, {1, 2}})
	l := NewElimination(p).NewLaplacian(3)
	l.Weight[p.Slot(0, 1)], l.Weight[p.Slot(1, 2)] = 1e12, 1e12
	l.Terminals[1] = Terminal{Ground: 1e-12, Supply: 7e-12}
	x := make([]float64, 3)
	if _, ok := l.Solve(x); !ok || math.Abs(x[0]-7)+math.Abs(x[2]-7) > 1e-13 {
		t.Errorf("got %v, want 7 throughout", x)
	}
}

func TestLaplacianNamesAFloatingVertex(t *testing.T) {
	p := analyze(t, 4, []Edge{{0, 1}, {2, 3}})
	l := NewElimination(p).NewLaplacian(4)
	l.Weight[p.Slot(0, 1)], l.Weight[p.Slot(2, 3)], l.Terminals[0].Ground = 1, 1, 1
	if v, ok := l.Solve(make([]float64, 4)); ok || v < 2 {
		t.Errorf("got vertex %d, ok %v", v, ok)
	}
}

func TestLaplacianNamesAFloatingVertexOfAFront(t *testing.T) {
	n, edges := gridEdges(30)
	p := analyze(t, n, edges)
	l := NewElimination(p).NewLaplacian(n)
	for _, e := range edges {
		l.Weight[p.Slot(e.A, e.B)] = 1
	}
	if v, ok := l.Solve(make([]float64, n)); ok || int(p.Position[v]) < p.short {
		t.Errorf("got vertex %d, ok %v", v, ok)
	}
}

func TestMeshKernelMatchesItsTwin(t *testing.T) {
	const stride, depth, tiles = 40, 7, 3
	rng := rand.New(rand.NewPCG(5, 6))
	got := make([]float64, (depth+tileRows)*stride)
	for i := range got {
		got[i] = float64(rng.IntN(1000)) // whole numbers, so that sums are exact
	}
	want := slices.Clone(got)
	addMeshes(got[depth*stride+1:], got[1:], stride, depth, tiles)
	addMeshesGo(want[depth*stride+1:], want[1:], stride, depth, tiles)
	if !slices.Equal(got, want) {
		t.Error("the kernel and its twin differ")
	}
}

func TestCholeskyDropsADependentRow(t *testing.T) {
	c := analyze(t, 2, []Edge{{0, 1}}).NewCholesky()
	c.Diagonal[0], c.Diagonal[1], c.Lower[0] = 1, 1, 1
	x := []float64{3, 3}
	dependent := c.Factor(1e-12)
	c.Solve(x)
	if dependent != 1 || !slices.Contains(x, 3) || !slices.Contains(x, 0) {
		t.Errorf("%d dependent rows, solution %v", dependent, x)
	}
}
