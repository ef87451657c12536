// The front, the choice of designs, and their figures.

const charts = [...document.querySelectorAll(".chart")];

function circles(design, chart, kind, radius) {
  return (design?.places[chart] ?? []).map(([cx, cy]) => svg("circle", { class: kind, cx, cy, r: radius }));
}

function nearestDesign(chart, event) {
  const at = pointerIn(charts[chart], event);
  let [nearest, least] = [null, 30];
  for (const design of data.designs) {
    for (const place of design.places[chart]) {
      if (distance(place, at) < least) [nearest, least] = [design, distance(place, at)];
    }
  }
  return nearest;
}

function step(by, isPassing) {
  const next = clamp(data.designs.indexOf(state.design) + by, 0, data.designs.length - 1);
  change({ design: data.designs[next] }, isPassing);
}

function setUpCharts() {
  charts.forEach((element, chart) => {
    const hover = (event, design) => {
      fill(element.querySelector(".hovered"), circles(design, chart, "ring", 8));
      showTooltip(event, design ? [`Design ${design.id}`, ...design.facts.map((f) => `${f.name} ${f.text}`)] : []);
    };
    element.addEventListener("click", (event) => change({ design: nearestDesign(chart, event) ?? state.design }));
    element.addEventListener("pointermove", (event) => hover(event, nearestDesign(chart, event)));
    element.addEventListener("pointerleave", (event) => hover(event, null));
  });
  onKeys(byId("front"), {
    ArrowLeft: (event) => step(-1, event.repeat),
    ArrowRight: (event) => step(1, event.repeat),
    Home: () => step(-Infinity),
    End: () => step(Infinity),
  });
}

function setUpChoices() {
  const options = () => data.designs.map((design) =>
    html("option", {}, `${design.id}: ${design.facts.slice(0, 2).map((fact) => fact.text).join(" · ")}`));
  fill(byId("choice"), options());
  fill(byId("other"), [html("option", {}, "no design"), ...options()]);
  for (const element of document.querySelectorAll(".choosing")) element.hidden = data.designs.length < 2;
  byId("choice").addEventListener("change", ({ target }) => change({ design: data.designs[target.selectedIndex] }));
  byId("other").addEventListener("change", ({ target }) =>
    change({ other: data.designs[target.selectedIndex - 1] ?? null }));
  byId("compare-picked").addEventListener("click", () => change({ other: pickedDesign }));
  byId("previous").addEventListener("click", () => step(-1));
  byId("next").addEventListener("click", () => step(1));
}

function showChoices() {
  const at = data.designs.indexOf(state.design);
  byId("choice").selectedIndex = at;
  byId("other").selectedIndex = data.designs.indexOf(state.other) + 1;
  for (const option of byId("other").options) option.disabled = option.index === at + 1;
  byId("compare-picked").hidden = !pickedDesign || pickedDesign === state.design;
  // A disabled button would drop the focus.
  byId("previous").setAttribute("aria-disabled", at === 0);
  byId("next").setAttribute("aria-disabled", at === data.designs.length - 1);
}

function showMarks() {
  charts.forEach((element, chart) => fill(element.querySelector(".marks"), [
    ...circles(pickedDesign, chart, "picked", 10),
    ...circles(state.other, chart, "other", 5),
    ...circles(state.design, chart, "chosen", 6.5),
  ]));
  const dot = (kind, radius) => svg("circle", { class: kind, r: radius });
  fill(byId("front-key"), [
    keyEntry("shown here", dot("chosen", 6)),
    state.other && keyEntry("compared", dot("other", 5)),
    pickedDesign && keyEntry("picked", dot("picked", 7)),
    data.designs.some((design) => !design.feasible) && keyEntry("infeasible", dot("ring", 3.5)),
    data.hasIntervals && keyEntry("95% interval", svg("path", { d: "M0-7v14", stroke: "#56b4e9", "stroke-width": 2 })),
  ].filter(Boolean));
}

function showFacts() {
  const { design, other } = state;
  fill(byId("design"), [
    `Design ${design.id}${design === pickedDesign ? " (picked)" : ""}`,
    design.feasible ? "" : html("span", { class: "infeasible" }, " is infeasible"),
  ]);
  fill(byId("facts"), design.facts.map((fact) => {
    const theirs = other?.facts.find(({ name }) => name === fact.name);
    const note = theirs
      ? `${signed(fact.value - theirs.value, precise)} from ${theirs.text} in design ${other.id}`
      : fact.note;
    return html("div", {},
      html("dt", {}, fact.name), html("dd", {}, fact.text), html("dd", { class: "note" }, note ?? ""));
  }));
  byId("costs").hidden = !design.costs;
  byId("costs").textContent = `${isStaged ? "Expected present" : "Present"} costs: ${design.costs}`;
}

function setUpFront() {
  setUpCharts();
  setUpChoices();
  for (const show of [showChoices, showMarks, showFacts]) watch(["design", "other"], show);
}
