package lanes

// Census counts the records that the kernels follow.
type Census struct {
	StartTerms, StepTerms         int // once a solve, and once a step
	Chains, ChainLinks, TreeLinks int
	Columns, Entries, Fills       int
}

// Census is all zero for a plan with an obstacle.
func (s *Solver) Census() Census {
	l := s.plan.frozenLayout
	if l == nil {
		return Census{}
	}
	return Census{
		len(l.gather) + len(l.start) + len(l.report), len(l.assemble) + len(l.regulate),
		len(l.chains), l.inTree, len(l.links) - l.inTree, len(l.columns), len(l.entries), len(l.fills),
	}
}
