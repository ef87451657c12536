"""Runs optimize on a reinforcement problem, and has EPANET confirm its designs through the program baseline."""

import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FOLDER = Path(os.environ.get("PIPEWRIGHT_SHARED", "")) / "reinforcement"
NO_FEASIBLE_DESIGN = 3  # the exit status of optimize
FRESH_SEED, FRESH_SAMPLES = 987_654, 10_000

Record = dict[str, Any]


def tool(*command: object, stream: str = "", allowed: int = 0) -> str:
    done = subprocess.run([str(word) for word in command], input=stream, capture_output=True, check=False,
                          text=True, errors="surrogateescape")  # a model keeps its own code page
    if done.returncode not in (0, allowed):
        sys.exit(f"{command[0]} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def records(stream: str, kind: str) -> list[Record]:
    return [record for line in stream.splitlines() if (record := json.loads(line))["type"] == kind]


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def greedy_costs() -> dict[str, float]:
    with (FOLDER / "GREEDY.tsv").open() as table:
        return {row["problem"]: float(row["cost"]) for row in csv.DictReader(table, delimiter="\t")}


def exnet_for_baseline(folder: Path) -> Path:
    """Restates EXNET's limits in the keys that baseline reads: 20 m at each junction of positive demand but 1107."""
    junctions = records(tool("inp2json", FOLDER / "exnet.inp"), "junction")
    served = [j["id"] for j in junctions if sum(d["base"] for d in j.get("demands", [])) > 0 and j["id"] != "1107"]
    if not served:
        sys.exit("exnet.inp has no junction with a demand")
    (folder / "limits.csv").write_text("node,min_pressure\n" + "".join(f"{node},20\n" for node in served))
    problem = folder / "exnet.toml"
    problem.write_text('demand_multiplier = 1\nlimits.file = "limits.csv"\nconditions = [{name = "peak", duration = 0}]\n')
    return problem


@dataclass
class Trial:
    """One run of optimize on one thread."""

    problem: str
    stream: str
    cpu_seconds: float

    @classmethod
    def run(cls, problem: str, seed: int, *flags: object) -> "Trial":
        before = cpu_of_children()
        stream = tool("optimize", FOLDER / f"{problem}.toml", "--threads", 1, "--seed", seed, *flags, allowed=NO_FEASIBLE_DESIGN)
        return cls(problem, stream, cpu_of_children() - before)

    @property
    def designs(self) -> list[Record]:
        return records(self.stream, "design")

    @property
    def cost(self) -> float:
        return min(float(design["objectives"]["cost"]) for design in self.designs)

    def model_of(self, design: Record) -> str:
        return tool("json2inp", stream=tool("pareto", "--pick", f"id={design['id']}", stream=self.stream))

    def holds(self) -> bool:
        """Whether every design is called feasible, and keeps its limits in EPANET."""
        with tempfile.TemporaryDirectory() as name:
            model = Path(name) / "design.inp"
            problem = exnet_for_baseline(Path(name)) if self.problem == "exnet" else FOLDER / f"{self.problem}.toml"
            for design in self.designs:
                if not design["feasible"]:
                    return False
                model.write_text(self.model_of(design))
                if tool(sys.executable, FOLDER / "baseline", problem, model, allowed=1).strip() != "holds":
                    return False
        return True

    def robustness(self, *flags: object) -> float:
        """That of the one design, on samples of another seed."""
        study = tool("robustness", "--problem", FOLDER / f"{self.problem}.toml", "--threads", 1, "--seed", FRESH_SEED,
                     "-n", FRESH_SAMPLES, *flags, "-", stream=self.model_of(self.designs[0]))
        return min(float(record["robustness"]) for record in records(study, "robustness"))
