package toolkit

// Statistic is a measure of the last solve, numbered as in EPANET.
type Statistic int

// The statistics.
const (
	Iterations Statistic = iota
	RelativeError
	MaxHeadError
	MaxFlowChange
	MassBalance     // of the water quality so far: mass accounted for over mass supplied
	DeficientNodes  // junctions that are short of water, or draw it at a negative pressure
	DemandReduction // per cent of their demand that those junctions lack
	LeakageLoss     // per cent of the supply that leaked, as of the last NextH
)

// Statistic returns a measure of the last solve, or zero before there is one.
func (p *Project) Statistic(which Statistic) (float64, error) {
	switch {
	case p.net == nil:
		return 0, errNoNetwork
	case which < Iterations || which > LeakageLoss:
		return 0, errParameter
	case which == MassBalance && p.quality.moved:
		return p.quality.analysis.Balance().Ratio(), nil
	}
	e := p.state()
	if e == nil || e.Trials == 0 {
		return 0, nil
	}
	var value float64
	switch which {
	case Iterations:
		value = float64(e.Trials)
	case RelativeError:
		value = e.RelativeError
	case MaxHeadError:
		value = p.hydraulics.headError.measure(e, p.net) * p.scale.Length
	case MaxFlowChange:
		value, _, _ = e.FlowChange()
		value *= p.scale.Flow
	case DeficientNodes:
		count, _ := e.Deficiency()
		value = float64(count)
	case DemandReduction:
		_, value = e.Deficiency()
	case LeakageLoss:
		value = p.hydraulics.leakage
	}
	return value, nil
}
