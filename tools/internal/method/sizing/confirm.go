package sizing

import "math"

// check solves the design exactly. It applies the Metropolis criterion to the error of the predicted
// energy, as in delayed acceptance (Christen and Fox, 2005), and on refusal returns to the confirmed design.
func (a *annealer) check() {
	a.checkWithin(a.regime.toleratedError * a.temperature * a.rng.ExpFloat64())
}

// checkWithin is check for a predicted energy that may be too low by an allowance.
func (a *annealer) checkWithin(allowance float64) {
	const gain = 0.05 // of the steering of movesPerSolve
	known := &a.rejections[a.key>>32%rejectionSlots]
	if known.key == a.key && known.error > allowance {
		a.revert()
		return
	}
	for _, v := range a.moved {
		a.fit(v, a.design[v])
	}
	excess := a.predictionError()
	if excess <= allowance {
		a.movesPerSolve *= 1 + gain*(1-confirmedShare)
		a.confirm()
		return
	}
	*known = rejection{a.key, excess}
	a.movesPerSolve = max(1, a.movesPerSolve*(1-gain*confirmedShare))
	for _, v := range a.moved {
		a.fit(v, a.confirmed[v])
	}
	a.restore()
	a.revert()
}

// predictionError solves the fitted design into values, and returns its energy less the predicted one.
func (a *annealer) predictionError() (excess float64) {
	if !a.solve() {
		return math.Inf(1)
	}
	a.read(a.values)
	for i := range a.constraints {
		c := &a.constraints[i]
		excess += c.weight * (c.excess(a.values[i]) - c.excess(c.value))
	}
	if r := a.resilience; r != nil {
		predicted := r.value
		r.value, _ = r.measure()
		excess += r.price * (predicted - r.value)
	}
	return excess
}

// confirm makes the solved design, whose constraints are in values, the confirmed one.
func (a *annealer) confirm() {
	for _, v := range a.moved {
		a.confirmed[v] = a.design[v]
	}
	a.moved = a.moved[:0]
	a.setValues(a.values)
	a.values, a.confirmedValues = a.confirmedValues, a.values
	if a.resilience != nil {
		a.resilience.confirmed = a.resilience.value
	}
	a.goal.record()
	a.save()
}

// revert returns to the confirmed design.
func (a *annealer) revert() {
	for _, v := range a.moved {
		a.assign(v, a.confirmed[v])
	}
	a.moved = a.moved[:0]
	a.setValues(a.confirmedValues)
	if a.resilience != nil {
		a.resilience.value = a.resilience.confirmed
	}
}

// holdsAtFullAccuracy solves the confirmed design further, and reports whether it keeps every bound.
func (a *annealer) holdsAtFullAccuracy() bool {
	if !a.refine() {
		return false
	}
	a.read(a.confirmedValues)
	a.setValues(a.confirmedValues)
	return a.violation() == 0
}

// violation returns how far the values lie outside the model's own bounds, in units of head.
func (a *annealer) violation() (sum float64) {
	const velocityWeight = 10 // as in package evaluate
	for i := range a.bounds {
		b, value := &a.bounds[i], a.constraints[i].value
		if value >= b.low && value <= b.high {
			continue
		}
		excess := max(b.low-value, value-b.high)
		if b.isVelocity() {
			excess *= velocityWeight * a.cases[b.loadCase].limits.MaxVelocity
		}
		sum += excess
	}
	return sum
}

// relinearise renews the linearisation at the present design.
func (a *annealer) relinearise() {
	if len(a.moved) > 0 {
		a.check()
	}
	a.solve() // the runs may hold the factors of a rejected design
	a.goal.setBounds()
	slack := a.values
	for i := range a.constraints {
		c := &a.constraints[i]
		slack[i] = min(c.value-c.low, c.high-c.value)
	}
	a.linearise(a.district, slack)
	if a.resilience != nil {
		a.resilience.linearise()
	}
	clear(a.rejections[:])
}
