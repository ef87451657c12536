package inp

import "strconv"

// newLink starts a link from the first three fields.
func (p *parser) newLink(kind LinkKind) Link {
	p.about(kind.element(), p.fields[0])
	return Link{ID: p.fields[0], Kind: kind, From: p.field(1), To: p.field(2), Comment: p.comment}
}

// addLink checks a link and keeps it if its ID and its ends are sound.
func (p *parser) addLink(link *Link) {
	if p.checkLink(link) && p.define(p.links, &p.linkLines) {
		p.net.Links = append(p.net.Links, *link)
	} else {
		p.dropLink(link)
	}
}

func (p *parser) dropLink(link *Link) {
	p.droppedLinks[link.ID] = true
	for _, end := range [...]string{link.From, link.To} {
		if at, found := p.nodes.find(end); found {
			p.linked[at] = true
		}
	}
}

func (p *parser) readPipe() {
	link := p.newLink(Pipe)
	if !p.need(3, "ID, start node, end node, length, diameter and roughness") {
		p.dropLink(&link)
		return
	}
	length, diameter := 330.0, 10.0
	if p.net.Options.FlowUnits.IsSI() {
		length, diameter = 100, 254
	}
	roughness := [...]float64{HazenWilliams: 130, DarcyWeisbach: 0.0005, ChezyManning: 0.01}[p.net.Options.HeadLoss]
	link.Length = p.number(3, "length", length)
	link.Diameter = p.number(4, "diameter", diameter)
	link.Roughness = p.number(5, "roughness", roughness)
	if len(p.fields) < 6 {
		p.warn(codeSyntax, "fields are missing: read as length %g, diameter %g and roughness %g",
			link.Length, link.Diameter, link.Roughness)
	}
	status := 7
	if len(p.fields) == 7 && p.fields[6] >= "A" { // a word: the minor loss is left out
		status = 6
	} else {
		link.MinorLoss = p.number(6, "minor loss", 0)
	}
	if status < len(p.fields) {
		switch p.choice(status, codeOption, "status", "OPEN", "CLOSED", "CV") {
		case 1:
			link.Status = Closed
		case 2:
			link.CheckValve = true
		}
	}
	p.addLink(&link)
}

func (p *parser) readPump() {
	link := p.newLink(Pump)
	link.Setting, link.Drive = 1, &Drive{}
	if !p.need(3, "ID, start node, end node, and HEAD curve or POWER value") {
		p.dropLink(&link)
		return
	}
	if p.isNumber(3) {
		p.readOldPump(&link)
	} else {
		p.readPumpKeywords(&link)
	}
	p.addLink(&link)
}

func (p *parser) readPumpKeywords(link *Link) {
	for i := 3; i < len(p.fields); i += 2 {
		if i == p.last() {
			p.warn(codeSyntax, "%s is no keyword with a value and is ignored", quoted(p.fields[i]))
			return
		}
		switch keyword := p.choice(i, codeSyntax, "keyword", "HEAD", "POWER", "SPEEd", "PATTern"); {
		case keyword < 0:
			return
		case keyword == 0:
			link.Curve = p.fields[i+1]
		case keyword == 1:
			link.Drive.Power = p.number(i+1, "power", 1)
			if link.Drive.Power == 0 {
				p.positive(codeNumber, "power", 0)
			}
		case keyword == 2:
			link.Setting = p.number(i+1, "speed", 1)
		default:
			link.Drive.SpeedPattern = p.fields[i+1]
		}
	}
}

// readOldPump reads the numbers that EPANET 1 put in place of a curve: a
// power; a design head and flow; or the shut-off head and two more heads and
// flows, which a greatest flow may follow.
func (p *parser) readOldPump(link *Link) {
	head := func(i int) float64 { return p.number(i, "head", 0) }
	point := func(i int) Point { return Point{Y: head(i), X: p.number(i+1, "flow", 0)} }
	curve := Curve{ID: link.ID, Kind: PumpCurve}
	switch count := len(p.fields) - 3; {
	case count == 1:
		link.Drive.Power = p.number(3, "power", 1)
		return
	case count == 2:
		curve.Points = []Point{point(3)}
	case count >= 5:
		curve.Points = []Point{{Y: head(3)}, point(4), point(6)}
	default:
		p.fail(codeNumber, "", "the old form of a pump takes 1, 2, 5 or 6 numbers, not %d", count)
		return
	}
	if p.curves.has(curve.ID) || idFault(curve.ID) != "" || curve.ID == "*" {
		for n := p.curves.count + 1; curve.ID == link.ID || p.curves.has(curve.ID); n++ {
			curve.ID = "pump-" + strconv.Itoa(n)
		}
	}
	link.Curve = curve.ID
	p.addCurve(curve)
}

func (p *parser) readValve() {
	link := p.newLink(TCV)
	kind := -1
	if p.need(5, "ID, start node, end node, diameter, type and setting") {
		kind = p.choice(4, codeOption, "type", linkKindNames[PRV:]...)
	}
	if kind < 0 {
		p.dropLink(&link)
		return
	}
	link.Kind, link.Status = PRV+LinkKind(kind), Active
	link.Diameter, link.MinorLoss = p.number(3, "diameter", 1), p.number(6, "minor loss", 0)
	if link.Kind == GPV {
		link.Curve, link.Status = p.field(5), Open
	} else {
		link.Setting = p.number(5, "setting", 0)
	}
	if link.Kind == PCV && p.reference(7) != "" {
		link.Curve, link.Setting = p.fields[7], min(link.Setting, 100)
	}
	p.addLink(&link)
}

// readStatus reads the initial status or setting of a link or a range of links.
func (p *parser) readStatus() {
	if !p.need(2, "link, and OPEN, CLOSED or a setting") {
		return
	}
	if len(p.fields) > 2 {
		if action, ok := p.change(p.last()); ok && p.checkInitial(action) {
			p.linkRange(0, func(link *Link) { link.start(action) })
		}
		return
	}
	link := p.link(0, codeNoLink)
	if action, ok := p.change(1); ok && link != nil && p.checkInitial(action) && p.checkControllable(link, action) {
		link.start(action)
	}
}

func (p *parser) checkInitial(action Action) bool {
	return action.Setting == nil || p.notNegative(codeLinkValue, "setting", *action.Setting)
}

// start applies a line of [STATUS]. Opening or closing a pump also sets its speed.
func (l *Link) start(action Action) {
	switch setting := action.Setting; {
	case l.CheckValve:
	case l.Kind == Pump:
		l.Status, l.Setting = Open, 1
		if setting != nil {
			l.Setting = *setting
		}
		if action.Status == Closed || l.Setting == 0 {
			l.Status, l.Setting = Closed, 0
		}
	case l.Kind == Pipe || l.Kind == GPV:
		if setting == nil && action.Status != Active {
			l.Status = action.Status
		}
	case setting != nil:
		l.Status, l.Setting = Active, *setting
	default:
		l.Status = action.Status
	}
}

func (p *parser) readLeakage() {
	if !p.need(3, "pipe, leak area and expansion rate") {
		return
	}
	link := p.link(0, codeNoLink)
	area, expansion := p.number(1, "leak area", 0), p.number(2, "leak expansion", 0)
	switch {
	case !p.checkLeak(area, expansion) || link == nil:
	case link.Kind != Pipe:
		p.warn(codeLinkValue, "[LEAKAGE] applies to pipes only; the line is ignored")
	default:
		link.LeakArea, link.LeakExpansion = area, expansion
	}
}

func (p *parser) readEnergy() {
	if !p.need(3, "GLOBAL, PUMP and an ID, or DEMAND; then a keyword and its value") {
		return
	}
	energy := &p.net.Energy
	switch p.choice(0, codeOption, "keyword", "GLOBal", "PUMP", "DEMANd") {
	case 0:
		if p.readPrice(&energy.Price, &energy.PricePattern) {
			if value := p.number(p.last(), "efficiency", 1); p.positive(codeEnergy, "efficiency", value) {
				energy.Efficiency = value
			}
		}
	case 1:
		p.readPumpEnergy()
	case 2:
		if value := p.number(2, "demand charge", 0); p.notNegative(codeOption, "demand charge", value) {
			energy.DemandCharge = value
		}
	}
}

func (p *parser) readPumpEnergy() {
	if !p.need(4, "PUMP, an ID, and PRICE, PATTERN or EFFICIENCY with its value") {
		return
	}
	switch link := p.link(1, codeNoPump); {
	case link == nil:
	case link.Kind != Pump:
		p.fail(codeNoPump, link.ID, "only a pump has energy data")
	case p.readPrice(&link.Drive.Price, &link.Drive.PricePattern) && p.needCurve(p.fields[p.last()]):
		link.Drive.EfficiencyCurve = p.fields[p.last()]
	}
}

// readPrice reads a line that ends in a price or its pattern, and reports whether it ends in an efficiency instead.
func (p *parser) readPrice(price *float64, pattern *string) (efficiency bool) {
	keyword := p.choice(p.last()-1, codeSyntax, "keyword", "PRICE", "PATTern", "EFFIciency")
	switch {
	case keyword == 0:
		if value := p.number(p.last(), "price", 0); p.notNegative(codeEnergy, "price", value) {
			*price = value
		}
	case keyword == 1 && p.needPattern(p.fields[p.last()]):
		*pattern = p.fields[p.last()]
	}
	return keyword == 2
}
