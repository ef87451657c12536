package toolkit

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// levelSlack lets a level that was worked out from a head pass for the limit that it rounds past.
const levelSlack = 1e-9

func (p *Project) shape(s *inp.Storage) hydraulic.Shape {
	curve, _ := p.curve(p.indexes(Curves)[s.VolumeCurve]) // nil without one
	return hydraulic.ShapeOf(s, curve)
}

func (p *Project) tankValue(i int, property NodeProperty) (float64, error) {
	if property < Elevation || property > RequiredDemand {
		return 0, errParameter
	}
	n := &p.net.Nodes[i]
	s := n.Storage
	if n.Kind == inp.Reservoir && property == TankBulk {
		return p.net.Reactions.Bulk, nil
	} else if s == nil {
		return truth(property == MixingFraction), nil
	}
	switch property {
	case InitialLevel:
		return s.InitialLevel, nil
	case MinLevel:
		return s.MinLevel, nil
	case MaxLevel:
		return s.MaxLevel, nil
	case MixingModel:
		return float64(s.Mixing), nil
	case MixingFraction:
		return s.MixFraction, nil
	case VolumeCurve:
		return p.reference(Curves, s.VolumeCurve), nil
	case CanOverflow:
		return truth(s.Overflow), nil
	case TankBulk:
		if s.Bulk != nil {
			return *s.Bulk, nil
		}
		return p.net.Reactions.Bulk, nil
	case TankDiameter:
		if s.VolumeCurve == "" {
			return s.Diameter, nil
		}
		return diameterOf(p.shape(s).Area()), nil
	case MixingVolume:
		return s.MixFraction * p.shape(s).Volume(s.MaxLevel), nil
	}
	level := s.InitialLevel
	switch property {
	case MinVolume:
		level = s.MinLevel
	case MaxVolume:
		level = s.MaxLevel
	case TankVolume:
		if e, i := p.lastRun.hydraulicsOf(Nodes, i+1, p.freshState()); e != nil {
			level = (e.Head[i] - e.Elevation[i]) * p.scale.Length
		}
	}
	return p.shape(s).Volume(level), nil
}

// diameterOf returns the diameter of a circle of an area.
func diameterOf(area float64) float64 { return math.Sqrt(4 / math.Pi * max(area, 0)) }

func (p *Project) setTankValue(i int, property NodeProperty, value float64) error {
	n := &p.net.Nodes[i]
	switch property {
	case InitialLevel:
		return p.setInitialLevel(i, value)
	case TankDiameter, MinVolume, VolumeCurve, MinLevel, MaxLevel:
		return p.reshapeTank(n, property, value)
	case MixingModel, MixingFraction, TankBulk, CanOverflow:
	default:
		return errParameter
	}
	s := n.Storage
	switch {
	case n.Kind == inp.Junction || s == nil && property == CanOverflow:
		return errNotTank
	case property == MixingModel && (whole(value) < 0 || whole(value) > int(inp.LastInFirstOut)):
		return errParameter
	case property == MixingFraction && (value < 0 || value > 1):
		return errNodeValue
	case s == nil:
		return nil
	case property == MixingModel:
		s.Mixing = inp.Mixing(whole(value))
	case property == MixingFraction:
		s.MixFraction = value
	case property == TankBulk:
		s.Bulk = new(value)
	default:
		s.Overflow = value != 0
	}
	p.edited()
	return nil
}

// setInitialLevel sets the level of a tank, or the head of a reservoir, for now and for later runs.
func (p *Project) setInitialLevel(i int, level float64) error {
	n := &p.net.Nodes[i]
	switch s := n.Storage; {
	case n.Kind == inp.Junction:
		return errNotTank
	case s == nil:
		p.setElevation(n, level)
	case level < s.MinLevel-levelSlack || level > s.MaxLevel+levelSlack:
		return errTankLevels
	default:
		s.InitialLevel = min(max(level, s.MinLevel), s.MaxLevel)
		p.touched()
		if p.freshState() != nil {
			p.model.engine.SetInitialLevel(i, s.InitialLevel)
			p.stateToChange().SetLevel(i, s.InitialLevel)
		}
	}
	return nil
}

// reshapeTank changes one dimension of a tank. As in EPANET, the volume below
// the minimum level stays what it is.
func (p *Project) reshapeTank(n *inp.Node, property NodeProperty, value float64) error {
	curveID, _ := p.optionalID(Curves, whole(value))
	switch {
	case property == VolumeCurve && curveID == "":
		return errNoPattern // as EPANET does
	case value < 0 || value == 0 && (property == TankDiameter || property == MaxLevel):
		return errNodeValue
	case n.Storage == nil:
		return errNotTank
	}
	s, shape := *n.Storage, p.shape(n.Storage)
	if s.VolumeCurve == "" && (property == TankDiameter || property == MinLevel) {
		s.MinVolume = shape.Volume(s.MinLevel)
	}
	switch points := p.points(s.VolumeCurve); property {
	case TankDiameter:
		s.Diameter = value
		if points != nil {
			s.VolumeCurve, s.MinVolume = "", 0
		}
	case VolumeCurve:
		s.VolumeCurve = curveID
	case MinVolume:
		s.MinVolume = value
		if points != nil {
			if value < points[0].Y {
				return errTankLevels
			}
			s.MinLevel = shape.Level(value)
		}
	case MinLevel:
		s.MinLevel = value
		if value >= s.MaxLevel {
			return errTankLevels
		}
	case MaxLevel:
		s.MaxLevel = value
	}
	return p.replaceStorage(n, s)
}

func (p *Project) replaceStorage(n *inp.Node, s inp.Storage) error {
	if s.MinLevel > s.InitialLevel || s.InitialLevel > s.MaxLevel {
		return errTankLevels
	}
	if points := p.points(s.VolumeCurve); points != nil {
		if len(points) < 2 || s.MinLevel < points[0].X-levelSlack || s.MaxLevel > points[len(points)-1].X+levelSlack {
			return errTankLevels
		}
		s.Diameter = diameterOf(p.shape(&s).Area())
	}
	*n.Storage = s
	p.edited()
	return nil
}

// Tank holds the dimensions of a tank. Levels are measured from its elevation.
type Tank struct {
	Elevation                        float64
	InitialLevel, MinLevel, MaxLevel float64
	Diameter                         float64
	MinVolume                        float64 // zero means that of the cylinder below MinLevel
	VolumeCurve                      string  // if set, it takes the place of Diameter and MinVolume
}

// SetTank sets all the dimensions of a tank at once.
func (p *Project) SetTank(node int, t Tank) error {
	n, err := p.node(node)
	switch {
	case p.net == nil:
		return err
	case err != nil || n.Storage == nil:
		return errNotTank
	case finite(t.Elevation, t.InitialLevel, t.MinLevel, t.MaxLevel, t.Diameter, t.MinVolume) != nil:
		return errNumber
	case min(t.InitialLevel, t.MinLevel, t.MaxLevel) < 0:
		return errNodeValue
	case t.MinLevel > t.InitialLevel || t.InitialLevel > t.MaxLevel:
		return errTankLevels
	case t.Diameter < 0 || t.MinVolume < 0 || t.Diameter == 0 && t.VolumeCurve == "":
		return errNodeValue
	}
	s := *n.Storage
	s.InitialLevel = t.InitialLevel
	s.MinLevel = t.MinLevel
	s.MaxLevel = t.MaxLevel
	s.Diameter = t.Diameter
	s.MinVolume = t.MinVolume
	if s.VolumeCurve, err = p.resolve(Curves, t.VolumeCurve); err == nil {
		err = p.replaceStorage(n, s)
	}
	if err == nil {
		p.setElevation(n, t.Elevation)
	}
	return err
}
