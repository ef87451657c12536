package hydraulic

import "pipewright/inp"

// Shape relates the level of a tank to its volume, in the units of the file.
type Shape struct{ tank tank }

// ShapeOf returns the shape of a tank, given its volume curve or nil.
func ShapeOf(s *inp.Storage, volumes *inp.Curve) Shape {
	storage, refs := *s, references{}
	storage.VolumeCurve = ""
	if volumes != nil {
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
