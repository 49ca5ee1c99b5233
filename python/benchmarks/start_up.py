"""Times a tiny solve as a whole process, through the installed package and through launchers.

Usage: python start_up.py [LAUNCHER...]
"""

import os
import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import kadapt

ROUNDS = 11
MODEL = Path(__file__).resolve().parents[2] / "data/relief-stock/relief.lp"
ARGUMENTS = ["solve", MODEL, "--uncertain", "flood*", "--second-stage", "ship*", "-k", "2"]


def command(program, **environment):
    words = [program, *ARGUMENTS]
    environment = os.environ | environment
    return partial(subprocess.run, words, env=environment, check=True, capture_output=True)


def main():
    installed = Path(sys.executable).with_name("kadapt")
    solve = partial(kadapt.solve, MODEL, uncertain="flood*", second_stage="ship*", k=2, quiet=True)
    ways = {launcher: command(launcher) for launcher in sys.argv[1:]} | {
        "the package's command": command(installed),
        "the same, without the cache": command(installed, KADAPT_CACHE="off"),
        "kadapt.solve": solve,
        "kadapt.solve, page=False": partial(solve, page=False),
    }
    seconds = {name: [] for name in ways}
    # In turns, so that a busy moment affects all alike. The first round fills the caches.
    for _ in range(1 + ROUNDS):
        for name, run in ways.items():
            started = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - started)
    medians = {name: statistics.median(times[1:]) for name, times in seconds.items()}
    first = next(iter(medians.values()))
    for name, median in medians.items():
        print(f"{median:.3f} s  {median / first:.2f}  (first {seconds[name][0]:.2f} s)  {name}")


if __name__ == "__main__":
    main()
