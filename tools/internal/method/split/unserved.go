package split

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/internal/suggest"
)

// ErrNoDesign is what [UnfitError] and [UnservedError] both are: the input is sound, but asks too much.
var ErrNoDesign = errors.New("no design is feasible")

// UnfitError says what no choice of sizes can mend, such as a pipe for which none is rated.
type UnfitError string

func (e UnfitError) Error() string { return string(e) }
func (e UnfitError) Unwrap() error { return ErrNoDesign }

// Shortage is the head that a node lacks when every pipe has its widest size.
type Shortage struct {
	Node string
	Head float64
}

// UnservedError says why a program is infeasible. A wider pipe helps every node
// of a tree at once, so these are exactly the nodes that cannot be served.
type UnservedError struct {
	Shortages []Shortage
	Unit      string // of head
}

func (e *UnservedError) Unwrap() error { return ErrNoDesign }

func (e *UnservedError) Error() string {
	var nodes []string
	for _, s := range slices.SortedStableFunc(slices.Values(e.Shortages), func(a, b Shortage) int {
		return cmp.Compare(b.Head, a.Head)
	}) {
		nodes = append(nodes, fmt.Sprintf("%s (%.3g %s short)", s.Node, s.Head, e.Unit))
	}
	return "even the widest pipes cannot serve " + suggest.List(nodes)
}
