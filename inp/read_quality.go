package inp

func (p *parser) readInitialQuality() {
	if len(p.fields) < 2 {
		p.ignore("it has no value")
		return
	}
	var node *Node
	if len(p.fields) == 2 {
		node = p.node(0)
	}
	value := p.number(min(p.last(), 2), "initial quality", 0)
	switch {
	case !p.notNegative(codeNodeValue, "initial quality", value):
	case len(p.fields) > 2:
		p.nodeRange(0, func(node *Node) { node.InitialQuality = value })
	case node != nil:
		node.InitialQuality = value
	}
}

func (p *parser) readSource() {
	const form = "node, type, strength and an optional pattern"
	if !p.need(2, form) {
		return
	}
	node, kind, strength := p.node(0), int(ConcentrationSource), 1
	if p.fields[1] >= "A" { // old files leave the type out
		kind, strength = p.choice(1, codeOption, "source type", sourceNames...), 2
	}
	if kind < 0 || !p.need(strength+1, form) {
		return
	}
	source := Source{SourceKind(kind), p.number(strength, "strength", 0), p.reference(strength + 1)}
	if p.needPattern(source.Pattern) && node != nil {
		node.Source = &source
	}
}

func (p *parser) readMixing() {
	if len(p.fields) < 2 {
		p.ignore("it has no mixing model")
		return
	}
	node := p.node(0)
	if node != nil && node.Kind != Tank {
		p.ignore("only a tank mixes")
		return
	}
	model := p.choice(1, codeOption, "mixing model", mixingNames...)
	if node == nil || model < 0 {
		return
	}
	tank := node.Storage
	tank.Mixing, tank.MixFraction = Mixing(model), 1
	if tank.Mixing != TwoCompartments {
		return
	}
	switch fraction := p.number(2, "mixing fraction", 1); {
	case fraction > 1:
		p.warn(codeNodeValue, "mixing fraction %g is read as 1, the whole tank", fraction)
	case p.notNegative(codeNodeValue, "mixing fraction", fraction) && fraction > 0:
		tank.MixFraction = fraction
	}
}

func (p *parser) readReaction() {
	if len(p.fields) < 3 {
		p.ignore("expected two words and a value")
		return
	}
	keyword := p.choice(0, codeOption, "keyword", "BULK", "WALL", "TANK", "ORDER", "GLOBal", "LIMITing", "ROUGhness")
	if keyword < 0 {
		return
	}
	value, reactions := p.number(p.last(), "value", 0), &p.net.Reactions
	switch keyword {
	case 0:
		p.eachReactingPipe(func(pipe *Link) { pipe.Bulk = new(value) })
	case 1:
		p.eachReactingPipe(func(pipe *Link) { pipe.Wall = new(value) })
	case 2:
		p.eachReactingTank(func(tank *Storage) { tank.Bulk = new(value) })
	case 3:
		orders := [...]*float64{&reactions.BulkOrder, &reactions.WallOrder, &reactions.TankOrder}
		which := p.choice(1, codeOption, "reaction", "BULK", "WALL", "TANK")
		if which >= 0 && (which != 1 || p.checkWallOrder(value)) {
			*orders[which] = value
		}
	case 4:
		if which := p.choice(1, codeOption, "reaction", "BULK", "WALL"); which >= 0 {
			*[...]*float64{&reactions.Bulk, &reactions.Wall}[which] = value
		}
	case 5:
		reactions.LimitingPotential = value
	default:
		reactions.RoughnessCorrelation = value
	}
}

func (p *parser) eachReactingPipe(apply func(*Link)) {
	ifPipe := func(link *Link) {
		if link.Kind == Pipe {
			apply(link)
		}
	}
	if len(p.fields) > 3 {
		p.linkRange(1, ifPipe)
	} else if at, found := p.annotated(1, p.links, "pipe"); found {
		ifPipe(&p.net.Links[at])
	}
}

func (p *parser) eachReactingTank(apply func(*Storage)) {
	ifTank := func(node *Node) {
		if node.Kind == Tank {
			apply(node.Storage)
		}
	}
	if len(p.fields) > 3 {
		p.nodeRange(1, ifTank)
	} else if at, found := p.annotated(1, p.nodes, "tank"); found {
		ifTank(&p.net.Nodes[at])
	}
}
