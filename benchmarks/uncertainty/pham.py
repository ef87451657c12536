"""Reproduces Pham (2019): cost against robustness for Two-loop and Hanoi.

An argument is a Hazen-Williams constant to use in place of EPANET's, for the cases that the paper tabulates.
"""

import sys
import tempfile
from pathlib import Path

from pipeline import Search, cost, each_seed, robustness, show, summary

CASES = {
    "10%": "--demand normal:0.1",
    "30%": "--demand normal:0.3",
    "10%, correlated": "--demand normal:0.1 --correlation 0.5",
    "30%, correlated": "--demand normal:0.3 --correlation 0.5",
}

# The paper's two tables: robustness in per cent by cost, at 10% and at 30%. It has no figures for correlated demands.
PUBLISHED = {
    "two-loop": {
        419_000: (45.1, None), 428_000: (58.5, 46.9), 438_000: (74.6, None), 452_000: (87.2, None), 455_000: (None, 57.9),
        460_000: (100, None), 486_000: (100, 76.5), 522_000: (100, 94.2), 570_000: (100, 100),
    },
    "hanoi": {
        6_046_000: (48.2, None), 6_152_000: (68.1, None), 6_194_000: (88.0, None), 6_218_000: (None, 48.2),
        6_370_000: (100, 58.6), 6_595_000: (100, 75.0), 6_780_000: (100, 85.0), 7_320_000: (100, 100),
    },
}


def best_within(fronts: list[Search], budget: float) -> str:
    highest = [max((100 * d["robustness"] for d in front.designs if cost(d) <= budget), default=0) for front in fronts]
    return summary(highest, ".1f", min) if any(highest) else "none"


def problem(network: str, constant: str, folder: str) -> str:
    """Returns the built-in problem, or the path of a copy that states the constant."""
    if not constant:
        return f"pham-{network}"
    data, path = Path(__file__).resolve().parents[2] / "testdata", Path(folder, f"{network}.toml")
    text = (data / "problems" / f"pham-{network}.toml").read_text().replace('"../', f'"{data}/')
    path.write_text(f"hazen_williams_constant = {constant}\n{text}")
    return str(path)


def main(constant: str, folder: str) -> None:
    cases = dict(list(CASES.items())[:2]) if constant else CASES
    problems = {network: problem(network, constant, folder) for network in PUBLISHED}
    print(f"\nWith {f'a Hazen-Williams constant of {constant}' if constant else 'the constants of EPANET'}")
    show("Robustness in per cent of EPANET's least-cost designs", ["network", *cases], [
        [network, *(f"{100 * robustness(f'{network} --problem {name} {flags}')['robustness']:.1f}" for flags in cases.values())]
        for network, name in problems.items()])
    for network, published in PUBLISHED.items():
        fronts = [each_seed(f"{problems[network]} {flags}") for flags in cases.values()]
        rows = []
        for budget, figures in published.items():
            cells = [best_within(seeds, budget) for seeds in fronts]
            for case, figure in enumerate(figures):
                cells[case] += f" ({figure})" if figure else ""
            rows.append([f"{budget:,}", *cells])
        show(f"{network}: the highest robustness in per cent at each cost (published)", ["cost", *cases], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main("".join(sys.argv[1:2]), scratch)
