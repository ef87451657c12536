package render

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/internal/atomicfile"
	"pipewright/tools/internal/design"
)

// sampleFront has three designs of the two-loop network, which between them take every kind of decision.
func sampleFront(t *testing.T) Front {
	size := func(link string, diameter, cost float64) design.Decision {
		return design.Decision{Action: design.Size, Link: link, Diameter: diameter, Cost: cost}
	}
	score := func(cost, robustness float64) map[string]float64 {
		return map[string]float64{"cost": cost, "robustness": robustness}
	}
	designs := []design.Design{
		{ID: "cheap", Feasible: true, Objectives: score(150_000, 0.5), Decisions: []design.Decision{
			size("1", 457.2, 130_000), size("2", 254, 20_000), {Action: design.Leave, Link: "3"},
		}},
		{ID: "middle", Feasible: true, Objectives: score(232_000, 0.9), Decisions: []design.Decision{
			size("1", 457.2, 130_000), size("2", 406.4, 90_000),
			{Action: design.Duplicate, Link: "3", ID: "3b", Diameter: 254, Cost: 12_000},
		}},
		{ID: "dear", Feasible: true, Objectives: score(400_000, 0.99), Decisions: []design.Decision{
			{Action: design.Replace, Link: "1", Diameter: 508, Cost: 170_000},
			{Action: design.Line, Link: "2", Roughness: 140, Cost: 10_000},
			{Action: design.Split, Link: "3", Cost: 60_000, Segments: []design.Segment{{Length: 400, Diameter: 508}, {Length: 600, Diameter: 254}}},
			{Action: design.Omit, Link: "4"},
			{Action: design.Orifice, Link: "5", Diameter: 50, MinorLoss: 12, Cost: 100},
			{Action: design.Connect, ID: "new", From: "3", To: "4", Length: 1400, Diameter: 254, Cost: 40_000},
			{Action: design.AddTank, Node: "7", ID: "T", Tank: &design.Tank{Elevation: 190, MaxLevel: 6, Diameter: 9}, Cost: 99_900},
			{Action: design.Station, Node: "1", Heads: []design.Head{{Condition: "peak", Head: 12}}, Cost: 20_000},
			{Action: design.Duplicate, Stage: "growth", Link: "6", ID: "6b", Diameter: 406.4, Cost: 90_000},
		}},
	}
	check(t, designs[1].Set("ci95", []float64{0.87, 0.93}))
	check(t, designs[2].Set("costs", map[string]float64{"pipes": 280_100, "tanks": 99_900, "pumps": 20_000}))
	check(t, designs[2].Set("min_pressure", 31.5))
	check(t, designs[2].Set("critical_node", "6"))
	return Front{Network: network(t, "two-loop"), Designs: designs, Picked: 1}
}

func (b *browser) openReport(f Front) {
	path := filepath.Join(b.t.TempDir(), "report.html")
	check(b.t, atomicfile.Write(path, f.WriteReport))
	b.open(path)
}

func (b *browser) expect(selector string, want ...string) {
	b.t.Helper()
	if got := b.texts(selector); !slices.Equal(got, want) {
		b.t.Errorf("%s shows %q, want %q", selector, got, want)
	}
}

func (b *browser) clickDesign(i int) {
	b.click(evaluate[[2]float64](b, fmt.Sprintf(
		"{ const p = new DOMPoint(...data.designs[%d].places[0]).matrixTransform(byId('front').getScreenCTM()); [p.x + 2, p.y - 2] }", i)))
}

func (b *browser) expectNoTrouble() {
	b.t.Helper()
	if requests := b.events["Network.requestWillBeSent"]; len(requests) != 1 {
		b.t.Errorf("the page asks for more than itself: %s", requests)
	}
	if thrown := b.events["Runtime.exceptionThrown"]; len(thrown) > 0 {
		b.t.Errorf("the script fails: %s", thrown)
	}
}

func TestReportInChromium(t *testing.T) {
	b := startBrowser(t)
	choosingShowsTheDesign(t, b)
	hostileTextStaysText(t, b)
}

func choosingShowsTheDesign(t *testing.T, b *browser) {
	b.openReport(sampleFront(t))
	b.expect("#design", "Design middle (picked)")
	b.expect("#facts dd", "232,000", "", "90%", "95% interval 87 to 93")
	b.expect("#total-cost", "232,000")
	widthOfPipe2 := func() float64 {
		return evaluate[float64](b, `Number(document.querySelector('#works [data-element="2"] path').getAttribute("stroke-width"))`)
	}
	wide := widthOfPipe2()

	b.clickDesign(0)
	b.expect("#design", "Design cheap")
	b.expect("#changes tbody tr", "size\t1\t457.2\t1,000\t130,000", "size\t2\t254\t1,000\t20,000")
	b.expect("#works title", "size 1: diameter 457.2, cost 130,000", "size 2: diameter 254, cost 20,000")
	if narrow := widthOfPipe2(); narrow >= wide {
		t.Errorf("254 mm is drawn %g wide, and 406.4 mm %g", narrow, wide)
	}
	b.clickOn("#differences")
	b.expect("#changes tbody tr", "size\t2\t254\t1,000\t20,000")
	b.clickOn("#differences")

	b.press("ArrowRight")
	b.clickOn("#next")
	b.expect("#design", "Design dear")
	b.expect("#total-name, #total-cost", "Total built now", "400,000")
	b.expect("#costs", "Present costs: pipes 280,100, tanks 99,900, pumps 20,000")
	b.expect("#map-key li", "existing", "cleaned and lined", "not built", "at a later stage",
		"reservoir", "new tank", "new pump", "orifice", "lowest pressure")
	b.keepScreenshot("report.png")
	b.expect(`#works [data-element="6"] title`, "duplicate 6: diameter 406.4, existing pipe 254 mm, cost 90,000")
	evaluate[bool](b, "byId('stage').selectedIndex = 1; byId('stage').dispatchEvent(new Event('change'))")
	b.expect(`#works [data-element="6"] title`)

	extent := func() float64 { return evaluate[float64](b, "byId('works').getBoundingClientRect().width") }
	whole := extent()
	if b.clickOn("#zoom-in"); extent() < 1.9*whole {
		t.Errorf("zooming in takes the network from %g to %g pixels", whole, extent())
	}
	b.expectNoTrouble()
}

func hostileTextStaysText(t *testing.T, b *browser) {
	f := sampleFront(t)
	f.Network.Title, f.Network.Links[0].ID, f.Picked = []string{hostile}, hostile, 0
	f.Network.Nodes[0].ID = hostile
	for i := range f.Network.Links {
		for _, end := range []*string{&f.Network.Links[i].From, &f.Network.Links[i].To} {
			if *end == "2" {
				*end = hostile
			}
		}
	}
	f.Designs = []design.Design{{
		ID: hostile, Objectives: map[string]float64{"cost": 1, hostile: 2},
		Decisions: []design.Decision{{Action: design.Size, Link: hostile, Diameter: 100}},
	}}
	b.openReport(f)
	b.expect("#model", hostile)
	b.expect("#design", "Design "+hostile+" (picked) is infeasible")
	b.expect("#changes tbody td:nth-child(3)", hostile)
	b.expect("#markers g:first-child text", append([]string{hostile}, "3", "4", "5", "6", "7", "1")...)
	if evaluate[bool](b, "'injected' in window || document.scripts.length !== 1 || document.images.length > 0") {
		t.Error("text from the model became part of the page")
	}
	b.expectNoTrouble()
}

func TestReportRefusesADesignOfAnotherNetwork(t *testing.T) {
	f := sampleFront(t)
	f.Designs[1].Decisions[0].Link = "99"
	if err := f.WriteReport(io.Discard); err == nil || !strings.Contains(err.Error(), `design middle: size 99: the network has no link "99"`) {
		t.Errorf("got %v", err)
	}
}
