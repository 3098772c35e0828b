"""Measures the installed Python package against the command line and the warm engine.

With --memory it shows instead how memory grows over many calls and models. That needs Linux.
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Callable

import numpy as np

import lagwise

TIMES = [30, 60, 90, 180, 365]
RANGES = {"beta": (0.7, 1.2), "p": (0.1, 0.35), "tau": (1, 6), "kappa": (7, 21)}
MEMBERS = 100_000


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def one_member(model: lagwise.Model) -> None:
    launcher = Path(lagwise.__file__).parent / "engine" / "bin" / "lagwise"
    command = ["sh", str(launcher), "solve", "seiqrd"]
    process = min(
        seconds(lambda: subprocess.run(command, capture_output=True, check=True)) for _ in range(5)
    )
    calls = [seconds(lambda: model.solve_many({"beta": [0.9]}, at=TIMES)) for _ in range(4000)]
    call = statistics.median(calls[-1000:])
    print(f"one member: {1e6 * call:.0f} us, 1/{process / call:.0f} of a process ({process:.2f} s)")


def many_members(model: lagwise.Model) -> None:
    random = np.random.default_rng(1)
    members = {name: random.uniform(*ends, MEMBERS) for name, ends in RANGES.items()}
    vary = {name: f"{low}..{high}" for name, (low, high) in RANGES.items()}
    engine, package = 0.0, 0.0
    for _ in range(5):
        # With one measure, the engine has almost nothing to keep or to summarise.
        summary = model.ensemble(vary=vary, members=MEMBERS, measure="x=final(I)", no_check=True)
        engine = max(engine, summary.attrs["members_per_second"])
        package = max(package, MEMBERS / seconds(lambda: model.solve_many(members, at=TIMES)))
    print(f"{MEMBERS} members: {package:.0f} a second, {package / engine:.2f} of the engine's rate")


def show_memory(stage: str) -> None:
    own = os.getpid()
    (engine,) = Path(f"/proc/{own}/task/{own}/children").read_text().split()
    pages = [int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in (own, engine)]
    python, java = (count * os.sysconf("SC_PAGE_SIZE") >> 20 for count in pages)
    print(f"{stage}: Python {python} MB, Java {java} MB", flush=True)


def memory(model: lagwise.Model) -> None:
    for call in range(1, 100_001):
        model.solve_many({"beta": [0.8 + 1e-6 * call]}, at=[30])
        if call % 10_000 == 0:
            show_memory(f"{call} calls")
    for count in range(1, 1001):
        lagwise.Model.from_text(f"y' = -y(t - 1)*{1 + count / 1e4}; init y = 1").solve(at=5)
        if count % 100 == 0:
            show_memory(f"{count} models")


if __name__ == "__main__":
    warnings.simplefilter("ignore", lagwise.LagwiseWarning)
    for measurement in [memory] if "--memory" in sys.argv else [one_member, many_members]:
        measurement(lagwise.Model("seiqrd"))
