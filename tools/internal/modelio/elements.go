package modelio

import "pipewright/inp"

func nodeLayout(c *codec, n *inp.Node) {
	c.text("id", &n.ID, required)
	switch n.Kind {
	case inp.Junction:
		c.number("elevation", &n.Elevation, required)
		objects(c, "demands", &n.Demands, always, demandLayout)
		c.number("emitter", &n.Emitter, sparse)
	case inp.Reservoir:
		c.number("head", &n.Elevation, required)
		c.text("pattern", &n.HeadPattern, sparse)
	default:
		c.number("elevation", &n.Elevation, required)
		storageLayout(c, n.Storage)
	}
	c.number("initial_quality", &n.InitialQuality, sparse)
	if !c.reading && n.Source != nil {
		c.object("source", sparse, func(c *codec) { sourceLayout(c, n.Source) })
	} else if c.reading {
		c.object("source", sparse, func(c *codec) { n.Source = &inp.Source{}; sourceLayout(c, n.Source) })
	}
	if c.reading && (c.take("x", sparse) != nil || c.take("y", sparse) != nil) {
		n.Position = &inp.Point{}
	}
	if n.Position != nil {
		pointLayout(c, n.Position)
	}
	c.text("tag", &n.Tag, sparse)
	c.text("comment", &n.Comment, sparse)
}

func pointLayout(c *codec, p *inp.Point) {
	c.number("x", &p.X, required)
	c.number("y", &p.Y, required)
}

func demandLayout(c *codec, d *inp.Demand) {
	c.number("base", &d.Base, required)
	c.text("pattern", &d.Pattern, sparse)
	c.text("category", &d.Category, sparse)
}

func sourceLayout(c *codec, s *inp.Source) {
	choice(c, "kind", &s.Kind, inp.ConcentrationSource, inp.FlowPacedSource, required)
	c.number("strength", &s.Strength, required)
	c.text("pattern", &s.Pattern, sparse)
}

func storageLayout(c *codec, s *inp.Storage) {
	c.number("initial_level", &s.InitialLevel, required)
	c.number("min_level", &s.MinLevel, required)
	c.number("max_level", &s.MaxLevel, required)
	c.number("diameter", &s.Diameter, always)
	c.number("min_volume", &s.MinVolume, sparse)
	c.text("volume_curve", &s.VolumeCurve, sparse)
	c.flag("overflow", &s.Overflow, sparse)
	choice(c, "mixing", &s.Mixing, inp.Mixed, inp.LastInFirstOut, sparse)
	if s.Mixing == inp.TwoCompartments {
		c.number("mix_fraction", &s.MixFraction, always)
	}
	c.optional("bulk", &s.Bulk)
}

func linkLayout(c *codec, l *inp.Link) {
	c.text("id", &l.ID, required)
	c.text("from", &l.From, required)
	c.text("to", &l.To, required)
	switch l.Kind {
	case inp.Pipe:
		pipeLayout(c, l)
	case inp.Pump:
		pumpLayout(c, l)
	default:
		valveLayout(c, l)
	}
	c.points("vertices", &l.Vertices, sparse)
	c.text("tag", &l.Tag, sparse)
	c.text("comment", &l.Comment, sparse)
}

func pipeLayout(c *codec, l *inp.Link) {
	c.number("length", &l.Length, required)
	c.number("diameter", &l.Diameter, required)
	c.number("roughness", &l.Roughness, required)
	c.number("minor_loss", &l.MinorLoss, sparse)
	choice(c, "status", &l.Status, inp.Open, inp.Closed, always)
	c.flag("check_valve", &l.CheckValve, sparse)
	c.optional("bulk", &l.Bulk)
	c.optional("wall", &l.Wall)
	c.number("leak_area", &l.LeakArea, sparse)
	c.number("leak_expansion", &l.LeakExpansion, sparse)
}

func pumpLayout(c *codec, l *inp.Link) {
	c.text("curve", &l.Curve, sparse)
	c.number("power", &l.Drive.Power, sparse)
	// The model gives a closed pump no speed. Its record has the one at which it would open.
	speed := l.Setting
	if l.Status == inp.Closed && speed == 0 {
		speed = 1
	}
	c.number("speed", &speed, always)
	c.text("pattern", &l.Drive.SpeedPattern, sparse)
	choice(c, "status", &l.Status, inp.Open, inp.Closed, always)
	if c.reading && l.Status == inp.Closed {
		l.Setting = 0
	} else if c.reading {
		l.Setting = speed
	}
	c.text("efficiency_curve", &l.Drive.EfficiencyCurve, sparse)
	c.number("price", &l.Drive.Price, sparse)
	c.text("price_pattern", &l.Drive.PricePattern, sparse)
}

func valveLayout(c *codec, l *inp.Link) {
	choice(c, "kind", &l.Kind, inp.PRV, inp.PCV, required)
	c.number("diameter", &l.Diameter, required)
	if l.Kind != inp.GPV {
		c.number("setting", &l.Setting, required)
	}
	if l.Kind == inp.GPV || l.Kind == inp.PCV {
		c.text("curve", &l.Curve, sparse)
	}
	c.number("minor_loss", &l.MinorLoss, sparse)
	choice(c, "status", &l.Status, inp.Open, inp.Active, always)
	if c.reading && l.Kind == inp.GPV && l.Status == inp.Active {
		l.Status = inp.Open // an open GPV follows its curve
	}
}

func patternLayout(c *codec, p *inp.Pattern) {
	c.text("id", &p.ID, required)
	c.numbers("multipliers", &p.Factors)
	c.text("comment", &p.Comment, sparse)
}

func curveLayout(c *codec, curve *inp.Curve) {
	c.text("id", &curve.ID, required)
	choice(c, "kind", &curve.Kind, inp.GenericCurve, inp.ValveCurve, sparse)
	c.points("points", &curve.Points, required)
	c.text("comment", &curve.Comment, sparse)
}

func actionLayout(c *codec, a *inp.Action) {
	c.text("link", &a.Link, required)
	c.optional("setting", &a.Setting)
	if a.Setting == nil {
		choice(c, "status", &a.Status, inp.Open, inp.Active, required)
	}
}

func controlLayout(c *codec, control *inp.Control) {
	actionLayout(c, &control.Action)
	choice(c, "trigger", &control.Trigger, inp.Below, inp.AtClockTime, required)
	if control.Trigger == inp.Below || control.Trigger == inp.Above {
		c.text("node", &control.Node, required)
		c.number("level", &control.Level, required)
	} else {
		whole(c, "time", &control.Time, required)
	}
	c.flag("disabled", &control.Disabled, sparse)
	c.text("comment", &control.Comment, sparse)
}

func ruleLayout(c *codec, r *inp.Rule) {
	c.text("id", &r.ID, required)
	objects(c, "if", &r.Premises, required, premiseLayout)
	objects(c, "then", &r.Then, required, actionLayout)
	objects(c, "else", &r.Else, sparse, actionLayout)
	c.number("priority", &r.Priority, sparse)
	c.flag("disabled", &r.Disabled, sparse)
	c.text("comment", &r.Comment, sparse)
}

func premiseLayout(c *codec, p *inp.Premise) {
	c.flag("or", &p.Or, sparse)
	choice(c, "subject", &p.Subject, inp.NodeSubject, inp.SystemSubject, required)
	if p.Subject != inp.SystemSubject {
		c.text("id", &p.ID, required)
	}
	choice(c, "variable", &p.Variable, inp.VarDemand, inp.VarDrainTime, required)
	choice(c, "relation", &p.Relation, inp.Equal, inp.Greater, required)
	if p.Variable == inp.VarStatus {
		choice(c, "status", &p.Status, inp.Open, inp.Active, required)
	} else {
		c.number("value", &p.Value, required)
	}
}

func labelLayout(c *codec, l *inp.Label) {
	pointLayout(c, &l.At)
	c.text("text", &l.Text, required)
	c.text("anchor", &l.Anchor, sparse)
}

func sectionLayout(c *codec, s *inp.Section) {
	c.text("name", &s.Name, required)
	c.lines("lines", &s.Lines)
}
