// Runs a model on EPANET as its command line does: all the hydraulics, then the quality.
// A run ends before the first instant at which EPANET cannot balance the network, or
// does what docs/differences.md calls a fault.
const { CountType, LinkProperty, LinkType, NodeProperty, NodeType, Option, Project, TimeParameter } = require("epanet-js");

// Toolkit constants that the package lacks or that have no enumeration there.
const [ITERATIONS, SAVE, CLOSED, PUMP_STATE, CAN_OVERFLOW, DEMAND_FLOW] = [0, 1, 0, 16, 26, 31];
const [CONSTANT_POWER, TEMPORARILY_CLOSED, FIFO] = [0, 1, 2];
const ABSURD_HEAD_DIFFERENCE = 2000;
const STAGNANT_SHARE = 1e-4; // of the largest flow

const range = (count) => Array.from({ length: count }, (_, i) => i);

// Nodes and links are counted from zero here, and from one in the toolkit.
function readLayout(project) {
  const nodes = range(project.getCount(CountType.NodeCount)).map((i) => {
    const type = project.getNodeType(i + 1);
    const node = { id: project.getNodeId(i + 1), type, arms: [] };
    if (type !== NodeType.Tank) return node;
    const value = (property) => project.getNodeValue(i + 1, property);
    const floor = value(NodeProperty.Elevation);
    return {
      ...node, top: floor + value(NodeProperty.MaxLevel), bottom: floor + value(NodeProperty.MinLevel),
      overflows: value(CAN_OVERFLOW) > 0, plugFlow: value(NodeProperty.MixModel) >= FIFO,
    };
  });
  const links = range(project.getCount(CountType.LinkCount)).map((k) => {
    const { node1, node2 } = project.getLinkNodes(k + 1);
    const [from, to] = [node1 - 1, node2 - 1];
    nodes[from].arms.push({ link: k, other: to, inward: -1 });
    nodes[to].arms.push({ link: k, other: from, inward: 1 });
    const isPump = project.getLinkType(k + 1) === LinkType.Pump;
    return { id: project.getLinkId(k + 1), from, to, isPump, powered: isPump && project.getPumpType(k + 1) === CONSTANT_POWER };
  });
  return { nodes, links };
}

function suppliedNodes({ nodes }, status) {
  const supplied = new Set(range(nodes.length).filter((i) => nodes[i].type !== NodeType.Junction));
  for (const i of supplied) {
    for (const arm of nodes[i].arms) if (status[arm.link] !== CLOSED) supplied.add(arm.other);
  }
  return supplied;
}

const stagnantFlow = (flows) => STAGNANT_SHARE * flows.reduce((most, flow) => Math.max(most, Math.abs(flow)), 0);
const isAt = (head, limit) => Math.abs(head - limit) < 1e-9;
const ranOutOfTrials = (project) => project.getStatistic(ITERATIONS) > project.getOption(Option.Trials);

// Returns why the solved instant is not to be trusted, or nothing.
function fault(project, { nodes, links }, step, supplied) {
  if (ranOutOfTrials(project)) return "no convergence";
  const drawn = project.getNodeValues(DEMAND_FLOW);
  if (drawn.some((flow, i) => !supplied.has(i) && Math.abs(flow) > step.stagnant)) return "cut-off demand";
  if (links.some(({ from, to }) => Math.abs(step.head[from] - step.head[to]) > ABSURD_HEAD_DIFFERENCE)) return "starved zone";
  if (links.some((link, k) => link.powered && project.getLinkValue(k + 1, PUMP_STATE) === TEMPORARILY_CLOSED)) return "stalled pump";
  for (const [i, node] of nodes.entries()) {
    if (node.type !== NodeType.Tank) continue;
    const inflows = node.arms.map((arm) => arm.inward * step.flow[arm.link]);
    if (isAt(step.head[i], node.top) && !node.overflows && inflows.some((flow) => flow > step.stagnant)) return "full tank fills";
    if (isAt(step.head[i], node.bottom) && inflows.some((flow) => flow < -step.stagnant)) return "empty tank drains";
  }
}

function runHydraulics(project, layout, result, tolerated) {
  const reportStep = project.getTimeParameter(TimeParameter.ReportStep);
  const reportStart = project.getTimeParameter(TimeParameter.ReportStart);
  const duration = project.getTimeParameter(TimeParameter.Duration);
  const isReported = (time) => time >= reportStart && time <= duration && (time - reportStart) % reportStep === 0;
  project.openH();
  project.initH(SAVE);
  do {
    const step = { time: project.runH() };
    if (result.stopped) continue; // the quality run needs the whole period
    step.head = project.getNodeValues(NodeProperty.Head);
    step.pressure = project.getNodeValues(NodeProperty.Pressure);
    step.demand = project.getNodeValues(NodeProperty.Demand);
    step.flow = project.getLinkValues(LinkProperty.Flow);
    step.stagnant = stagnantFlow(step.flow);
    const status = project.getLinkValues(LinkProperty.Status);
    step.power = layout.links.map((link, k) => (link.isPump && status[k] !== CLOSED ? project.getLinkValue(k + 1, LinkProperty.Energy) : null));
    const supplied = suppliedNodes(layout, status);
    const cause = fault(project, layout, step, supplied);
    result.stopped = tolerated.includes(cause) ? undefined : cause;
    result.plugFlowTankFills ||= layout.nodes.some((node, i) => node.plugFlow && isAt(step.head[i], node.top));
    for (const field of ["head", "pressure"]) step[field] = step[field].map((x, i) => (supplied.has(i) ? x : null));
    if (!result.stopped && isReported(step.time)) result.steps.push(step);
  } while (project.nextH() > 0);
  project.closeH();
}

// Where no water moves, EPANET's quality follows the rounding errors of its flows.
function runQuality(project, layout, result) {
  const judged = project.getQualityType().qualType > 0 && !result.plugFlowTankFills;
  const steps = new Map(result.steps.map((step) => [step.time, step]));
  project.openQ();
  project.initQ(SAVE);
  do {
    const step = steps.get(project.runQ());
    if (!step || !judged) continue;
    const moves = (node) => node.type !== NodeType.Junction || node.arms.some((arm) => Math.abs(step.flow[arm.link]) > step.stagnant);
    step.quality = project.getNodeValues(NodeProperty.Quality).map((x, i) => (moves(layout.nodes[i]) ? x : null));
  } while (project.nextQ() > 0);
  project.closeQ();
}

// Reads the energy table of a binary output file, as totals over the run.
function readEnergy(bytes, hours) {
  const file = new DataView(bytes.buffer, bytes.byteOffset);
  const [nodes, tanks, links, pumps] = [2, 3, 4, 5].map((i) => file.getInt32(4 * i, true));
  const start = 884 + 36 * nodes + 52 * links + 8 * tanks;
  const value = (pump, column) => file.getFloat32(start + 28 * pump + 4 * column, true);
  return range(pumps).flatMap((pump) => {
    const running = (value(pump, 1) / 100) * hours;
    return [running, value(pump, 2), value(pump, 4) * running, value(pump, 5), (value(pump, 6) * hours) / 24];
  }).concat(value(pumps, 0));
}

// Runs the workspace's model.inp, after adjust has had the open project. It goes on past the tolerated faults.
function run(workspace, adjust, tolerated = []) {
  const project = new Project(workspace);
  project.open("model.inp", "model.rpt", "model.out");
  adjust(project);
  const layout = readLayout(project);
  const hours = project.getTimeParameter(TimeParameter.Duration) / 3600;
  const result = { nodes: layout.nodes.map((node) => node.id), links: layout.links.map((link) => link.id), steps: [] };
  try {
    runHydraulics(project, layout, result, tolerated);
    runQuality(project, layout, result);
  } catch (error) {
    if (!/^EPANET Error/.test(error.message)) throw error;
    result.stopped ??= "error";
  }
  project.close();
  if (!result.stopped && hours > 0) result.energy = readEnergy(workspace.readFile("model.out", "binary"), hours);
  return result;
}

// Returns the first time at which the workspace's model.inp cannot be balanced, or null,
// and the constant-power pumps that deliver at the start.
function convergence(workspace) {
  const project = new Project(workspace);
  project.open("model.inp", "model.rpt", "");
  const outcome = { unbalanced: null, running: [] };
  try {
    project.openH();
    project.initH(0);
    project.runH();
    if (!ranOutOfTrials(project)) outcome.running = runningOnPower(project);
    while (!ranOutOfTrials(project) && project.nextH() > 0) project.runH();
    if (ranOutOfTrials(project)) outcome.unbalanced = project.getTimeParameter(TimeParameter.HTime);
  } catch (error) {
    if (!/^EPANET Error/.test(error.message)) throw error;
    outcome.unbalanced = project.getTimeParameter(TimeParameter.HTime);
  }
  project.close();
  return outcome;
}

function runningOnPower(project) {
  const flows = project.getLinkValues(LinkProperty.Flow);
  const stagnant = stagnantFlow(flows);
  const head = project.getNodeValues(NodeProperty.Head);
  const runs = ({ powered, from, to }, k) => powered && flows[k] > stagnant && head[to] - head[from] < ABSURD_HEAD_DIFFERENCE;
  return readLayout(project).links.filter(runs).map((link) => link.id);
}

module.exports = { convergence, run };
