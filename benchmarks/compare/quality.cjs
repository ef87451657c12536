// Takes water quality from EPANET, through the npm package epanet-js. It solves all
// hydraulics first and the quality after, as EPANET's command line does.
//
// usage: node quality.cjs record FOLDER               writes FOLDER/recorded.json for FOLDER/variants.json
//        node quality.cjs compare WSOLVE FILE.inp...  compares the files that ask for quality
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { CountType, NodeProperty, Option, Project, QualityType, TimeParameter, Workspace } = require("epanet-js");

// A front that arrives one step apart is a large difference at a few values, so a share of them is judged.
const TOLERANCE = 0.01; // of the largest quality in the run
const LEAST_SHARE = 0.98;
const ACCURACY = 1e-5;
const TRIALS = 500;

// Returns the qualities by report time, or why there are none to compare.
function simulate(workspace, text) {
  workspace.writeFile("model.inp", text);
  const project = new Project(workspace);
  try {
    project.open("model.inp", "model.rpt", "");
    if (project.getQualityType().qualType === QualityType.None) return { skipped: "no quality analysis" };
    project.setOption(Option.Accuracy, ACCURACY);
    project.setOption(Option.Trials, TRIALS);
    const [start, step] = [TimeParameter.ReportStart, TimeParameter.ReportStep].map((p) => project.getTimeParameter(p));
    const steps = new Map();
    project.solveH();
    project.openQ();
    project.initQ(0);
    do {
      const time = project.runQ();
      if (time >= start && (time - start) % step === 0) steps.set(time, project.getNodeValues(NodeProperty.Quality));
    } while (project.nextQ() > 0);
    return { steps, nodes: project.getCount(CountType.NodeCount) };
  } catch (error) {
    return { skipped: `EPANET stops: ${error.message}` };
  } finally {
    project.close();
  }
}

function record(workspace, folder) {
  const town = fs.readFileSync(path.join(folder, "town.inp"), "utf8");
  const variants = JSON.parse(fs.readFileSync(path.join(folder, "variants.json")));
  const lines = Object.entries(variants).map(([name, extra]) => {
    const { steps, skipped } = simulate(workspace, `${town}${extra}\n`);
    if (skipped) throw new Error(`${name}: ${skipped}`);
    const rows = [...steps.values()].map((row) => row.map((quality) => Number(quality.toPrecision(6))));
    return `${JSON.stringify(name)}: ${JSON.stringify(rows)}`;
  });
  fs.writeFileSync(path.join(folder, "recorded.json"), `{\n${lines.join(",\n")}\n}\n`);
}

function shareThatAgrees({ steps, nodes }, wsolve, file) {
  const flags = ["--fields", "quality", "--format", "ndjson", "--accuracy", ACCURACY, "--trials", TRIALS];
  const output = execFileSync(wsolve, [file, ...flags], { maxBuffer: 1 << 30, stdio: ["ignore", "pipe", "ignore"] });
  const largest = [...steps.values()].flat().reduce((most, quality) => Math.max(most, quality), 0);
  let agreeing = 0;
  for (const line of output.toString().trim().split("\n")) {
    const { type, time, quality } = JSON.parse(line);
    if (type === "result" && steps.has(time)) {
      agreeing += steps.get(time).filter((want, node) => Math.abs(quality[node] - want) <= TOLERANCE * largest).length;
    }
  }
  return agreeing / (steps.size * nodes);
}

function compare(workspace, wsolve, files) {
  let passed = 0, failed = 0;
  for (const file of files) {
    const reference = simulate(workspace, fs.readFileSync(file));
    if (reference.skipped) {
      if (reference.skipped !== "no quality analysis") console.log(`${path.basename(file)}: skipped: ${reference.skipped}`);
      continue;
    }
    const share = shareThatAgrees(reference, wsolve, file);
    if (share !== 1) console.log(`${path.basename(file)}: ${(100 * share).toFixed(3)}% of the qualities agree`);
    share >= LEAST_SHARE ? passed++ : failed++;
  }
  console.log(`quality: ${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
}

async function main([mode, first, ...files]) {
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  ({ record, compare })[mode](workspace, first, files);
}

main(process.argv.slice(2));
