// Drawing the map. Lines lie in the network's coordinates; symbols and text are placed anew for each view.

// What is drawn: the network as it stands, and how it differs from that of the other design.
let scene = null;

function line({ path, width, colour, dashed }) {
  const element = svg("path", { class: dashed ? "line dashed" : "line", d: path, "stroke-width": width });
  element.style.setProperty("--width", `${width}px`);
  if (colour) element.style.stroke = colour;
  return element;
}

// On a small screen the lines are thinner.
const lineWeight = () => clamp(pixelsPerUnit(), 0.6, 1);

// Joins the strokes that look alike into one path, so that a large network is a few elements.
function lines(strokes) {
  const byLook = new Map();
  for (const stroke of strokes) {
    const look = [stroke.width, stroke.colour, stroke.dashed].join();
    if (!byLook.has(look)) byLook.set(look, { ...stroke, path: "" });
    const offset = stroke.offset * lineWeight() / pixelsPerUnit();
    byLook.get(look).path += pathOf(offset ? beside(stroke.line, offset) : stroke.line);
  }
  return [...byLook.values()].sort((a, b) => (a.layer ?? 0) - (b.layer ?? 0)).map(line);
}

function symbol(name, [x, y], size, kind = "") {
  const { outline, inside } = data.map.symbols[name];
  const corners = outline.map(([dx, dy]) => [x + size * dx, y + size * dy]);
  return svg("path", { class: `symbol ${kind}`, d: `${pathOf(corners)}z`, fill: inside });
}

const halo = (site, colour) => ({ line: site.line, width: site.line.length > 1 ? (site.width ?? 3) + 12 : 30, colour });

function newScene() {
  const rows = state.other ? differences(state.design, state.other, state.stage) : [];
  const stands = standing(state.design, state.stage);
  const built = stands.works.map((work) => sites.get(work.site));
  return {
    ...stands,
    rows,
    unbuilt: rows.filter((row) => row.ours.length === 0).flatMap((row) => row.theirs),
    lines: [...new Set([...stands.links, ...built, ...rows.map((row) => sites.get(row.site))])]
      .filter((site) => site.line.length > 1),
  };
}

const haloColour = (row) => (row.cost > 0 ? "var(--more)" : row.cost < 0 ? "var(--less)" : "var(--line)");

function drawWorks() {
  const dashed = (work) => work.strokes.map((stroke) => ({ ...stroke, dashed: true }));
  fill(byId("works"), lines([...scene.unbuilt.flatMap(dashed), ...scene.works.flatMap((work) => work.strokes)]));
  scene.drawnAt = pixelsPerUnit();
}

function drawScene() {
  scene = newScene();
  fill(byId("halos"), lines(scene.rows.map((row) => halo(sites.get(row.site), haloColour(row)))));
  fill(byId("existing"), lines(scene.links));
  drawWorks();
  drawKey();
  drawView();
}

// A few short pipes would be lost in a large network.
function dotsOfShortPipes() {
  if (4 * scene.works.length > linkSites.length) return [];
  return scene.works.filter((work) => work.length).flatMap((work) => {
    const { line: route } = sites.get(work.site);
    const [cx, cy] = toScreen(middleOf(route));
    const isShort = Math.max(...spanOf(route)) * pixelsPerUnit() < 8;
    if (!isShort || !isOnScreen([cx, cy])) return [];
    return [svg("circle", { class: "dot", cx, cy, r: 4.5, fill: work.strokes[0].colour })];
  });
}

// A site shows the symbol of its most expensive plant.
function plantBySite(works) {
  const plant = works.filter((work) => work.symbol).sort((a, b) => a.cost - b.cost);
  return [...new Map(plant.map((work) => [work.site, work])).values()];
}

function drawSymbols() {
  const place = (name, point, size, kind) => {
    const pixel = toScreen(point);
    return name && isOnScreen(pixel) ? [symbol(name, pixel, size, kind)] : [];
  };
  const ofWorks = (works, kind) => plantBySite(works)
    .flatMap((work) => place(work.symbol, middleOf(sites.get(work.site).line), 8, kind));
  const size = view.size[0] < 500 ? 5.5 : 7;
  const marks = [
    ...[...scene.links, ...scene.nodes].filter((site) => site.symbol)
      .flatMap((site) => place(site.symbol, middleOf(site.line), size)),
    ...ofWorks(scene.unbuilt, "absent"),
    ...ofWorks(scene.works, "new"),
    ...dotsOfShortPipes(),
  ];
  if (criticalNode()) {
    const [cx, cy] = toScreen(criticalNode().line[0]);
    marks.push(svg("circle", { class: "ring", cx, cy, r: 8 }));
  }
  fill(byId("symbols"), marks);
}

// The node of the design's lowest pressure in any state, if it is there at this stage.
const criticalNode = () => scene.nodes.find((node) => node.id === state.design.critical);

// Once few enough nodes are in view, each gets a dot, and its name if there is room, the sources first.
function drawNames() {
  const placed = scene.nodes.map((node) => ({ node, pixel: toScreen(node.line[0]) }));
  const inView = placed.filter(({ pixel }) => isOnScreen(pixel)).reverse();
  const taken = [];
  const marks = inView.length > view.size[0] * view.size[1] / 2500 ? [] : inView.flatMap(({ node, pixel: [x, y] }) => {
    const dot = node.symbol ? [] : [svg("circle", { cx: x, cy: y, r: 2.2, fill: "var(--ink)" })];
    const width = 6.5 * node.id.length;
    const left = x + 8 + width < view.size[0] ? x + 8 : x - 8 - width;
    if (taken.some((t) => Math.abs(t.y - y) < 11 && left < t.right && t.left < left + width)) return dot;
    taken.push({ left, right: left + width, y });
    return [...dot, svg("text", { x: left, y: y - 7 }, node.id)];
  });
  fill(byId("names"), marks);
}

function drawScale() {
  if (!data.map.scale) return;
  const perPixel = data.map.scale / pixelsPerUnit();
  const power = 10 ** Math.floor(Math.log10(50 * perPixel));
  const length = power * [1, 2, 5, 10].find((factor) => factor * power >= 50 * perPixel);
  const y = view.size[1] - 10;
  fill(byId("scale"), [
    svg("path", { d: `M12 ${y - 5}v5h${length / perPixel}v-5` }),
    svg("text", { x: 18 + length / perPixel, y }, `${precise(length)} ${data.units.length}`),
  ]);
}

function drawPin() {
  const site = state.pin;
  fill(byId("pin-halo"), site ? lines([halo(site, "var(--pin)")]) : []);
  const [x, y] = site ? toScreen(middleOf(site.line)) : [];
  const isLeft = x > view.size[0] / 2;
  const place = { x: x + (isLeft ? -14 : 14), y: y + (y < 40 ? 24 : -14), "text-anchor": isLeft ? "end" : "start" };
  fill(byId("pin"), site ? [svg("text", place, siteName(site))] : []);
}

function drawView() {
  if (!scene) return;
  byId("world").setAttribute("transform", `translate(${toScreen([0, 0])}) scale(${pixelsPerUnit()})`);
  byId("world").style.setProperty("--weight", lineWeight());
  byId("map").classList.toggle("zoomed", view.zoom > 1);
  // A parallel pipe keeps its distance in pixels.
  const hasParallel = [...scene.works, ...scene.unbuilt].some((work) => work.strokes[0]?.offset);
  if (hasParallel && scene.drawnAt !== pixelsPerUnit()) drawWorks();
  drawSymbols();
  drawNames();
  drawScale();
  drawPin();
  const part = view.zoom > 1 ? ": a part of the network" : "";
  byId("map-note").textContent = `${subject()}${part}. ${data.map.caveat}`;
}

function drawKey() {
  const lineEntry = (label, ...strokes) => keyEntry(label, ...strokes.map((s) => line({ ...s, path: "M-8 0H8" })));
  const sizes = data.map.sizes.map((size) => lineEntry(size.label, size));
  const caption = html("li", {}, html("b", {}, `New pipe (${data.units.diameter})`));
  fill(byId("sizes"), sizes.length > 0 ? [caption, ...sizes] : []);

  const key = scene.links.some((link) => link.kind === "pipe") ? [lineEntry("existing", { width: 3 })] : [];
  for (const name of new Set([...scene.nodes, ...scene.links].map((site) => site.symbol).filter(Boolean))) {
    key.push(keyEntry(name, symbol(name, [0, 0], 6)));
  }
  for (const [label, work] of new Map(scene.works.filter((w) => w.legend).map((w) => [w.legend, w]))) {
    key.push(work.symbol ? keyEntry(label, symbol(work.symbol, [0, 0], 6, "new")) : lineEntry(label, ...work.strokes));
  }
  if (criticalNode()) key.push(keyEntry("lowest pressure", svg("circle", { class: "ring", r: 6 })));
  const other = `design ${state.other?.id}`;
  for (const [sign, label] of [[1, `costs more than in ${other}`], [-1, "costs less"], [0, "differs at equal cost"]]) {
    const row = scene.rows.find(({ cost }) => Math.sign(cost) === sign);
    if (row) key.push(lineEntry(label, { width: 10, colour: haloColour(row) }));
  }
  if (scene.unbuilt.length > 0) {
    key.push(lineEntry(`only in ${other}`, { width: 2, colour: "var(--ink)", dashed: true }));
  }
  fill(byId("map-key"), key);
}

function setUpMap() {
  setUpView(drawView);
  watch(["design", "stage", "other"], drawScene);
  watch(["pin"], drawPin);
}
