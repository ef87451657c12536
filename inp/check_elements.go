package inp

func (c *checker) checkNode(n *Node) {
	known(c, "kind", n.Kind, nodeKindNames)
	c.isFinite("elevation", n.Elevation)
	for _, demand := range n.Demands {
		c.isFinite("demand", demand.Base)
		c.needPattern(demand.Pattern)
	}
	c.needPattern(n.HeadPattern)
	c.notNegative(codeNodeValue, "emitter coefficient", n.Emitter)
	c.notNegative(codeNodeValue, "initial quality", n.InitialQuality)
	if n.Position != nil {
		c.checkPoint("position", *n.Position)
	}
	if n.Source != nil {
		known(c, "source type", n.Source.Kind, sourceNames)
		c.isFinite("source strength", n.Source.Strength)
		c.needPattern(n.Source.Pattern)
	}
	if (n.Kind == Tank) != (n.Storage != nil) {
		c.fail(codeNodeValue, "", "a tank, and only a tank, has levels and a size")
	} else if n.Kind == Tank {
		c.checkStorage(n.Storage)
	}
}

func (c *checker) checkStorage(s *Storage) {
	c.notNegative(codeNodeValue, "initial level", s.InitialLevel)
	c.notNegative(codeNodeValue, "minimum level", s.MinLevel)
	c.notNegative(codeNodeValue, "maximum level", s.MaxLevel)
	c.notNegative(codeNodeValue, "minimum volume", s.MinVolume)
	if s.VolumeCurve == "" {
		c.positive(codeNodeValue, "diameter", s.Diameter)
	} else {
		c.notNegative(codeNodeValue, "diameter", s.Diameter)
	}
	c.needCurve(s.VolumeCurve)
	known(c, "mixing model", s.Mixing, mixingNames)
	c.require(0 <= s.MixFraction && s.MixFraction <= 1, codeNodeValue,
		"mixing fraction", s.MixFraction, "lie from 0 to 1")
	c.optional("bulk coefficient", s.Bulk)
}

// checkLink checks a link's values and reports whether it may join its nodes.
func (c *checker) checkLink(l *Link) bool {
	from, to := c.needEnd(l.From), c.needEnd(l.To)
	joined := from != nil && to != nil
	if joined && from == to {
		c.fail(codeSameEnds, l.ID, "it starts and ends at node %s", quoted(l.From))
		joined = false
	}
	if !known(c, "kind", l.Kind, linkKindNames) {
		return false
	}
	known(c, "status", l.Status, statusNames)
	c.needCurve(l.Curve)
	for _, vertex := range l.Vertices {
		c.checkPoint("vertex", vertex)
	}
	switch l.Kind {
	case Pipe:
		c.checkPipe(l)
	case Pump:
		c.checkPump(l)
	default:
		c.checkBore(l)
		c.isFinite("setting", l.Setting)
		joined = joined && c.checkValveEnds(l, from, to)
	}
	return joined
}

func (c *checker) checkBore(l *Link) {
	c.positive(codeNumber, "diameter", l.Diameter)
	c.notNegative(codeNumber, "minor loss", l.MinorLoss)
}

func (c *checker) checkPipe(l *Link) {
	c.positive(codeNumber, "length", l.Length)
	c.checkBore(l)
	c.positive(codeNumber, "roughness", l.Roughness)
	c.optional("bulk coefficient", l.Bulk)
	c.optional("wall coefficient", l.Wall)
	c.checkLeak(l.LeakArea, l.LeakExpansion)
	if l.CheckValve && l.Status == Closed {
		c.fail(codeUncontrollable, l.ID, "a pipe with a check valve cannot start closed")
	}
}

func (c *checker) checkLeak(area, expansion float64) bool {
	ok := c.notNegative(codeNodeValue, "leak area", area)
	return c.notNegative(codeNodeValue, "leak expansion", expansion) && ok
}

func (c *checker) checkPump(l *Link) {
	c.notNegative(codeNumber, "speed", l.Setting)
	if l.Drive == nil {
		c.fail(codeLinkValue, "", "a pump needs a Drive, even an empty one")
		return
	}
	c.notNegative(codeNumber, "power", l.Drive.Power)
	c.notNegative(codeEnergy, "price", l.Drive.Price)
	c.needPattern(l.Drive.SpeedPattern)
	c.needPattern(l.Drive.PricePattern)
	c.needCurve(l.Drive.EfficiencyCurve)
}

func (c *checker) checkTables() {
	for _, pattern := range c.net.Patterns {
		c.about("pattern", pattern.ID)
		if pattern.ID == "*" {
			c.checkTableID(pattern.ID)
		}
		for _, factor := range pattern.Factors {
			c.isFinite("multiplier", factor)
		}
	}
	for _, curve := range c.net.Curves {
		c.about("curve", curve.ID)
		if curve.ID == "*" {
			c.checkTableID(curve.ID)
		}
		known(c, "kind", curve.Kind, curveKindNames)
		for _, point := range curve.Points {
			c.checkPoint("point", point)
		}
	}
	c.about("label", "")
	for _, label := range c.net.Labels {
		c.checkPoint("position", label.At)
	}
}
