package problem

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// Generators offers standby power to the pumps of some stations. Which pumps it backs is a decision,
// and each station buys the cheapest set of generators that supplies their rated power.
type Generators struct {
	// Stations lists the pumps of each. Those that may be added beside them belong to it too.
	Stations [][]Text     `toml:"stations" json:"stations"`
	Sizes    [][2]float64 `toml:"sizes" json:"sizes"` // kW and cost
	// Ratings gives the kW of pumps by ID. Any other has that of the pump model with its curve.
	Ratings map[string]float64 `toml:"ratings" json:"ratings,omitempty"`
}

// addGenerator keeps the pumps of its generatorDetails in service through a power failure. Link is the station's first.
const addGenerator design.Action = "generator"

type generatorDetails struct {
	Pumps []string  `json:"pumps"`
	Sizes []float64 `json:"sizes"` // kW
}

// standby is the choice of which pumps of a station have standby power, now.
type standby struct {
	sizes [][2]float64
	pumps []standbyPump
}

type standbyPump struct {
	id       string
	rating   float64   // as it stands
	site     *pumpSite // nil if it stays as it is
	variable int
}

func (*Generators) actions() map[design.Action]action {
	describe := func(d *design.Decision) any {
		details, _ := design.DetailsOf[generatorDetails](d) // what could be read is shown
		sizes := strings.ReplaceAll(strings.Trim(fmt.Sprint(details.Sizes), "[]"), " ", " + ")
		return sizes + " kW for " + strings.Join(details.Pumps, ", ")
	}
	forget := func(d *design.Decision, pump string) bool {
		details, _ := design.DetailsOf[generatorDetails](d) // apply words the error
		details.Pumps = slices.DeleteFunc(slices.Clone(details.Pumps), func(id string) bool { return id == pump })
		d.Details = details
		return len(details.Pumps) > 0
	}
	return map[design.Action]action{
		addGenerator: {apply: (*builder).addGenerator, describe: describe, account: onPumps, forget: forget},
	}
}

func (g *Generators) compile(p *Problem, key string) error {
	s := p.Spec
	switch {
	case len(g.Stations) == 0 || slices.ContainsFunc(g.Stations, func(ids []Text) bool { return len(ids) == 0 }):
		return s.Errorf(key+".stations", `list the pumps of each station, as [["PU1", "PU2"], ["PU3"]]`)
	case len(g.Sizes) == 0 || slices.ContainsFunc(g.Sizes, func(size [2]float64) bool { return size[0] < 1 }):
		return s.Errorf(key+".sizes", "generators need sizes: pairs of a power of 1 kW or more and a cost")
	case !slices.ContainsFunc(s.Conditions, func(c Condition) bool { return c.PowerFailure }):
		return s.Errorf(key, "generators serve no purpose without a condition that has power_failure = true")
	}
	for _, id := range slices.Sorted(maps.Keys(g.Ratings)) {
		if _, err := p.link(key+".ratings", Text(id), inp.Pump); err != nil {
			return err
		}
	}
	for _, ids := range g.Stations {
		station := &standby{sizes: g.Sizes}
		p.choices = append(p.choices, station)
		for _, id := range ids {
			if err := station.addPumps(p, g, key, id); err != nil {
				return err
			}
		}
	}
	return nil
}

// addPumps adds a pump of Base to the station, and those that may be added beside it.
func (s *standby) addPumps(p *Problem, g *Generators, key string, id Text) error {
	link, err := p.link(key+".stations", id, inp.Pump)
	if err != nil {
		return err
	}
	hasPump := func(other *standby) bool { return other.position(string(id)) >= 0 }
	if slices.ContainsFunc(choicesOf[*standby](p), hasPump) {
		return p.Spec.Errorf(key+".stations", "pump %q is listed twice", id)
	}
	pumps := []standbyPump{{id: string(id), rating: g.Ratings[string(id)], site: p.pumpSiteOf(string(id))}}
	for _, model := range p.Spec.PumpModels {
		if pumps[0].rating == 0 && slices.Equal(model.Curve, curveOf(p.Base, p.Base.Links[link].Curve)) {
			pumps[0].rating = model.Power
		}
	}
	if pumps[0].rating == 0 || pumps[0].rating > mostKilowatts {
		return p.Spec.Errorf(key+".ratings", "pump %q needs a rated power, of up to %d kW", id, mostKilowatts)
	}
	for _, site := range choicesOf[*pumpSite](p) {
		if site.like != link {
			continue
		}
		for _, model := range site.models {
			if model.Power == 0 || model.Power > mostKilowatts {
				return p.Spec.Errorf(key, "pump model %q needs a rated power, of up to %d kW",
					model.Name, mostKilowatts)
			}
		}
		if site.isAdded() {
			pumps = append(pumps, standbyPump{id: site.id, site: site})
		}
	}
	for _, pump := range pumps {
		pump.variable = p.addVariable(Variable{Count: 2, inPowerFailure: true})
		for _, other := range s.pumps {
			p.relate(pump.variable, other.variable)
		}
		s.pumps = append(s.pumps, pump)
	}
	return nil
}

func (s *standby) position(pump string) int {
	return slices.IndexFunc(s.pumps, func(other standbyPump) bool { return other.id == pump })
}

func (s *standby) decide(list []design.Decision, _ *Problem, x []int, stage int) []design.Decision {
	var details generatorDetails
	load := 0.0
	for _, pump := range s.pumps {
		if pump.site != nil && pump.site.model(x) != nil {
			pump.rating = pump.site.model(x).Power
		}
		if x[pump.variable] == 1 && pump.rating > 0 { // one that is not added has none
			details.Pumps, load = append(details.Pumps, pump.id), load+pump.rating
		}
	}
	if load == 0 || stage > 0 {
		return list
	}
	d := design.Decision{Action: addGenerator, Link: s.pumps[0].id}
	details.Sizes, d.Cost = cheapestCover(s.sizes, load)
	d.Details = details
	return append(list, d)
}

// mostKilowatts bounds the rating of a pump, and with it the work of cheapestCover.
const mostKilowatts = 20_000

// cheapestCover returns the cheapest sizes, any number of each, that add up to a load. It
// is the covering knapsack, by dynamic programming over the loads that can be left.
func cheapestCover(sizes [][2]float64, load float64) (chosen []float64, cost float64) {
	type cover struct{ first, cost float64 }
	const resolution = 10 // parts of a kW
	known := map[float64]cover{}
	var solve func(left float64) cover
	solve = func(left float64) cover {
		best, found := known[left]
		if found || left <= 0 {
			return best
		}
		best.cost = math.Inf(1)
		for _, size := range sizes {
			if cost := size[1] + solve(left-math.Floor(resolution*size[0])).cost; cost < best.cost {
				best = cover{size[0], cost}
			}
		}
		known[left] = best
		return best
	}
	for left := math.Ceil(Tidy(resolution * load)); left > 0; left -= math.Floor(resolution * known[left].first) {
		best := solve(left)
		chosen, cost = append(chosen, best.first), max(cost, best.cost)
	}
	return chosen, cost
}

func (s *standby) adopt(x []int, _ *Problem, d *design.Decision, _ int) bool {
	if d.Action != addGenerator || s.position(d.Link) < 0 {
		return false
	}
	details, err := design.DetailsOf[generatorDetails](d)
	for _, id := range details.Pumps {
		at := s.position(id)
		if at < 0 {
			return false
		}
		x[s.pumps[at].variable] = 1
	}
	return err == nil
}

// standbyComment marks the pumps in a written model, whose format has no generators.
const standbyComment = "has standby power"

// edits reads the comments that addGenerator writes.
func (s *standby) edits(list []design.Decision, _ *Problem, edited *editedModel) []design.Decision {
	var details generatorDetails
	for _, pump := range s.pumps {
		if link := edited.link(pump.id); link != nil && hasStandby(link) {
			details.Pumps = append(details.Pumps, pump.id)
		}
	}
	return append(list, design.Decision{Action: addGenerator, Link: s.pumps[0].id, Details: details})
}

func hasStandby(pump *inp.Link) bool { return strings.Contains(pump.Comment, standbyComment) }

func (b *builder) addGenerator(d *design.Decision) error {
	details, err := design.DetailsOf[generatorDetails](d)
	if err == nil && len(details.Pumps) == 0 {
		err = errors.New("a generator needs pumps")
	}
	for i := 0; i < len(details.Pumps) && err == nil; i++ {
		var pump *inp.Link
		if pump, err = b.link(details.Pumps[i], inp.Pump); err == nil && !hasStandby(pump) {
			pump.Comment = strings.TrimPrefix(pump.Comment+", "+standbyComment, ", ")
		}
	}
	return err
}
