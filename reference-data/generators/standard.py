"""Checks the standard test set's tables, or rewrites them: standard.py [--write] [PROBLEM ...]

Each problem is solved at two tolerances. A table is written only if they agree to AGREEMENT of each
column's size. The method itself is first checked on two closed forms.
"""
import sys
from collections.abc import Callable

import mpmath as mp
import numpy as np
from numpy import cos, exp, longdouble as L

from committed import DATA, compare, finish, rows
from radau import solve

AGREEMENT = 1e-11
INTERVALS = 20


def problem(f: Callable, history: Callable | list, until: float | str, start: float | str = 0,
            delays: tuple = (), **options) -> Callable:
    """Returns a function from a tolerance to the times and the values there."""
    first, last = L(start), L(until)
    options.setdefault("stops", [first + k * L(delay) for delay in delays for k in range(1, 100)])
    before = history if callable(history) else lambda t: [L(value) for value in history]
    times = first + (last - first) * np.arange(1, INTERVALS + 1) / INTERVALS
    return lambda tolerance: (times, solve(f, before, first, last, tolerance, **options)(times))


def a1(t, y, past):
    z = past(t - 14)[0]
    return [z / 5 / (1 + z ** 10) - y[0] / 10]


def a2(t, y, past):
    loss = 10 * y[0] / (1 + 40 * y[1])
    return [1.1 / (1 + np.sqrt(L(10)) * past(t - 20)[0] ** 1.25) - loss, 10 * loss - 2.43 * y[1]]


def c2(t, y, past):
    z = past(t - y[1])[0]
    return [-2 * z, (abs(z) - abs(y[0])) / (1 + abs(z))]


def hematopoiesis(s0, T1, gamma, Q, k, a):
    return lambda t, y, past: [s0 * past(t - T1)[1] - gamma * y[0] - Q,
                               a / (1 + 0.0382 * y[0] ** 6.96) - k * y[1],
                               1 - Q * exp(gamma * y[2]) / (s0 * past(t - T1 - y[2])[1])]


def d2(t, y, past):
    z, bound = past(t - y[3]), 0.02 * y[0] * y[1]
    return [0.005 * y[2] - bound, 0.06 * z[0] * z[1] - bound, bound - 0.005 * y[2],
            1 + (0.03 - y[0] * y[1] - y[2]) * exp(0.01 * y[3]) / (z[0] * z[1] + z[2])]


def e1(t, y, past):
    r, c = np.pi / 3 ** 0.5 + 1 / 20, 3 ** 0.5 / (2 * np.pi) - 1 / 25
    return [r * y[0] * (1 - past(t - 1)[0] - c * past.slope(t - 1)[0])]


def predator_prey(until):
    def f(t, y, past):
        then, eaten = t - L("0.42"), y[1] * y[0] ** 2 / (1 + y[0] ** 2)
        return [y[0] * (1 - past(then)[0] - 2.9 * past.slope(then)[0]) - eaten, eaten - 0.1 * y[1]]

    return problem(f, lambda t: [0.33 - t / 10, 2.22 + t / 10], until, delays=("0.42",),
                   history_slope=lambda t: [-0.1, 0.1])


def enzyme(t, y, past):
    flow = y[0] / (1 + 0.0005 * past(t - 4)[3] ** 3)
    return [10.5 - flow, flow - y[1], y[1] - y[2], y[2] - y[3] / 2]


def hayashi(t, y, past):
    then = t * y[0] ** 2
    return [cos(t) * (1 + past(then)[0]) + 0.6 * y[0] * past.slope(then)[0]]


def hepatitis(t, y, past):
    a = [None, 83, 5, 6.6e14, 3e11, 0.4, 2.5e7, 0.5e-12, 2.3e9, 0.052, 0.15, 9.4e9, 1e-15, 1.2, 2.7e16, 2,
         5.3e27, 1, 1e-18, 2.7e16, 2, 8e28, 1, 1e-19, 5.3e33, 16, 1.6e14, 0.4, 1e-18, 8e32, 16, 0.1, 1e-18,
         1.7e30, 3, 0.4, 4.3e-22, 0.85e7, 8.6e11, 0.043]
    y, p, q, r = ([None, *z] for z in (y, past(t - L("0.6")), past(t - 2), past(t - 3)))
    xi, healthy, killed = 1 - y[3] / a[7], a[7] - y[2] - y[3], a[3] * y[2] * y[7]
    return [a[1] * y[2] + a[2] * killed - y[1] * (a[4] * y[10] + a[5] + a[6] * healthy),
            a[8] * y[1] * healthy - killed - a[9] * y[2],
            killed + a[9] * y[2] - a[10] * y[3],
            a[11] * a[12] * y[1] - a[13] * y[4],
            a[14] * (xi * a[15] * p[4] * p[5] - y[4] * y[5]) - a[16] * y[4] * y[5] * y[7] + a[17] * (a[18] - y[5]),
            a[19] * (xi * a[20] * p[4] * p[6] - y[4] * y[6]) - a[21] * y[4] * y[6] * y[8] + a[22] * (a[23] - y[6]),
            a[24] * (xi * a[25] * q[4] * q[5] * q[7] - y[4] * y[5] * y[7]) - a[26] * y[2] * y[7]
            + a[27] * (a[28] - y[7]),
            a[29] * (xi * a[30] * q[4] * q[6] * q[8] - y[4] * y[6] * y[8]) + a[31] * (a[32] - y[8]),
            a[33] * xi * a[34] * r[4] * r[6] * r[8] + a[35] * (a[36] - y[9]),
            a[37] * y[9] - a[38] * y[10] * y[1] - a[39] * y[10]]


def oregonator(t, y, past):
    a, b, c = 1.34 * 0.06 * y[1], 8000 * 0.06 * y[0], 1.6e9 * y[0] * past(t - L("0.15"))[1]
    return [a - c + b - 8e7 * y[0] ** 2, b - a - c]


def robertson(t, y, past):
    net = 0.04 * y[0] - 1e4 * past(t - L("0.01"))[1] * y[2]
    return [-net, net - 3e7 * y[1] ** 2, 3e7 * y[1] ** 2]


def waltman(antigen, t0, t1):
    def f(t, y, past):
        v, w, a, b = past(y[4]), past(y[5]), 5e4 * y[0] * y[1], 1e5 * y[0] * y[3]
        return [-a - b, (t > t0) * 9e4 * v[0] * v[1] - a, a, (t > t1) * 1e6 * w[0] * w[1] - b - 0.002 * y[3],
                (t > t0) * (y[0] * y[1] + y[2]) / (v[0] * v[1] + v[2]),
                (t > t1) * (1e-12 + y[1] + y[2]) / (1e-12 + w[1] + w[2])]

    return problem(f, [antigen, 1e-15, 0, 0, 0, 0], 300, stops=[t0, t1], floor=[1e-18] * 4 + [1, 1])


def perturbed(tolerance):
    """Halfway between its layers the solution is the outer expansion, found here as Taylor series."""
    order, eps, values = round(-np.log10(tolerance) / 2), mp.mpf("1e-6"), []
    with mp.workdps(30):
        y = mp.taylor(mp.atan, -0.5, order)
        for t in np.arange(101) + 0.5:
            y = [eps * g - 4 * z / 5 for g, z in zip(mp.taylor(lambda s: 1 / (1 + s * s), t, order), y)]
            y[0] += 9 * mp.pi / 10
            for k in reversed(range(order)):
                y[k] -= eps * (k + 1) * y[k + 1]
            values.append(float(y[0]))
    return np.arange(5, 101, 5) + 0.5, np.array([values[5::5]])


PROBLEMS = {
    "A1": problem(a1, [0.5], 500, delays=(14,)),
    "A2": problem(a2, [1.05767027 / 3, 1.030713491 / 3], 100, delays=(20,)),
    "C1": problem(lambda t, y, past: [-2 * past(t - 1 - abs(y[0]))[0] * (1 - y[0] ** 2)], [0.5], 30),
    "C2": problem(c2, [1, 0.5], 40),
    "C3": problem(hematopoiesis(0.0031, 6, 0.001, 0.0275, 2.8, 6570),
                  lambda t: [3.325, np.where(t < -6, 9.5, 10), 120], 300, delays=(6,)),
    "C4": problem(hematopoiesis(0.00372, 3, 0.01, 0.00178, 6.65, 15600), [3.5, 10, 50], 100, delays=(3,)),
    "D2": problem(d2, [5, 0.1, 0, 0], 40),
    "E1": problem(e1, lambda t: [2 + t], 40, delays=(1,), history_slope=lambda t: [1]),
    "E2": predator_prey(2),
    "radar5-enzyme": problem(enzyme, [60, 10, 10, 20], 160, delays=(4,)),
    "radar5-hayashi": problem(hayashi, lambda t: [-t / 2], 4, "0.25", history_slope=lambda t: [-0.5]),
    "radar5-hepatitis": problem(hepatitis, [2.9e-16, 0, 0, 0, 1e-18, 1e-19, 1e-18, 1e-18, 4.3e-22,
                                            0.85e7 * 4.3e-22 / 0.043], 130, stops=[L("0.6"), 2, 3], floor=1e-25),
    "radar5-kuang": predator_prey(30),
    "radar5-oregonator": problem(oregonator, [1e-10, 1e-5], "100.5", delays=("0.15",), floor=1e-13),
    "radar5-perturbed": perturbed,
    "radar5-robertson": problem(robertson, [1, 0, 0], 5, delays=("0.01",), floor=1e-6),
    "radar5-waltman-1": waltman(0.75e-4, 32, 119),
    "radar5-waltman-2": waltman(0.5e-4, 32, 111),
    "radar5-waltman-3": waltman(1e-5, 33, 145),
    "radar5-waltman-4": waltman(0.75e-5, 34, 163),
    "radar5-waltman-5": waltman(0.5e-5, 35, 197),
}


def check_method() -> None:
    """B2 has a switch and a vanishing delay, and Paul's problem a jump that a state's delay carries."""
    b2 = problem(lambda t, y, past: [2 * (past(t / 2)[0] < 0) - 1 - y[0]], [1], 8)
    compare("B2", b2(1e-14)[1][0, -1], repr(66 * float(exp(-8)) - 1), 1e-13)
    paul = problem(lambda t, y, past: past(y[0]), [0.5], 5.5, 2, initial=[1])
    compare("radar5-paul", paul(1e-14)[1][0, -1], repr(float(4 - 2 * np.log(np.log(4) - 0.5))), 1e-13)


def difference(values: np.ndarray, others: np.ndarray) -> float:
    return float((abs(values - others).max(1) / abs(values).max(1)).max())


def write(name: str) -> None:
    times, values = PROBLEMS[name](1e-15)
    agreement = difference(values, PROBLEMS[name](1e-13)[1])
    compare(f"{name} at two tolerances", agreement, "0", AGREEMENT)
    header = ["y"] if len(values) == 1 else [f"y{i + 1}" for i in range(len(values))]
    lines = [["t", *header]] + [[f"{float(x):.15g}" for x in row] for row in zip(times, *values)]
    if agreement <= AGREEMENT:
        (DATA / f"problems/standard/{name}.csv").write_text("".join(",".join(line) + "\n" for line in lines))


def check(name: str) -> None:
    table = np.array([list(row.values())[1:] for row in rows(f"problems/standard/{name}.csv")], float)
    compare(name, difference(table.T, PROBLEMS[name](1e-13)[1]), "0", AGREEMENT)


check_method()
for chosen in [word for word in sys.argv[1:] if word != "--write"] or PROBLEMS:
    (write if "--write" in sys.argv else check)(chosen)
finish()
