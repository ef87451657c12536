package sparse

// Terminal is what a vertex of a [Laplacian] has besides its edges.
type Terminal struct {
	Ground float64 // conductance to potential zero; not negative
	Supply float64 // the right-hand side
}

// Elimination is the immutable programme that solves Laplacians of one pattern.
// Short columns come first and go one by one; the rest go in dense fronts.
type Elimination struct {
	pattern *Pattern
	shortPlan
	frontPlan
}

// NewElimination works out every step of a solve in advance.
func NewElimination(p *Pattern) *Elimination {
	return &Elimination{p, planShort(p), planFronts(p)}
}

// Laplacian is a network of conductances: at each vertex v,
//
//	Ground·x[v] + Σ Weight·(x[v] − x[neighbour]) = Supply.
//
// Each pivot is formed as the sum of the conductances that are left at its vertex
// (Grassmann, Taksar and Heyman, Operations Research 33(5), 1985). Nothing is
// subtracted, so conductances may span any number of magnitudes with no loss of
// accuracy, and a pivot is zero only where there truly is no path to ground.
//
// Eliminating a vertex turns its star of conductances into a mesh. Its ground then
// holds its pivot, its weights shares of that, and its supply a potential.
type Laplacian struct {
	// Weight holds the conductances by [Pattern.Slot], none negative. It ends in a
	// spare slot, which is ignored.
	Weight []float64
	// Terminals is indexed by vertex. Any beyond the pattern's are ignored.
	Terminals []Terminal

	*Elimination
	frontSpace
}

// NewLaplacian returns a system of zeros with room for so many terminals.
func (e *Elimination) NewLaplacian(terminals int) *Laplacian {
	return &Laplacian{
		Weight:      make([]float64, e.pattern.Entries()+1, e.pattern.Entries()+spare),
		Terminals:   make([]Terminal, terminals),
		Elimination: e, frontSpace: e.newFrontSpace(),
	}
}

// Solve writes the potentials to x and uses up the system. If a part of the
// network has no path to ground, it returns a vertex of that part and false, and
// leaves x alone.
func (l *Laplacian) Solve(x []float64) (floating int32, ok bool) {
	floating = l.eliminateShort()
	if floating == none {
		floating = l.eliminateFronts()
	}
	if floating != none {
		return floating, false
	}
	l.substituteFronts(x)
	l.substituteShort(x)
	return none, true
}

// Resolve replaces the supplies x with their potentials, reusing the work of the last Solve.
func (l *Laplacian) Resolve(x []float64) {
	p := l.pattern
	for j, v := range p.Order {
		shares := l.Weight[p.Start[j]:]
		for i, row := range p.Rows(j) {
			x[p.Order[row]] += shares[i] * x[v]
		}
		l.Terminals[v].Supply = x[v] / l.Terminals[v].Ground
	}
	l.substituteFronts(x)
	l.substituteShort(x)
}
