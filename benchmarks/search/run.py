"""Runs one search benchmark and prints our figures beside the listed ones. Exits with 1 if a goal is missed."""

import argparse
import statistics
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

sys.dont_write_bytecode = True
from cases import CASES, SHARED, TARGETS, Outcome, Problem  # noqa: E402

# The cells of a row, and whether it meets its goal.
Rows = Iterator[tuple[list[str], bool]]
Benchmark = Callable[[Problem, argparse.Namespace], Rows]

RESILIENCE = ("--objectives", "cost,resilience")
ROUNDING = 1  # of the listed costs


def timing(outcomes: list[Outcome]) -> list[str]:
    return [f"{max(o.seconds for o in outcomes):.2f}", f"{max(o.cpu_seconds for o in outcomes):.2f}"]


def beside(costs: list[float], listed: float) -> list[str]:
    median, worst = statistics.median(costs), max(costs)
    return [f"{median:,.0f}", f"{worst:,.0f}", f"{listed:,.0f}", f"{round(100 * (worst / listed - 1), 2) + 0:+.2f}%"]


def each_seed(problem: Problem, args: argparse.Namespace, *flags: object) -> list[Outcome]:
    budget = ["--evaluations", args.evaluations] if args.evaluations else []
    return [problem.optimise("--seed", args.seed + i, "--threads", args.threads, *budget, *flags) for i in range(args.seeds)]


def costs(problem: Problem, args: argparse.Namespace) -> Rows:
    listed, outcomes = problem.case.listed_cost, each_seed(problem, args)
    allowed = listed * (1 + args.margin) + ROUNDING
    met = sum(o.cost <= allowed and o.cpu_seconds <= args.limit and problem.confirm(o) for o in outcomes)
    yield [*beside([o.cost for o in outcomes], listed), f"{met}/{args.seeds}", *timing(outcomes)], met >= 0.95 * args.seeds


def targets(problem: Problem, args: argparse.Namespace) -> Rows:
    for deviation, target, listed in TARGETS[problem.case.name]:
        outcomes = each_seed(problem, args, "--demand", f"normal:{deviation}", "--target-robustness", target)
        distinct = {o.cost: o for o in outcomes}.values()
        reached = min(problem.robustness(o, deviation) for o in distinct)
        met = reached >= target - 0.002 and all(
            o.cost <= listed * (1 + args.margin) and o.cpu_seconds <= args.limit and problem.confirm(o) for o in outcomes)
        cells = [f"{deviation:.0%}", f"{target:.2f}", f"{reached:.4f}", *beside([o.cost for o in outcomes], listed)]
        yield cells + timing(outcomes), met


def fronts(problem: Problem, args: argparse.Namespace) -> Rows:
    outcomes = each_seed(problem, args, *RESILIENCE)
    ratios = [problem.hypervolume_ratio(o) for o in outcomes]
    met = min(ratios) >= args.ratio and all(o.feasible and o.cpu_seconds <= args.limit for o in outcomes)
    yield [f"{statistics.median(ratios):.4f}", f"{min(ratios):.4f}", f"{args.ratio}", *timing(outcomes)], met


def methods(problem: Problem, args: argparse.Namespace) -> Rows:
    """Gives every method the same time. The goal is that none beats the default."""
    def attempt(method: str, *flags: str) -> list[Outcome]:
        return each_seed(problem, args, "--method", method, "--time", f"{args.limit}s", *flags)

    found = [[o.cost if problem.confirm(o) else float("inf") for o in attempt(method)] for method in ("default", "ga", "anneal")]
    ratios = [[problem.hypervolume_ratio(o) for o in attempt(method, *RESILIENCE)]
              for method in ("default", "nsga2", "archive-anneal")]
    medians = [statistics.median(seeds) for seeds in found], [statistics.median(seeds) for seeds in ratios]
    worst = [max(seeds) for seeds in found], [min(seeds) for seeds in ratios]
    for title, (least, ratio) in (("median", medians), ("worst", worst)):
        met = least[0] <= min(least) + ROUNDING and ratio[0] >= max(ratio)
        yield [title] + [f"{cost:,.0f}" for cost in least] + [f"{value:.4f}" for value in ratio], met


def threads(problem: Problem, args: argparse.Namespace) -> Rows:
    for objectives in ("cost", "cost,robustness"):
        flags = ["--objectives", objectives, "--seed", args.seed] + (["--demand", "normal:0.1"] if "," in objectives else [])
        one, two = (problem.optimise("--threads", count, *flags) for count in (1, 2))
        ratio, same = one.seconds / two.seconds, one.stream == two.stream
        cells = [objectives, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{ratio:.2f}", "yes" if same else "no"]
        yield cells, same and ratio >= 1.8


BENCHMARKS: dict[str, tuple[Benchmark, list[str]]] = {
    "costs": (costs, ["median", "worst", "listed", "gap of worst", "seeds met", "seconds", "CPU seconds"]),
    "targets": (targets, ["deviation", "target", "least reached", "median", "worst", "listed", "gap of worst",
                          "seconds", "CPU seconds"]),
    "fronts": (fronts, ["median ratio", "worst ratio", "wanted", "seconds", "CPU seconds"]),
    "methods": (methods, ["of the seeds", "default cost", "ga", "anneal", "default front", "nsga2", "archive-anneal"]),
    "threads": (threads, ["objectives", "1 thread", "2 threads", "speed-up", "same output"]),
}


def show(name: str, cells: list[str], verdict: str) -> None:
    print(f"{name:<9}" + "".join(f"{cell:>16}" for cell in cells) + f"  {verdict}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the testdata folder")
    parser.add_argument("benchmark", choices=BENCHMARKS)
    parser.add_argument("networks", nargs="+", choices=CASES)
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--seeds", type=int, default=5, help="how many seeds")
    parser.add_argument("--threads", type=int, default=1, help="of each of those runs")
    parser.add_argument("--evaluations", help="their budget, if not the default")
    parser.add_argument("--limit", type=float, default=60, help="the CPU seconds allowed for a run")
    parser.add_argument("--margin", type=float, default=0.005, help="by which a cost may exceed the listed one")
    parser.add_argument("--ratio", type=float, default=0.995, help="the hypervolume ratio wanted")
    args = parser.parse_intermixed_args()
    benchmark, headings = BENCHMARKS[args.benchmark]
    show("", headings, "")
    missed = False
    for name in args.networks:
        if not SHARED and (CASES[name].shared_model or benchmark in (fronts, methods)):
            show(name, [], "skipped: set PIPEWRIGHT_SHARED")
            continue
        for cells, met in benchmark(Problem(CASES[name], args.data), args):
            show(name, cells, "met" if met else "MISSED")
            missed = missed or not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
