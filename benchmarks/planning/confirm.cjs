// Confirms designs in EPANET, through the npm package epanet-js.
//
// usage: node confirm.cjs RUN.json...
//
// Of each run it takes the first and the last design. json2inp writes each in every
// stage and loading condition, and EPANET must find the lowest pressure that optimize
// reports, the condition's minimum kept, and tanks that cycle where the condition asks.
// A design's pressures count no water from an empty tank, and EPANET's do. Where that makes
// them differ, EPANET must still keep the limits, and agree with wsolve, which follows it.
const fs = require("node:fs");
const { execFileSync } = require("node:child_process");
const { CountType, NodeProperty, NodeType, Option, Project, Workspace } = require("epanet-js");

const TOLERANCE = 0.01; // of a pressure or a level

// Returns the range of each node's pressure, and of each tank's level, over a run.
function simulate(workspace, text) {
  workspace.writeFile("model.inp", text);
  const project = new Project(workspace);
  project.open("model.inp", "model.rpt", "");
  project.setOption(Option.Accuracy, 1e-6);
  const nodes = Array.from({ length: project.getCount(CountType.NodeCount) }, (_, k) => {
    const value = (property) => project.getNodeValue(k + 1, property);
    const isTank = project.getNodeType(k + 1) === NodeType.Tank;
    return {
      id: project.getNodeId(k + 1), isTank, lowest: Infinity, highest: -Infinity, at: new Map(),
      read: () => (isTank ? value(NodeProperty.Head) - value(NodeProperty.Elevation) : value(NodeProperty.Pressure)),
      levels: isTank && [NodeProperty.MinLevel, NodeProperty.MaxLevel, NodeProperty.TankLevel].map(value),
    };
  });
  project.openH();
  project.initH(0);
  do {
    const time = project.runH();
    for (const node of nodes) {
      node.last = node.read();
      node.at.set(time, node.last);
      node.lowest = Math.min(node.lowest, node.last);
      node.highest = Math.max(node.highest, node.last);
    }
  } while (project.nextH() > 0);
  project.closeH();
  project.close();
  return nodes;
}

const runsEmpty = (node) => node.isTank && [...node.at].some(([time, level]) => time > 0 && level < node.levels[0] + TOLERANCE);

// Returns the greatest difference between the pressures of EPANET and of wsolve, at the report times.
function gapToWsolve(consumers, model) {
  const records = execFileSync("wsolve", ["--accuracy", "1e-6"], { input: model }).toString().trim().split("\n").map(JSON.parse);
  const ids = records.find((record) => record.type === "columns").nodes;
  return Math.max(...records.filter((record) => record.type === "result").flatMap((result) =>
    consumers.map((node) => Math.abs(result.pressure[ids.indexOf(node.id)] - node.at.get(result.time)))));
}

// Returns what EPANET finds wrong with a state, and how far its lowest pressure is from ours.
function judge(nodes, model, served, problem, state) {
  const condition = problem.conditions.find((c) => c.name === state.condition.split(":")[0]);
  const consumers = nodes.filter((node) => served.has(node.id));
  const ofDesign = Math.abs(Math.min(...consumers.map((node) => node.lowest)) - state.min_pressure);
  const emptied = ofDesign > TOLERANCE && nodes.some(runsEmpty);
  const gap = emptied ? gapToWsolve(consumers, model) : ofDesign;
  const faults = !(gap <= TOLERANCE) ? [`the lowest pressure differs by ${gap.toFixed(3)}`] : [];
  for (const node of consumers) {
    const minimum = condition.nodes?.[node.id]?.min_pressure ?? condition.min_pressure ?? problem.limits.min_pressure;
    if (node.lowest < minimum - TOLERANCE) faults.push(`node ${node.id} falls to ${node.lowest.toFixed(2)}`);
  }
  for (const tank of nodes.filter((node) => node.isTank && condition.tank_cycle !== undefined)) {
    const miss = Math.max(...[tank.lowest, tank.highest, tank.last].map((level, k) => Math.abs(level - tank.levels[k])));
    if (miss > condition.tank_cycle + TOLERANCE) faults.push(`tank ${tank.id} misses its cycle by ${miss.toFixed(2)}`);
  }
  return { gap, faults, emptied };
}

function confirm(workspace, file) {
  const lines = fs.readFileSync(file, "utf8").trim().split("\n");
  const records = lines.map((line) => JSON.parse(line));
  const ofType = (type) => records.filter((record) => record.type === type);
  const opening = lines.slice(0, records.findIndex((record) => record.type === "problem") + 1);
  const [problem] = ofType("problem");
  const served = new Set(ofType("junction").filter((j) => j.demands?.some((d) => d.base > 0)).map((j) => j.id));
  let models = 0, widest = 0, wrong = 0, byWsolve = 0;
  for (const design of new Set([ofType("design").at(0), ofType("design").at(-1)])) {
    for (const state of design.states ?? [{ condition: problem.conditions[0].name, min_pressure: design.min_pressure }]) {
      const flags = [...(state.stage ? ["--stage", state.stage] : []), "--condition", state.condition];
      const model = execFileSync("json2inp", flags, { input: [...opening, JSON.stringify(design), ""].join("\n") });
      const { gap, faults, emptied } = judge(simulate(workspace, model), model, served, problem, state);
      for (const fault of faults) console.log(`${file}: design ${design.id}, ${flags.join(" ")}: ${fault}`);
      [models, widest, wrong] = [models + 1, Math.max(widest, gap), wrong + (faults.length > 0)];
      byWsolve += emptied;
    }
  }
  console.log(`${file}: EPANET confirms ${models - wrong} of ${models} written models; lowest pressures differ by at most ${widest.toFixed(4)}`);
  if (byWsolve > 0) console.log(`${file}: in ${byWsolve} a tank runs empty, and the pressures are those of wsolve and not of the design`);
  return wrong === 0;
}

async function main(files) {
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  process.exitCode = files.map((file) => confirm(workspace, file)).includes(false) ? 1 : 0;
}

main(process.argv.slice(2));
