package hydraulic

import (
	"math"
	"slices"

	"pipewright/inp"
)

// The general solver first aims at tight limits. Where rounding noise keeps it from
// them, it settles for the file's accuracy with every link's law met to 0.3 mm.
const (
	tightAccuracy  = 1e-5
	tightHeadError = 1e-5 // ft
	looseHeadError = 1e-3 // ft

	maxSettlingRounds = 50
)

// Tighten returns the options under which the general solver agrees with the vector lanes.
// It has twice the trials, since it goes further, and checks statuses in all of them:
// an answer with a check valve running backwards is none.
func Tighten(options inp.Options) inp.Options {
	options.Trials, options.ExtraTrials = 2*min(options.Trials+max(options.ExtraTrials, 0), math.MaxInt32/2), -1
	options.Accuracy, options.HeadError = min(options.Accuracy, tightAccuracy), tightHeadError*options.Scale().Length
	return options
}

// GeneralStep says how [Plant.BalanceGenerally] goes about a step.
type GeneralStep struct {
	Added []float64 // by junction, a further demand in cfs; may be nil
	Warm  bool      // the flows of all links are those of the last solution
	// Lenient accepts in the last resort what the file's own options do, which may be to stop checking statuses.
	Lenient bool
}

// BalanceGenerally solves the step that has begun on the general solver, tightly,
// whatever trials have gone before. It reports whether it converged.
func (p *Plant) BalanceGenerally(step GeneralStep) bool {
	p.own()
	file := p.Options
	defer func() { p.Options, p.Halted = file, false }()
	tight := Tighten(file)
	loose := tight
	loose.Accuracy, loose.HeadError = file.Accuracy, looseHeadError*p.Scale.Length
	damped := loose // for pumps that draw on a zone without a source
	damped.DampLimit = math.MaxFloat64
	for attempt, options := range [...]*inp.Options{&tight, &loose, &file, &damped} {
		if options == &file && !step.Lenient {
			break
		}
		p.Options = *options
		p.returnToStepStart()
		if attempt > 0 || !step.Warm {
			p.RestartFlows()
		}
		if p.balanceWith(step.Added) && (options == &file || p.settleRegulators(step.Added)) {
			return true
		}
	}
	return false
}

func (p *Plant) returnToStepStart() {
	states := p.atStepStart
	for _, links := range [...][]int32{p.watch.Devices, p.watch.Passive} {
		for i, k := range links {
			p.setState(k, states[i])
		}
		states = states[len(links):]
	}
}

// ApplyDemandsWith is ApplyDemands with a further demand by junction, in cfs, which may be nil.
func (p *Plant) ApplyDemandsWith(added []float64) {
	p.ApplyDemands()
	for junction, flow := range added {
		p.Required[junction] += flow
		p.Delivered[junction] += flow
		p.systemDemand += max(flow, 0)
	}
}

func (p *Plant) balanceWith(added []float64) bool {
	p.ApplyDemandsWith(added)
	return p.Balance() == nil && p.Converged
}

// settleRegulators balances again until the heads stand still. The flow through an active
// PRV or PSV lags a trial behind, so its error shrinks only by a share in each.
func (p *Plant) settleRegulators(added []float64) (converged bool) {
	for range maxSettlingRounds {
		if !slices.ContainsFunc(p.watch.regulators, p.regulates) {
			break
		}
		p.lastHeads = append(p.lastHeads[:0], p.Head...)
		if !p.balanceWith(added) {
			return false
		}
		if slices.EqualFunc(p.lastHeads, p.Head, func(a, b float64) bool { return math.Abs(a-b) <= tightHeadError }) {
			break
		}
	}
	return true
}
