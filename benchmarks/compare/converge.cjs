// Writes, for each model in a folder, the time at which EPANET first fails to balance it, or null,
// and the constant-power pumps that it runs at the start.
//
// usage: node converge.cjs FOLDER     writes FOLDER/epanet.json
const fs = require("node:fs");
const path = require("node:path");
const { Workspace } = require("epanet-js");
const { convergence } = require("./epanet.cjs");

async function main([folder]) {
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  const outcomes = {};
  for (const name of fs.readdirSync(folder).filter((file) => file.endsWith(".inp"))) {
    workspace.writeFile("model.inp", fs.readFileSync(path.join(folder, name)));
    outcomes[name] = convergence(workspace);
  }
  fs.writeFileSync(path.join(folder, "epanet.json"), JSON.stringify(outcomes));
}

main(process.argv.slice(2));
