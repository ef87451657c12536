package search

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"pipewright/tools/internal/search/front"
)

// Archive keeps the feasible candidates that no other dominates or, until there
// is one, the candidate of least violation. The zero value is empty.
type Archive struct {
	Members []Candidate // in lexical order of their objectives
}

// HasFeasible reports whether the members are feasible.
func (a *Archive) HasFeasible() bool { return len(a.Members) > 0 && a.Members[0].Feasible() }

// Admits reports whether a candidate with this score would be kept.
func (a *Archive) Admits(score Score) bool {
	if !a.HasFeasible() {
		return len(a.Members) == 0 || score.precedes(a.Members[0].Score)
	}
	if !score.Feasible() {
		return false
	}
	earlier := a.Members[:a.place(score.Objectives)]
	if len(score.Objectives) <= 2 && len(earlier) > 0 {
		earlier = earlier[len(earlier)-1:] // the best of them in the second objective
	}
	for _, member := range slices.Backward(earlier) {
		if front.Dominates(member.Objectives, score.Objectives) || slices.Equal(member.Objectives, score.Objectives) {
			return false
		}
	}
	return true
}

// place returns the number of members that do not come after the objectives.
func (a *Archive) place(objectives []float64) int {
	isLater := func(i int) bool { return slices.Compare(a.Members[i].Objectives, objectives) > 0 }
	return sort.Search(len(a.Members), isLater)
}

// Offer keeps a copy of the candidate if it is admitted, and reports whether it was.
func (a *Archive) Offer(vector []int, score Score) bool {
	if !a.Admits(score) {
		return false
	}
	a.insert(Candidate{slices.Clone(vector), score.clone()})
	return true
}

// Merge takes in, without copying them, those of the candidates that are admitted.
func (a *Archive) Merge(candidates []Candidate) {
	for _, candidate := range candidates {
		if a.Admits(candidate.Score) {
			a.insert(candidate)
		}
	}
}

func (a *Archive) insert(candidate Candidate) {
	if !a.HasFeasible() {
		a.Members = []Candidate{candidate}
		return
	}
	at := a.place(candidate.Objectives)
	dominated := func(member Candidate) bool { return front.Dominates(candidate.Objectives, member.Objectives) }
	if len(candidate.Objectives) > 2 {
		a.Members = a.Members[:at+len(slices.DeleteFunc(a.Members[at:], dominated))]
		a.Members = slices.Insert(a.Members, at, candidate)
		return
	}
	end := at
	for end < len(a.Members) && dominated(a.Members[end]) {
		end++
	}
	a.Members = slices.Replace(a.Members, at, end, candidate)
}

// Points returns the members' objectives.
func (a *Archive) Points() [][]float64 { return objectivesOf(a.Members) }

// Vectors returns the vectors of some candidates.
func Vectors(candidates []Candidate) (vectors [][]int) {
	for _, candidate := range candidates {
		vectors = append(vectors, candidate.Vector)
	}
	return vectors
}

// Thin drops the members that add least, until size remain. The extremes stay.
func (a *Archive) Thin(size int) {
	for len(a.Members) > max(size, 2) {
		contribution := a.contribution()
		// Dropping a member changes its neighbours' contribution, so only a few go at a time.
		excess := len(a.Members) - max(size, 2)
		limit := slices.Sorted(slices.Values(contribution))[excess/4]
		kept, dropped := a.Members[:0], false
		for i, member := range a.Members {
			dropped = !dropped && excess > 0 && contribution[i] <= limit
			if dropped {
				excess--
			} else {
				kept = append(kept, member)
			}
		}
		a.Members = kept
	}
}

// contribution returns the area that each member alone dominates or, with more than
// two objectives, its crowding distance.
func (a *Archive) contribution() []float64 {
	points := a.Points()
	if len(points[0]) > 2 {
		return front.Crowding(points)
	}
	contribution := slices.Repeat([]float64{math.Inf(1)}, len(points))
	for i := 1; i < len(points)-1; i++ {
		contribution[i] = (points[i+1][0] - points[i][0]) * (points[i-1][1] - points[i][1])
	}
	return contribution
}

// Compare orders candidates by violation and then by objectives, the best first.
func Compare(a, b Candidate) int { return a.compare(b.Score) }

func (s Score) compare(other Score) int {
	return cmp.Or(cmp.Compare(s.Violation, other.Violation), slices.Compare(s.Objectives, other.Objectives))
}

func (s Score) precedes(other Score) bool { return s.compare(other) < 0 }

func (s Score) clone() Score { return Score{slices.Clone(s.Objectives), s.Violation} }

func objectivesOf(candidates []Candidate) [][]float64 {
	points := make([][]float64, len(candidates))
	for i := range candidates {
		points[i] = candidates[i].Objectives
	}
	return points
}
