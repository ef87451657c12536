// Text from the model reaches the page as text nodes alone, never as markup.
const byId = (id) => document.getElementById(id);
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const precise = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const mostRows = 2000;
let chosen = 0;

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (name, attributes, ...children) => build(document.createElement(name), attributes, children);
const svg = (name, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

function fill(element, children) {
  element.replaceChildren();
  for (const child of children) element.append(child);
}

function pointerIn(element, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(element.getScreenCTM().inverse());
}

function line(shape) {
  const path = svg("path", { class: shape.dashed ? "line dashed" : "line", d: shape.path, "stroke-width": shape.width });
  if (shape.colour) path.style.stroke = shape.colour;
  return path;
}

function symbol(name, size) {
  const { path, inside } = data.symbols.find((s) => s.name === name);
  return svg("path", { class: "symbol", d: path, fill: inside, transform: `scale(${size})` });
}

const marker = (at, ...children) => svg("g", { class: "marker", transform: `translate(${at})` }, svg("g", {}, ...children));

function keyEntry(mark, label) {
  return html("li", {}, svg("svg", { width: 26, height: 18, viewBox: "-13 -9 26 18" }, mark), label);
}
const lineEntry = (label, ...shapes) => keyEntry(svg("g", {}, ...shapes.map((shape) => line({ ...shape, path: "M-8 0H8" }))), label);

// The front

function circles(design, radius) {
  return design.places.map(([x, y]) => svg("circle", { cx: x, cy: y, r: radius }));
}

function nearestDesign(event) {
  const at = pointerIn(byId("front"), event);
  let nearest = -1;
  let least = 40;
  data.designs.forEach((design, i) => {
    for (const [x, y] of design.places) {
      const distance = Math.hypot(x - at.x, y - at.y);
      if (distance < least) [nearest, least] = [i, distance];
    }
  });
  return nearest;
}

function setUpFront() {
  const front = byId("front");
  front.addEventListener("click", (event) => choose(nearestDesign(event)));
  front.addEventListener("pointermove", (event) => {
    const design = data.designs[nearestDesign(event)];
    fill(byId("hovered"), design ? circles(design, 8) : []);
  });
  front.addEventListener("pointerleave", () => fill(byId("hovered"), []));
  const key = [keyEntry(svg("circle", { r: 5, fill: "var(--accent)" }), "shown here")];
  if (data.picked >= 0) {
    fill(byId("picked"), circles(data.designs[data.picked], 10));
    key.push(keyEntry(svg("circle", { r: 7, class: "ring" }), "picked"));
  }
  if (data.designs.some((design) => !design.feasible)) {
    key.push(keyEntry(svg("circle", { r: 3.5, fill: "none", stroke: "var(--muted)" }), "infeasible"));
  }
  byId("front-key").prepend(...key);

  fill(byId("choice"), data.designs.map((design) =>
    html("option", {}, [design.id, design.facts.slice(0, 2).map((fact) => fact.value).join(" · ")].join(": "))));
  byId("choice").addEventListener("change", (event) => choose(event.target.selectedIndex));
  byId("previous").addEventListener("click", () => choose(chosen - 1));
  byId("next").addEventListener("click", () => choose(chosen + 1));
  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey && event.target.tagName !== "SELECT") choose(chosen + step);
  });
}

function showFacts(design) {
  fill(byId("design"), [`Design ${design.id}`, chosen === data.picked ? " (picked)" : "",
    design.feasible ? "" : html("span", { class: "infeasible" }, " is infeasible")]);
  fill(byId("facts"), design.facts.map((fact) => html("div", {},
    html("dt", {}, fact.name), html("dd", {}, fact.value), html("dd", { class: "note" }, fact.note ?? ""))));
  byId("costs").hidden = design.costs.length === 0;
  byId("costs").textContent = "Present costs: " + design.costs.map((cost) => `${cost.name} ${cost.value}`).join(", ");
}

// The map

const view = { x: 0, y: 0, zoom: 1 };

function showView() {
  byId("world").setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.zoom})`);
  byId("world").style.setProperty("--shrink", 1 / view.zoom);
  if (data.scale > 0) {
    const perPixel = data.scale / view.zoom;
    const power = 10 ** Math.floor(Math.log10(50 * perPixel));
    const length = power * [1, 2, 5, 10].find((factor) => factor * power >= 50 * perPixel);
    const y = data.height - 10;
    fill(byId("scale"), [svg("path", { d: `M12 ${y - 5}v5h${length / perPixel}v-5` }),
      svg("text", { x: 18 + length / perPixel, y }, `${precise.format(length)} ${data.unit}`)]);
  }
}

function zoomAbout(at, factor) {
  const zoom = Math.min(Math.max(view.zoom * factor, 1), 200);
  view.x = at.x - (at.x - view.x) * zoom / view.zoom;
  view.y = at.y - (at.y - view.y) * zoom / view.zoom;
  view.zoom = zoom;
  if (zoom === 1) view.x = view.y = 0;
  showView();
}

function setUpMap() {
  const map = byId("map");
  map.setAttribute("viewBox", `0 0 ${data.width} ${data.height}`);
  fill(byId("fixed"), data.fixed.map(line));
  fill(byId("markers"), data.markers.map((m) => m.symbol
    ? marker(m.at, symbol(m.symbol, 7))
    : marker(m.at, svg("circle", { class: "node", r: 2.2 }), svg("text", { x: 7, y: -7 }, m.label))));
  byId("sizes").hidden = data.sizes.length === 0;
  byId("sizes").append(...data.sizes.map((size) => lineEntry(size.label, size)));

  const centre = { x: data.width / 2, y: data.height / 2 };
  byId("zoom-in").addEventListener("click", () => zoomAbout(centre, 2));
  byId("zoom-out").addEventListener("click", () => zoomAbout(centre, 0.5));
  byId("zoom-all").addEventListener("click", () => zoomAbout(centre, 0));
  map.addEventListener("wheel", (event) => {
    if (view.zoom > 1 || event.deltaY < 0) event.preventDefault();
    zoomAbout(pointerIn(map, event), event.deltaY < 0 ? 1.25 : 0.8);
  }, { passive: false });
  let held = null;
  map.addEventListener("pointerdown", (event) => {
    const at = pointerIn(map, event);
    held = { x: at.x - view.x, y: at.y - view.y };
    map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("lostpointercapture", () => { held = null; });
  map.addEventListener("pointermove", (event) => {
    if (!held) return;
    const at = pointerIn(map, event);
    [view.x, view.y] = [at.x - held.x, at.y - held.y];
    showView();
  });
  showView();
}

function tooltip(change) {
  const parts = [change.diameter && `diameter ${precise.format(change.diameter)}`, change.details, `cost ${whole.format(change.cost)}`];
  return svg("title", {}, `${change.action} ${change.element}: ${parts.filter(Boolean).join(", ")}`);
}

// The branches of a plan exclude one another, so the map can show one stage beside what is built now.
function setUpStages() {
  const stages = [...new Set(data.changes.map((change) => change.stage).filter(Boolean))];
  byId("stage").hidden = stages.length === 0;
  byId("stage").append(...stages.map((stage) => html("option", { value: stage }, `Now and ${stage}`)));
  byId("stage").addEventListener("change", () => showMap(data.designs[chosen]));
}

function isOnMap(change) {
  const { selectedIndex, value } = byId("stage");
  return !change.stage || selectedIndex === 0 || (selectedIndex > 1 && change.stage === value);
}

function showMap(design) {
  const all = design.changes.map((change) => data.changes[change]);
  const changes = all.filter(isOnMap);
  const hidden = new Set(all.map((change) => change.hides));
  fill(byId("variable"), data.variable.filter((_, i) => !hidden.has(i)).map(line));
  fill(byId("works"), changes.filter((change) => change.shapes).map((change) =>
    svg("g", { "data-element": change.element }, tooltip(change), ...change.shapes.map(line))));
  const plant = changes.filter((change) => change.marker).map((change) =>
    marker(change.marker.at, svg("g", { class: "new" }, tooltip(change), symbol(change.marker.symbol, 8))));
  if (design.critical) plant.push(marker(design.critical.at, svg("circle", { class: "critical", r: 8 })));
  fill(byId("plant"), plant);
  highlight({});
  showMapKey(design, changes, data.fixed.length > 0 || byId("variable").hasChildNodes());
}

function showMapKey(design, changes, hasExisting) {
  const key = hasExisting ? [lineEntry("existing", { width: 3 })] : [];
  for (const [action, label] of [["line", "cleaned and lined"], ["omit", "not built"]]) {
    const example = changes.find((change) => change.action === action && change.shapes);
    if (example) key.push(lineEntry(label, ...example.shapes));
  }
  if (changes.some((change) => change.stage && change.shapes)) {
    key.push(lineEntry("at a later stage", { width: 3, dashed: true, colour: "var(--ink)" }));
  }
  for (const { name } of data.symbols) {
    if (data.markers.some((m) => m.symbol === name)) key.push(keyEntry(symbol(name, 6), name));
    if (changes.some((change) => change.marker?.symbol === name)) {
      key.push(keyEntry(svg("g", { class: "new" }, symbol(name, 6)), name === "valve" ? "orifice" : `new ${name}`));
    }
  }
  if (design.critical) key.push(keyEntry(svg("circle", { class: "critical", r: 6 }), "lowest pressure"));
  fill(byId("map-key"), key);
}

function highlight(change) {
  const marks = (change.shapes ?? []).map((shape) => line({ path: shape.path, width: shape.width + 12 }));
  if (change.marker) marks.push(line({ path: `M${change.marker.at}h.01`, width: 34 }));
  fill(byId("highlight"), marks);
}

// The table

function row(change) {
  const number = (value, format) => html("td", { class: "number" }, value === undefined ? "" : format.format(value));
  const tr = html("tr", {}, html("td", { class: "stage" }, change.stage ?? "now"), html("td", {}, change.action),
    html("td", {}, change.element), number(change.diameter, precise), number(change.length, whole),
    html("td", { class: "details" }, change.details ?? ""), number(change.cost, whole));
  tr.addEventListener("pointerenter", () => highlight(change));
  tr.addEventListener("click", () => byId("map").scrollIntoView({ block: "nearest" }));
  return tr;
}

function showTable(design) {
  const comparing = data.picked >= 0 && chosen !== data.picked;
  const shared = new Set(comparing && byId("differences").checked ? data.designs[data.picked].changes : []);
  const changes = design.changes.filter((i) => !shared.has(i)).map((i) => data.changes[i]);
  const staged = changes.some((change) => change.stage);
  const now = changes.filter((change) => !change.stage);
  const total = (field) => whole.format(now.reduce((sum, change) => sum + (change[field] ?? 0), 0));
  byId("filter").hidden = !comparing;
  byId("changes").classList.toggle("no-stage", !staged);
  byId("changes").classList.toggle("no-details", !changes.some((change) => change.details));
  const listed = changes.length > mostRows ? [...changes].sort((a, b) => b.cost - a.cost).slice(0, mostRows) : changes;
  fill(byId("changes").tBodies[0], listed.map(row));
  byId("summary").textContent = `${whole.format(changes.length)} in all` +
    (listed.length < changes.length ? `, of which the ${whole.format(mostRows)} dearest are listed` : "");
  byId("total-name").textContent = staged ? "Total built now" : "Total";
  byId("total-length").textContent = total("length");
  byId("total-cost").textContent = total("cost");
}

function choose(i) {
  const design = data.designs[i];
  if (!design) return;
  chosen = i;
  byId("choice").selectedIndex = i;
  byId("previous").disabled = i === 0;
  byId("next").disabled = i === data.designs.length - 1;
  fill(byId("chosen"), circles(design, 6.5));
  showFacts(design);
  showMap(design);
  showTable(design);
}

setUpFront();
setUpMap();
setUpStages();
byId("differences").addEventListener("change", () => showTable(data.designs[chosen]));
choose(Math.max(data.picked, 0));
