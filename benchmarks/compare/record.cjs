// Records EPANET's results through the npm package epanet-js, in the form that
// solver's tests and check-parity read.
//
// usage: node record.cjs [--damped] FOLDER FILE.inp...     writes FOLDER/NAME.json.gz
//
// With --damped, EPANET leaves its PRVs alone until the flows have nearly settled, so that it does
// not give up the constant-power pumps before them. Such pumps may still lift absurdly or have no outlet.
//
// A value is null where EPANET does not repeat it under a tighter accuracy or a
// slight change of demand. "energy" has, for each pump, its hours, mean efficiency,
// kWh, peak kW and cost, and then the demand charge.
const fs = require("node:fs");
const path = require("node:path");
const zlib = require("node:zlib");
const { Option, Workspace } = require("epanet-js");
const { run } = require("./epanet.cjs");

const FIELDS = ["head", "pressure", "demand", "flow", "power", "quality"];

const scaleDemand = (factor) => (project) => project.setOption(Option.DemandMult, project.getOption(Option.DemandMult) * factor);
const VARIANTS = [
  (project) => (project.setOption(Option.Accuracy, 1e-6), project.setOption(Option.Trials, 500)),
  (project) => project.setOption(Option.Accuracy, 0.99 * project.getOption(Option.Accuracy)),
  scaleDemand(1 + 1e-6),
  scaleDemand(1 - 1e-5),
];

function tolerances(steps) {
  const largest = (field) => steps.reduce((most, step) => step[field].reduce((m, x) => Math.max(m, Math.abs(x)), most), 0);
  const flow = { absolute: Math.max(1e-4 * largest("flow"), 1e-9), relative: 1e-3 };
  return {
    head: { absolute: 0.01, relative: 0 }, pressure: { absolute: Math.max(0.01, 1e-4 * largest("pressure")), relative: 0 },
    demand: flow, flow, power: { absolute: 0.01, relative: 2e-3 }, energy: { absolute: 0.01, relative: 2e-3 },
    quality: { absolute: 0.02, relative: 0.01 },
  };
}

// Keeps the values that every other run gives to within half the tolerance.
function repeated(values, others, { absolute, relative }) {
  const agrees = (x, other) => typeof other === "number" && Math.abs(other - x) <= (absolute + relative * Math.abs(x)) / 2;
  return values?.map((x, i) => (x !== null && others.every((other) => agrees(x, other?.[i])) ? Number(x.toPrecision(8)) : null));
}

const DAMPED_ACCURACY = 1e-5;
function damp(project) {
  project.setOption(Option.DampLimit, 0.01);
  project.setOption(Option.Accuracy, DAMPED_ACCURACY);
}

function record(workspace, file, damped) {
  workspace.writeFile("model.inp", fs.readFileSync(file));
  const runs = [() => {}, ...VARIANTS].map((adjust) =>
    damped ? run(workspace, (project) => (damp(project), adjust(project)), ["starved zone", "stalled pump"]) : run(workspace, adjust));
  const [plain, ...variants] = runs;
  const common = plain.steps.slice(0, Math.min(...runs.map((r) => r.steps.length)));
  if (damped && common.length === 0) throw new Error(`${file}: nothing to record`);
  const tolerance = tolerances(common);
  const steps = common.map((step, s) => {
    const fields = FIELDS.map((field) => [field, repeated(step[field], variants.map((v) => v.steps[s][field]), tolerance[field])]);
    return { time: step.time, ...Object.fromEntries(fields) };
  });
  return {
    engine: `EPANET ${workspace.version}`, args: damped ? ["--accuracy", `${DAMPED_ACCURACY}`] : [],
    stopped: runs.map((r) => r.stopped).find(Boolean),
    nodes: plain.nodes, links: plain.links, tolerance, steps,
    energy: repeated(plain.energy, variants.map((v) => v.energy), tolerance.energy),
  };
}

async function main(args) {
  const damped = args[0] === "--damped";
  const [folder, ...files] = args.slice(Number(damped));
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  const endings = {}, judged = {};
  const add = (counts, key, count) => (counts[key] = (counts[key] ?? 0) + count);
  const known = (values) => values?.filter((x) => x !== null).length ?? 0;
  for (const file of files) {
    const recording = record(workspace, file, damped);
    add(endings, recording.stopped ?? "complete", 1);
    add(judged, "energy", known(recording.energy));
    for (const field of FIELDS) for (const step of recording.steps) add(judged, field, known(step[field]));
    fs.writeFileSync(path.join(folder, `${path.basename(file, ".inp")}.json.gz`), zlib.gzipSync(JSON.stringify(recording)));
  }
  console.log(`recorded ${files.length} models\n  endings: ${JSON.stringify(endings)}\n  values to judge: ${JSON.stringify(judged)}`);
}

main(process.argv.slice(2));
