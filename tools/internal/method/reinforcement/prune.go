package reinforcement

// works lists the variables whose pipes could cost less.
func (p *planner) works() (works []int) {
	for v, option := range p.X {
		if pipe := &p.pipes[v]; option != p.nothing[v] && pipe.cost != nil && pipe.cost[option] > pipe.cost[p.nothing[v]] {
			works = append(works, v)
		}
	}
	p.work.Time += float64(len(p.X))
	return works
}

// prune takes back what the forecast can do without, first what saves most for the slack that it uses.
// It returns how many changes it made, and false if a case has no solution.
func (p *planner) prune() (changes int, ok bool) {
	for works := p.works(); p.holds() && !p.halted(); changes++ {
		var best change
		kept := works[:0]
		for _, v := range works {
			if saving := p.bestSaving(v); saving.merit > 0 {
				if kept = append(kept, v); saving.merit > best.merit {
					best = saving
				}
			}
		}
		if works = kept; best.merit == 0 {
			break
		}
		if p.set(best.v, best.option); !p.refresh() {
			return changes, false
		}
	}
	return changes, true
}

// bestSaving returns the best cheaper option of a variable that leaves no slack negative. Its merit is zero if
// there is none.
func (p *planner) bestSaving(v int) (best change) {
	const leastUse = 0.02
	pipe := &p.pipes[v]
	cheaper := pipe.cheaper(p.X[v])
	for i := len(cheaper) - 1; i >= 0 && !p.noSmaller[v]; i-- {
		p.trial = p.With(v, cheaper[i], p.trial)
		use := 0.0
		for row, slack := range p.trial {
			if slack < 0 {
				return best
			}
			use = max(use, 1-slack/(p.Slack[row]+1e-9))
		}
		saving := p.seemingCost(v, p.X[v]) - p.seemingCost(v, cheaper[i])
		if merit := saving / (use + leastUse); merit > best.merit {
			best = change{v, cheaper[i], merit}
		}
	}
	return best
}
