package village

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// The laws of a village's pipes.
const (
	PowerLoss         = "power"
	HazenWilliamsLoss = "hazen_williams"
)

// The ways to fit orifices.
const (
	IdealOrifices   = "ideal"
	RoundedOrifices = "rounded"
	NoOrifices      = "none"
)

// The constants of Babonneau et al., in metres and seconds.
const (
	defaultFaucetCoefficient  = 0.53e8
	defaultOrificeCoefficient = 0.59
)

// MaxProtection is the largest budget of the uncertainty set.
const MaxProtection = 1e6

// Compile is [problem.Compile] for a problem with a [village] table. It leaves net as it is.
func Compile(spec *problem.Spec, net *inp.Network) (*problem.Problem, error) {
	net, err := prepare(spec, net.Clone())
	if err != nil {
		return nil, err
	}
	return problem.Compile(spec, net)
}

// prepare fills in the defaults, and makes net a model of the village for
// any solver: each faucet is a junction at the end of its own pipe, whose demand
// is the target flow and is driven by pressure through the faucet's loss.
func prepare(s *problem.Spec, net *inp.Network) (*inp.Network, error) {
	v := s.Village
	if err := readNeatWorkCatalogs(s, &net.Options); err != nil {
		return nil, err
	}
	faucets, err := findFaucets(s, net)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(settleFlows(s, net, faucets), settleFittings(s, &net.Options)); err != nil {
		return nil, err
	}
	placeFaucets(v, net, faucets)
	v.Faucets, v.FaucetTag, v.Taps = nil, "", nil

	o := &net.Options
	scale, si := o.Scale(), (&inp.Options{FlowUnits: inp.CMS}).Scale()
	flow := v.TargetFlow * si.Flow / scale.Flow
	net.Times.Duration = 0
	const leastRange = 0.1 // between the two pressures, as EPANET requires
	o.PressureDriven, o.MinimumPressure, o.PressureExponent, o.DemandMultiplier = true, 0, 0.5, 1
	o.RequiredPressure = max(leastRange, problem.Tidy(v.FaucetCoefficient*flow*flow*scale.Pressure/si.Length))
	s.Uncertainty.Demand = cmp.Or(s.Uncertainty.Demand, fmt.Sprint("bernoulli:", v.OpenProbability))
	return net, nil
}

// findFaucets returns the positions of the faucets' junctions, in order.
func findFaucets(s *problem.Spec, net *inp.Network) (faucets []int, err error) {
	v, index := s.Village, net.NodeIndex()
	marked, tags := map[string]bool{}, map[string]bool{}
	for _, id := range v.Faucets {
		if i, found := index[string(id)]; !found || net.Nodes[i].Kind != inp.Junction {
			return nil, s.Errorf("village.faucets", "the network has no junction %q%s",
				id, suggest.HintOf(string(id), maps.Keys(index)))
		}
		marked[string(id)] = true
	}
	for i := range net.Nodes {
		// In a model that was written from a design, a faucet may have moved to its tap.
		if id := net.Nodes[i].ID; marked[id] || v.FaucetTag != "" && net.Nodes[i].Tag == v.FaucetTag {
			_, moved := index[tapID(id, 1)]
			marked[id], marked[tapID(id, 1)] = !moved, moved
		}
	}
	byDemand := v.Faucets == nil && v.FaucetTag == ""
	for i := range net.Nodes[:net.Junctions()] {
		node := &net.Nodes[i]
		tags[node.Tag] = true
		draws := slices.ContainsFunc(node.Demands, func(d inp.Demand) bool { return d.Base != 0 })
		switch {
		case node.Emitter != 0:
			return nil, s.Errorf("village", "junction %s has an emitter, but only faucets draw water in a village",
				node.ID)
		case marked[node.ID], byDemand && (limits.BaseDemand(node) > 0 || v.Taps[node.ID] > 0):
			faucets = append(faucets, i)
		case draws && err == nil:
			err = s.Errorf("village.faucets", "junction %s has a demand but is not a faucet", node.ID)
		}
	}
	switch {
	case v.FaucetTag != "" && !tags[v.FaucetTag]:
		return nil, s.Errorf("village.faucet_tag", "no junction has the tag %q%s",
			v.FaucetTag, suggest.HintOf(v.FaucetTag, maps.Keys(tags)))
	case faucets == nil:
		return nil, s.Errorf("village", "no faucets: list them in faucets, or give them a demand")
	}
	return faucets, err
}

func settleFlows(s *problem.Spec, net *inp.Network, faucets []int) error {
	v := s.Village
	if v.TargetFlow == 0 {
		v.TargetFlow = limits.BaseDemand(&net.Nodes[faucets[0]])
		if v.TargetFlow == 0 ||
			slices.ContainsFunc(faucets, func(i int) bool { return limits.BaseDemand(&net.Nodes[i]) != v.TargetFlow }) {
			return s.Errorf("village",
				"give target_flow or --target-flow, since the faucets do not all have one demand")
		}
	}
	v.CriticalFlow, v.Kappa = cmp.Or(v.CriticalFlow, v.TargetFlow/2), cmp.Or(v.Kappa, new(1.0))
	switch {
	case v.OpenProbability == 0:
		return s.Errorf("village.open_probability", "give open_probability or --open-probability, "+
			"the share of the peak period for which a faucet runs")
	case v.CriticalFlow >= v.TargetFlow:
		return s.Errorf("village.critical_flow", "%g must be below the target flow, %g", v.CriticalFlow, v.TargetFlow)
	case v.MaxFlow > 0 && v.MaxFlow < v.TargetFlow:
		return s.Errorf("village.max_flow", "%g must be at least the target flow, %g", v.MaxFlow, v.TargetFlow)
	case v.Chance == 1:
		return s.Errorf("village.chance", "must be below 1")
	case v.Protection != nil && v.Chance > 0:
		return s.Errorf("village.chance", "give either protection or chance, not both")
	}
	return nil
}

func settleFittings(s *problem.Spec, options *inp.Options) (err error) {
	v := s.Village
	v.FaucetCoefficient = cmp.Or(v.FaucetCoefficient, defaultFaucetCoefficient)
	v.OrificeCoefficient = cmp.Or(v.OrificeCoefficient, defaultOrificeCoefficient)
	loss, fit := PowerLoss, IdealOrifices
	if options.HeadLoss == inp.HazenWilliams {
		loss = HazenWilliamsLoss
	}
	if len(v.Orifices) > 0 {
		fit = RoundedOrifices
	}
	if v.Loss, err = problem.Choose("law", cmp.Or(v.Loss, loss), PowerLoss, HazenWilliamsLoss); err != nil {
		return s.Errorf("village.loss", "%w", err)
	}
	if v.Fit, err = problem.Choose("fit", cmp.Or(v.Fit, fit), IdealOrifices, RoundedOrifices, NoOrifices); err != nil {
		return s.Errorf("village.fit_orifices", "%w", err)
	}
	_, unit := problem.MetresPerUnit(options)
	switch {
	case v.Loss == HazenWilliamsLoss && options.HeadLoss != inp.HazenWilliams:
		return s.Errorf("village.loss",
			"the network's roughnesses are not Hazen-Williams coefficients: its HEADLOSS is %s", options.HeadLoss)
	case v.Fit == RoundedOrifices && len(v.Orifices) == 0:
		return s.Errorf("village.fit_orifices", "rounding needs orifices or an orifice_catalog")
	case slices.ContainsFunc(v.Orifices, func(bore float64) bool { return bore*unit < 1e-4 }):
		return s.Errorf("village.orifices", "a bore is under 0.1 mm: give them in the network's unit of diameter")
	case v.StockLength > 0 && v.StockLength < 0.1:
		return s.Errorf("village.stock_length", "%g is too short for a pipe as it is sold", v.StockLength)
	case v.OrificeCoefficient < 0.01:
		return s.Errorf("village.orifice_coefficient", "%g is too small: it is about 0.6", v.OrificeCoefficient)
	case v.FaucetCoefficient < 1:
		return s.Errorf("village.faucet_coefficient", "%g is too small: it is metres lost per (m³/s)², such as 0.53e8",
			v.FaucetCoefficient)
	}
	return nil
}

// tapID names the junction of a numbered tap, with the node's ID cut to leave room within EPANET's 31 bytes.
func tapID(node string, tap int) string {
	suffix := fmt.Sprint("_tap", tap)
	return strings.ToValidUTF8(node[:min(len(node), 31-len(suffix))], "") + suffix
}

// placeFaucets gives each faucet its demand. One that is not alone at the end
// of a pipe gets a junction and a short service pipe, which can hold its orifice.
func placeFaucets(v *problem.Village, net *inp.Network, faucets []int) {
	const serviceLength = 1
	nodes, links := net.NodeIndex(), net.LinkIndex()
	pipes := map[string][]int{}
	for i, link := range net.Links {
		pipes[link.From], pipes[link.To] = append(pipes[link.From], i), append(pipes[link.To], i)
	}
	reserve := func(want string, taken map[string]int) string {
		id := design.FreeID(want, func(id string) bool {
			_, found := taken[id]
			return found
		})
		taken[id] = 0
		return id
	}
	var added []inp.Node
	for _, i := range faucets {
		node, taps := &net.Nodes[i], max(1, v.Taps[net.Nodes[i].ID])
		if taps == 1 && len(pipes[node.ID]) == 1 || len(pipes[node.ID]) == 0 {
			node.Demands = []inp.Demand{{Base: v.TargetFlow}}
			continue
		}
		node.Demands = []inp.Demand{{}}
		main := net.Links[pipes[node.ID][0]]
		for tap := range taps {
			id := reserve(tapID(node.ID, tap+1), nodes)
			added = append(added, inp.Node{
				ID: id, Elevation: node.Elevation, Position: node.Position, Demands: []inp.Demand{{Base: v.TargetFlow}},
			})
			net.Links = append(net.Links, inp.Link{
				ID: reserve(id, links), From: node.ID, To: id,
				Length: serviceLength, Diameter: main.Diameter, Roughness: main.Roughness, Tag: main.Tag,
			})
		}
	}
	net.Nodes = slices.Insert(net.Nodes, net.Junctions(), added...)
}
