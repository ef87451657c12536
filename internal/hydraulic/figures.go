package hydraulic

import (
	"slices"

	"pipewright/inp"
)

// The figures below are those that an engine would derive, for callers that have none yet.

// StepsInForce fills in default time steps and keeps each within the longer ones.
func StepsInForce(t inp.Times) inp.Times { return stepsInForce(t) }

// SettingScale is the factor that scale has for the setting of a kind of link.
func SettingScale(scale inp.Scale, kind inp.LinkKind) float64 {
	p := Parameters{Scale: scale}
	return p.SettingScale(kind)
}

// Shape relates the level of a tank to its volume, in the units of the file.
type Shape struct{ tank tank }

// ShapeOf returns the shape of a tank, given its volume curve or nil.
func ShapeOf(s *inp.Storage, volumes *inp.Curve) Shape {
	storage, refs := *s, references{}
	if storage.VolumeCurve = ""; volumes != nil {
		storage.VolumeCurve, refs.curves = volumes.ID, map[string]*inp.Curve{volumes.ID: volumes}
	}
	return Shape{newTank(&inp.Node{Kind: inp.Tank, Storage: &storage}, inp.Scale{Length: 1, Volume: 1}, &refs)}
}

// Volume returns the water held at a level.
func (s Shape) Volume(level float64) float64 { return s.tank.volumeAt(level) }

// Level is the inverse of Volume.
func (s Shape) Level(volume float64) float64 { return s.tank.headAt(volume) }

// Area returns the cross-section. With a volume curve it is the mean over the whole curve.
func (s Shape) Area() float64 {
	if c := s.tank.volumes; len(c) > 1 {
		return (c[len(c)-1].Y - c[0].Y) / (c[len(c)-1].X - c[0].X)
	}
	return s.tank.area
}

// SetInitialLevel changes the level at which Init starts a tank, until the next Reload.
func (e *Engine) SetInitialLevel(node int, level float64) {
	e.own()
	e.tanks = slices.Clone(e.tanks)
	t := e.tankAt(int32(node))
	t.initialHead = t.floor + level/e.Scale.Length
}
