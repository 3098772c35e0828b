#!/usr/bin/env python3
"""Prints the values of the problems that have no closed form and no published value.

The method of steps with SciPy's DOP853 at rtol 1e-13, restarted at every breakpoint.
"""
import bisect
import numpy as np
from scipy.integrate import solve_ivp


def solve(f, history, start, delay, until, jumps=lambda t, y: y, piece=None):
    """f(start of the piece, y, y(t - delay)). Pieces divide the delay, and jumps lie between them."""
    piece = piece or delay
    back = round(delay / piece)
    ends, pieces, y, a = [], [], np.array(start, float), 0.0
    while a < until:
        b = min(a + piece, until)
        last = pieces[-back] if len(pieces) >= back else lambda t: np.array(history, float)
        run = solve_ivp(lambda t, y: f(a, y, last(t - delay)), (a, b), y, "DOP853",
                        rtol=1e-13, atol=1e-20, dense_output=True, max_step=piece / 32)
        ends.append(b), pieces.append(run.sol)
        y, a = jumps(b, run.y[:, -1].copy()), b
    return lambda t: pieces[bisect.bisect_left(ends, t)](t)


def chain(t, u, past):
    k = 1 / (1 + past[2] ** 2)
    return [-0.1 * k * u[0] - 5 * u[0], 1.1 * k * u[0] - 0.1 * k * u[1] - u[1], 1.1 * k * u[1] - u[2]]


def sir(t, y, past):
    now, then = 0.5 * y[0] * y[1] / 1000, 0.5 * past[0] * past[1] / 1000
    return [-now, now - then, then]


def allee(t, x, past):
    return 0.1 + x * (1 - x / 5) * (x - 1) + 4 * x ** 2 / (5 + x)


def mackey_glass(t, y, past):
    return (0.25 if t < 400 else 0.4) * past / (1 + past ** 10) - 0.1 * y


np.set_printoptions(precision=15)
print("chain", solve(chain, [1] * 3, [1] * 3, 1, 10)(10))
for tau in 5, 10, 20:
    print("feedback", tau, solve(lambda t, y, past: -y + 20 / (1 + past ** 2), [1], [1], tau, 50)(50))
print("zero delay", solve(allee, [5], [5], 1, 100)(100))
print("delayed expression", solve(sir, [1000, 0, 0], [990, 10, 0], 4, 40)(40))
recover = lambda t, y: y + [0, -10, 10] if t == 4 else y
print("seeded cases", solve(sir, [1000, 0, 0], [990, 10, 0], 4, 200, recover)(200))
switched = solve(mackey_glass, [1.2], [1.2], 15, 450, piece=5)
print("parameter change", switched(400), switched(425), switched(450))
