// What the page shows. The address holds it, so that Back, reloading and a link all restore it.

const state = { design: null, stage: 0, other: null, pin: null };
const watchers = [];

// Calls show now and then, whenever any of the named parts of the state has changed.
const watch = (parts, show) => watchers.push({ parts, show });

function enter(next, isFirst) {
  if (next.other === next.design) next.other = null;
  const changed = Object.keys(state).filter((part) => isFirst || next[part] !== state[part]);
  Object.assign(state, next);
  for (const { parts, show } of watchers) {
    if (parts.some((part) => changed.includes(part))) show();
  }
  return changed.length > 0;
}

function address() {
  const fields = new URLSearchParams({ design: state.design.id });
  if (state.stage > 0) fields.set("stage", data.stages[state.stage].name);
  if (state.other) fields.set("compare", state.other.id);
  if (state.pin) fields.set("pin", state.pin.key);
  return `#${fields}`;
}

// Changes parts of the state. A passing change, such as a pin, leaves no step for Back.
function change(parts, isPassing = false) {
  if (enter({ ...state, ...parts })) history[isPassing ? "replaceState" : "pushState"](null, "", address());
}

const pickedDesign = data.designs[data.picked] ?? null;

function readAddress(isFirst) {
  const fields = new URLSearchParams(location.hash.slice(1));
  const design = (field) => data.designs.find(({ id }) => id === fields.get(field)) ?? null;
  enter({
    design: design("design") ?? pickedDesign ?? data.designs[0],
    stage: Math.max(0, data.stages.findIndex(({ name }) => name === fields.get("stage"))),
    other: design("compare"),
    pin: sites.get(fields.get("pin")) ?? null,
  }, isFirst);
  history.replaceState(null, "", address()); // so that it never names what is not shown
}

// Says which design and stage are shown: "Design 7 at stage growth".
function subject() {
  const stage = isStaged ? ` at stage ${data.stages[state.stage].name}` : "";
  return `Design ${state.design.id}${stage}`;
}
