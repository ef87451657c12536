// The list of a design's works, or of its differences from another.

const firstRows = 500; // more are built on request and for printing, since they slow each change of design
let unlisted = []; // the rows beyond those

const cell = (kind, ...content) => html("td", { class: kind }, ...content);
const note = (text) => (text ? html("small", {}, text) : "");

function listOfWorks() {
  const works = worksBy(state.design, state.stage);
  const later = state.design.works.length - works.length;
  const others = later > 0 ? ` Other stages have ${whole(later)} more.` : "";
  const when = isStaged ? " up to then, at their cost when built" : "";
  return {
    shows: `${subject()}: ${counted(works.length, "work")}${when}.${others}`,
    columns: [["", "Work"], ["number length", `Length (${data.units.length})`], ["number", "Cost"]],
    rows: works,
    cells: (work) => [
      cell("", workText(work), note(work.details), note(reasonFor(state.design, work))),
      cell("number length", work.length ? whole(work.length) : ""),
      cell("number", whole(work.cost)),
    ],
    totals: ["Total", "", whole(sum(works, "length")), whole(sum(works, "cost"))],
  };
}

function listOfDifferences() {
  const { design, other, stage } = state;
  const rows = differences(design, other, stage);
  const [ours, theirs] = [design, other].map((d) => sum(worksBy(d, stage), "cost"));
  const side = (works) => cell("", ...(works.length === 0 ? ["nothing"] : works.map((work) =>
    html("span", {}, workText(work), note([work.details, `cost ${whole(work.cost)}`].filter(Boolean).join(", "))))));
  return {
    shows: `${subject()} against design ${other.id}: only the ${counted(rows.length, "place")} where they differ. ` +
      `All their works${isStaged ? " up to then" : ""} cost ${whole(ours)} and ${whole(theirs)}.`,
    columns: [["", `Design ${design.id}`], ["", `Design ${other.id}`], ["number", "Difference"]],
    rows,
    cells: (row) => [side(row.ours), side(row.theirs), cell("number", signed(row.cost, whole))],
    totals: ["Net", "", "", signed(sum(rows, "cost"), whole)],
  };
}

function showList(rowLimit) {
  const { shows, columns, rows, cells, totals } = state.other ? listOfDifferences() : listOfWorks();
  const [table, listed] = [byId("list"), rows.slice(0, rowLimit)];
  const heads = [["", "At"], ...columns];
  const headRow = (text) => html("tr", {}, ...heads.map(([kind], i) => html("th", { class: kind }, text(i))));
  fill(table.tHead, [headRow((i) => heads[i][1])]);
  fill(table.tBodies[0], listed.flatMap((row, i) => {
    const site = sites.get(row.site);
    const button = html("button", { tabindex: i === 0 ? 0 : -1, "aria-label": siteName(site) }, site.id);
    const tr = html("tr", { "data-site": site.key }, cell("", button, note(site.kind === "pipe" ? "" : site.kind)),
      ...cells(row));
    if (!isStaged || row.stage === listed[i - 1]?.stage) return [tr];
    const heading = html("th", { colspan: heads.length }, `Stage ${data.stages[row.stage].name}`);
    return [html("tr", { class: "stage" }, heading), tr];
  }));
  fill(table.tFoot, [headRow((i) => totals[i])]);
  byId("shows").textContent = shows;
  byId("more").hidden = listed.length === rows.length;
  byId("more").textContent = `List all ${whole(rows.length)}, not the first ${whole(rowLimit)}`;
  unlisted = rows.slice(rowLimit);
  markRows();
}

const siteRows = () => [...byId("list").querySelectorAll("tr[data-site]")];

function markRows() {
  for (const row of siteRows()) {
    const isPinned = row.dataset.site === state.pin?.key;
    row.classList.toggle("pinned", isPinned);
    row.querySelector("button").setAttribute("aria-pressed", isPinned);
  }
}

// Scrolls the list alone, never the page, to the row of the pinned site.
function showPinnedRow() {
  if (unlisted.some((row) => row.site === state.pin?.key)) showList(Infinity);
  markRows();
  const [frame, rows] = [byId("list-frame"), [...byId("list").querySelectorAll(".pinned")]];
  const within = frame.getBoundingClientRect();
  const isInFrame = (row) => {
    const { top, bottom } = row.getBoundingClientRect();
    const { tHead, tFoot } = byId("list");
    return bottom > within.top + tHead.offsetHeight && top < within.bottom - tFoot.offsetHeight;
  };
  if (rows.length > 0 && !rows.some(isInFrame)) {
    frame.scrollTop += rows[0].getBoundingClientRect().top - within.top - within.height / 3;
  }
}

// The list is one stop for Tab, and the arrows move within it.
function moveFocus(from, by) {
  const buttons = siteRows().map((row) => row.querySelector("button"));
  const to = buttons[clamp(buttons.indexOf(from) + by, 0, buttons.length - 1)];
  for (const button of buttons) button.tabIndex = button === to ? 0 : -1;
  to?.focus();
}

function setUpList() {
  const body = byId("list").tBodies[0];
  body.addEventListener("click", ({ target }) => {
    const site = sites.get(target.closest("tr").dataset.site);
    if (site && getSelection().isCollapsed) pinAndShow(site);
  });
  const move = (by) => ({ target }) => moveFocus(target, by);
  onKeys(body, { ArrowUp: move(-1), ArrowDown: move(1), Home: move(-Infinity), End: move(Infinity) });
  byId("more").addEventListener("click", () => {
    showList(Infinity);
    moveFocus(siteRows()[firstRows].querySelector("button"), 0);
  });
  addEventListener("beforeprint", () => showList(Infinity));
  watch(["design", "stage", "other"], () => showList(firstRows));
  watch(["pin"], showPinnedRow);
}
