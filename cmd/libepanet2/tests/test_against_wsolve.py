"""Stepping through the library gives the results of wsolve, since there is one solver."""
import json
import os
import pathlib
import subprocess
import unittest
from collections.abc import Iterator
from typing import Any

from binding import EN, ROOT, TOWN, opened

SHARED = os.environ.get("PIPEWRIGHT_SHARED", "")
NODE_FIELDS = {"head": EN.HEAD, "pressure": EN.PRESSURE, "demand": EN.DEMAND, "quality": EN.QUALITY}
LINK_FIELDS = {"flow": EN.FLOW, "velocity": EN.VELOCITY, "headloss": EN.HEADLOSS}
MOST_TIMES = 12  # of each network, spread over its run


def results_of_wsolve(network: pathlib.Path) -> dict[int, Any]:
    run = subprocess.run([ROOT / "bin" / "wsolve", network], capture_output=True, check=False)  # a halted run fails
    lines = [line for line in run.stdout.splitlines() if line.startswith(b'{"type":"result"')]
    # From the first cut-off on, the two differ by design.
    last = next((i for i, line in enumerate(lines) if b'"cut_off":' in line), len(lines) - 1)
    chosen = map(json.loads, lines[:last:last // MOST_TIMES + 1] + [lines[last]])
    return {result["time"]: result for result in chosen}


def steps(project: Any) -> Iterator[int]:
    project.openH()
    project.initH(EN.NOSAVE)
    project.openQ()
    project.initQ(EN.NOSAVE)
    step = 1
    while step > 0:
        time = project.runH()
        project.runQ()
        yield time
        step = project.nextH()
        project.nextQ()


class AgainstWsolve(unittest.TestCase):
    def compare(self, network: pathlib.Path) -> None:
        expected, project = results_of_wsolve(network), opened(network)
        self.assertTrue(expected)
        for time in steps(project):
            result = expected.pop(time, None)
            if result and "cut_off" in result:
                for node in result["cut_off"]:
                    self.assertLess(project.getnodevalue(project.getnodeindex(node), EN.PRESSURE), 0, node)
                break
            for getter, fields in (project.getnodevalues, NODE_FIELDS), (project.getlinkvalues, LINK_FIELDS):
                for field, which in fields.items():
                    if result is None or field == "quality" and project.getqualtype()[0] == EN.NONE:
                        continue
                    # wsolve writes seven digits.
                    worst = max(abs(a - b) - 1e-6 * abs(a) for a, b in zip(getter(which), result[field], strict=True))
                    self.assertLess(worst, 1e-6, f"{field} at {time} s")
        self.assertEqual(list(expected), [], "times that the library did not stop at")
        project.deleteproject()

    def test_own_network(self) -> None:
        self.compare(TOWN)

    @unittest.skipUnless(SHARED, "PIPEWRIGHT_SHARED does not name the folder of reference models")
    def test_reference_networks(self) -> None:
        networks = sorted(pathlib.Path(SHARED, "epanet", "networks").glob("*.inp"))
        self.assertTrue(networks)
        for network in networks:
            with self.subTest(network.name):
                self.compare(network)
