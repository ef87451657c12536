package problem

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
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

// Village describes a gravity-fed tree whose faucets open and shut at random.
type Village struct {
	// With neither of these, the faucets are the junctions that have a demand, as they are once compiled.
	Faucets   []Text `toml:"faucets" json:"-"`
	FaucetTag string `toml:"faucet_tag" json:"-"`

	OpenProbability float64 `toml:"open_probability" json:"open_probability" max:"1"`
	TargetFlow      float64 `toml:"target_flow" json:"target_flow"`
	CriticalFlow    float64 `toml:"critical_flow" json:"critical_flow"`
	MaxFlow         float64 `toml:"max_flow" json:"max_flow,omitempty"` // at which users throttle a faucet

	Loss string `toml:"loss" json:"loss"`
	// At a flow Q in m³/s a faucet loses FaucetCoefficient·Q² metres, and an
	// orifice of φ metres (OrificeCoefficient/φ)⁴·Q².
	FaucetCoefficient  float64 `toml:"faucet_coefficient" json:"faucet_coefficient" max:"1e15"`
	OrificeCoefficient float64 `toml:"orifice_coefficient" json:"orifice_coefficient" max:"100"`

	Fit         string    `toml:"fit_orifices" json:"fit_orifices"`
	Orifices    []float64 `toml:"orifices" json:"orifices,omitempty"`
	OrificeFile string    `toml:"orifice_catalog" json:"-"`
	StockLength float64   `toml:"stock_length" json:"stock_length,omitempty"`

	// With neither of these, the design has the least protection that leaves no faucet failing.
	Protection *float64 `toml:"protection" json:"protection,omitempty" max:"1e6"`
	Chance     float64  `toml:"chance" json:"chance,omitempty" max:"1"`
	Kappa      *float64 `toml:"kappa" json:"kappa" max:"1e6"`

	// Of a NeatWork topology: the taps at each node, and where its catalogues are sought.
	taps   map[string]int
	folder string
}

// prepareVillage fills in the defaults, and makes net a model of the village for
// any solver: each faucet is a junction at the end of its own pipe, whose demand
// is the target flow and is driven by pressure through the faucet's loss.
func (s *Spec) prepareVillage(net *inp.Network) (*inp.Network, error) {
	v := s.Village
	if err := s.readNeatWorkCatalogs(&net.Options); err != nil {
		return nil, err
	}
	faucets, err := s.findFaucets(net)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(s.settleFlows(net, faucets), s.settleFittings(&net.Options)); err != nil {
		return nil, err
	}
	v.placeFaucets(net, faucets)
	v.Faucets, v.FaucetTag, v.taps = nil, "", nil

	o := &net.Options
	scale, si := o.Scale(), (&inp.Options{FlowUnits: inp.CMS}).Scale()
	flow := v.TargetFlow * si.Flow / scale.Flow
	net.Times.Duration = 0
	const leastRange = 0.1 // between the two pressures, as EPANET requires
	o.PressureDriven, o.MinimumPressure, o.PressureExponent, o.DemandMultiplier = true, 0, 0.5, 1
	o.RequiredPressure = max(leastRange, tidy(v.FaucetCoefficient*flow*flow*scale.Pressure/si.Length))
	s.Uncertainty.Demand = cmp.Or(s.Uncertainty.Demand, fmt.Sprint("bernoulli:", v.OpenProbability))
	return net, nil
}

// findFaucets returns the positions of the faucets' junctions, in order.
func (s *Spec) findFaucets(net *inp.Network) (faucets []int, err error) {
	v, index := s.Village, net.NodeIndex()
	marked, tags := map[string]bool{}, map[string]bool{}
	for _, id := range v.Faucets {
		if i, found := index[string(id)]; !found || net.Nodes[i].Kind != inp.Junction {
			return nil, s.Errorf("village.faucets", "the network has no junction %q%s", id, hint(string(id), index))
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
			return nil, s.Errorf("village", "junction %s has an emitter, but only faucets draw water in a village", node.ID)
		case marked[node.ID], byDemand && (limits.BaseDemand(node) > 0 || v.taps[node.ID] > 0):
			faucets = append(faucets, i)
		case draws && err == nil:
			err = s.Errorf("village.faucets", "junction %s has a demand but is not a faucet", node.ID)
		}
	}
	switch {
	case v.FaucetTag != "" && !tags[v.FaucetTag]:
		return nil, s.Errorf("village.faucet_tag", "no junction has the tag %q%s", v.FaucetTag, hint(v.FaucetTag, tags))
	case faucets == nil:
		return nil, s.Errorf("village", "no faucets: list them in faucets, or give them a demand")
	}
	return faucets, err
}

func (s *Spec) settleFlows(net *inp.Network, faucets []int) error {
	v := s.Village
	if v.TargetFlow == 0 {
		v.TargetFlow = limits.BaseDemand(&net.Nodes[faucets[0]])
		if v.TargetFlow == 0 || slices.ContainsFunc(faucets, func(i int) bool { return limits.BaseDemand(&net.Nodes[i]) != v.TargetFlow }) {
			return s.Errorf("village", "give target_flow, since the faucets do not all have one demand")
		}
	}
	v.CriticalFlow, v.Kappa = cmp.Or(v.CriticalFlow, v.TargetFlow/2), cmp.Or(v.Kappa, new(1.0))
	switch {
	case v.OpenProbability == 0:
		return s.Errorf("village.open_probability", "give open_probability, the share of the peak period for which a faucet runs")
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

func (s *Spec) settleFittings(options *inp.Options) (err error) {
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
	if v.Loss, err = choose("law", cmp.Or(v.Loss, loss), PowerLoss, HazenWilliamsLoss); err != nil {
		return s.Errorf("village.loss", "%w", err)
	}
	if v.Fit, err = choose("fit", cmp.Or(v.Fit, fit), IdealOrifices, RoundedOrifices, NoOrifices); err != nil {
		return s.Errorf("village.fit_orifices", "%w", err)
	}
	_, unit := units(options)
	switch {
	case v.Loss == HazenWilliamsLoss && options.HeadLoss != inp.HazenWilliams:
		return s.Errorf("village.loss", "the network's roughnesses are not Hazen-Williams coefficients: its HEADLOSS is %s", options.HeadLoss)
	case v.Fit == RoundedOrifices && len(v.Orifices) == 0:
		return s.Errorf("village.fit_orifices", "rounding needs orifices or an orifice_catalog")
	case slices.ContainsFunc(v.Orifices, func(bore float64) bool { return bore*unit < 1e-4 }):
		return s.Errorf("village.orifices", "a bore is under 0.1 mm: give them in the network's unit of diameter")
	case v.StockLength > 0 && v.StockLength < 0.1:
		return s.Errorf("village.stock_length", "%g is too short for a pipe as it is sold", v.StockLength)
	case v.OrificeCoefficient < 0.01:
		return s.Errorf("village.orifice_coefficient", "%g is too small: it is about 0.6", v.OrificeCoefficient)
	case v.FaucetCoefficient < 1:
		return s.Errorf("village.faucet_coefficient", "%g is too small: it is metres lost per (m³/s)², such as 0.53e8", v.FaucetCoefficient)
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
func (v *Village) placeFaucets(net *inp.Network, faucets []int) {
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
		node, taps := &net.Nodes[i], max(1, v.taps[net.Nodes[i].ID])
		if taps == 1 && len(pipes[node.ID]) == 1 || len(pipes[node.ID]) == 0 {
			node.Demands = []inp.Demand{{Base: v.TargetFlow}}
			continue
		}
		node.Demands = []inp.Demand{{}}
		main := net.Links[pipes[node.ID][0]]
		for tap := range taps {
			id := reserve(tapID(node.ID, tap+1), nodes)
			added = append(added, inp.Node{ID: id, Elevation: node.Elevation, Position: node.Position, Demands: []inp.Demand{{Base: v.TargetFlow}}})
			net.Links = append(net.Links, inp.Link{
				ID: reserve(id, links), From: node.ID, To: id,
				Length: serviceLength, Diameter: main.Diameter, Roughness: main.Roughness, Tag: main.Tag,
			})
		}
	}
	net.Nodes = slices.Insert(net.Nodes, net.Junctions(), added...)
}
