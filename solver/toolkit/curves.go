package toolkit

import (
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

func (p *Project) curve(index int) (*inp.Curve, error) {
	if err := p.exists(Curves, index); err != nil {
		return nil, err
	}
	return &p.net.Curves[index-1], nil
}

// points returns the points of the curve with an ID, or nil if there is none.
func (p *Project) points(id string) []inp.Point {
	if index := p.indexes(Curves)[id]; index != 0 {
		return p.net.Curves[index-1].Points
	}
	return nil
}

// AddCurve adds a curve with the one point (1, 1), and returns its index.
func (p *Project) AddCurve(id string) (int, error) {
	if err := p.checkNewID(Curves, id); err != nil {
		return 0, err
	}
	p.net.Curves = append(p.net.Curves, inp.Curve{ID: id, Points: []inp.Point{{X: 1, Y: 1}}})
	p.renumber(Curves, len(p.net.Curves))
	p.edited()
	return len(p.net.Curves), nil
}

// Curve returns a curve. The caller must not change its points.
func (p *Project) Curve(index int) (inp.Curve, error) { return valueAt(p.curve(index)) }

// SetCurve replaces the points of a curve with a copy of those given.
func (p *Project) SetCurve(index int, points []inp.Point) error {
	curve, err := p.curve(index)
	if err != nil {
		return err
	}
	if len(points) == 0 || finitePoints(points...) != nil {
		return errNumber
	}
	if !risesInX(points) {
		return errCurveOrder
	}
	p.reshape(curve, slices.Clone(points))
	return nil
}

func risesInX(points []inp.Point) bool {
	for i := 1; i < len(points); i++ {
		if points[i].X <= points[i-1].X {
			return false
		}
	}
	return true
}

// CurvePoint returns one point of a curve.
func (p *Project) CurvePoint(index, number int) (inp.Point, error) {
	curve, err := p.curve(index)
	if err != nil {
		return inp.Point{}, err
	}
	if number < 1 || number > len(curve.Points) {
		return inp.Point{}, errParameter
	}
	return curve.Points[number-1], nil
}

// SetCurvePoint sets one point of a curve. A number beyond the last appends it.
func (p *Project) SetCurvePoint(index, number int, point inp.Point) error {
	curve, err := p.curve(index)
	if err != nil {
		return err
	}
	if number < 1 {
		return errParameter
	}
	if err := finitePoints(point); err != nil {
		return err
	}
	points := curve.Points
	i := min(number-1, len(points))
	if i > 0 && point.X <= points[i-1].X || i+1 < len(points) && point.X >= points[i+1].X {
		return errCurveOrder
	}
	p.reshape(curve, slices.Replace(points, i, min(i+1, len(points)), point))
	return nil
}

// reshape gives a curve new points. The engine finds the faults of a pump's curve, but not those of a tank's.
func (p *Project) reshape(curve *inp.Curve, points []inp.Point) {
	ofTank := slices.ContainsFunc(p.net.Nodes[p.net.Junctions():], func(n inp.Node) bool {
		return n.Storage != nil && n.Storage.VolumeCurve == curve.ID
	})
	if ofTank || len(points) != len(curve.Points) {
		p.edited()
	}
	curve.Points = points
	p.adjusted(hydraulic.Devices)
}

// SetCurveKind declares what a curve is for, which decides how a change of units converts it.
func (p *Project) SetCurveKind(index int, kind inp.CurveKind) error {
	curve, err := p.curve(index)
	if err != nil {
		return err
	}
	if kind > inp.ValveCurve {
		return errParameter
	}
	curve.Kind = kind
	return nil
}

// classifyCurves gives each curve that is in use the kind of that use. As in
// EPANET, a freshly read file leaves the head curves of pumps for later.
func (p *Project) classifyCurves(headCurves bool) {
	mark := func(id string, kind inp.CurveKind) {
		if id == "" {
			return
		}
		if index := p.indexes(Curves)[id]; index != 0 {
			p.net.Curves[index-1].Kind = kind
		}
	}
	for i := range p.net.Links {
		switch l := &p.net.Links[i]; l.Kind {
		case inp.Pump:
			if headCurves {
				mark(l.Curve, inp.PumpCurve)
			}
			mark(l.Drive.EfficiencyCurve, inp.EfficiencyCurve)
		case inp.GPV:
			mark(l.Curve, inp.HeadLossCurve)
		case inp.PCV:
			mark(l.Curve, inp.ValveCurve)
		}
	}
	for i := p.net.Junctions(); i < len(p.net.Nodes); i++ {
		if s := p.net.Nodes[i].Storage; s != nil {
			mark(s.VolumeCurve, inp.VolumeCurve)
		}
	}
}

func finitePoints(points ...inp.Point) error {
	for _, point := range points {
		if err := finite(point.X, point.Y); err != nil {
			return err
		}
	}
	return nil
}
