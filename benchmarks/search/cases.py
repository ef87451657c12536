"""The benchmark problems, their reference figures, and how the tools are run on them."""

import csv
import json
import os
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Record = dict[str, Any]

SHARED = os.environ.get("PIPEWRIGHT_SHARED", "")
PLACEHOLDER_DIAMETER = 300


@dataclass(frozen=True)
class Case:
    name: str
    listed_cost: float
    min_pressure: float = 0  # zero where a sheet gives each node's limits
    max_velocity: float = 0
    action: str = "size"
    shared_model: str = ""  # its name among the shared networks, if it is not bundled


CASES = {case.name: case for case in [
    Case("two-loop", 419_000, min_pressure=30),
    Case("hanoi", 6_081_128, min_pressure=30),
    Case("new-york", 38_643_816, action="duplicate"),
    Case("fossolo", 27_969, max_velocity=1),
    Case("pescara", 1_813_415, max_velocity=2, shared_model="pes"),
    Case("modena", 2_539_438, max_velocity=2, shared_model="mod"),
    Case("balerma", 1_920_500, min_pressure=20, shared_model="bin"),
]}

# The deviation of the demands, the target and the least cost known.
TARGETS = {
    "new-york": [(0.1, 0.9, 47_082_506), (0.1, 0.95, 48_874_306), (0.1, 0.99, 55_095_130)],
    "hanoi": [(0.1, 0.9, 6_396_190), (0.1, 0.99, 6_653_203), (0.3, 0.9, 7_163_531)],
    "two-loop": [(0.1, 0.9, 460_000), (0.1, 0.95, 460_000), (0.1, 0.99, 478_000), (0.3, 0.9, 517_000)],
}


def run(*command: object, text: str = "") -> str:
    done = subprocess.run([str(word) for word in command], input=text, capture_output=True, check=False,
                          text=True, errors="surrogateescape")  # a model keeps its own code page
    if done.returncode not in (0, 3):  # 3 still writes the nearest design
        raise SystemExit(f"{command[0]} failed: {done.stderr}")
    return done.stdout


def records(stream: str, kind: str) -> list[Record]:
    return [record for record in map(json.loads, stream.splitlines()) if record["type"] == kind]


def child_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Outcome:
    stream: str
    seconds: float
    cpu_seconds: float

    @property
    def cost(self) -> float:
        return float(records(self.stream, "design")[0]["objectives"]["cost"])

    @property
    def feasible(self) -> bool:
        return all(design["feasible"] for design in records(self.stream, "design"))


class Problem:
    """A case whose sized pipes are all reset to one diameter, so that the answer is not in the input."""

    def __init__(self, case: Case, data: Path) -> None:
        self.case = case
        self.catalog = data / "catalogs" / f"{case.name}.csv"
        self.sheet = data / "limits" / f"{case.name}.csv"
        path = data / "networks" / f"{case.name}.inp"
        if case.shared_model:
            path = Path(SHARED, "epanet", "networks", f"{case.shared_model}.inp")
        model = [json.loads(line) for line in run("inp2json", path).splitlines()]
        for record in model:
            if record["type"] == "pipe" and case.action == "size":
                record["diameter"] = PLACEHOLDER_DIAMETER
        self.model = "".join(json.dumps(record) + "\n" for record in model)
        self.limits: list[object] = ["--min-pressure", case.min_pressure] if case.min_pressure else ["--limits", self.sheet]
        if case.max_velocity:
            self.limits += ["--max-velocity", case.max_velocity]

    def optimise(self, *flags: object) -> Outcome:
        began, cpu = time.monotonic(), child_seconds()
        stream = run("optimize", "--catalog", self.catalog, "--action", self.case.action, *self.limits, *flags, text=self.model)
        return Outcome(stream, time.monotonic() - began, child_seconds() - cpu)

    def confirm(self, outcome: Outcome) -> bool:
        """Writes the design as a model, solves that tightly and holds it against the limits."""
        solved = run("wsolve", "--accuracy", "1e-8", "--trials", 200, text=run("json2inp", text=outcome.stream))
        result, nodes = records(solved, "result")[0], records(solved, "columns")[0]["nodes"]
        pressure, head = dict(zip(nodes, result["pressure"])), dict(zip(nodes, result["head"]))
        slacks = [self.case.max_velocity - max(result["velocity"])] if self.case.max_velocity else []
        if self.case.min_pressure:
            junctions = {junction["id"] for junction in records(self.model, "junction")}
            served = [node for node, demand in zip(nodes, result["demand"]) if demand > 0 and node in junctions]
            slacks += [pressure[node] - self.case.min_pressure for node in served]
        else:
            for row in csv.DictReader(self.sheet.read_text().splitlines()):
                node = row["node"]
                slacks += [
                    pressure[node] - float(row.get("min_pressure", "-inf")),
                    float(row.get("max_pressure", "inf")) - pressure[node],
                    head[node] - float(row.get("min_head", "-inf")),
                ]
        return bool(result["converged"]) and min(slacks) >= 0

    def robustness(self, outcome: Outcome, deviation: float) -> float:
        """Measures the design on a million samples of a seed that no search here uses."""
        flags = ["-n", 1_000_000, "--seed", 987_654_321, "--demand", f"normal:{deviation}", *self.limits]
        return float(records(run("robustness", *flags, text=run("json2inp", text=outcome.stream)), "robustness")[0]["robustness"])

    def hypervolume_ratio(self, outcome: Outcome) -> float:
        if not outcome.feasible:
            return 0
        reference = Path(SHARED, "design", "fronts", f"{self.case.name}.csv")
        front = records(run("pareto", "--reference", reference, text=outcome.stream), "front")[0]
        return float(front["hypervolume_ratio"])
