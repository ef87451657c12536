// Taking a design away: its list as CSV, and the command that writes its model.

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function csvField(value = "") {
  const text = /^\s*[=+\-@]/.test(value) && Number.isNaN(Number(value)) ? `'${value}` : String(value);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// Returns the works that the list shows. Of a comparison, those of both designs.
function listAsCSV() {
  const { design, other, stage } = state;
  const columns = {
    design: (_, owner) => owner.id,
    stage: (work) => data.stages[work.stage].name,
    action: (work) => work.action,
    element: (work) => sites.get(work.site).id,
    details: (work) => work.details,
    old_diameter: (work) => work.oldDiameter,
    diameter: (work) => work.diameter,
    length: (work) => work.length,
    cost_as_built: (work) => work.cost,
  };
  if (design.reasons) columns.why = (work, owner) => reasonFor(owner, work);
  const rowsOf = (owner, works) => works.map((work) => Object.values(columns).map((value) => value(work, owner)));
  const rows = other
    ? differences(design, other, stage).flatMap((row) => [...rowsOf(design, row.ours), ...rowsOf(other, row.theirs)])
    : rowsOf(design, worksBy(design, stage));
  return [Object.keys(columns), ...rows].map((fields) => `${fields.map(csvField).join(",")}\n`).join("");
}

const fileName = (...words) => words.filter(Boolean).join("-").replace(/[^\p{L}\p{N}_.-]/gu, "_");
const shellWord = (word) => (/^[\w=./,:+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

function download() {
  const { design, other, stage } = state;
  const name = fileName("design", design.id, isStaged && data.stages[stage].name, other && `against-${other.id}`);
  const href = URL.createObjectURL(new Blob([listAsCSV()], { type: "text/csv;charset=utf-8" }));
  html("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function showCommand() {
  const { id } = state.design;
  const pick = [...data.command, "--pick", `id=${id}`].map(shellWord).join(" ");
  byId("command").textContent = `${pick} | json2inp -o ${fileName("design", id)}.inp`;
}

function setUpExport() {
  byId("download").addEventListener("click", download);
  watch(["design"], showCommand);
}
