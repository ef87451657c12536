package problem

import (
	"cmp"
	"slices"

	"pipewright/inp"
)

// shiftTime restates the patterns, clock, controls and rules of a network from a later time zero.
func shiftTime(net *inp.Network, start int64) {
	times := &net.Times
	step := cmp.Or(times.PatternStep, 3600)
	periods := (times.PatternStart + start) / step
	for i := range net.Patterns {
		if factors := net.Patterns[i].Factors; len(factors) > 0 {
			first := periods % int64(len(factors))
			net.Patterns[i].Factors = slices.Concat(factors[first:], factors[:first])
		}
	}
	times.PatternStart = (times.PatternStart + start) % step
	times.StartClock, times.ReportStart = (times.StartClock+start)%day, 0

	net.Controls = slices.DeleteFunc(net.Controls, func(c inp.Control) bool {
		return c.Trigger == inp.AtTime && c.Time < start
	})
	for i := range net.Controls {
		if c := &net.Controls[i]; c.Trigger == inp.AtTime {
			c.Time -= start
		}
	}
	for _, rule := range net.Rules {
		for i := range rule.Premises {
			if premise := &rule.Premises[i]; premise.Variable == inp.VarTime {
				shiftPremise(premise, start)
			}
		}
	}
}

// shiftPremise restates a premise on the elapsed time. One about a time that has passed always holds, or never.
func shiftPremise(premise *inp.Premise, start int64) {
	premise.Value -= float64(start)
	if premise.Value >= 0 {
		return
	}
	holds := slices.Contains([]inp.Relation{inp.NotEqual, inp.Greater, inp.GreaterOrEqual}, premise.Relation)
	premise.Value, premise.Relation = 0, inp.Less
	if holds {
		premise.Relation = inp.GreaterOrEqual
	}
}
