// Building the page. Text from the model reaches it as text nodes alone, never as markup.

const byId = (id) => document.getElementById(id);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (name, attributes, ...children) => build(document.createElement(name), attributes, children);
const svg = (name, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

// Takes more children than a call can have arguments.
function fill(element, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  element.replaceChildren(fragment);
}

// Returns the place of a pointer in the coordinates of an svg element.
function pointerIn(element, event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(element.getScreenCTM().inverse());
  return [x, y];
}

const keyEntry = (label, ...marks) =>
  html("li", {}, svg("svg", { width: 26, height: 18, viewBox: "-13 -9 26 18" }, ...marks), label);

const hasModifier = (event) => event.altKey || event.ctrlKey || event.metaKey;

// Gives an element keys of its own, which act only while it has the focus.
function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    if (hasModifier(event) || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key](event);
  });
}

// Shows a heading and lines beside the pointer, or nothing if there are none.
function showTooltip(event, [heading, ...lines] = []) {
  const tooltip = byId("tooltip");
  tooltip.hidden = heading === undefined || event.pointerType === "touch";
  if (tooltip.hidden) return;
  fill(tooltip, [html("b", {}, heading), ...lines.map((line) => html("span", {}, line))]);
  tooltip.style.left = tooltip.style.top = 0;
  const beside = (at, size, room) => Math.max(0, at + 14 + size <= room ? at + 14 : at - 14 - size);
  const { offsetWidth, offsetHeight } = tooltip;
  tooltip.style.left = `${beside(event.clientX, offsetWidth, document.documentElement.clientWidth)}px`;
  tooltip.style.top = `${beside(event.clientY, offsetHeight, innerHeight)}px`;
}

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
const precise = new Intl.NumberFormat("en", { maximumSignificantDigits: 4, maximumFractionDigits: 0,
  roundingPriority: "morePrecision" }).format;
const sum = (items, field) => items.reduce((total, item) => total + (item[field] ?? 0), 0);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

function signed(value, format) {
  const size = format(Math.abs(value));
  return size === "0" ? size : `${value < 0 ? "−" : "+"}${size}`;
}
