package inp

import (
	"slices"
	"strings"
)

// measureLongPatterns counts the multipliers of the patterns that have many on consecutive lines.
// These are then allocated once: growing them line by line would take five times their size.
func (p *parser) measureLongPatterns(body string) {
	const long = 4096
	var id string
	var count int
	closeRun := func() {
		if count >= long {
			p.longPatterns[id] += count
		}
	}
	for line := range strings.Lines(body) {
		p.fields, _ = splitFields(p.fields[:0], line)
		if len(p.fields) == 0 {
			continue
		}
		if p.fields[0] != id {
			closeRun()
			id, count = p.fields[0], 0
		}
		count += len(p.fields) - 1
	}
	closeRun()
}

func (p *parser) readPattern() {
	id := p.fields[0]
	p.about("pattern", id)
	at, known := p.patterns.find(id)
	if !known {
		if !p.checkTableID(id) {
			return
		}
		at = len(p.net.Patterns)
		p.patterns.add(id)
		p.net.Patterns = append(p.net.Patterns, Pattern{ID: id, Comment: p.lineComment})
		p.net.Patterns[at].Factors = slices.Grow([]float64(nil), p.longPatterns[id])
	}
	p.need(2, "ID and multipliers")
	pattern := &p.net.Patterns[at]
	for i := 1; i < len(p.fields); i++ {
		pattern.Factors = append(pattern.Factors, p.number(i, "multiplier", 1))
	}
}

func (p *parser) readCurve() {
	id := p.fields[0]
	p.about("curve", id)
	at, known := p.curves.find(id)
	if !known {
		if !p.checkTableID(id) {
			return
		}
		at = len(p.net.Curves)
		p.addCurve(Curve{ID: id, Comment: p.lineComment})
	}
	if !p.need(3, "ID, x and y") {
		return
	}
	curve := &p.net.Curves[at]
	curve.Points = append(curve.Points, Point{p.number(1, "x", 0), p.number(2, "y", 0)})
	if kind := stemIndex(p.field(3), "GENERIC", "VOLUME", "PUMP", "EFFIC", "HEADLOSS", "VALVE"); kind >= 0 {
		curve.Kind = CurveKind(kind)
	} else if p.isNumber(3) {
		p.warn(codeSyntax, "a line holds one point; the numbers after it are ignored")
	}
}

func (p *parser) addCurve(curve Curve) {
	p.curves.add(curve.ID)
	p.net.Curves = append(p.net.Curves, curve)
	p.curveLines = append(p.curveLines, int32(p.at.Line))
}
