// Taking a design away: its list as CSV, and the command that writes its model.

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function csvField(value = "") {
  const text = /^\s*[=+\-@]/.test(value) && Number.isNaN(Number(value)) ? `'${value}` : String(value);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// Returns the works that the list shows. Of a comparison, those of both designs.
function listAsCSV() {
  const { design, other, stage } = state;
  const row = (owner) => (work) => [owner.id, data.stages[work.stage].name, work.action, sites.get(work.site).id,
    work.details, work.oldDiameter, work.diameter, work.length, work.cost, ...(design.reasons ? [reasonFor(owner, work)] : [])];
  const rows = other
    ? differences(design, other, stage).flatMap(({ ours, theirs }) => [...ours.map(row(design)), ...theirs.map(row(other))])
    : worksBy(design, stage).map(row(design));
  const header = ["design", "stage", "action", "element", "details", "old_diameter", "diameter", "length", "cost_as_built"];
  if (design.reasons) header.push("why");
  return [header, ...rows].map((fields) => `${fields.map(csvField).join(",")}\n`).join("");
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
