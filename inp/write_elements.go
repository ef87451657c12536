package inp

import "slices"

// nodes starts a new section wherever the kind changes, which keeps their order.
func (w *writer) nodes() {
	for i := range w.net.Nodes {
		node := &w.net.Nodes[i]
		if i == 0 || node.Kind != w.net.Nodes[i-1].Kind {
			w.nodeSection(node.Kind)
		}
		w.id(node.ID).numbers(node.Elevation)
		switch {
		case node.Kind == Reservoir:
			w.optional(node.HeadPattern)
		case node.Kind == Tank && node.Storage != nil:
			w.storage(node.Storage)
		case hasPlainDemand(node):
			w.numbers(node.Demands[0].Base).optional(node.Demands[0].Pattern)
		}
		w.done(node.Comment)
	}
}

func (w *writer) nodeSection(kind NodeKind) {
	switch kind {
	case Junction:
		w.section("JUNCTIONS", "ID Elevation Demand Pattern")
	case Reservoir:
		w.section("RESERVOIRS", "ID Head Pattern")
	default:
		w.section("TANKS", "ID Elevation InitLevel MinLevel MaxLevel Diameter MinVolume Curve Overflow")
	}
}

// hasPlainDemand reports whether the row in [JUNCTIONS] can hold all of a node's demand.
func hasPlainDemand(node *Node) bool { return len(node.Demands) == 1 && node.Demands[0].Category == "" }

func (w *writer) storage(s *Storage) {
	diameter := s.Diameter
	if diameter == 0 { // EPANET would see a reservoir
		if at := slices.IndexFunc(w.net.Curves, func(c Curve) bool { return c.ID == s.VolumeCurve }); at >= 0 {
			diameter = nominalDiameter(w.net.Curves[at].Points)
		}
	}
	w.numbers(s.InitialLevel, s.MinLevel, s.MaxLevel, diameter, s.MinVolume).optional(s.VolumeCurve)
	if s.Overflow {
		if s.VolumeCurve == "" {
			w.word("*")
		}
		w.word("YES")
	}
}

// links starts a new section wherever the kind changes, which keeps their order.
func (w *writer) links() {
	for i := range w.net.Links {
		link := &w.net.Links[i]
		if i == 0 || min(link.Kind, PRV) != min(w.net.Links[i-1].Kind, PRV) {
			w.linkSection(link.Kind)
		}
		w.id(link.ID).id(link.From).id(link.To)
		switch link.Kind {
		case Pipe:
			w.pipe(link)
		case Pump:
			w.pump(link)
		default:
			w.valve(link)
		}
		w.done(link.Comment)
	}
}

func (w *writer) linkSection(kind LinkKind) {
	switch kind {
	case Pipe:
		w.section("PIPES", "ID From To Length Diameter Roughness MinorLoss Status")
	case Pump:
		w.section("PUMPS", "ID From To Parameters")
	default:
		w.section("VALVES", "ID From To Diameter Type Setting MinorLoss Curve")
	}
}

func (w *writer) pipe(link *Link) {
	status := "Open"
	if link.CheckValve {
		status = "CV"
	} else if link.Status == Closed {
		status = "Closed"
	}
	w.numbers(link.Length, link.Diameter, link.Roughness, link.MinorLoss).word(status)
}

func (w *writer) pump(link *Link) {
	if link.Curve != "" {
		w.word("HEAD").id(link.Curve)
	}
	if link.Drive != nil && link.Drive.Power != 0 {
		w.word("POWER").numbers(link.Drive.Power)
	}
	if link.Setting != 1 && (link.Setting != 0 || link.Status != Closed) {
		w.word("SPEED").numbers(link.Setting)
	}
	if link.Drive != nil && link.Drive.SpeedPattern != "" {
		w.word("PATTERN").id(link.Drive.SpeedPattern)
	}
}

func (w *writer) valve(link *Link) {
	w.numbers(link.Diameter).word(link.Kind.String())
	switch {
	case link.Kind == GPV && link.Curve != "":
		w.id(link.Curve).numbers(link.MinorLoss)
	case link.Kind == PCV:
		w.numbers(link.Setting, link.MinorLoss).optional(link.Curve)
	case link.Kind != GPV:
		w.numbers(link.Setting, link.MinorLoss)
	}
}

func (w *writer) demands() {
	w.section("DEMANDS", "Junction Demand Pattern Category")
	for i := range w.net.Nodes {
		if node := &w.net.Nodes[i]; node.Kind == Junction && !hasPlainDemand(node) {
			for _, demand := range node.Demands {
				w.id(node.ID).numbers(demand.Base).optional(demand.Pattern).done(demand.Category)
			}
		}
	}
}

func (w *writer) emitters() {
	w.section("EMITTERS", "Junction Coefficient")
	for i := range w.net.Nodes {
		if node := &w.net.Nodes[i]; node.Emitter != 0 {
			w.id(node.ID).numbers(node.Emitter).done("")
		}
	}
}

func (w *writer) leakage() {
	w.section("LEAKAGE", "Pipe Area Expansion")
	for i := range w.net.Links {
		if link := &w.net.Links[i]; link.LeakArea != 0 || link.LeakExpansion != 0 {
			w.id(link.ID).numbers(link.LeakArea, link.LeakExpansion).done("")
		}
	}
}

func (w *writer) statuses() {
	w.section("STATUS", "Link Status")
	for i := range w.net.Links {
		link := &w.net.Links[i]
		heldOpen := link.Status == Open && link.Kind.IsValve() && link.Kind != GPV
		if heldOpen || link.Status == Closed && link.Kind != Pipe {
			w.id(link.ID).keyword(link.Status.String()).done("")
		}
	}
}

func (w *writer) patterns() {
	w.section("PATTERNS", "ID Multipliers")
	for _, pattern := range w.net.Patterns {
		w.comment(pattern.Comment)
		for factors := range slices.Chunk(pattern.Factors, 6) {
			w.id(pattern.ID).numbers(factors...).done("")
		}
	}
}

func (w *writer) curves() {
	w.section("CURVES", "ID X Y")
	for _, curve := range w.net.Curves {
		w.comment(curve.Comment)
		for i, point := range curve.Points {
			w.id(curve.ID).numbers(point.X, point.Y)
			if i == 0 && curve.Kind != GenericCurve {
				w.keyword(curve.Kind.String())
			}
			w.done("")
		}
	}
}

func (w *writer) initialQuality() {
	w.section("QUALITY", "Node Quality")
	for i := range w.net.Nodes {
		if node := &w.net.Nodes[i]; node.InitialQuality != 0 {
			w.id(node.ID).numbers(node.InitialQuality).done("")
		}
	}
}

func (w *writer) sources() {
	w.section("SOURCES", "Node Type Strength Pattern")
	for i := range w.net.Nodes {
		if source := w.net.Nodes[i].Source; source != nil {
			w.id(w.net.Nodes[i].ID).keyword(source.Kind.String()).numbers(source.Strength)
			w.optional(source.Pattern).done("")
		}
	}
}

func (w *writer) mixing() {
	w.section("MIXING", "Tank Model Fraction")
	for i := range w.net.Nodes {
		if tank := w.net.Nodes[i].Storage; tank != nil && tank.Mixing != Mixed {
			w.id(w.net.Nodes[i].ID).keyword(tank.Mixing.String())
			if tank.Mixing == TwoCompartments {
				w.numbers(tank.MixFraction)
			}
			w.done("")
		}
	}
}
