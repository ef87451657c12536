package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
)

// StorageGroup offers more volume at each of some tanks, as a second cell with the same floor and levels.
type StorageGroup struct {
	IDs []Text `toml:"ids" json:"ids,omitempty"` // all tanks if empty
	TankSizes
}

// addStorage widens tank Node by the volume of its storageDetails.
const addStorage design.Action = "storage"

type storageDetails struct {
	Volume float64 `json:"volume"` // from the floor to the highest level
}

// storage is the choice of what to add to one tank, now. The first option is nothing.
type storage struct {
	tank           *inp.Node
	volumes, costs []float64
	variable       int
}

func (*StorageGroup) actions() map[design.Action]action {
	describe := func(d *design.Decision) any {
		details, _ := design.DetailsOf[storageDetails](d) // what could be read is shown
		return fmt.Sprintf("%.6g more volume", details.Volume)
	}
	specify := func(d *design.Decision, net *inp.Network) string {
		details, _ := design.DetailsOf[storageDetails](d)
		return fmt.Sprintf("%.6g %s more", details.Volume, modelio.UnitsOf(&net.Options).Volume)
	}
	return map[design.Action]action{
		addStorage: {apply: (*builder).addStorage, describe: describe, specify: specify, account: onTanks},
	}
}

func (g *StorageGroup) compile(p *Problem, key string) error {
	volumes, costs, err := g.priced(p, key)
	if err != nil {
		return err
	}
	ids := g.IDs
	for i := 0; i < len(p.Limits.Tanks) && g.IDs == nil; i++ {
		ids = append(ids, Text(p.Base.Nodes[p.Limits.Tanks[i]].ID))
	}
	if len(ids) == 0 {
		return p.Spec.Errorf(key, "there is no tank to add to: [[tanks]] builds new ones")
	}
	for _, id := range ids {
		node, err := p.node(key+".ids", id, inp.Tank)
		if err != nil {
			return err
		}
		s := &storage{tank: &p.Base.Nodes[node], volumes: volumes, costs: costs}
		if slices.ContainsFunc(choicesOf[*storage](p), func(other *storage) bool { return other.tank == s.tank }) {
			return p.Spec.Errorf(key+".ids", "tank %q is listed twice", id)
		}
		s.variable = p.addVariable(Variable{Count: len(volumes) + 1})
		p.choices = append(p.choices, s)
	}
	return nil
}

func (s *storage) decide(list []design.Decision, _ *Problem, x []int, stage int) []design.Decision {
	size := x[s.variable] - 1
	if size < 0 || stage > 0 {
		return list
	}
	details := storageDetails{s.volumes[size]}
	return append(list, design.Decision{Action: addStorage, Node: s.tank.ID, Details: details, Cost: s.costs[size]})
}

func (s *storage) adopt(x []int, _ *Problem, d *design.Decision, _ int) bool {
	if d.Action != addStorage || d.Node != s.tank.ID {
		return false
	}
	details, err := design.DetailsOf[storageDetails](d)
	x[s.variable] = 1 + nearest(s.volumes, details.Volume)
	return err == nil
}

// edits reads a cylinder that has been widened.
func (s *storage) edits(list []design.Decision, _ *Problem, edited *editedModel) []design.Decision {
	old, at := s.tank.Storage, slices.IndexFunc(edited.Nodes, func(n inp.Node) bool { return n.ID == s.tank.ID })
	if at < 0 || edited.Nodes[at].Kind != inp.Tank || old.VolumeCurve != "" ||
		edited.Nodes[at].Storage.Diameter <= old.Diameter {
		return list
	}
	edited.widened[s.tank.ID] = true
	diameter := edited.Nodes[at].Storage.Diameter
	details := storageDetails{math.Pi / 4 * (diameter*diameter - old.Diameter*old.Diameter) * old.MaxLevel}
	return append(list, design.Decision{Action: addStorage, Node: s.tank.ID, Details: details})
}

// addStorage widens a tank by the area that holds the added volume between its floor and its highest level.
// A volume curve gains that area at every level.
func (b *builder) addStorage(d *design.Decision) error {
	node, err := b.tank(d.Node)
	if err != nil {
		return err
	}
	details, err := design.DetailsOf[storageDetails](d)
	tank := node.Storage
	if err != nil || details.Volume <= 0 || tank.MaxLevel <= 0 {
		return errors.Join(err, errors.New("more storage needs a volume, and a tank with a depth"))
	}
	area := details.Volume / tank.MaxLevel
	tank.Diameter = math.Sqrt(tank.Diameter*tank.Diameter + 4*area/math.Pi)
	if tank.MinVolume > 0 {
		tank.MinVolume += area * tank.MinLevel
	}
	if points := pointsOf(curveOf(b.net, tank.VolumeCurve)); points != nil {
		for i := range points {
			points[i].Y += area * points[i].X
		}
		tank.VolumeCurve = design.AddCurve(b.net, d.Node+"_volume", inp.VolumeCurve, points)
	}
	return nil
}
