// Writes, for each model in a folder, the time at which EPANET first fails to balance it, or null.
//
// usage: node converge.cjs FOLDER     writes FOLDER/unbalanced.json
const fs = require("node:fs");
const path = require("node:path");
const { Workspace } = require("epanet-js");
const { firstUnbalanced } = require("./epanet.cjs");

async function main([folder]) {
  const workspace = new Workspace();
  await workspace.loadModule();
  console.warn = () => {}; // the package prints each warning of EPANET
  const times = {};
  for (const name of fs.readdirSync(folder).filter((file) => file.endsWith(".inp"))) {
    workspace.writeFile("model.inp", fs.readFileSync(path.join(folder, name)));
    times[name] = firstUnbalanced(workspace);
  }
  fs.writeFileSync(path.join(folder, "unbalanced.json"), JSON.stringify(times));
}

main(process.argv.slice(2));
