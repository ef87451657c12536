package report

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

var browsers = flag.String("browsers", "", "test the page in these, comma-separated: chromium, firefox")

var launchers = map[string]launcher{"chromium": launchChromium, "firefox": launchFirefox}

var pageTests = []struct {
	name string
	run  func(*browser)
}{
	{"choosing", choosingShowsTheDesign},
	{"text", textFromTheModelStaysText},
	{"pinning", aClickOnARowPinsItsPipe},
	{"stages", aStageShowsTheNetworkAsItStandsThen},
	{"comparing", anyTwoDesignsCompare},
	{"printing", thePrintSaysWhatItShows},
	{"address", theAddressHoldsWhatIsShown},
	{"keyboard", keysActWhereTheFocusIs},
	{"phone", aPhoneCanReadAndTouchIt},
	{"download", aDesignCanBeTakenAway},
	{"search", searchAndHoverTellValues},
	{"plan", aSinglePlanTellsReasonsAndPressures},
	{"candidates", aClosedPipeThatIsOmittedIsNotThere},
	{"large", threeThousandPipes},
}

func TestPage(t *testing.T) {
	if *browsers == "" {
		t.Skip("make check-browsers tests the page")
	}
	for name := range strings.SplitSeq(*browsers, ",") {
		t.Run(name, func(t *testing.T) {
			if launchers[name] == nil {
				t.Fatal("no such browser")
			}
			t.Parallel()
			b := startBrowser(t, name, launchers[name])
			for _, test := range pageTests {
				t.Run(test.name, func(t *testing.T) {
					b.t, b.troubles = t, nil
					test.run(b)
					b.keepScreenshot(test.name)
					if len(b.troubles) > 0 {
						t.Error(b.troubles)
					}
				})
			}
		})
	}
}

func (b *browser) designAt(i int) pixel {
	return query[pixel](b, `charts.flatMap((chart, c) => {
		if (chart.getClientRects().length === 0) return [];
		const { x, y } = new DOMPoint(...data.designs[%d].places[c][0]).matrixTransform(chart.getScreenCTM());
		return [x + 2, y - 2];
	})`, i)
}

// siteAt returns the middle of a site in the window.
func (b *browser) siteAt(key string) pixel {
	return query[pixel](b, `(({ x, y }) => [x, y])(
		new DOMPoint(...middleOf(sites.get(%q).line)).matrixTransform($("#world").getScreenCTM()))`, key)
}

// drawnAlong returns the widths of the paths of a group that run along a link, through its middle or beside it.
func (b *browser) drawnAlong(group, link string, offset float64) []float64 {
	return query[[]float64](b, `[...$(%q).children].filter((path) => {
		const probe = path.cloneNode();
		probe.setAttribute("style", "stroke: black; stroke-width: 2; stroke-dasharray: none; vector-effect: none");
		path.after(probe);
		const isThere = probe.isPointInStroke(new DOMPoint(...middleOf(beside(sites.get(%q).line, %g))));
		probe.remove();
		return isThere;
	}).map((path) => Number(path.getAttribute("stroke-width")))`, group, "link:"+link, offset)
}

// expectDrawn checks along which of the two-loop network's eight pipes a group of the map has lines.
func (b *browser) expectDrawn(group, want string) {
	b.t.Helper()
	got := ""
	for _, link := range "12345678" {
		if len(b.drawnAlong(group, string(link), 0)) > 0 {
			got += string(link)
		}
	}
	if got != want {
		b.t.Errorf("%s is drawn along the pipes %q, want %q", group, got, want)
	}
}

func (b *browser) expectOnMap(key string) {
	b.t.Helper()
	at := b.siteAt(key)
	b.holds(`$("#map").contains(document.elementFromPoint(%g, %g))`, at[0], at[1])
}

func row(key string) string { return fmt.Sprintf("tr[data-site=%q]", key) }

func choosingShowsTheDesign(b *browser) {
	b.open(smallFront(b.t), 1400, 1000)
	b.expect("#design", "Design middle (picked)")
	b.expect("#facts dd:not(:empty)", "232,000", "90%", "95% interval 87 to 93")
	wide := b.drawnAlong("#works", "2", 0)

	b.clickAt(b.designAt(0))
	b.expect("#design", "Design cheap")
	b.expect("#list tr", "At Work Length (m) Cost", "1 size 457.2 mm 1,000 130,000", "2 size 254 mm 1,000 20,000",
		"Total 2,000 150,000")
	if narrow := b.drawnAlong("#works", "2", 0); len(narrow) != 1 || len(wide) != 1 || narrow[0] >= wide[0] {
		b.t.Errorf("254 mm is drawn %v wide, and 406.4 mm %v", narrow, wide)
	}

	b.press(right + right)
	b.expect("#design", "Design costly")
	b.expect("#costs", "Present costs: pipes 280,100, tanks 99,900, pumps 20,000")
	b.expect("#map-key li", "existing", "reservoir", "cleaned and lined", "not built",
		"valve works", "tank works", "pump works", "lowest pressure")
	b.holds(`document.querySelectorAll("#symbols .new").length === 3`)
}

func textFromTheModelStaysText(b *browser) {
	const markup = `</script><img src=x onerror="injected=1">&amp;]]><!--'`
	net := network(b.t, "two-loop")
	net.Title, net.Links[0].ID = []string{markup}, markup
	r := reportOf(net, 0, design.Design{
		ID: markup, Objectives: map[string]float64{"cost": 1, markup: 2},
		Decisions: []design.Decision{size(markup, 100, 1)},
	})
	b.open(r, 1400, 1000)
	b.click("#list tbody button")
	b.reload()
	b.expect("#model, #list tbody button", markup, markup)
	b.expect("#design", "Design "+markup+" (picked) is infeasible")
	b.expect("#pin text", "pipe "+markup)
	b.holds("!('injected' in window) && document.scripts.length === 1 && document.images.length === 0")
}

func aClickOnARowPinsItsPipe(b *browser) {
	b.open(smallFront(b.t), 1400, 700)
	b.choose("#choice", 2)
	for range 4 {
		b.click("#zoom-in")
	}
	// By whole pixels, since Firefox rounds a fraction at its next paint.
	query[any](b, `scrollBy(0, Math.ceil($(%q).getBoundingClientRect().bottom - innerHeight))`, row("link:5"))
	at, scrolled := b.centreOf(row("link:5")), query[float64](b, "scrollY")
	b.clickAt(at)
	if after := query[float64](b, "scrollY"); after != scrolled || scrolled == 0 {
		b.t.Errorf("a click moves the page from %g to %g", scrolled, after)
	}
	b.hover(b.centreOf(row("link:3")))
	b.expect("#list .pinned button", "5")
	b.expect("#pin text", "pipe 5")
	b.expectDrawn("#pin-halo", "5")
	b.expectOnMap("link:5")
	b.holds("view.zoom > 1")

	// In one column the map lies above the list, and the page goes there.
	b.open(smallFront(b.t), 800, 500)
	b.click(row("link:2"))
	b.expect("#pin text", "pipe 2")
	b.expectOnMap("link:2")
	b.clickAt(b.siteAt("link:1"))
	b.expect("#list .pinned button", "1")
}

func aStageShowsTheNetworkAsItStandsThen(b *browser) {
	b.open(stagedPlan(b.t), 1400, 1000)
	b.expect("#stages label", "now 1,000", "growth year 10, probability 0.5 200",
		"boom year 20, probability 0.5 50,004",
		"stagnation year 10, probability 0.5 30")
	b.expect("#stages li li li label .number", "50,004")
	b.expectDrawn("#works", "1")
	b.expectDrawn("#existing", "3457") // 2 and 6 come later, and 8 leads to the area that is not open
	b.expect("#names text", "1", "6", "5", "4", "3", "2")

	b.click(`#stages [value="2"]`)
	b.expect("#list tbody tr, #list tfoot tr", "Stage now", "1 size 457.2 mm 1,000 1,000",
		"Stage stagnation", "3 duplicate 100 mm beside 406.4 mm 1,000 30", "Total 2,000 1,030")
	b.expectDrawn("#works", "1") // the duplicate lies to one side

	b.click(`#stages [value="3"]`)
	b.expectDrawn("#works", "126")
	b.expectDrawn("#existing", "34578")
	if pipes := b.drawnAlong("#works", "2", 0); len(pipes) != 1 {
		b.t.Errorf("a pipe and the one that it replaces are drawn together: %v", pipes)
	}
	b.expect("#list small", "in place of 254 mm")
	b.expect("#list tfoot tr", "Total 4,000 51,204")
	b.expect("#shows",
		"Design plan at stage boom: 4 works up to then, at their cost when built. Other stages have 1 more.")
}

func anyTwoDesignsCompare(b *browser) {
	b.open(smallFront(b.t), 1400, 1000)
	b.choose("#choice", 0)
	b.click("#compare-picked")
	b.expect("#list tr", "At Design cheap Design middle Difference",
		"2 size 254 mm cost 20,000 size 406.4 mm cost 90,000 −70,000",
		"3 nothing duplicate 254 mm beside 406.4 mm, cost 12,000 −12,000", "Net −82,000")
	b.expect("#facts .note", "−82,000 from 232,000 in design middle", "−40 from 90% in design middle")
	b.expectDrawn("#halos", "23")
	b.holds(`document.querySelectorAll("#works .dashed").length === 1`)

	b.choose("#choice", 2)
	b.choose("#other", 1)
	b.expect("#list tfoot tr", "Net +250,000")
	b.expect("#list tbody button", "7", "1", "1", "2", "3", "4", "5", "new")
	b.keepScreenshot("differences")
	b.choose("#choice", 0) // a design is not compared with itself
	b.expect("#shows", "Design cheap: 2 works.")
}

func thePrintSaysWhatItShows(b *browser) {
	expect := func(printed string, counts map[string]int) {
		b.t.Helper()
		for words, want := range counts {
			if got := strings.Count(printed, words); got != want {
				b.t.Errorf("%q is printed %d times, want %d, in: %.1500s", words, got, want, printed)
			}
		}
	}
	b.open(stagedPlan(b.t), 1400, 1000)
	b.click(`#stages [value="1"]`)
	b.click("#zoom-in")
	expect(b.print("stage"), map[string]int{
		"Design plan at stage growth: a part of the network": 1, "2 works up to then": 1, "Other stages have 3 more": 1,
	})

	town := townFront(b.t, 400)
	b.open(town, 1400, 1000)
	pipes := len(town.Designs[2].Decisions) - 1
	b.holds(`!$("#more").hidden`) // the screen lists a part
	expect(b.print("whole"), map[string]int{"Total": 1, " size ": pipes, fmt.Sprintf("Design 3: %d works", pipes+1): 1})
	b.choose("#other", 1)
	expect(b.print("comparison"), map[string]int{"Net ": 1, "Design 3 against design 1: only the": 1, "Total": 0})
}

func theAddressHoldsWhatIsShown(b *browser) {
	b.open(smallFront(b.t), 1400, 1000)
	b.click("#next")
	b.choose("#other", 1)
	b.reload()
	b.expect("#design", "Design costly")
	b.holds(`location.hash === "#design=costly&compare=cheap"`)
	b.holds(`$("#choice").selectedIndex === 2 && $("#other").selectedIndex === 1`)
	b.click("#previous")
	b.back()
	b.expect("#design", "Design costly")
	b.holds(`$("#choice").selectedIndex === 2`)

	b.open(stagedPlan(b.t), 1400, 1000)
	b.click(`#stages [value="3"]`)
	b.reload()
	b.expect("#list tfoot tr", "Total 4,000 51,204")
	b.holds(`$("#stages :checked").value === "3"`)
	b.holds(`new Promise((done) => {
		addEventListener("hashchange", () => done(location.hash === "#design=plan"));
		location.hash = "design=none&stage=never&pin=link:0";
	})`)
}

func keysActWhereTheFocusIs(b *browser) {
	b.open(smallFront(b.t), 1400, 1000)
	b.click("h1")
	b.press(right)
	b.expect("#design", "Design middle (picked)")
	tabTo := func(selector string) {
		b.t.Helper()
		for range 12 {
			b.press(tab)
			if query[bool](b, "document.activeElement.matches(%q)", selector) {
				return
			}
		}
		b.t.Fatalf("Tab does not reach %s", selector)
	}
	tabTo("#front")
	b.press(right)
	b.expect("#design", "Design costly")

	tabTo("#map")
	b.press("++")
	before := b.siteAt("node:2")
	b.press(left)
	if after := b.siteAt("node:2"); after[0] < before[0]+50 {
		b.t.Errorf("the left arrow takes a node from %v to %v", before, after)
	}
	tabTo("#list button")
	b.press(left + down + enter)
	b.expect("#design", "Design costly")
	b.expect("#pin text", "pipe 2")
	b.press(escape)
	b.expect("#pin text, #list .pinned")
}

func aPhoneCanReadAndTouchIt(b *browser) {
	town := townFront(b.t, 60)
	b.open(town, 400, 800)
	for _, other := range []int{0, 1} {
		b.choose("#other", other)
		b.holds("document.documentElement.scrollWidth <= 400")
		b.holds(`$("#list-frame").scrollWidth <= $("#list-frame").clientWidth`)
		b.holds(`[...document.querySelectorAll("#list tbody button")].every((id) => id.offsetHeight < 25)`)
	}
	b.holds(`((texts) => texts.length > 10 && texts.every((text) =>
		parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b) >= 10.9
	))([...document.querySelectorAll("svg text")].filter((text) => text.getBoundingClientRect().width > 0))`)
	b.keepScreenshot("phone-top")

	centre := b.centreOf("#map")
	aside := func(by float64) pixel { return pixel{centre[0] + by, centre[1]} }
	b.gesture("touch", []pixel{aside(-20), aside(-40), aside(-60)}, []pixel{aside(20), aside(40), aside(60)})
	b.holds("Math.abs(view.zoom - 3) < 0.2 && state.pin === null")
	node := "node:" + town.Network.Nodes[0].ID
	before := b.siteAt(node)
	b.gesture("touch", []pixel{centre, aside(30), aside(60)})
	if after := b.siteAt(node); after[0] < before[0]+50 {
		b.t.Errorf("a finger drags a node from %v to %v", before, after)
	}
	b.click("#zoom-all")
	b.gesture("touch", []pixel{b.siteAt(node)})
	b.expect("#pinned b", "junction "+town.Network.Nodes[0].ID)
	b.expect("#tooltip")
}

func aDesignCanBeTakenAway(b *browser) {
	r := smallFront(b.t)
	r.Designs[1].ID = "=it's"
	b.open(r, 1400, 1000)
	b.expect("#command", `pareto 'my front.json' --pick 'id==it'\''s' | json2inp -o design-_it_s.inp`)
	b.click("#download")
	const want = "design,stage,action,element,details,old_diameter,diameter,length,cost_as_built\n" +
		"'=it's,now,size,1,,457.2,457.2,1000,130000\n" +
		"'=it's,now,size,2,,254,406.4,1000,90000\n" +
		"'=it's,now,duplicate,3,beside 406.4 mm,406.4,254,1000,12000\n"
	if got := b.downloaded("design-_it_s.csv"); got != want {
		b.t.Errorf("the list is\n%s", got)
	}
}

func searchAndHoverTellValues(b *browser) {
	b.open(smallFront(b.t), 1400, 1000)
	b.click("#query")
	b.press("3")
	b.expect("#found button", "junction 3", "pipe 3", "3b, at pipe 3")
	b.press(down + down + enter)
	b.expect("#pinned", "pipe 3: from 2 to 4, 1,000 m; duplicate 254 mm, beside 406.4 mm, cost 12,000")
	b.click("#query")
	b.press("x")
	b.expect("#found span", "No ID holds “3x”.")

	b.hover(b.designAt(2))
	b.expect("#tooltip > *", "Design costly", "Cost 400,000", "Robustness 99%", "Lowest pressure 31.5 m")
	b.hover(b.siteAt("node:6"))
	b.expect("#tooltip > *", "junction 6", "elevation 165 m, base demand 330 CMH")
}

func aSinglePlanTellsReasonsAndPressures(b *browser) {
	b.open(reinforcement(b.t), 1400, 1000)
	b.expect("h1", "Works of design 1")
	b.expect("#front, #choice, #other")
	b.expect("#map-key li", "existing", "reservoir", "tank", "pump")
	b.expect("#list small", "beside 8 in", "node 15 needs it", "in place of 12 in", "no limit fails")
	b.holds(`document.querySelectorAll("#symbols .dot").length === 1`) // pipe 285 is too short to be seen without
	b.hover(b.siteAt("node:3"))
	b.expect("#tooltip > *", "tank 3", "floor at 129 ft, levels from 4 ft to 35.5 ft")
	b.hover(b.siteAt("node:219"))
	b.expect("#tooltip > :last-child", "lowest pressure 57.99 psi") // as wsolve gives it for the built model
	b.click("#download")
	got := b.downloaded("design-1.csv")
	if !strings.Contains(got, ",why\n") || !strings.Contains(got, ",node 15 needs it\n") {
		b.t.Errorf("the list is\n%s", got)
	}
}

func aClosedPipeThatIsOmittedIsNotThere(b *browser) {
	net := network(b.t, "two-loop")
	net.Links[6].Status, net.Links[7].Status = inp.Closed, inp.Closed
	b.open(reportOf(net, 0, priced("1", 1, size("1", 500, 1), design.Decision{Action: design.Omit, Link: "8"})),
		1400, 1000)
	b.expect("#list tbody button", "1")
	b.expectDrawn("#existing", "234567")
	b.expectDrawn("#works", "1")
}

func threeThousandPipes(b *browser) {
	town := townFront(b.t, 2400)
	links := town.Network.Links
	if len(links) < 3000 {
		b.t.Fatalf("the town has %d links", len(links))
	}
	b.open(town, 1920, 1080)
	b.expect("#facts dt", "Cost", "Resilience", "Robustness")
	b.holds(`document.querySelectorAll(".chart:first-child .chosen").length === 2`)
	b.holds(`$("#works").children.length < 10 && $("#names").children.length === 0`)
	b.keepScreenshot("large-whole")

	last := town.Designs[2].Decisions[len(town.Designs[2].Decisions)-1].Link
	b.click("#query")
	b.press(last + enter)
	b.expect("#list .pinned button", last)
	b.expectOnMap("link:" + last)
	b.holds(`$("#list .pinned").getBoundingClientRect().top < $("#list-frame").getBoundingClientRect().bottom`)
	b.click("#zoom-in")
	b.click("#zoom-in")
	b.expectOnMap("link:" + last)
	b.holds(`$("#names text") !== null`)
}
