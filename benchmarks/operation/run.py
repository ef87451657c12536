#!/usr/bin/env python3
"""Runs optimize on the pump scheduling problems, confirms each result in native EPANET, and prints a table.

usage: run.py [--seeds N] [NAME...]
PIPEWRIGHT_SHARED names the folder of reference material, and EPANET_LIB a native EPANET 2.3 library.
It exits with 1 if EPANET finds that a result breaks a limit, or gives it another cost.
"""
import argparse
import itertools
import json
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

FOLDER = Path(os.environ["PIPEWRIGHT_SHARED"]) / "operation"
ANYTOWN_TANKS = {"111": "65", "222": "65", "333": "65"}
VAN_ZYL_TANKS = {"pmp1": "t5", "pmp2": "t5", "pmp6": "t6"}


@dataclass
class Case:
    problem: str
    record: float | None
    tanks: dict[str, str] = field(default_factory=dict)  # the tank that each pump would follow on level controls
    flags: str = ""


CASES = {
    "anytown-1": Case("anytown-modified-1", 390025, ANYTOWN_TANKS),
    "anytown-2": Case("anytown-modified-2", 360683, ANYTOWN_TANKS),
    "anytown-3": Case("anytown-modified-3", 357554, ANYTOWN_TANKS),
    "van-zyl": Case("van-zyl", 323.16, VAN_ZYL_TANKS),
    "van-zyl-95": Case("van-zyl", None, flags="--demand normal:0.1 --target-robustness 0.95"),
}


def run(*command: object, text: str | None = None, statuses: tuple[int, ...] = (0,)) -> str:
    """Returns what a command prints. A missed target of robustness, which is status 3, shows in the table."""
    done = subprocess.run([str(word) for word in command], input=text, capture_output=True, check=False,
                          text=True, errors="surrogateescape")  # a model keeps its own code page
    if done.returncode not in statuses:
        sys.exit(done.stderr)
    return done.stdout


def confirm(model: str, scratch: Path) -> Any:
    path = scratch / "result.inp"
    path.write_text(model, errors="surrogateescape")
    return json.loads(run(FOLDER / "confirm", path))


def broken(problem: dict[str, Any], seen: dict[str, Any]) -> list[str]:
    """Names the limits of a problem that a run in EPANET breaks."""
    limits = problem["limits"]
    least = {node: bounds["min_pressure"] for node, bounds in limits.get("nodes", {}).items()}
    checks = {
        "warnings": seen["warnings"] == 0,
        "max_starts": max(seen["starts"]) <= min(bank["max_starts"] for bank in problem["pumps"]),
        "tank_end": seen["least_end_above_start"] >= 0,
        "tank_may_empty": seen["least_above_empty"] > 0,
        "tank_may_fill": limits.get("tank_may_fill", True) or seen["least_below_full"] > 0,
        "min_pressure": all(seen["lowest_pressure"][node] >= pressure for node, pressure in least.items()),
    }
    return [name for name, holds in checks.items() if not holds]


def level_controls(case: Case, problem: dict[str, Any], network: Path, scratch: Path) -> str:
    """Returns the best of 24 sets of staggered level controls, which take no notice of the tariff."""
    model = run("json2inp", text=run("inp2json", network))
    records = [json.loads(line) for line in run("inp2json", network).splitlines()]
    tanks = {r["id"]: r for r in records if r["type"] == "tank"}
    model = re.sub(r"(HEAD\s+\S+)\s+PATTERN\s+\S+", r"\1", model).replace("[END]", "")
    results = []
    for top, band, stagger in itertools.product((0.98, 0.8), (0.1, 0.3, 0.5, 0.7), (0.05, 0.15, 0.3)):
        controls = "[CONTROLS]\n"
        followers: dict[str, int] = {}
        for pump, name in case.tanks.items():
            rank = followers[name] = followers.get(name, -1) + 1
            low, high = tanks[name]["min_level"], tanks[name]["max_level"]
            off = max(top - rank * stagger, 0.1)
            for status, side, share in ("OPEN", "BELOW", max(off - band, 0.03)), ("CLOSED", "ABOVE", off):
                controls += f"LINK {pump} {status} IF NODE {name} {side} {low + share * (high - low):.3f}\n"
        seen = confirm(model + controls, scratch)
        results.append((broken(problem, seen), seen["cost"]))
    faults, cost = min(results, key=lambda result: (len(result[0]), result[1]))
    return figure(cost) + "".join(f", breaks `{fault}`" for fault in faults)


def search(case: Case, problem: dict[str, Any], seed: int, scratch: Path) -> tuple[Any, float, float]:
    """Returns the design, EPANET's cost of it, and the CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    stream = run("optimize", "--problem", FOLDER / f"{case.problem}.toml",
                 "--seed", seed, "--threads", 1, *case.flags.split(), statuses=(0, 3) if case.flags else (0,))
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    design, model = json.loads(stream.splitlines()[-1]), run("json2inp", text=stream)
    seen = confirm(model, scratch)
    if faults := broken(problem, seen) + ["cost"] * (abs(seen["cost"] / design["objectives"]["cost"] - 1) > 1e-4):
        sys.exit(f"{case.problem}, seed {seed}: EPANET does not confirm {', '.join(faults)}: {seen}")
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"{case.problem} {case.flags} seed {seed}: {seen['cost']:.2f}, {design.get('robustness', '')} {seconds:.1f} s",
          file=sys.stderr)
    return design, seen["cost"], seconds


def figure(cost: float | None) -> str:
    return "" if cost is None else f"{cost:,.{2 if cost < 1e4 else 0}f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(CASES))
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(CASES):
        parser.error(f"no problem {', '.join(sorted(unknown))}")
    print("| Problem | Record | Simple level controls | Median | Worst | Hold at 10 s | Least robustness | Most CPU s |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in arguments.names or CASES:
        case = CASES[name]
        problem = tomllib.loads((FOLDER / f"{case.problem}.toml").read_text())
        network = FOLDER / problem["network"]
        with tempfile.TemporaryDirectory() as folder:
            simple = level_controls(case, problem, network, Path(folder)) if case.tanks else ""
            designs, costs, seconds = zip(*(search(case, problem, seed, Path(folder)) for seed in range(1, arguments.seeds + 1)))
        holding = sum(design.get("short_step", {}).get("feasible", False) for design in designs)
        robustness = f"{min(design['robustness'] for design in designs):.3f}" if case.flags else ""
        print(f"| `{name}` | {figure(case.record)} | {simple} | {figure(statistics.median(costs))} | {figure(max(costs))} | "
              f"{holding} of {len(designs)} | {robustness} | {max(seconds):.0f} |", flush=True)


main()
