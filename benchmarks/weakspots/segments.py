"""Compares the segments of criticality with those of WNTR, on WNTR's random layers of valves.

usage: segments.py BIN NETWORK.inp...
"""

import json
import subprocess
import sys
import tempfile

import wntr  # type: ignore  # it is installed only for this check

BIN, *NETWORKS = sys.argv[1:]
differing = 0
for path in NETWORKS:
    model = wntr.network.WaterNetworkModel(path)
    for seed, share in enumerate((0.2, 0.6, 1.2)):
        layer = wntr.network.generate_valve_layer(model, "random", int(share * model.num_pipes), seed=seed)
        nodes, links, sizes = wntr.metrics.valve_segments(model.to_graph(), layer)
        want = {(frozenset(nodes.index[nodes == s]), frozenset(links.index[links == s])) for s in sizes.index}
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as valves:
            layer.to_csv(valves.name, index=False)
            command = [f"{BIN}/criticality", path, "--min-pressure", "20", "--valves", valves.name]
            lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
        got = {(frozenset(r.get("nodes", [])), frozenset(r["links"])) for r in map(json.loads, lines[1:])}
        print(f"{path}: {len(layer)} valves, {len(want)} segments, {len(got ^ want)} differ")
        differing += len(got ^ want)
sys.exit(differing > 0 or not NETWORKS)
