package lanes

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// generalSpace is the work space of the steps that go to the general solver.
type generalSpace struct{ added []float64 }

// solveGenerally solves the step of one lane on the general solver.
func (r *Runs) solveGenerally(u *Run, step *Step) {
	p := u.plant
	step.General |= u.bit
	added := r.loadDemands(u)
	how := hydraulic.GeneralStep{Added: added, Warm: u.warmInGeneral, Lenient: !r.plan.oneInstant}
	if !r.loadPipes(u) || !allFinite(p.DemandScale) || !allFinite(added) || !p.BalanceGenerally(how) {
		step.Unconverged |= u.bit
		return
	}
	step.Solved |= u.bit
	u.warmInGeneral = true
	if u.onKernels {
		r.unloaded |= u.bit
		r.loadFlows()
		u.edited = true
	}
	for node, head := range p.Head {
		r.Head[node*Count+u.lane] = head * p.Scale.Length
	}
	for link := range len(r.Flow) / Count {
		r.Flow[link*Count+u.lane] = p.Flow[link] * p.Scale.Flow * float64(bit(!p.Status[link].IsClosed()))
	}
	if !p.AnyCutOff() {
		return
	}
	step.CutOff |= u.bit
	r.anyCutOff = true
	for junction := range r.cutOff {
		if p.CutOff(junction) && p.Required[junction] > 0 {
			r.cutOff[junction] |= u.bit
		}
	}
}

// loadDemands gives the plant the multipliers of its lane, and returns its added demands in cfs, or nil.
func (r *Runs) loadDemands(u *Run) (added []float64) {
	p := u.plant
	for junction := range p.DemandScale {
		if hasDemand(p.Parameters, junction) {
			p.DemandScale[junction] = r.Demand[junction*Count+u.lane]
		}
	}
	added = r.general.added[:0]
	for at := u.lane; at < len(r.Added); at += Count {
		added = append(added, r.Added[at]/p.Scale.Flow)
	}
	r.general.added = added
	return added
}

// loadPipes gives the plant the pipes of its lane, and reports whether they are valid.
func (r *Runs) loadPipes(u *Run) bool {
	p := u.plant
	for k, kind := range p.Kind {
		if kind != inp.Pipe {
			continue
		}
		diameter, roughness := u.diameters[k], u.roughnesses[k]
		if r.Roughness != nil {
			roughness *= r.Roughness[k*Count+u.lane]
		}
		if !isValidPipe(&p.Options, diameter, roughness) {
			return false
		}
		if diameter > 0 {
			p.SetDiameter(k, diameter)
			p.SetRoughness(k, roughness)
		}
	}
	return true
}

func isValidPipe(o *inp.Options, diameter, roughness float64) bool {
	smooth := roughness == 0 && o.HeadLoss == inp.DarcyWeisbach
	return diameter == 0 || diameter > 0 && (roughness > 0 || smooth) && isFinite(diameter+roughness)
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func allFinite(values []float64) bool {
	for _, x := range values {
		if !isFinite(x) {
			return false
		}
	}
	return true
}
