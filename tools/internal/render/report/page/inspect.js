// The values of a node or link: on hover, and under the map once it is pinned.

// Returns the site nearest to a pixel, within reach. A node wins over the links that end at it.
function siteAt(pixel, reach) {
  const point = toWorld(pixel);
  const nearest = (candidates, pixels) => {
    let [found, least] = [null, pixels / pixelsPerUnit()];
    for (const site of candidates) {
      const gap = distanceToLine(point, site.line);
      if (gap < least) [found, least] = [site, gap];
    }
    return found;
  };
  return nearest(scene.nodes, reach / 2) ?? nearest(scene.lines, reach) ?? nearest(scene.nodes, reach);
}

function worksAt(site, design) {
  return worksBy(design, state.stage).filter((work) => work.site === site.key).map((work) => {
    const stage = isStaged ? ` (${data.stages[work.stage].name})` : "";
    const what = [workText(work) + stage, work.details, `cost ${whole(work.cost)}`].filter(Boolean).join(", ");
    return [what, reasonFor(design, work)].filter(Boolean).join(": ");
  });
}

// Returns a site's name, and a line for each thing that is known of it.
function describe(site) {
  const pressure = state.design.lowest?.[state.stage]?.[site.order] ?? null;
  const isThere = scene.nodes.includes(site) || scene.lines.includes(site);
  const theirs = state.other ? worksAt(site, state.other).join("; ") || "no work" : "";
  return [
    siteName(site),
    site.facts,
    pressure !== null && `lowest pressure ${precise(pressure)} ${data.units.pressure}`,
    !isThere && "not part of the network as it is shown",
    ...worksAt(site, state.design),
    theirs && `design ${state.other.id}: ${theirs}`,
  ].filter(Boolean);
}

function showPinned() {
  const [name, ...lines] = state.pin ? describe(state.pin) : [];
  byId("pinned").classList.toggle("hint", !state.pin);
  fill(byId("pinned"), state.pin
    ? [html("b", {}, name), `: ${lines.join("; ")}`]
    : ["Drag to move, and scroll or pinch to zoom. Click a pipe, a node or a row to pin it."]);
}

// Pins a site that was chosen elsewhere than on the map, and shows it there. The page moves only if it must.
function pinAndShow(site) {
  change({ pin: site }, true);
  bringIntoView(site.line);
  const y = byId("map").getBoundingClientRect().top + toScreen(middleOf(site.line))[1];
  if (y < 40 || y > innerHeight - 20) byId("map").scrollIntoView({ block: "nearest" });
}

function setUpInspection() {
  const tap = (event, pixel) => change({ pin: siteAt(pixel, event.pointerType === "touch" ? 20 : 10) }, true);
  const hover = (event, pixel) => {
    const site = pixel && siteAt(pixel, 10);
    byId("map").style.cursor = site ? "pointer" : "";
    showTooltip(event, site ? describe(site) : []);
  };
  setUpGestures(byId("map"), tap, hover);
  for (const id of ["map", "list"]) onKeys(byId(id), { Escape: () => change({ pin: null }, true) });
  watch(["design", "stage", "other", "pin"], showPinned);
}
