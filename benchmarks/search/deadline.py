"""Times how well optimize keeps --time and answers Ctrl-C, on a network whose designs are slow to score."""

import signal
import subprocess
import sys
import time
from pathlib import Path

from cases import SHARED, records

LIMIT, INTERRUPT_AT = 20, 8  # seconds


def attempt(data: str, interrupt: bool) -> bool:
    model = Path(SHARED, "epanet", "networks", "ky4.inp")
    problem = "--min-pressure 20 --duration 24:00 --demand normal:0.1 --objectives cost,robustness"
    command = ["optimize", str(model), "--catalog", str(Path(data, "catalogs", "anytown-new.csv")), *problem.split()]
    began = time.monotonic()
    with subprocess.Popen([*command, "--quiet", "--time", f"{LIMIT}s"], stdout=subprocess.PIPE, text=True) as run:
        if interrupt:
            time.sleep(INTERRUPT_AT)
            began = time.monotonic()
            run.send_signal(signal.SIGINT)
        designs = len(records(run.communicate()[0], "design"))
    took, allowed = time.monotonic() - began, 2 if interrupt else 1.1 * LIMIT
    met = took <= allowed and designs > 0
    what = "after Ctrl-C" if interrupt else f"with --time {LIMIT}s"
    print(f"{what}: {designs} designs in {took:.1f} s, of {allowed:.0f} allowed  {'met' if met else 'MISSED'}", flush=True)
    return met


if __name__ == "__main__":
    if not SHARED:
        print("skipped: set PIPEWRIGHT_SHARED")
    elif not all([attempt(sys.argv[1], interrupt) for interrupt in (False, True)]):
        sys.exit(1)
