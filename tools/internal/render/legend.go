package render

// legend writes captions and entries down the right of a picture.
type legend struct {
	canvas
	at point // where the next line starts
}

const (
	legendWidth = 168.0
	legendLeft  = pageWidth - margin - legendWidth
	legendLine  = 19.0
)

func (l *legend) caption(text string) {
	l.text(point{l.at.x, l.at.y + 4}, captionStyle.fit(text, legendWidth), captionStyle)
	l.at.y += legendLine + 2
}

// entry writes a label, and returns the centre of the room for its mark.
func (l *legend) entry(label string) point {
	const markWidth = 34
	l.text(point{l.at.x + markWidth, l.at.y + 4}, labelStyle.fit(label, legendWidth+margin/2-markWidth), labelStyle)
	l.at.y += legendLine
	return point{l.at.x + 13, l.at.y - legendLine}
}

func (l *legend) lineEntry(label string, width float64, ink colour) {
	at, half := l.entry(label), point{13 - width/2, 0}
	l.line(at.minus(half), at.plus(half), width, ink)
}

func (l *legend) swatchEntry(label string, ink colour) point {
	at, half := l.entry(label), point{13, 7}
	l.fill([]polyline{box{at.minus(half), at.plus(half)}.outline()}, ink)
	return at
}

func (l *legend) note(text string) {
	l.text(point{l.at.x, l.at.y + 4}, text, noteStyle)
	l.at.y += legendLine - 3
}

func (l *legend) gap() { l.at.y += 14 }
