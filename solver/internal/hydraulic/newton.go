package hydraulic

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/internal/unchecked"
)

const (
	// ClosedResistance is the head that a closed link loses per unit of flow. It stays in the
	// matrix, so that the pattern never changes and the heads behind it tell when it should reopen.
	ClosedResistance = 1e8
	openResistance   = 1e-6 // of a valve without a loss coefficient
	dampedRelaxation = 0.6
	stuckTrials      = 40
	restingTotal     = 1e-3 // cfs; a network whose flows add up to less may be at rest
	runawayGrowth    = 100  // of the sum of all flows, in one trial
)

// tangent is a law of flow linearised at the last trial.
type tangent struct{ conductance, intercept float64 }

// tangents holds one for each link.
type tangents struct{ conductance, intercept []float64 }

var (
	closedTangent = tangent{conductance: 1 / ClosedResistance}
	openTangent   = tangent{conductance: 1 / openResistance}
)

func tangentAt(flow, loss, gradient float64) tangent {
	conductance := 1 / gradient
	return tangent{conductance, flow - loss*conductance}
}

// at returns the flow for a fall of head.
func (t tangent) at(drop float64) float64 { return t.intercept + t.conductance*drop }

func (e *Engine) setTangent(k int32, t tangent) {
	e.Conductance[k], e.intercept[k] = t.conductance, t.intercept
}

// IllConditionedError reports equations that have no solution in finite numbers.
type IllConditionedError struct {
	Time    int64
	Node    int    // at or beside the fault
	Element string // kind and ID of the node or link at fault
}

func (err *IllConditionedError) Error() string {
	return fmt.Sprintf("at %s the equations are ill-conditioned at %s: check its figures", Clock(err.Time), err.Element)
}

// Solve applies the patterns and controls of the present time and balances the
// network. Failing to converge is no error: see Converged and [Engine.Findings].
// After an error, which is an [*IllConditionedError], only a cold Init or RestartFlows is of use.
func (e *Engine) Solve() error {
	e.ApplyPatterns()
	e.ApplyControls()
	return e.Balance()
}

// Balance solves for the demands, levels and statuses as they stand.
func (e *Engine) Balance() error {
	if e.outletsMoved {
		e.sumOutlets()
	}
	e.supply.forget()
	clear(e.wasAtRest)
	e.retryStalledPumps()
	e.resolveSharedNodes()
	err := e.iterate()
	for round := 0; err == nil && round < maxZoneRounds && !e.KeepsCutOffFlows && e.settleCutOffZones(); round++ {
		trials, converged := e.Trials, e.Converged || e.zonesAreBehindOutages()
		err = e.iterate()
		e.Trials, e.Converged = max(e.Trials, trials), e.Converged && converged
	}
	e.Halted = e.RelativeError > e.Options.Accuracy && e.Options.ExtraTrials < 0
	e.emptyDrainedZones()
	e.sumOutflows()
	return err
}

// iterate takes Newton steps until flows and statuses settle. PRVs and PSVs are
// checked at every trial. Other links switch less readily, which keeps them from
// cycling: every few of the early trials, and then only once the flows have settled,
// or seem stuck, as they are when a pump runs backwards across the corners of its curve.
// The extra trials take no notice of a change of status.
func (e *Engine) iterate() error {
	o := &e.Options
	e.Converged = false
	relaxation, nextCheck := 1.0, o.CheckFrequency
	var refinement refinement
	var cycles cycleWatch
	var restrained bool
	for e.Trials = 1; e.Trials <= o.Trials+max(o.ExtraTrials, 0); e.Trials++ {
		if err := e.step(relaxation); err != nil {
			return err
		}
		restrained = !restrained && e.restrainRunaway()
		refinement.watch(e, restrained)
		relaxation = 1
		var switched bool
		if damped := o.DampLimit > 0; !damped || e.RelativeError <= o.DampLimit {
			switched = e.checkRegulators()
			if damped {
				relaxation = dampedRelaxation
			}
		}
		switch {
		case e.isBalanced():
			if e.Trials > o.Trials || !e.wantsTrial(switched, &cycles, &refinement) {
				e.Converged = true
				return nil
			}
			nextCheck = e.Trials + o.CheckFrequency
		case e.Trials <= o.MaxCheck && e.Trials == nextCheck:
			e.checkSwitchedLinks()
			nextCheck += o.CheckFrequency
		case e.Trials < o.Trials && (cycles.flowsAlternate(e.RelativeError) || e.Trials >= nextCheck+stuckTrials):
			e.checkSwitchedLinks()
			nextCheck = e.Trials
		}
	}
	return nil
}

// wantsTrial makes the checks of a balanced trial, and reports whether another is needed.
func (e *Engine) wantsTrial(regulatorsSwitched bool, cycles *cycleWatch, refinement *refinement) bool {
	switched := regulatorsSwitched
	if !cycles.alternatesAtRest(e) {
		switched = e.checkSwitchedLinks() || switched
	}
	return e.checkFurther(switched) || e.releaseStrandedSustainers() || refinement.wantsTrial(e)
}

// restrainRunaway takes back a step that has multiplied the flows, and reports whether it did.
//
// A link at rest has a level tangent. So when a path of such links opens, as from a pump
// to a tank that was full, the step overshoots by many powers of ten, and Newton's method
// then only halves the excess in each trial, while statuses are judged on absurd heads.
// The flows keep their directions and start again from no more than those of a cold start.
// The next trial must be left alone, since demands may really force such flows.
func (e *Engine) restrainRunaway() bool {
	if e.RelativeError < 1-1.0/runawayGrowth {
		return false
	}
	var before, after float64
	for k, flow := range e.Flow {
		before += math.Abs(flow - e.flowChange[k])
		after += math.Abs(flow)
	}
	if after < runawayGrowth*before {
		return false
	}
	for k, flow := range e.Flow {
		limit := e.coldFlow(k)
		e.Flow[k] = min(max(flow, -limit), limit)
	}
	return true
}

// checkFurther completes the status checks of a balanced trial, after those of the links themselves, and reports any change.
func (e *Engine) checkFurther(changed bool) bool {
	if changed && e.Trials > stuckTrials {
		return true // controls that act on heads which are about to change can keep a cycle going
	}
	if !changed && e.settlePoweredPumps() {
		return true
	}
	if e.applyPressureControls() {
		e.resolveSharedNodes()
		return true
	}
	return changed
}

func (e *Engine) isBalanced() bool {
	o := &e.Options
	if e.RelativeError > o.Accuracy {
		return false
	}
	if e.Tracer != nil {
		e.Tracer.AccuracyReached()
	}
	if o.HeadError > 0 {
		if worst, _ := e.HeadError(); worst > o.HeadError/e.Scale.Length {
			return false
		}
	}
	if o.FlowChange > 0 {
		if worst, _, _ := e.FlowChange(); worst > o.FlowChange/e.Scale.Flow {
			return false
		}
	}
	return e.leaksHaveConverged() && e.demandsHaveConverged()
}

// step is one trial: linearise, solve for the heads, and update the flows.
func (e *Engine) step(relaxation float64) error {
	for {
		e.linearisePipes(tangents{e.Conductance, e.intercept})
		e.linearisePumps()
		e.lineariseValves()
		e.lineariseOutlets()
		e.assemble()
		floating, ok := e.system.Solve(e.Head)
		if ok && !e.keepPoweredPumpsForward() {
			break
		}
		if !ok && !e.releaseValveAround(floating) {
			return e.illConditioned(floating)
		}
	}
	total, change := e.stepLinks(relaxation)
	outletTotal, outletChange := e.stepOutlets(relaxation)
	demandTotal, demandChange := e.stepDemands(relaxation)
	total, change = total+outletTotal+demandTotal, change+outletChange+demandChange
	if !isFinite(total + change) {
		return e.illConditioned(0)
	}
	e.RelativeError = change
	if total > e.Options.Accuracy {
		e.RelativeError /= total
	}
	if total < restingTotal && e.RelativeError <= e.roundingNoise() {
		e.RelativeError = 0 // nothing flows but rounding errors, which never settle
	}
	if e.Tracer != nil {
		e.Tracer.TrialEnded(e.Trials, e.RelativeError)
	}
	return nil
}

// assemble writes the balance of flow at each junction in terms of the heads.
func (e *Engine) assemble() {
	e.assembleDemands()
	clear(e.system.Weight)
	clear(e.system.Terminals[e.Junctions:])
	weights, terminals := unchecked.Of(e.system.Weight), unchecked.Of(e.system.Terminals[:e.nodes()])
	n := len(e.slot)
	from, to, conductance, intercept := e.From[:n], e.To[:n], e.Conductance[:n], e.intercept[:n]
	for k, slot := range e.slot {
		flow := intercept[k]
		*weights.At(int(slot)) += conductance[k]
		terminals.At(int(from[k])).Supply -= flow
		terminals.At(int(to[k])).Supply += flow
	}
	for _, k := range e.boundary {
		if e.isJunction(from[k]) {
			e.ground(from[k], conductance[k], e.Head[to[k]])
		} else {
			e.ground(to[k], conductance[k], e.Head[from[k]])
		}
	}
	for _, node := range e.islands {
		e.ground(node, 1/ClosedResistance, e.Elevation[node])
	}
	e.assembleOutlets()
	e.pinRegulatedHeads()
	e.pinCutOffZones()
}

// ground joins a node to a fixed head.
func (e *Engine) ground(node int32, conductance, head float64) {
	t := &e.system.Terminals[node]
	t.Ground += conductance
	t.Supply += conductance * head
}

func (e *Engine) stepLinks(relaxation float64) (total, change float64) {
	n, heads := len(e.Flow), unchecked.Of(e.Head[:e.nodes()])
	flows, changes := e.Flow[:n], e.flowChange[:n]
	from, to, conductance, intercept := e.From[:n], e.To[:n], e.Conductance[:n], e.intercept[:n]
	for k, flow := range flows {
		drop := *heads.At(int(from[k])) - *heads.At(int(to[k]))
		step := relaxation * (intercept[k] + conductance[k]*drop - flow)
		flows[k], changes[k] = flow+step, step
		total += math.Abs(flow + step)
		change += math.Abs(step)
	}
	return total, change
}

func (e *Engine) sumOutflows() {
	copy(e.Outflow, e.Delivered) // zero at tanks and reservoirs
	for _, o := range e.outlets {
		e.Outflow[o.node] = e.Delivered[o.node] + e.EmitterFlow[o.node] + e.LeakFlow[o.node]
	}
	e.sumTankInflows()
}

// sumTankInflows adds the flows of their links to the outflows at tanks and reservoirs.
func (e *Engine) sumTankInflows() {
	for _, k := range e.boundary {
		if e.Status[k].IsClosed() {
			continue
		}
		if from := e.From[k]; !e.isJunction(from) {
			e.Outflow[from] -= e.Flow[k]
		}
		if to := e.To[k]; !e.isJunction(to) {
			e.Outflow[to] += e.Flow[k]
		}
	}
}

func isFinite(x float64) bool { return x-x == 0 }

// illConditioned blames the first link whose law is beyond floating point, else the
// largest demand if that is absurd, else the given node.
func (e *Engine) illConditioned(node int32) error {
	e.Converged = false
	const absurd = 1e100
	for k, conductance := range e.Conductance {
		usable := conductance > 1/absurd || e.Kind[k] != inp.Pipe && conductance == 0
		if !usable || !(conductance < absurd) || !(math.Abs(e.intercept[k]) < absurd) {
			return &IllConditionedError{e.Time, int(e.To[k]), e.Kind[k].String() + " " + e.LinkIDs[k]}
		}
	}
	for i, flow := range e.Required {
		if !(math.Abs(flow) < absurd && math.Abs(e.Elevation[i]) < absurd) {
			node = int32(i)
			break
		}
	}
	return &IllConditionedError{e.Time, int(node), "node " + e.NodeIDs[node]}
}

// Respond replaces extra inflows, by node, with the rise in head that they would
// cause according to the last trial's linearised laws.
func (e *Engine) Respond(inflow []float64) {
	e.system.Resolve(inflow)
	clear(inflow[e.Junctions:])
}
