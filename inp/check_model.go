package inp

import "math"

// slack is the difference below which EPANET takes two values of a curve as equal.
const slack = 1e-6

// checkModel finds the faults that no single line shows.
func (c *checker) checkModel() {
	n := c.net
	c.about("", "")
	if len(n.Nodes) < 2 {
		c.fail(codeTooFewNodes, "", "a model needs at least two nodes, and this one has %d", len(n.Nodes))
		return
	}
	if n.Junctions() == len(n.Nodes) {
		c.fail(codeNoSource, "", "the model has no reservoir or tank")
	}
	for _, pattern := range n.Patterns {
		c.about("pattern", pattern.ID)
		if len(pattern.Factors) == 0 {
			c.fail(codeEmptyPattern, pattern.ID, "it has no multipliers")
		}
	}
	for i := range n.Curves {
		c.checkCurveOrder(&n.Curves[i])
	}
	for i := range n.Links {
		if link := &n.Links[i]; link.Kind != Pipe {
			c.about(link.Kind.element(), link.ID)
			c.checkLinkCurve(link)
		}
	}
	for i := range n.Nodes {
		switch node := &n.Nodes[i]; {
		case node.Storage != nil:
			c.about("tank", node.ID)
			c.checkTankShape(node.Storage)
		case node.Kind == Junction && !c.linked[i] && c.isFirstWithID(i):
			c.about("junction", node.ID)
			c.fail(codeUnconnected, node.ID, "no link joins it to the network")
		}
	}
}

func (c *checker) isFirstWithID(node int) bool {
	first, _ := c.nodes.ids.Find(c.net.Nodes[node].ID)
	return first == node
}

// firstOutOfOrder returns the first point that does not follow its predecessor as it should, or 0.
func firstOutOfOrder(points []Point, follows func(before, after Point) bool) int {
	for i := 1; i < len(points); i++ {
		if !follows(points[i-1], points[i]) {
			return i
		}
	}
	return 0
}

func xRises(before, after Point) bool { return after.X > before.X }

func (c *checker) checkCurveOrder(curve *Curve) {
	c.about("curve", curve.ID)
	if len(curve.Points) == 0 {
		c.fail(codeEmptyCurve, curve.ID, "it has no points")
	} else if i := firstOutOfOrder(curve.Points, xRises); i > 0 {
		c.fail(codeCurveOrder, curve.ID, "x must rise from point to point, but %g follows %g",
			curve.Points[i].X, curve.Points[i-1].X)
	}
}

// soundPoints returns the points of a curve, or nil if it has a fault of its own.
func (c *checker) soundPoints(id string) []Point {
	at, found := c.curves.find(id)
	if !found || len(c.net.Curves[at].Points) == 0 || firstOutOfOrder(c.net.Curves[at].Points, xRises) > 0 {
		return nil
	}
	return c.net.Curves[at].Points
}

func (c *checker) checkTankShape(s *Storage) {
	if s.MinLevel > s.InitialLevel || s.InitialLevel > s.MaxLevel {
		c.fail(codeTankLevels, c.at.ID, "initial level %g must lie from minimum level %g to maximum level %g",
			s.InitialLevel, s.MinLevel, s.MaxLevel)
	}
	points := c.soundPoints(s.VolumeCurve)
	if points == nil {
		return
	}
	first, last := points[0], points[len(points)-1]
	if s.MinLevel < first.X-slack || s.MaxLevel > last.X+slack {
		c.fail(codeTankLevels, c.at.ID, "volume curve %s covers levels %g to %g, but the tank's run from %g to %g",
			quoted(s.VolumeCurve), first.X, last.X, s.MinLevel, s.MaxLevel)
	}
	if i := firstOutOfOrder(points, func(before, after Point) bool { return after.Y >= before.Y }); i > 0 {
		c.fail(codeTankLevels, c.at.ID, "volume curve %s must rise with the level, but falls from %g to %g at level %g",
			quoted(s.VolumeCurve), points[i-1].Y, points[i].Y, points[i].X)
	} else if last.Y == first.Y {
		c.fail(codeTankLevels, c.at.ID, "volume curve %s must rise with the level, but stays at %g",
			quoted(s.VolumeCurve), first.Y)
	}
}

func (c *checker) checkLinkCurve(l *Link) {
	switch points := c.soundPoints(l.Curve); {
	case l.Kind == GPV && (l.Curve == "" || len(points) == 1):
		c.fail(codeNoCurve, l.Curve, "a GPV needs a head loss curve of two or more points")
	case l.Kind != Pump:
	case l.Curve == "" && (l.Drive == nil || l.Drive.Power == 0):
		c.fail(codeNoPumpCurve, l.ID, "it needs a HEAD curve or a POWER")
	case points != nil:
		if fault := headCurveFault(points); fault != "" {
			c.fail(codePumpCurve, l.ID, "head curve %s: %s", quoted(l.Curve), fault)
		}
	}
}

// headCurveFault returns why points make no pump curve, or "". One point, or
// three from zero flow, stand for a power law, whose exponent is at most 20.
func headCurveFault(points []Point) string {
	switch {
	case len(points) == 1 && (points[0].X < slack || points[0].Y < 3*slack):
		return "its one point needs a flow and a head above zero"
	case firstOutOfOrder(points, func(before, after Point) bool { return after.Y < before.Y }) > 0:
		return "the head must fall as the flow rises"
	case len(points) == 3 && points[0].X == 0:
		shutoff, design, most := points[0].Y, points[1], points[2]
		exponent := math.Log((shutoff-most.Y)/(shutoff-design.Y)) / math.Log(most.X/design.X)
		if min(shutoff, shutoff-design.Y, design.Y-most.Y, design.X, most.X-design.X) < slack || !(exponent <= 20) {
			return "no power law fits its three points; add a fourth to have them joined by lines"
		}
	}
	return ""
}
