// The tree of a plan's stages, of which one is shown.

function branchesAfter(parent) {
  const items = data.stages.flatMap((stage, i) => {
    if (stage.parent !== parent) return [];
    const label = html("label", {},
      html("input", { type: "radio", name: "stage", value: i }), stage.name,
      html("span", { class: "hint" }, stage.note ?? ""), html("span", { class: "number" }));
    return [html("li", {}, label, ...branchesAfter(i))];
  });
  return items.length > 0 ? [html("ul", {}, ...items)] : [];
}

function showStages() {
  const [works, path] = [allWorksOf(state.design), pathTo(state.stage)];
  for (const input of byId("stages").elements) {
    const [stage, label] = [Number(input.value), input.parentElement];
    input.checked = stage === state.stage;
    label.classList.toggle("passed", path.includes(stage));
    label.lastChild.textContent = whole(sum(works.filter((work) => work.stage === stage), "cost"));
  }
}

function setUpStages() {
  byId("stage-section").hidden = !isStaged;
  fill(byId("stages"), branchesAfter(-1));
  byId("stages").addEventListener("change", ({ target }) => change({ stage: Number(target.value) }));
  watch(["design", "stage"], showStages);
}
