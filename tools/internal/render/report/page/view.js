// The part of the network that the map shows, and the gestures and keys that move it.
// The map's own coordinates are pixels of the screen, so that text keeps its size at any width and zoom.

const view = { centre: [data.map.width / 2, data.map.height / 2], zoom: 1, size: [data.map.width, data.map.height] };
const mostZoom = 200;
let showView = () => {};

const pixelsPerUnit = () => view.zoom * Math.min(view.size[0] / data.map.width, view.size[1] / data.map.height);
const toScreen = (point) => point.map((at, axis) => (at - view.centre[axis]) * pixelsPerUnit() + view.size[axis] / 2);
const toWorld = (pixel) => pixel.map((at, axis) => (at - view.size[axis] / 2) / pixelsPerUnit() + view.centre[axis]);
const isOnScreen = (pixel, margin = 0) => pixel.every((at, axis) => at >= margin && at <= view.size[axis] - margin);

// Puts a point of the network at a pixel, as far as the edges of the network allow.
function moveView(point, pixel, zoom = view.zoom) {
  view.zoom = clamp(zoom, 1, mostZoom);
  view.centre = [data.map.width, data.map.height].map((extent, axis) => {
    const centre = point[axis] - (pixel[axis] - view.size[axis] / 2) / pixelsPerUnit();
    return view.zoom === 1 ? extent / 2 : clamp(centre, 0, extent);
  });
  showView();
}

const screenCentre = () => view.size.map((extent) => extent / 2);
const zoomBy = (factor, pixel) => moveView(toWorld(pixel), pixel, view.zoom * factor);
const panBy = (dx, dy) => moveView(view.centre, [view.size[0] / 2 + dx, view.size[1] / 2 + dy]);

// Buttons and keys zoom about the pinned site, so that it stays in view.
function zoomFocus() {
  const pixel = state.pin && toScreen(middleOf(state.pin.line));
  return pixel && isOnScreen(pixel) ? pixel : screenCentre();
}

// Moves the view, if need be, so that all of a line is in it and can be made out.
function bringIntoView(line) {
  const span = spanOf(line).map((extent) => extent * pixelsPerUnit());
  const longest = Math.max(...span);
  const fitting = 0.5 * Math.min(view.size[0] / span[0], view.size[1] / span[1]);
  let factor = Math.min(1, fitting);
  if (line.length > 1 && longest < 12) factor = Math.min(40 / longest, 32 / view.zoom);
  if (factor > 1 || !line.every((point) => isOnScreen(toScreen(point), 12))) {
    moveView(middleOf(line), screenCentre(), view.zoom * factor);
  }
}

// One pointer drags, two pinch, and one that hardly moves is a tap.
function setUpGestures(map, onTap, onHover) {
  const held = new Map(); // the pixel of each pointer that is down
  let travel = 0;
  const grip = () => {
    const [first, second = first] = held.values();
    return { pixel: towards(first, second, 0.5), spread: distance(first, second) };
  };
  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    held.set(event.pointerId, pointerIn(map, event));
    travel = held.size > 1 ? Infinity : 0;
    map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", (event) => {
    onHover(event, held.size === 0 ? pointerIn(map, event) : null);
    if (!held.has(event.pointerId)) return;
    const before = grip();
    held.set(event.pointerId, pointerIn(map, event));
    const after = grip();
    travel += distance(before.pixel, after.pixel);
    moveView(toWorld(before.pixel), after.pixel, view.zoom * (before.spread > 0 ? after.spread / before.spread : 1));
  });
  map.addEventListener("pointerup", (event) => {
    if (held.delete(event.pointerId) && travel < 8) onTap(event, pointerIn(map, event));
  });
  map.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  map.addEventListener("pointerleave", (event) => onHover(event, null));
  map.addEventListener("wheel", (event) => {
    if (view.zoom > 1 || event.deltaY < 0) event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.25 : 0.8, pointerIn(map, event));
  }, { passive: false });
}

function setUpView(show) {
  const map = byId("map");
  const measure = () => {
    const { width, height } = map.getBoundingClientRect();
    if (width > 0 && height > 0) view.size = [width, height];
    map.setAttribute("viewBox", `0 0 ${view.size.join(" ")}`);
  };
  showView = show;
  measure();
  new ResizeObserver(() => { measure(); show(); }).observe(byId("map-frame"));

  const [zoomIn, zoomOut, zoomAll] = [2, 0.5, 0].map((factor) => () => zoomBy(factor, zoomFocus()));
  byId("zoom-in").addEventListener("click", zoomIn);
  byId("zoom-out").addEventListener("click", zoomOut);
  byId("zoom-all").addEventListener("click", zoomAll);
  onKeys(map, {
    "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: zoomAll,
    ArrowLeft: () => panBy(60, 0), ArrowRight: () => panBy(-60, 0),
    ArrowUp: () => panBy(0, 60), ArrowDown: () => panBy(0, -60),
  });
}
