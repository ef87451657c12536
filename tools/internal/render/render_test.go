package render

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/design"
)

const hostile = `</script><img src=x onerror="injected=1">&amp;]]><!--'`

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func network(t testing.TB, name string) *inp.Network {
	net, err := inp.ReadFile("../../../testdata/networks/" + name + ".inp")
	check(t, err)
	return net
}

// rising gives the nodes values from low upward.
func rising(net *inp.Network, low, step float64) (values []float64) {
	for i := range net.Nodes {
		values = append(values, low+step*float64(i))
	}
	return values
}

// sketch is a canvas that remembers what is drawn, and fails at anything off the page.
type sketch struct {
	t      *testing.T
	page   box
	texts  []string
	dotted map[point]colour // the last colour at each place
	widths map[float64]bool
}

func sketchOf(t *testing.T, figure Figure) *sketch {
	t.Helper()
	p, err := figure.compose()
	check(t, err)
	s := &sketch{t: t, page: box{max: point{pageWidth, p.height}}, dotted: map[point]colour{}, widths: map[float64]bool{}}
	p.draw(s)
	return s
}

func (s *sketch) fill(lines []polyline, _ colour) {
	for _, at := range slices.Concat(lines...) {
		if !s.page.contains(box{at, at}) {
			s.t.Fatalf("%v is off the page", at)
		}
	}
}

func (s *sketch) stroke(lines []polyline, width float64, c colour) {
	s.fill(lines, c)
	s.widths[width] = true
}

func (s *sketch) dots(centres []point, _ float64, c colour) {
	s.fill([]polyline{centres}, c)
	for _, at := range centres {
		s.dotted[at] = c
	}
}

func (s *sketch) text(at point, text string, look style) {
	along := point{look.width(text), 0}
	if look.upward {
		along = point{0, -along.x}
	}
	start := at.minus(along.times(float64(look.anchor) / 2))
	s.fill([]polyline{{start, start.plus(along)}}, look.colour)
	s.texts = append(s.texts, text)
}

func (s *sketch) says(texts ...string) {
	s.t.Helper()
	for _, text := range texts {
		if !slices.Contains(s.texts, text) {
			s.t.Errorf("%q is not among %q", text, s.texts)
		}
	}
}

func TestPressureMap(t *testing.T) {
	net := network(t, "hanoi")
	pressure := rising(net, 30, 1)
	pressure[3], pressure[4] = -2.5, math.NaN()
	m := PressureMap(net, pressure, "at 6:00").(*networkMap)
	s := sketchOf(t, m)
	s.says("Pressure, at 6:00", "Pressure (m)", "Pipe diameter (mm)", "below 0", "no value", "5: −2.5 m", "reservoir")
	if negative, low, high := s.dotted[m.nodes[3]], s.dotted[m.nodes[0]], s.dotted[m.nodes[30]]; negative != paper || low != viridis[0] || high != viridis[len(viridis)-1] {
		t.Errorf("negative, low and high pressures are %v, %v and %v", negative, low, high)
	}
	if wide, narrow := m.widths.of(1016), m.widths.of(508); wide != 2*narrow || !s.widths[wide] || !s.widths[narrow] {
		t.Errorf("1,016 and 508 mm are %g and %g wide, of %v", wide, narrow, s.widths)
	}
}

func TestFailureMapTellsRareFromNever(t *testing.T) {
	net := network(t, "two-loop")
	m := FailureMap(net, []float64{0, 1e-7, 0.02, 0.5, 1, 0, 0}, "").(*networkMap)
	s := sketchOf(t, m)
	s.says("Failure probability (%)", "6: 100%")
	for node, want := range []string{"no failure", "below 0.1", "1 to 5", "50 to 100", "50 to 100"} {
		if c := m.classes[m.classes.of(m.values[node])]; c.label != want || s.dotted[m.nodes[node]] != c.colour {
			t.Errorf("%g%% is drawn as %q in %v", m.values[node], c.label, s.dotted[m.nodes[node]])
		}
	}
}

// Steps of lightness are what every kind of colour blindness, and a grey printer, can still see.
func TestScalesRunOneWayInLightness(t *testing.T) {
	lightness := func(c colour) float64 {
		linear := func(shift int) float64 { return math.Pow(float64(c>>shift&0xff)/255, 2.2) }
		return 116*math.Cbrt(0.2126*linear(16)+0.7152*linear(8)+0.0722*linear(0)) - 16
	}
	for direction, ramps := range map[float64][]ramp{1: {viridis}, -1: {inferno, newSizes}} {
		for _, r := range ramps {
			for i := range 7 {
				if step := direction * (lightness(r.step(i+1, 8)) - lightness(r.step(i, 8))); step < 5 {
					t.Errorf("%v: step %d changes the lightness by %.1f", r, i, step)
				}
			}
		}
	}
}

func TestScaleBarNeedsLengthsThatFitTheCoordinates(t *testing.T) {
	net := network(t, "hanoi")
	sketchOf(t, PressureMap(net, rising(net, 30, 1), "")).says("Not to scale")
	nodes := net.NodeIndex()
	for i := range net.Links {
		from, to := net.Nodes[nodes[net.Links[i].From]].Position, net.Nodes[nodes[net.Links[i].To]].Position
		net.Links[i].Length = 2 * math.Hypot(from.X-to.X, from.Y-to.Y)
	}
	m := PressureMap(net, rising(net, 30, 1), "").(*networkMap)
	if s := sketchOf(t, m); slices.Contains(s.texts, "Not to scale") || math.Abs(m.scale()*m.links[2].length()/net.Links[2].Length-1) > 1e-9 {
		t.Errorf("a pixel is %g m, and the map says %q", m.scale(), s.texts)
	}
}

func TestNetworkWithoutCoordinatesIsLaidOut(t *testing.T) {
	for name, net := range map[string]*inp.Network{"hanoi": network(t, "hanoi"), "grid": netgen.Town(900, 1, 1)} {
		for i := range net.Nodes {
			net.Nodes[i].Position = nil
		}
		m := PressureMap(net, rising(net, 30, 0.1), "").(*networkMap)
		sketchOf(t, m).says("Schematic: laid out from the links, as the model lacks coordinates")
		var lengths []float64
		for _, l := range m.links {
			lengths = append(lengths, l.length())
		}
		slices.Sort(lengths)
		typical, crowded := quantile(lengths, 0.5), 0
		for i, a := range m.nodes {
			if slices.ContainsFunc(m.nodes[:i], func(b point) bool { return a.minus(b).length() < typical/4 }) {
				crowded++
			}
		}
		if longest := lengths[len(lengths)-1]; longest > 2*typical || crowded > len(m.nodes)/100 {
			t.Errorf("%s: links of %.1f to %.1f pixels, and %d nodes on top of others", name, typical, longest, crowded)
		}
	}
}

func TestAwkwardNetworksStayOnThePage(t *testing.T) {
	for name, place := range map[string]func(i int) *inp.Point{
		"all at one point": func(int) *inp.Point { return &inp.Point{} },
		"in a column":      func(i int) *inp.Point { return &inp.Point{Y: float64(i)} },
		"far out":          func(i int) *inp.Point { return &inp.Point{X: 1e308 * float64(i%3-1), Y: float64(i)} },
		"some missing": func(i int) *inp.Point {
			return []*inp.Point{nil, {X: float64(i)}, {Y: float64(i)}}[i%3]
		},
	} {
		t.Run(name, func(t *testing.T) {
			net := network(t, "hanoi")
			for i := range net.Nodes {
				net.Nodes[i].Position = place(i)
			}
			net.Links = net.Links[5:] // and in several parts
			for _, values := range [][]float64{rising(net, 7, 0), rising(net, 0, 0), rising(net, -1e12, 1e11), rising(net, math.NaN(), 0)} {
				sketchOf(t, PressureMap(net, values, strings.Repeat("long ", 99))).says("Pressure (m)")
			}
		})
	}
}

func TestSeries(t *testing.T) {
	figure := NewSeries(nil, Panel{"pressure", "m", make([]string, 9)}, Panel{"flow", "LPS", []string{"P1", "P2"}})
	for hour := range int64(25) {
		figure.Add(3600*hour, []float64{1, 2, 3, 4, 5, 6, 7, 8, 100}, []float64{float64(hour), math.NaN()})
	}
	sketchOf(t, figure).says("Pressure and flow over time", "Time (h)", "Pressure (m)", "Flow (LPS)", "Of 9 nodes", "P1", "24")
	for i, want := range []float64{1, 5, 100} {
		if got := figure.panels[0].traces[i].stretches[0].low.y; got != want {
			t.Errorf("trace %d of lowest, median and highest is %g, want %g", i, got, want)
		}
	}
}

func TestLongSeriesKeepsItsPeaksInBoundedMemory(t *testing.T) {
	var line trace
	for i := range 1_000_000 {
		line.add(point{float64(i), map[int]float64{123_457: 9, 765_431: -9}[i]})
	}
	points := line.lines(func(p point) point { return p })[0]
	if len(points) > 2*mostStretches || !slices.Contains(points, point{123_457, 9}) || !slices.Contains(points, point{765_431, -9}) {
		t.Errorf("%d points, spanning %v", len(points), boundsOf(points))
	}
}

func TestFrontMarksThePick(t *testing.T) {
	f := sampleFront(t)
	s := sketchOf(t, f)
	s.says("Robustness against cost", "Cost (thousands of catalogue currency)", "Robustness (%)", "picked: middle", "232,000", "90%", "95% interval")
	var colours []colour // from left to right
	for x := axisLeft; x < legendLeft-margin; x++ {
		for at, c := range s.dotted {
			if math.Floor(at.x) == x {
				colours = append(colours, c)
			}
		}
	}
	if !slices.Equal(colours, []colour{blue, vermilion, blue}) {
		t.Errorf("the designs are %v", colours)
	}
}

func TestFrontsOfOtherShapes(t *testing.T) {
	one := design.Design{ID: "only", Objectives: map[string]float64{"cost": 419000, "carbon": 3, "risk": 0}}
	sketchOf(t, Front{Designs: []design.Design{one}, Objectives: []string{"cost"}}).says("Cost of each design", "1 infeasible")
	sketchOf(t, Front{Designs: []design.Design{one, {}}, Picked: 1}).says("Carbon and risk against cost", "Carbon (t CO₂)", "Risk (%)")
}

func TestTextStaysTextInSVG(t *testing.T) {
	net := network(t, "two-loop")
	net.Title = []string{hostile + "\x01\xff"}
	figure := NewSeries(net, Panel{hostile, "m", []string{"<a>&"}})
	figure.Add(0, []float64{1})
	path := filepath.Join(t.TempDir(), "plot.SVG")
	check(t, Save(path, figure))
	text, err := os.ReadFile(path)
	check(t, err)
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(text)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "rect", "path", "text"}, token.Name.Local) {
				t.Errorf("an element %s", token.Name.Local)
			}
		}
	}
	(&sketch{t: t, texts: texts}).says(hostile+"\ufffd\ufffd", "<a>&")
}

func TestPNGHasTheColoursAtTheNodes(t *testing.T) {
	net := network(t, "two-loop")
	m := PressureMap(net, rising(net, 30, 5), "").(*networkMap)
	path := filepath.Join(t.TempDir(), "map.png")
	check(t, Save(path, m))
	data, err := os.ReadFile(path)
	check(t, err)
	image, err := png.Decode(bytes.NewReader(data))
	check(t, err)
	for node, at := range m.nodes[:net.Junctions()] {
		if got, want := image.At(int(pngScale*at.x), int(pngScale*at.y)), m.colourOf(m.rank(int32(node))).rgba(); got != want {
			t.Errorf("node %d is %v, want %v", node, got, want)
		}
	}
}

func TestAFailureLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	for name, want := range map[string]string{"front.pdf": "ends in .svg or .png", "front.svg": "no designs to draw"} {
		if err := Save(filepath.Join(folder, name), Front{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) > 0 {
		t.Errorf("left %v", files)
	}
}

func TestNumbers(t *testing.T) {
	for value, want := range map[float64]string{6081128.4: "6,081,128", 30.006: "30.01", -0.00012341: "−0.0001234", 100: "100", 0: "0", 1e20: "1e+20"} {
		if got := number(value, 4); got != want {
			t.Errorf("%g is written %s, want %s", value, got, want)
		}
	}
}

func BenchmarkLargeMap(b *testing.B) {
	net := netgen.Town(100_000, 0.3, 1)
	for _, name := range []string{"map.svg", "map.png"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				check(b, Save(filepath.Join(b.TempDir(), name), PressureMap(net, rising(net, 20, 1e-3), "")))
			}
		})
	}
}
