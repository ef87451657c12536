"""Runs the tools on PATH for the studies of Savić and Pham."""

import json
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Optional, Sequence

Record = dict[str, Any]

# Every printed robustness comes from this many samples, which no search has seen.
FRESH_SAMPLES = 200_000
NO_FEASIBLE_DESIGN = 3
SEEDS = range(1, 1 + int(os.environ.get("SEEDS") or 5))


def run(command: str, stream: str = "") -> str:
    done = subprocess.run(command.split(), input=stream, capture_output=True, text=True)
    if done.returncode not in (0, NO_FEASIBLE_DESIGN):
        sys.exit(f"{command}: {done.stderr}")
    return done.stdout


def records(stream: str, kind: str) -> list[Record]:
    return [r for r in map(json.loads, stream.splitlines()) if r["type"] == kind]


def robustness(arguments: str) -> Record:
    return records(run(f"robustness {arguments} -n 1000000"), "robustness")[0]


@dataclass
class Search:
    """The designs of one run, scored afresh, and the hydraulic solves that found them."""

    designs: list[Record]
    solves: int

    def cheapest(self, measure: str, low: float, high: float) -> Optional[Record]:
        suitable = [d for d in self.designs if low <= d[measure] <= high]
        return min(suitable, key=cost) if suitable else None


def optimize(arguments: str) -> Search:
    found = run(f"optimize {arguments} --quiet")
    scored = run(f"robustness -n {FRESH_SAMPLES} --drivers=false", found)
    return Search(records(scored, "design"), records(found, "search")[0]["solves"])


def each_seed(arguments: str, seeds: range = SEEDS) -> list[Search]:
    return [optimize(f"{arguments} --seed {seed}") for seed in seeds]


def summary(values: Iterable[float], form: str, worst: Callable[[list[float]], float] = max) -> str:
    """Returns the median, and after a stroke the worst if that differs."""
    known = list(values)
    return " / ".join(dict.fromkeys(format(value, form) for value in (statistics.median(known), worst(known))))


def cost(design: Record) -> float:
    return float(design["objectives"]["cost"])


def show(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Prints a table in Markdown, aligned for a terminal."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    print(f"\n{title}\n")
    for row in (header, ["-" * width for width in widths], *rows):
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")
    sys.stdout.flush()
