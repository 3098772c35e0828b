"""A peer for `lagwise bench`: the method of steps with SciPy. Copy it, and put in your own solver.

    lagwise bench --suite --problem A1 --peer 'scipy=python3 examples/peers/scipy_peer.py'
"""
import csv
import os
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

Inputs = dict[str, float]

# For each name: the default inputs, and y' from y, y(t - tau) and the inputs.
PROBLEMS: dict[str, tuple[Inputs, Callable]] = {
    "hutchinson": ({"r": 1.8, "K": 1, "tau": 1, "y_init": 0.1},
                   lambda y, late, p: p["r"] * y * (1 - late / p["K"])),
    "A1": ({"tau": 14, "y_init": 0.5},
           lambda y, late, p: 0.2 * late / (1 + late ** 10) - 0.1 * y),
}


def solve(slope: Callable, p: Inputs, times: np.ndarray, rtol: float, atol: float) -> np.ndarray:
    """Solves one delay's length at a time, and reads the past from the previous piece."""
    start, first = float(os.environ["LAGWISE_START"]), np.array([p["y_init"]])
    y, past, values = first, lambda t: first, np.repeat(first, len(times))
    while start < times[-1]:
        end = min(start + p["tau"], times[-1])
        piece = solve_ivp(lambda t, now: slope(now, past(t - p["tau"]), p), (start, end), y,
                          "DOP853", dense_output=True, rtol=rtol, atol=atol)
        if not piece.success:
            sys.exit(piece.message)
        inside = (start < times) & (times <= end)
        if inside.any():
            values[inside] = piece.sol(times[inside])[0]
        start, y, past = end, piece.y[:, -1], piece.sol
    return values


members_file, times_file, rtol, atol, out_file = sys.argv[1:]
if os.environ["LAGWISE_PROBLEM"] not in PROBLEMS:
    sys.exit(3)  # "I cannot solve this one."
defaults, slope = PROBLEMS[os.environ["LAGWISE_PROBLEM"]]
with open(members_file, encoding="utf-8") as file:
    members = [defaults | {name: float(cell) for name, cell in row.items()} for row in csv.DictReader(file)]
times = np.loadtxt(times_file, skiprows=1, ndmin=1)

began = time.perf_counter()
results = [solve(slope, p, times, float(rtol), float(atol)) for p in members]
print(f"seconds={time.perf_counter() - began}")

with open(out_file, "w", encoding="utf-8") as file:
    print("member,t,y", file=file)
    for p, values in zip(members, results):
        for t, value in zip(times, values):
            print(f"{p['member']:.0f},{t:.17g},{value:.17g}", file=file)
