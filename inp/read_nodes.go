package inp

import (
	"math"
	"strings"
)

func (p *parser) readJunction() {
	p.about("junction", p.fields[0])
	node := Node{ID: p.fields[0], Elevation: p.number(1, "elevation", 0), Comment: p.comment}
	if len(p.fields) == 1 && strings.Count(node.ID, ",") > 0 {
		p.need(2, "ID, elevation, demand and pattern")
	}
	p.demands = append(p.demands, Demand{Base: p.number(2, "demand", 0), Pattern: p.field(3)})
	end := len(p.demands)
	node.Demands = p.demands[end-1 : end : end]
	p.addNode(&node)
}

// readStorage reads a reservoir or a tank. The number of fields tells which,
// not the section: old files list both under [TANKS].
func (p *parser) readStorage() {
	node := Node{ID: p.fields[0], Kind: Reservoir, Comment: p.comment}
	if len(p.fields) <= 3 {
		p.about("reservoir", node.ID)
		p.need(2, "ID, head and an optional pattern")
		node.Elevation, node.HeadPattern = p.number(1, "head", 0), p.field(2)
		p.addNode(&node)
		return
	}
	p.about("tank", node.ID)
	p.need(6, "ID, elevation, initial, minimum and maximum level, and diameter")
	node.Kind, node.Elevation = Tank, p.number(1, "elevation", 0)
	node.Storage = &Storage{
		InitialLevel: p.number(2, "initial level", 0),
		MinLevel:     p.number(3, "minimum level", 0),
		MaxLevel:     p.number(4, "maximum level", 0),
		Diameter:     p.number(5, "diameter", 1),
		MinVolume:    p.number(6, "minimum volume", 0),
		VolumeCurve:  p.reference(7),
		Overflow:     len(p.fields) > 8 && p.choice(8, codeOption, "overflow", "NO", "YES") == 1,
		MixFraction:  1,
	}
	if tank := node.Storage; tank.Diameter == 0 && tank.VolumeCurve == "" {
		node.Kind, node.Elevation, node.Storage = Reservoir, node.Elevation+tank.InitialLevel, nil
		p.warn(codeNodeValue, "with no diameter and no volume curve it is a reservoir at head %g", node.Elevation)
	} else if at, ok := p.curves.find(tank.VolumeCurve); ok && tank.Diameter == 0 {
		tank.Diameter = nominalDiameter(p.net.Curves[at].Points)
	}
	p.addNode(&node)
}

// nominalDiameter returns the diameter of the cylinder that holds as much as a volume curve.
func nominalDiameter(points []Point) float64 {
	if len(points) < 2 {
		return 0
	}
	first, last := points[0], points[len(points)-1]
	if diameter := math.Sqrt(4 / math.Pi * (last.Y - first.Y) / (last.X - first.X)); finite(diameter) {
		return diameter
	}
	return 0
}

func (p *parser) addNode(node *Node) {
	p.checkNode(node)
	if p.define(p.nodes, &p.nodeLines) {
		p.net.Nodes = append(p.net.Nodes, *node)
	}
}

// readDemand reads one demand category. The first for a junction replaces its demand in [JUNCTIONS].
func (p *parser) readDemand() {
	if !p.need(2, "junction, demand and an optional pattern") {
		return
	}
	at, isNode := p.nodes.find(p.fields[0])
	if !isNode && strings.EqualFold(p.fields[0], "MULTIPLY") {
		multiplier := p.number(1, "multiplier", 1)
		if p.notNegative(codeNumber, "multiplier", multiplier) && p.at.Line > p.multiplierLine {
			p.net.Options.DemandMultiplier = multiplier
		}
		return
	}
	node := p.junction()
	demand := Demand{Base: p.number(1, "demand", 0), Pattern: p.field(2), Category: p.comment}
	p.needPattern(demand.Pattern)
	if node == nil {
		return
	}
	if !p.listed[at] {
		p.listed[at], node.Demands = true, node.Demands[:0]
	}
	node.Demands = append(node.Demands, demand)
}

func (p *parser) readEmitter() {
	if !p.need(2, "junction and coefficient") {
		return
	}
	node, coefficient := p.junction(), p.number(1, "emitter coefficient", 0)
	if p.notNegative(codeNodeValue, "emitter coefficient", coefficient) && node != nil {
		node.Emitter = coefficient
	}
}

// junction returns the junction that the line starts with, or nil.
func (p *parser) junction() *Node {
	node := p.node(0)
	if node != nil && node.Kind != Junction {
		p.warn(codeNodeValue, "[%s] applies to junctions only; the line is ignored", p.at.Section)
		return nil
	}
	return node
}
