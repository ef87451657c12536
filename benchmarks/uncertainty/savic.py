"""Reproduces Savić's New York study, and fails if a method that saves solves misses its target."""

import sys
from typing import Iterable, Optional

from pipeline import SEEDS, Record, Search, cost, each_seed, robustness, show, summary

PROBLEMS = {"savic-demands": "uncertain demands", "savic-roughness": "uncertain demands and roughness"}
TARGETS = (0.90, 0.95, 0.99)
RISKS = (0.05, 0.02, 0.005, 0.001)
TOLERANCE = 0.002  # of a robustness on fresh samples
FRONT = "--target-robustness 0 --objectives cost,"

# Each of these must come within 2% of full sampling's cost, in a twentieth of its solves.
FEW_SOLVES = ("integration", "rccga", "rnsga2")
MOST_EXCESS, LEAST_SAVING = 0.02, 20

# As in the paper, full sampling is a genetic search that takes 1,000 samples of each candidate. It is slow, and gets one seed.
FULL, FULL_FRONT = "ga", "nsga2"
SINGLE = (FULL, "default", "margins", "key-margins", "integration", "rccga")
FRONTS = (FULL_FRONT, "default", "rnsga2")


def search(problem: str, method: str, goal: str) -> list[Search]:
    samples = "-n 1000" if method in (FULL, FULL_FRONT, "default") else ""
    return each_seed(f"{problem} --method {method} {goal} {samples}", SEEDS[:1] if method in (FULL, FULL_FRONT) else SEEDS)


def span(values: Iterable[float], form: str) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(value, form) for value in (ordered[0], ordered[-1])))


def price(design: Optional[Record]) -> float:
    return cost(design) if design else float("inf")


def compare(runs: dict[str, list[Search]], target: float, full: str) -> list[list[str]]:
    """Returns a row for each method. Costs are held against the cheapest that any full sampling found."""
    picks = {method: [s.cheapest("robustness", target - TOLERANCE, 1) for s in searches] for method, searches in runs.items()}
    least, full_solves = min(map(price, picks[full] + picks["default"])), min(s.solves for s in runs[full])
    rows = []
    for method, searches in runs.items():
        excess, saving = [price(d) / least - 1 for d in picks[method]], [full_solves / s.solves for s in searches]
        met = max(excess) <= MOST_EXCESS and min(saving) >= LEAST_SAVING
        rows.append([
            f"{target:.2f}", method, summary((price(d) / 1e6 for d in picks[method]), ".2f"), summary(excess, "+.1%"),
            summary((d["robustness"] if d else 0 for d in picks[method]), ".3f", min),
            summary((s.solves / 1e6 for s in searches), ".2f"), summary(saving, ".0f", min),
            "" if method not in FEW_SOLVES else "met" if met else "MISSED",
        ])
    return rows


def study(problem: str) -> tuple[dict[float, dict[str, list[Search]]], bool]:
    """Prints the tables of one problem. It returns the runs for each target, and whether every mark was met."""
    header = ["target", "method", "cost, $M", "over least", "robustness", "solves, M", "saving", "mark"]
    singles = {t: {m: search(problem, m, f"--target-robustness {t}") for m in SINGLE} for t in TARGETS}
    rows = [row for target, runs in singles.items() for row in compare(runs, target, FULL)]
    show(f"New York, {PROBLEMS[problem]}: least cost at a target", header, rows)

    fronts = {method: search(problem, method, FRONT + "robustness") for method in FRONTS}
    front_rows = [row for target in TARGETS for row in compare(fronts, target, FULL_FRONT)]
    show("The same, picked from fronts of cost against robustness", header, front_rows)

    risks = {method: search(problem, method, FRONT + "risk") for method in FRONTS}
    show("Fronts of cost against risk: the least cost in $M at each risk", ["method", *map(str, RISKS), "solves, M"], [
        [method, *(summary((price(s.cheapest("risk", 0, risk)) / 1e6 for s in searches), ".2f") for risk in RISKS),
         summary((s.solves / 1e6 for s in searches), ".2f")] for method, searches in risks.items()])
    return singles, all(row[-1] != "MISSED" for row in rows + front_rows)


def main() -> None:
    (demands, demands_met), (both, both_met) = (study(problem) for problem in PROBLEMS)

    def first(runs: dict[str, list[Search]], method: str) -> Record:
        return runs[method][0].designs[0]

    murphy = "new-york-murphy --limits new-york --demand normal:0.1"
    alone, with_roughness = robustness(murphy), robustness(murphy + " --roughness uniform:0.1")
    integrated = [first(demands[target], "integration") for target in TARGETS]
    screened = first(both[TARGETS[0]], "integration")
    show("Beside the figures in the paper's text", ["figure", "ours", "published"], [
        ["robustness of Murphy's design", f"{alone['robustness']:.3f}", "0.346"],
        ["the same with uncertain roughness", f"{with_roughness['robustness']:.3f}", "lower"],
        ["its three worst nodes", ", ".join(sorted(node["id"] for node in alone["nodes"][:3])), "16, 17, 19"],
        ["significant demands", ", ".join(integrated[0]["significant"]["demand"]), "9, 11, 16, 17, 18, 19, 20"],
        ["significant roughnesses", ", ".join(screened["significant"].get("roughness", ["none"])), "13, 14"],
        ["deviations asked by integration", ", ".join(f"{d['safety']:.1f}" for d in integrated), "1.5, 2.0, 2.8"],
        ["cost at 0.99, $M", f"{cost(first(demands[TARGETS[-1]], 'default')) / 1e6:.1f}", "under 63.6"],
        ["added cost of uncertain roughness",
         span((cost(first(both[t], "default")) / cost(first(demands[t], "default")) - 1 for t in TARGETS), ".1%"), "under 5%"],
    ])
    if not (demands_met and both_met):
        sys.exit("savic: a method missed its mark")


if __name__ == "__main__":
    main()
