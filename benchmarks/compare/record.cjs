// Records EPANET's results for solver's tests, through the npm package epanet-js.
//
// usage: node record.cjs FOLDER FILE.inp...     writes FOLDER/NAME.json.gz
//
// A value is null where EPANET does not repeat it under a tighter accuracy or a
// one-in-a-million change of demand. A recording ends before the first instant that
// EPANET cannot balance, or at which it does what docs/differences.md calls a fault.
const fs = require("node:fs");
const path = require("node:path");
const zlib = require("node:zlib");
const { CountType, LinkProperty, LinkType, NodeProperty, NodeType, Option, Project, TimeParameter, Workspace } = require("epanet-js");

const ITERATIONS = 0;
const CLOSED = 0;
const ABSURD_HEAD_DIFFERENCE = 2000;
const FIELDS = ["head", "pressure", "demand", "flow"];

const range = (count) => Array.from({ length: count }, (_, i) => i + 1);

// Returns why the solved instant is not to be trusted, or nothing.
function fault(project, layout, step) {
  if (project.getStatistic(ITERATIONS) > project.getOption(Option.Trials)) return "no convergence";
  const drop = ({ node1, node2 }) => Math.abs(step.head[node1 - 1] - step.head[node2 - 1]);
  if (layout.ends.some((ends) => drop(ends) > ABSURD_HEAD_DIFFERENCE)) return "cut-off demand";
  for (const tank of layout.tanks) {
    const level = step.head[tank - 1] - project.getNodeValue(tank, NodeProperty.Elevation);
    const inflow = step.demand[tank - 1];
    const near = (limit) => Math.abs(level - project.getNodeValue(tank, limit)) < 1e-9;
    if (inflow > 0 && near(NodeProperty.MaxLevel) && !project.getNodeValue(tank, NodeProperty.CanOverflow)) return "full tank fills";
    if (inflow < 0 && near(NodeProperty.MinLevel)) return "empty tank drains";
  }
}

function run(workspace, adjust) {
  const project = new Project(workspace);
  project.open("model.inp", "model.rpt", "");
  adjust(project);
  const nodes = range(project.getCount(CountType.NodeCount));
  const links = range(project.getCount(CountType.LinkCount));
  const layout = {
    ends: links.map((k) => project.getLinkNodes(k)),
    tanks: nodes.filter((i) => project.getNodeType(i) === NodeType.Tank),
  };
  const pumps = links.filter((k) => project.getLinkType(k) === LinkType.Pump);
  const result = { nodes: nodes.map((i) => project.getNodeId(i)), links: links.map((k) => project.getLinkId(k)), steps: [] };
  const reportStep = project.getTimeParameter(TimeParameter.ReportStep);
  try {
    project.openH();
    project.initH(0);
    do {
      const step = { time: project.runH() };
      step.head = project.getNodeValues(NodeProperty.Head);
      step.pressure = project.getNodeValues(NodeProperty.Pressure);
      step.demand = project.getNodeValues(NodeProperty.Demand);
      step.flow = project.getLinkValues(LinkProperty.Flow);
      step.power = links.map((k) => (pumps.includes(k) && project.getLinkValue(k, LinkProperty.Status) !== CLOSED ? project.getLinkValue(k, LinkProperty.Energy) : null));
      if ((result.stopped = fault(project, layout, step))) break;
      if (step.time % reportStep === 0) result.steps.push(step);
    } while (project.nextH() > 0);
    project.closeH();
  } catch (error) {
    result.stopped = error.message;
  }
  project.close();
  return result;
}

function tolerances(steps) {
  const largest = (field) => steps.reduce((most, step) => step[field].reduce((m, x) => Math.max(m, Math.abs(x)), most), 0);
  const flow = { absolute: 1e-4 * largest("flow"), relative: 1e-3 };
  const pressure = { absolute: Math.max(0.01, 1e-4 * largest("pressure")), relative: 0 };
  return { head: { absolute: 0.01, relative: 0 }, pressure, demand: flow, flow, power: { absolute: 0.01, relative: 2e-3 } };
}

function record(workspace, file) {
  workspace.writeFile("model.inp", fs.readFileSync(file));
  const plain = run(workspace, () => {});
  const variants = [
    run(workspace, (p) => (p.setOption(Option.Accuracy, 1e-6), p.setOption(Option.Trials, 500))),
    run(workspace, (p) => p.setOption(Option.DemandMult, p.getOption(Option.DemandMult) * (1 + 1e-6))),
  ];
  const runs = [plain, ...variants];
  const steps = plain.steps.slice(0, Math.min(...runs.map((r) => r.steps.length)));
  const tolerance = tolerances(steps);
  steps.forEach((step, s) => {
    for (const field of [...FIELDS, "power"]) {
      const { absolute, relative } = tolerance[field];
      const repeats = (x, i) => x !== null && variants.every((v) => Math.abs(v.steps[s][field][i] - x) <= (absolute + relative * Math.abs(x)) / 2);
      step[field] = step[field].map((x, i) => (repeats(x, i) ? Number(x.toPrecision(8)) : null));
    }
  });
  const stopped = runs.map((r) => r.stopped).find(Boolean);
  return { engine: `EPANET ${workspace.version}`, stopped, nodes: plain.nodes, links: plain.links, tolerance, steps };
}

async function main([folder, ...files]) {
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  const endings = {};
  let judged = 0, all = 0;
  for (const file of files) {
    const recording = record(workspace, file);
    const ending = recording.stopped ?? "complete";
    endings[ending] = (endings[ending] ?? 0) + 1;
    for (const value of recording.steps.flatMap((step) => FIELDS.flatMap((field) => step[field]))) {
      all++;
      judged += value !== null;
    }
    fs.writeFileSync(path.join(folder, `${path.basename(file, ".inp")}.json.gz`), zlib.gzipSync(JSON.stringify(recording)));
  }
  console.log(`recorded ${files.length} networks; EPANET repeats ${judged} of ${all} values; endings:`, endings);
}

main(process.argv.slice(2));
