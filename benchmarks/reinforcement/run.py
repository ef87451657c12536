"""Prints the tables of docs/reinforcement.md. Exits with 1 if a goal is missed."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from statistics import geometric_mean, median

sys.dont_write_bytecode = True
from trials import FOLDER, Trial, greedy_costs  # noqa: E402

# The cells of a row, and whether it meets its goal.
Rows = Iterator[tuple[list[str], bool]]

UNCERTAIN = ("--demand", "normal:0.1")
# Greedy designs for a raised demand that reach a robustness of 0.9, and the cheapest point of Wang and others (2015).
GREEDY_WITH_MARGIN = {"kl-fires": 916_296, "net3-growth": 30_325_611}
EXNET_PUBLISHED = 16_272_180
CPU_LIMITS = {"net6-fires": 300, "l-town-enough": 1}
COST_HEADINGS = ["median", "worst", "reference", "median/ref", "spread", "confirmed", "most CPU s"]


class Series:
    """The runs of one problem with each seed."""

    def __init__(self, problem: str, seeds: list[int], *flags: object) -> None:
        self.trials = [Trial.run(problem, seed, *flags) for seed in seeds]
        costs = [trial.cost for trial in self.trials]
        self.problem, self.median, self.worst = problem, median(costs), max(costs)
        self.spread = self.worst / min(costs) - 1 if min(costs) else float(self.worst > 0)
        self.confirmed = sum(trial.holds() for trial in self.trials)
        self.cpu_seconds = max(trial.cpu_seconds for trial in self.trials)

    def cells(self, reference: float) -> list[str]:
        ratio = f"{self.median / reference:.3f}" if reference else ""
        return [self.problem, f"{self.median:,.0f}", f"{self.worst:,.0f}", f"{reference:,.0f}", ratio,
                f"{self.spread:.1%}", f"{self.confirmed}/{len(self.trials)}", f"{self.cpu_seconds:.1f}"]

    def within(self, cost: float, cpu_seconds: float) -> bool:
        return self.confirmed == len(self.trials) and self.worst <= cost and self.cpu_seconds <= cpu_seconds


def chosen(problems: dict[str, float], args: argparse.Namespace) -> dict[str, float]:
    return {name: cost for name, cost in problems.items() if not args.problems or name in args.problems}


def costs(args: argparse.Namespace) -> Rows:
    ratios = []
    for problem, greedy in chosen(greedy_costs(), args).items():
        series = Series(problem, args.seeds)
        ratios += [series.worst / greedy] if greedy else []
        yield series.cells(greedy), series.within(greedy, CPU_LIMITS.get(problem, 60)) and series.spread <= 0.05
    if ratios and not args.problems:
        yield ["geometric mean", "", f"{geometric_mean(ratios):.3f}", *[""] * 5], geometric_mean(ratios) <= 0.8


def short(args: argparse.Namespace) -> Rows:
    for problem, greedy in chosen(greedy_costs(), args).items():
        series = Series(problem, args.seeds, "--time", "5s")
        yield series.cells(greedy), series.within(2 * greedy, 6)


def targets(args: argparse.Namespace) -> Rows:
    target, noise = 0.9, 0.006  # two standard errors of the fresh samples
    for problem, greedy in chosen({**GREEDY_WITH_MARGIN}, args).items():
        series = Series(problem, args.seeds, *UNCERTAIN, "--target-robustness", target)
        least = min(trial.robustness(*UNCERTAIN) for trial in series.trials)
        yield [*series.cells(greedy), f"{least:.4f}"], series.within(greedy, 300) and least >= target - noise


def front(args: argparse.Namespace) -> Rows:
    for problem, greedy in chosen({"ctown-growth": greedy_costs()["ctown-growth"]}, args).items():
        for seed in args.seeds:
            trial = Trial.run(problem, seed, *UNCERTAIN, "--objectives", "cost,robustness")
            points = sorted((d["objectives"]["cost"], d["objectives"]["robustness"]) for d in trial.designs)
            reaching = [next((f"{cost:,.0f}" for cost, reached in points if reached >= level), "none")
                        for level in (0.5, 0.9, 0.99)]
            holds = trial.holds()
            cells = [problem, str(seed), str(len(points)), f"{trial.cost:,.0f}", *reaching, f"{points[-1][1]:.4f}"]
            met = holds and trial.cost <= greedy and points[-1][1] >= 0.99 and trial.cpu_seconds <= 600
            yield [*cells, "all" if holds else "NOT ALL", f"{trial.cpu_seconds:.1f}"], met


def exnet(args: argparse.Namespace) -> Rows:
    for problem, published in chosen({"exnet": EXNET_PUBLISHED}, args).items():
        series = Series(problem, args.seeds)
        yield series.cells(published), series.within(published, 600)


TABLES: dict[str, tuple[Callable[[argparse.Namespace], Rows], list[str]]] = {
    "costs": (costs, COST_HEADINGS),
    "short": (short, COST_HEADINGS),
    "targets": (targets, [*COST_HEADINGS, "robustness"]),
    "front": (front, ["seed", "designs", "least cost", "at 0.5", "at 0.9", "at 0.99", "highest", "confirmed", "CPU s"]),
    "exnet": (exnet, COST_HEADINGS),
}


def show(cells: list[str], verdict: str) -> None:
    print(f"{cells[0]:<15}" + "".join(f"{cell:>12}" for cell in cells[1:]) + f"  {verdict}", flush=True)


def main() -> int:
    if not (FOLDER / "GREEDY.tsv").exists() or not os.environ.get("EPANET_LIB"):
        sys.exit("set PIPEWRIGHT_SHARED to the folder of reference material, and EPANET_LIB to a native EPANET 2.3 library")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="*", choices=TABLES)
    parser.add_argument("--problems", nargs="*", choices=[*greedy_costs(), "exnet"])
    parser.add_argument("--seeds", nargs="*", type=int)
    args = parser.parse_args()
    args.seeds = args.seeds or [1, 2, 3, 4, 5]
    verdicts = []
    for name in args.tables or TABLES:
        table, headings = TABLES[name]
        for number, (cells, met) in enumerate(table(args)):
            if number == 0:
                show([name, *headings], "")
            show(cells, "met" if met else "MISSED")
            verdicts.append(met)
    if not verdicts:
        sys.exit("none of those tables has any of those problems")
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
