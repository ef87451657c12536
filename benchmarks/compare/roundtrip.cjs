// Sends models through inp2json | json2inp, and checks three things of each written file:
// wsolve gives the very same results, EPANET (the npm package epanet-js) opens it, and
// EPANET finds the same heads in it as in the original.
//
// usage: node roundtrip.cjs BIN FILE.inp...
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { NodeProperty, Project, Workspace } = require("epanet-js");

const LONGEST_ID = 31;
const HORIZON = 24 * 3600; // of the comparison of EPANET with itself
const HEAD_TOLERANCE = 1e-6;

const [bin, ...files] = process.argv.slice(2);

const attempt = (tool, input) => spawnSync(path.join(bin, tool), [], { input, maxBuffer: 1 << 30 });

function run(tool, input) {
  const { status, stdout, stderr } = attempt(tool, input);
  if (status !== 0) throw new Error(`${tool}: ${stderr}`);
  return stdout;
}

// A run that the model's options halt has results too, up to that instant.
function results(text) {
  const { stdout, stderr } = attempt("wsolve", text);
  const start = stdout.indexOf('{"type":"result"');
  if (start < 0) throw new Error(`wsolve wrote no results: ${stderr}`);
  return stdout.subarray(start);
}

// Returns EPANET's heads at each instant, or throws if it refuses the file.
function heads(workspace, text) {
  workspace.writeFile("model.inp", text);
  const project = new Project(workspace);
  try {
    project.open("model.inp", "model.rpt", "");
    project.openH();
    project.initH(0);
    const all = [];
    while (project.runH() <= HORIZON) {
      all.push(project.getNodeValues(NodeProperty.Head));
      if (project.nextH() === 0) break;
    }
    return all.flat();
  } finally {
    project.close();
  }
}

function hasLongID(records) {
  return records.toString().trim().split("\n").some((line) => Buffer.byteLength(JSON.parse(line).id ?? "") > LONGEST_ID);
}

// Returns how far a model could be checked, or throws.
function check(workspace, file) {
  const original = fs.readFileSync(file);
  const records = run("inp2json", original);
  const written = run("json2inp", records);
  if (!run("inp2json", written).equals(records)) throw new Error("the records differ after the round trip");
  if (!results(written).equals(results(original))) throw new Error("the results differ after the round trip");
  if (hasLongID(records)) return `an ID is over EPANET's ${LONGEST_ID} bytes`;
  const after = heads(workspace, written);
  // The folder "beyond" holds the files that EPANET refuses or misreads.
  if (path.basename(path.dirname(file)) === "beyond") return "EPANET opens it";
  let before;
  try {
    before = heads(workspace, original);
  } catch {
    return "EPANET opens it";
  }
  if (before.length !== after.length || before.some((head, i) => !(Math.abs(head - after[i]) <= HEAD_TOLERANCE))) {
    throw new Error("EPANET finds other heads in the written file");
  }
  return "EPANET opens it and finds the same heads";
}

async function main() {
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  const outcomes = {};
  for (const file of files) {
    let outcome = "failed";
    try {
      outcome = check(workspace, file);
    } catch (error) {
      console.log(`${file}: ${error.message}`);
    }
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  console.log(`round trip of ${files.length} models:`, outcomes);
  process.exitCode = outcomes.failed || files.length === 0 ? 1 : 0;
}

main();
