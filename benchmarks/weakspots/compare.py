"""Compares fireflow and criticality with loops in C on native EPANET: their results, and their time on one core.

usage: compare.py BIN PEERS LIBRARY NETWORKS [ROW...]

Our time is that of the whole process, on every junction or link. EPANET's is that of its loop alone, at the
file's accuracy, on a regular sample of them. Results are compared on that sample, at an accuracy of 1e-6.
The exit status is 1 if fewer than 99% of a row's results agree.
"""

import json
import math
import resource
import subprocess
import sys
from typing import Any

BIN, PEERS, LIBRARY, NETWORKS, *ROWS = sys.argv[1:]
TIGHT = 1e-6

# model: pressure, hour, EPANET's first guess, and the stride of its sample
FIRES = {"ky4": (20, 0, 1000, 4), "net6": (20, 0, 1000, 29), "net3": (20, 18, 1000, 1), "ctown": (14, 6, 60, 3)}
# model: pressure, hours of repair, and the stride
OUTAGES = {"ky4": (20, 0, 1), "net6": (20, 0, 7), "ctown": (20, 0, 1), "net3": (30, 12, 1), "d-town": (20, 6, 3)}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(*command: object) -> list[str]:
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout.splitlines()


def ours(tool: str, model: str, *flags: object) -> tuple[Any, list[Any], float]:
    """Returns the header, the records and the least time of three runs."""
    times = []
    for _ in range(3):
        before = processor_seconds()
        lines = run(f"{BIN}/{tool}", f"{NETWORKS}/{model}.inp", "--threads", 1, *flags)
        times.append(processor_seconds() - before)
    header, *records = map(json.loads, lines)
    return header, records, min(times)


def peer(program: str, model: str, *arguments: object) -> tuple[dict[str, float], float]:
    """Returns the results by ID, and the time of one."""
    *lines, last = run(f"{PEERS}/{program}", LIBRARY, f"{NETWORKS}/{model}.inp", *arguments)
    return {line.split()[0]: float(line.split()[1]) for line in lines}, float(last.split()[0]) / len(lines)


def report(name: str, got: dict[str, Any], seconds: float, want: dict[str, float], peer_seconds: float, floor: float) -> bool:
    """Prints a row. Results agree to 1%, or to the floor, below which an amount counts as none."""
    judged = {key: value for key, value in want.items() if not math.isnan(value)}
    misses = [key for key, value in judged.items() if got[key] is None or abs(got[key] - value) > max(0.01 * value, floor)]
    each = seconds / len(got)
    print(f"| {name} | {len(got):,} | {seconds:.3f} | {each * 1e6:,.0f} | {peer_seconds * 1e6:,.0f} | {peer_seconds / each:.0f} "
          f"| {len(judged) - len(misses):,} of {len(judged):,} |", flush=True)
    for key in misses[:5]:
        print(f"{name}: {key} has {got[key]}, and EPANET {want[key]}", file=sys.stderr)
    return 100 * len(misses) <= len(judged)


def fires(model: str, pressure: int, hour: int, guess: int, stride: int) -> bool:
    _, records, seconds = ours("fireflow", model, "--min-pressure", pressure, "--at", hour, "--skip-deficient")
    _, peer_seconds = peer("fire-bisection", model, pressure, hour, guess, stride, 0)
    want, _ = peer("fire-bisection", model, pressure, hour, guess, stride, TIGHT)
    got = {record["node"]: record["available"] for record in records}
    return report(f"`fireflow` {model}, at {hour}:00", got, seconds, want, peer_seconds, guess / 1e4)


def outages(model: str, pressure: int, hours: int, stride: int) -> bool:
    header, records, seconds = ours("criticality", model, "--min-pressure", pressure, "--repair-time", hours)
    _, peer_seconds = peer("outage-loop", model, pressure, hours, stride, 0)
    want, _ = peer("outage-loop", model, pressure, hours, stride, TIGHT)
    # A volume in flow times hours, and a flow of about a thousandth of a litre a second.
    per_volume, floor = {"GPM": (7.48052 / 60, 0.016), "LPS": (1 / 3.6, 0.001)}[header["units"]["flow"]]
    scale = per_volume if hours else 1
    got = {record["id"]: record["unserved"] and record["unserved"] * scale for record in records}
    name = f"`criticality` {model}" + (f", for {hours} h" if hours else "")
    return report(name, got, seconds, want, peer_seconds, floor * max(hours, 1))


def is_chosen(tool: str, model: str) -> bool:
    return not ROWS or bool({tool, model, f"{tool}:{model}"} & set(ROWS))


print("| Study | Cases | Our CPU s | µs a case | EPANET's µs a case | Times as fast | Within 1% |\n|---|---|---|---|---|---|---|")
agreed = [fires(model, *settings) for model, settings in FIRES.items() if is_chosen("fireflow", model)]
agreed += [outages(model, *settings) for model, settings in OUTAGES.items() if is_chosen("criticality", model)]
sys.exit(0 if agreed and all(agreed) else 1)
