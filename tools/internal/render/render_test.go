package render

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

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

// drawing is what a figure has drawn.
type drawing struct {
	t      *testing.T
	texts  []string
	dotted map[pixel]color.Color // the last colour at each place
	widths map[float64]bool
	fills  []box
}

// drawingOf fails the test if anything lies off the page.
func drawingOf(t *testing.T, figure Figure) *drawing {
	t.Helper()
	p, err := figure.compose()
	check(t, err)
	var record recorder.Canvas
	p.drawWhole(canvas{&record, p.height})

	d := &drawing{t: t, dotted: map[pixel]color.Color{}, widths: map[float64]bool{}}
	page, upward := box{max: point{pageWidth, p.height}}, false
	onPage := func(at vg.Point) point {
		if upward {
			at = vg.Point{X: -at.Y, Y: at.X}
		}
		place := point{float64(at.X), p.height - float64(at.Y)}
		if !page.contains(box{place, place}) {
			t.Fatalf("%v is off the page", place)
		}
		return place
	}
	corners := func(path vg.Path) (l polyline) {
		for _, part := range path {
			if part.Type != vg.CloseComp {
				l = append(l, onPage(part.Pos))
			}
		}
		return l
	}
	var pen color.Color
	for _, action := range record.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			pen = a.Color
		case *recorder.SetLineWidth:
			d.widths[float64(a.Width)] = true
		case *recorder.Rotate:
			upward = true
		case *recorder.Pop:
			upward = false
		case *recorder.Fill:
			d.fills = append(d.fills, boundsOf(corners(a.Path)))
		case *recorder.Stroke:
			for l := corners(a.Path); len(l) > 1; l = l[2:] {
				if math.Abs(l[:2].length()-dotLength) < 1e-9 {
					d.dotted[pixelOf(l[0].plus(point{1e-6, 1e-6}))] = pen
				}
			}
		case *recorder.FillString:
			onPage(a.Point)
			onPage(a.Point.Add(vg.Point{X: vg.Length(style{size: float64(a.Size)}.width(a.String))}))
			d.texts = append(d.texts, a.String)
		}
	}
	return d
}

func (s *drawing) dotAt(at point) color.Color { return s.dotted[pixelOf(at.plus(point{1e-6, 1e-6}))] }

func (s *drawing) says(texts ...string) {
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
	s := drawingOf(t, m)
	s.says("Pressure, at 6:00", "Pressure (m)", "Pipe diameter (mm)", "below 0", "no value", "5: −2.5 m", "reservoir")
	negative, low, high := s.dotAt(m.nodes[3]), s.dotAt(m.nodes[0]), s.dotAt(m.nodes[30])
	if negative != paper || low != viridis[0] || high != viridis[len(viridis)-1] {
		t.Errorf("negative, low and high pressures are %v, %v and %v", negative, low, high)
	}
	if wide, narrow := m.widths.of(1016), m.widths.of(508); wide != 2*narrow || !s.widths[wide] || !s.widths[narrow] {
		t.Errorf("1,016 and 508 mm are %g and %g wide, of %v", wide, narrow, s.widths)
	}
}

func TestFailureMapTellsRareFromNever(t *testing.T) {
	net := network(t, "two-loop")
	m := FailureMap(net, []float64{0, 1e-7, 0.02, 0.5, 1, 0, 0}, "").(*networkMap)
	s := drawingOf(t, m)
	s.says("Failure probability (%)", "6: 100%")
	for node, want := range []string{"no failure", "below 0.1", "1 to 5", "50 to 100", "50 to 100"} {
		if c := m.classes[m.classes.of(m.values[node])]; c.label != want || s.dotAt(m.nodes[node]) != c.colour {
			t.Errorf("%g%% is drawn as %q in %v", m.values[node], c.label, s.dotAt(m.nodes[node]))
		}
	}
}

func TestFireFlowAndOutageMaps(t *testing.T) {
	net := network(t, "two-loop")
	fires := FireFlowMap(net, []float64{0, 30, 80, 150, 400, 400, 0}, "").(*networkMap)
	d := drawingOf(t, fires)
	d.says("Available flow (CMH)", "none", "below 50", "50 to 100", "200 and above", "2: 0 CMH")
	low, high := d.dotAt(fires.nodes[1]), d.dotAt(fires.nodes[4])
	if low != viridis[0] || high != viridis[len(viridis)-1] {
		t.Errorf("the least and the most flow are %v and %v", low, high)
	}

	outages := OutageMap(net, []float64{0, 0.5, 2, 40, 1120, math.NaN(), 0, 0}, "unserved", "CMH", "").(*networkMap)
	drawingOf(t, outages).says("Unserved (CMH)", "1,000 and above", "below 3", "none", "no value", "5: 1,120 CMH")
	for pen, routes := range outages.strokes() {
		isWorst := slices.ContainsFunc(routes, func(l polyline) bool { return slices.Equal(l, outages.links[4]) })
		if isWorst != (outages.colourOf(pen.rank) == inferno[len(inferno)-1]) {
			t.Errorf("the links in %v hold the worst: %v", outages.colourOf(pen.rank), isWorst)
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
	drawingOf(t, PressureMap(net, rising(net, 30, 1), "")).says("Not to scale")
	nodes := net.NodeIndex()
	for i := range net.Links {
		from, to := net.Nodes[nodes[net.Links[i].From]].Position, net.Nodes[nodes[net.Links[i].To]].Position
		net.Links[i].Length = 2 * math.Hypot(from.X-to.X, from.Y-to.Y)
	}
	m := PressureMap(net, rising(net, 30, 1), "").(*networkMap)
	s := drawingOf(t, m)
	isToScale := !slices.Contains(s.texts, "Not to scale")
	if !isToScale || math.Abs(m.scale()*m.links[2].length()/net.Links[2].Length-1) > 1e-9 {
		t.Errorf("a pixel is %g m, and the map says %q", m.scale(), s.texts)
	}
}

func TestNetworkWithoutCoordinatesIsLaidOut(t *testing.T) {
	for name, net := range map[string]*inp.Network{"hanoi": network(t, "hanoi"), "grid": netgen.Town(900, 1, 1)} {
		for i := range net.Nodes {
			net.Nodes[i].Position = nil
		}
		m := PressureMap(net, rising(net, 30, 0.1), "").(*networkMap)
		drawingOf(t, m).says("Schematic: laid out from the links, as the model lacks coordinates")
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
			for _, values := range [][]float64{rising(net, 7, 0), rising(net, 0, 0),
				rising(net, -1e12, 1e11), rising(net, math.NaN(), 0)} {
				drawingOf(t, PressureMap(net, values, strings.Repeat("long ", 99))).says("Pressure (m)")
			}
		})
	}
}

func TestSeries(t *testing.T) {
	figure := NewSeries(nil,
		Panel{Quantity: "pressure", Unit: "m", Names: make([]string, 9)},
		Panel{Quantity: "flow", Unit: "LPS", Names: []string{"P1", "P2"}})
	for hour := range int64(25) {
		figure.Add(3600*hour, []float64{1, 2, 3, 4, 5, 6, 7, 8, 100}, []float64{float64(hour), math.NaN()})
	}
	drawingOf(t, figure).says("Pressure and flow over time", "Time (h)",
		"Pressure (m)", "Flow (LPS)", "Of 9 nodes", "P1", "24")
	for i, want := range []float64{1, 5, 100} {
		if got := figure.panels[0].traces[i].stretches[0].low.y; got != want {
			t.Errorf("trace %d of lowest, median and highest is %g, want %g", i, got, want)
		}
	}
}

func TestFailuresByTimeStandUnderTheMap(t *testing.T) {
	net := network(t, "two-loop")
	net.Times.StartClock = 19 * hour
	byTime := FailuresByTime(net, []int64{0, 6 * hour, 12 * hour, 18 * hour}, []float64{0, 0.4, 0, 0})
	d := drawingOf(t, Stack(FailureMap(net, rising(net, 0, 0.1), ""), byTime))
	d.says("Failure probability", "Failures by time", "Samples that fail (%)", "40")
	if at := slices.Index(d.texts, "01:00"); at < 1 || d.texts[at-1] != "6" {
		t.Errorf("6 hours after 19:00 is not 01:00 in %q", d.texts)
	}
}

// What is drawn beside gonum's plotters, such as a pump's bar, must meet their axes.
func TestPanelsShareOneTimeAxis(t *testing.T) {
	s := NewSeries(nil,
		Panel{Quantity: "tariff", Names: []string{""}, Shape: Bars},
		Panel{Quantity: "running", Names: []string{"a pump with a long name"}, Shape: OnOff})
	for time, running := range []float64{1, 1, 1, 1, 0} {
		s.Add(int64(time)*hour, []float64{1e6}, []float64{running})
	}
	fills := drawingOf(t, s).fills
	if len(fills) != 2 {
		t.Fatalf("%d areas are filled, want the tariff and one spell of the pump", len(fills))
	}
	tariff, pump := fills[0], fills[1]
	if math.Abs(tariff.min.x-pump.min.x) > 0.01 || math.Abs(pump.width()/tariff.width()-0.8) > 1e-4 {
		t.Errorf("five hours of tariff span %v, and four of the pump %v", tariff, pump)
	}
}

func TestLongSeriesKeepsItsPeaksInBoundedMemory(t *testing.T) {
	var line trace
	for i := range 1_000_000 {
		line.add(point{float64(i), map[int]float64{123_457: 9, 765_431: -9}[i]})
	}
	points := line.runs(1)[0]
	hasPeaks := slices.Contains(points, plotter.XY{X: 123_457, Y: 9}) &&
		slices.Contains(points, plotter.XY{X: 765_431, Y: -9})
	if len(points) > 2*mostStretches || !hasPeaks {
		t.Errorf("%d points, with the peaks: %v", len(points), hasPeaks)
	}
}

func TestFrontMarksThePick(t *testing.T) {
	scored := func(id string, cost, robustness float64) design.Design {
		return design.Design{
			ID: id, Feasible: true, Objectives: map[string]float64{"cost": cost, "robustness": robustness},
		}
	}
	f := Front{Picked: 1}
	f.Designs = append(f.Designs, scored("cheap", 150_000, 0.5),
		scored("middle", 232_000, 0.9), scored("safe", 400_000, 0.99))
	check(t, f.Designs[1].Set("ci95", []float64{0.87, 0.93}))
	s := drawingOf(t, f)
	s.says("Robustness against cost", "Cost (thousands of catalogue currency)", "Robustness (%)",
		"picked: middle", "232,000", "90%", "95% interval")
	var colours []color.Color // from left to right
	for x := axisLeft; x < legendLeft-margin; x++ {
		for at, c := range s.dotted {
			if float64(at[0]) == x {
				colours = append(colours, c)
			}
		}
	}
	if !slices.Equal(colours, []color.Color{blue, vermilion, blue}) {
		t.Errorf("the designs are %v", colours)
	}
}

func TestFrontsOfOtherShapes(t *testing.T) {
	one := design.Design{ID: "only", Objectives: map[string]float64{"cost": 419000, "carbon": 3, "risk": 0}}
	drawingOf(t, Front{Designs: []design.Design{one}, Objectives: []string{"cost"}}).
		says("Cost of each design", "1 infeasible")
	drawingOf(t, Front{Designs: []design.Design{one, {}}, Picked: 1}).
		says("Carbon and risk against cost", "Carbon (t CO₂)", "Risk (%)")
}

func TestTextStaysTextInSVG(t *testing.T) {
	net := network(t, "two-loop")
	net.Title = []string{hostile + "\x01\xff"}
	figure := NewSeries(net, Panel{Quantity: hostile, Names: []string{"<a>&"}})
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
			if !slices.Contains([]string{"svg", "title", "rect", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("an element %s", token.Name.Local)
			}
		}
	}
	(&drawing{t: t, texts: texts}).says(hostile+"\ufffd\ufffd", "<a>&")
}

func TestPNGHasItsResolutionAndTheColoursAtTheNodes(t *testing.T) {
	net := network(t, "two-loop")
	m := PressureMap(net, rising(net, 30, 5), "").(*networkMap)
	path := filepath.Join(t.TempDir(), "map.png")
	check(t, Save(path, m))
	data, err := os.ReadFile(path)
	check(t, err)
	at := bytes.Index(data, []byte("pHYs")) + 4
	if perMetre := binary.BigEndian.Uint32(data[at:]); perMetre != 11811 || data[at+8] != 1 {
		t.Errorf("the resolution is %d pixels to unit %d, want 300 dpi", perMetre, data[at+8])
	}
	image, err := png.Decode(bytes.NewReader(data))
	check(t, err)
	for node, at := range m.nodes[:net.Junctions()] {
		got, want := image.At(int(pngScale*at.x), int(pngScale*at.y)), m.colourOf(m.rank(node)).withOpacity(1)
		if color.NRGBAModel.Convert(got) != want {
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
	for value, want := range map[float64]string{6081128.4: "6,081,128", 30.006: "30.01",
		-0.00012341: "−0.0001234", 100: "100", 0: "0", 1e20: "1e+20"} {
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

func TestAnObjectiveTakesItsNameAndUnitFromItsMeasure(t *testing.T) {
	if c := criterionOf("water_age", nil); c.name != "water age" || c.unit != "h" {
		t.Errorf("the axis is %q in %q", c.name, c.unit)
	}
}
