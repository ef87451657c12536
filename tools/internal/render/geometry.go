package render

import "math"

// point is a place on the page, in pixels, with y running down.
type point struct{ x, y float64 }

type polyline []point

func (p point) plus(q point) point         { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point        { return point{p.x - q.x, p.y - q.y} }
func (p point) times(factor float64) point { return point{p.x * factor, p.y * factor} }
func (p point) length() float64            { return math.Hypot(p.x, p.y) }

// towards returns the point at the given share of the way to q.
func (p point) towards(q point, share float64) point { return p.plus(q.minus(p).times(share)) }

// normal returns the unit vector at a right angle to p, or zero if p is.
func (p point) normal() point {
	if length := p.length(); length > 0 {
		return point{p.y / length, -p.x / length}
	}
	return point{}
}

func (l polyline) length() (sum float64) {
	for i := 1; i < len(l); i++ {
		sum += l[i].minus(l[i-1]).length()
	}
	return sum
}

func (l polyline) middle() point { return l.part(0.5, 1)[0] }

// part returns the stretch of l between two shares of its length.
func (l polyline) part(from, to float64) (part polyline) {
	total, passed := l.length(), 0.0
	for i := 1; i < len(l); i++ {
		step := l[i].minus(l[i-1]).length()
		if start, end := (from*total-passed)/step, (to*total-passed)/step; start < 1 && end > 0 {
			if part == nil {
				part = polyline{l[i-1].towards(l[i], max(start, 0))}
			}
			part = append(part, l[i-1].towards(l[i], min(end, 1)))
		}
		passed += step
	}
	if part == nil {
		return polyline{l[0], l[0]}
	}
	return part
}

// beside returns a line that runs at the given distance from l.
func (l polyline) beside(distance float64) polyline {
	moved := make(polyline, len(l))
	for i, p := range l {
		moved[i] = p.plus(l[min(i+1, len(l)-1)].minus(l[max(i-1, 0)]).normal().times(distance))
	}
	return moved
}

// box is a rectangle from its top left to its bottom right corner.
type box struct{ min, max point }

func emptyBox() box {
	return box{point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}}
}

func boundsOf(lines ...polyline) box {
	bounds := emptyBox()
	for _, l := range lines {
		for _, p := range l {
			bounds.include(p)
		}
	}
	return bounds
}

func boxAround(centre point, radius float64) box { return box{centre, centre}.grown(radius) }

func (b box) width() float64  { return b.max.x - b.min.x }
func (b box) height() float64 { return b.max.y - b.min.y }
func (b box) centre() point   { return b.min.towards(b.max, 0.5) }

func (b *box) include(p point) {
	b.min, b.max = point{min(b.min.x, p.x), min(b.min.y, p.y)}, point{max(b.max.x, p.x), max(b.max.y, p.y)}
}

func (b box) grown(by float64) box {
	return box{b.min.minus(point{by, by}), b.max.plus(point{by, by})}
}

func (b box) overlaps(o box) bool {
	return b.min.x < o.max.x && o.min.x < b.max.x && b.min.y < o.max.y && o.min.y < b.max.y
}

func (b box) contains(o box) bool {
	return b.min.x <= o.min.x && o.max.x <= b.max.x && b.min.y <= o.min.y && o.max.y <= b.max.y
}

// outline returns the closed boundary, clockwise on the page.
func (b box) outline() polyline {
	return polyline{b.min, {b.max.x, b.min.y}, b.max, {b.min.x, b.max.y}, b.min}
}

// circle returns a closed polygon that looks round, clockwise on the page.
func circle(centre point, radius float64, sides int) polyline {
	corners := make(polyline, sides+1)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%sides) / float64(sides))
		corners[i] = point{centre.x + radius*cos, centre.y + radius*sin}
	}
	return corners
}

func finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

func clamp(value, low, high float64) float64 { return max(low, min(high, value)) }
