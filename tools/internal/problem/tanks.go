package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
)

// TankGroup allows up to Count new tanks.
type TankGroup struct {
	Sites []Text `toml:"sites" json:"sites"`
	Count int    `toml:"count" json:"count,omitempty" max:"100"`
	TankSizes

	Elevations  []float64 `toml:"elevations" json:"elevations" signed:""` // of the floor
	MinLevel    float64   `toml:"min_level" json:"min_level"`
	MaxLevel    float64   `toml:"max_level" json:"max_level"`
	RiserLength float64   `toml:"riser_length" json:"riser_length"`
	Riser       Catalog   `toml:"riser" json:"riser"`
}

// tank is one tank that may be built now, with its four variables.
type tank struct {
	*TankGroup
	id                             string
	site, volume, elevation, riser int
	volumes, costs                 []float64 // by option less one; volumes in the network's unit
	risers                         []Size    // with Cost and Carbon for the whole riser
}

func (*TankGroup) actions() map[design.Action]action {
	return map[design.Action]action{
		design.AddTank: {apply: (*builder).addTank, describe: describeTank, specify: specifyTank, account: onTanks},
	}
}

func (g *TankGroup) compile(p *Problem, key string) (err error) {
	kind := tank{TankGroup: g}
	if err := p.checkTankGroup(g, key); err != nil {
		return err
	}
	kind.volumes, kind.costs, err = g.priced(p, key)
	if err := cmp.Or(err, p.priceRisers(&kind, key+".riser")); err != nil {
		return err
	}
	for range max(g.Count, 1) {
		t := kind
		t.id = design.FreeID(fmt.Sprint("new_tank_", len(choicesOf[*tank](p))+1), func(id string) bool {
			_, taken := p.nodes[id]
			return taken
		})
		t.site = p.addVariable(Variable{Count: len(g.Sites), Unordered: true})
		t.volume = p.addVariable(Variable{Count: len(g.Volumes) + 1}) // the first option is no tank
		t.elevation = p.addVariable(Variable{Count: len(g.Elevations)})
		t.riser = p.addVariable(Variable{Count: len(t.risers)})
		p.relateAll(t.site, t.volume, t.elevation, t.riser)
		p.choices = append(p.choices, &t)
	}
	return nil
}

func (p *Problem) checkTankGroup(g *TankGroup, key string) error {
	s := p.Spec
	switch {
	case len(g.Sites) == 0 || len(g.Volumes) == 0 || len(g.Elevations) == 0 || g.RiserLength == 0:
		return s.Errorf(key, "new tanks need sites, volumes, elevations and a riser_length")
	case g.MaxLevel <= g.MinLevel:
		return s.Errorf(key+".max_level", "must be above min_level")
	}
	for _, id := range g.Sites {
		node, err := p.node(key+".sites", id, inp.Junction)
		if err != nil {
			return err
		}
		if p.Stages[0].absent[node] {
			return s.Errorf(key+".sites", "tanks are built in the first stage, when node %q does not exist", id)
		}
	}
	slices.Sort(g.Elevations)
	return g.Riser.load(s, key+".riser", &p.Base.Options)
}

func (p *Problem) priceRisers(t *tank, key string) error {
	for _, size := range t.Riser.Sizes {
		carbon, err := p.carbonOf(size, &t.Riser, key)
		if err != nil {
			return err
		}
		if size.Roughness = cmp.Or(size.Roughness, t.Riser.Roughness); size.Roughness == 0 {
			return p.Spec.Errorf(key, "a riser needs a roughness")
		}
		if size.Cost, size.Carbon = size.Cost*t.RiserLength, new(carbon*t.RiserLength); size.Diameter > 0 {
			t.risers = append(t.risers, size)
		}
	}
	return nil
}

func (t *tank) decide(list []design.Decision, p *Problem, x []int, stage int) []design.Decision {
	size := x[t.volume] - 1
	if size < 0 || stage > 0 {
		return list
	}
	length, _ := MetresPerUnit(&p.Base.Options)
	riser, diameter := &t.risers[x[t.riser]], math.Sqrt(4*t.volumes[size]/t.MaxLevel/math.Pi)
	return append(list, design.Decision{
		Action: design.AddTank, ID: t.id, Node: string(t.Sites[x[t.site]]),
		Length: t.RiserLength, Diameter: riser.Diameter, Roughness: riser.Roughness,
		Tank: &design.Tank{
			Elevation: t.Elevations[x[t.elevation]], MinLevel: t.MinLevel, MaxLevel: t.MaxLevel,
			Diameter: diameter, Volume: t.volumes[size],
		},
		Cost:   t.costs[size] + riser.Cost,
		Carbon: p.Spec.Carbon.ofTank(diameter*length, t.MaxLevel*length) + *riser.Carbon,
	})
}

func (t *tank) adopt(x []int, _ *Problem, d *design.Decision, _ int) bool {
	site := slices.Index(t.Sites, Text(d.Node))
	if d.Action != design.AddTank || d.ID != t.id || site < 0 || d.Tank == nil {
		return false
	}
	volume := math.Pi / 4 * d.Tank.Diameter * d.Tank.Diameter * d.Tank.MaxLevel
	x[t.site], x[t.volume] = site, 1+nearest(t.volumes, volume)
	x[t.elevation] = nearest(t.Elevations, d.Tank.Elevation)
	x[t.riser] = least(t.risers, func(s Size) float64 { return math.Abs(s.Diameter - d.Diameter) })
	return true
}

func specifyTank(d *design.Decision, net *inp.Network) string {
	t, units := cmp.Or(d.Tank, &design.Tank{}), modelio.UnitsOf(&net.Options)
	words := fmt.Sprintf("%.4g %s across, %g %s high, floor at %g %s",
		t.Diameter, units.Length, t.MaxLevel, units.Length, t.Elevation, units.Length)
	if t.Volume > 0 {
		words = fmt.Sprintf("%.6g %s, %s", t.Volume, units.Volume, words)
	}
	return words
}

// SitesTanks reports whether new tanks may be built.
func (p *Problem) SitesTanks() bool { return len(choicesOf[*tank](p)) > 0 }

// NewTank holds the variables of a tank that may be built. Option 0 of Volume is no tank.
type NewTank struct {
	Site, Volume, Elevation, Riser int
	Nodes                          []int // by option of Site, the junction in Base
}

// NewTanks lists the tanks that may be built.
func (p *Problem) NewTanks() (tanks []NewTank) {
	for _, t := range choicesOf[*tank](p) {
		nodes := make([]int, len(t.Sites))
		for i, id := range t.Sites {
			nodes[i] = p.nodes[string(id)]
		}
		tanks = append(tanks, NewTank{t.site, t.volume, t.elevation, t.riser, nodes})
	}
	return tanks
}

func describeTank(d *design.Decision) any {
	t := cmp.Or(d.Tank, &design.Tank{})
	return fmt.Sprintf("at node %s, floor %g, %.4g across, %g high", d.Node, t.Elevation, t.Diameter, t.MaxLevel)
}

func (b *builder) addTank(d *design.Decision) error {
	site, err := b.node(d.Node)
	if err != nil {
		return err
	}
	t := d.Tank
	if t == nil || t.Diameter <= 0 || t.MinLevel < 0 || t.MaxLevel <= t.MinLevel {
		return errors.New("a tank needs a diameter and a max_level above its min_level")
	}
	if b.hasNode(d.ID) {
		return fmt.Errorf("the network already has a node %q (is the design applied twice?)", d.ID)
	}
	tank := inp.Node{
		ID: cmp.Or(d.ID, design.FreeID(d.Node+"_tank", b.hasNode)), Kind: inp.Tank, Elevation: t.Elevation,
		Storage: &inp.Storage{
			InitialLevel: t.MinLevel, MinLevel: t.MinLevel, MaxLevel: t.MaxLevel, Diameter: t.Diameter, MixFraction: 1,
		},
	}
	if site.Position != nil {
		tank.Position = new(*site.Position)
	}
	b.net.Nodes = append(b.net.Nodes, tank)
	return b.addPipe(d, d.Node, tank.ID, "", tank.ID+"_riser")
}
