"""Adaptive Radau IIA collocation of order 15 in 80-bit arithmetic, for any kind of discrete delay.

The past is read from the collocation polynomials, as in Guglielmi and Hairer, Computing 67 (2001).
The step is controlled by the defect at its start, which also finds the jumps that `stops` omits.
"""
from collections.abc import Callable, Iterable

import mpmath as mp
import numpy as np
from numpy import longdouble

STAGES = 8
POWERS = np.arange(STAGES + 1)


def coefficients() -> tuple[np.ndarray, ...]:
    """The nodes, the stage matrix, and the map from increments to powers of x, which spans -1..1."""
    with mp.workdps(40):
        guesses = np.polynomial.legendre.legroots([0] * (STAGES - 1) + [-1, 1])
        radau = lambda x: mp.legendre(STAGES, x) - mp.legendre(STAGES - 1, x)
        roots = [mp.findroot(radau, (x, x + 1e-9)) for x in guesses]
        fit = (mp.matrix([[x ** k for k in range(STAGES + 1)] for x in [-1] + roots]) ** -1)[:, 1:]
        slopes = mp.matrix([[2 * k * x ** (k - 1) for k in range(STAGES + 1)] for x in roots]) * fit
        long = np.vectorize(lambda x: longdouble(str(x)))
        return (long(roots) + 1) / 2, long((slopes ** -1).tolist()), long(fit.tolist())


NODES, MATRIX, FIT = coefficients()


class Solution:
    """The steps so far, with the one being tried. States are on the first axis, times on the last."""

    def __init__(self, history: Callable, history_slope: Callable | None, states: int):
        self.history, self.history_slope, self.count = history, history_slope, 0
        self.starts, self.steps = np.zeros((2, 200_000), longdouble)
        self.values = np.zeros((len(self.starts), states), longdouble)
        self.powers = np.zeros((len(self.starts), states, STAGES + 1), longdouble)

    def propose(self, t: longdouble, h: longdouble, y: np.ndarray, increments: np.ndarray) -> None:
        n = self.count
        self.starts[n], self.steps[n], self.values[n], self.powers[n] = t, h, y, increments @ FIT.T

    def locate(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        n = np.maximum(np.searchsorted(self.starts[:self.count + 1], t, "right") - 1, 0)
        return n, (2 * (t - self.starts[n]) / self.steps[n] - 1)[:, None, None]

    def or_history(self, t: np.ndarray, values: np.ndarray, history: Callable) -> np.ndarray:
        early = t < self.starts[0]
        return np.array([np.where(early, *pair) for pair in zip(history(t), values)]) if early.any() else values

    def __call__(self, t: np.ndarray) -> np.ndarray:
        n, x = self.locate(t)
        return self.or_history(t, (self.values[n] + (self.powers[n] * monomials(x)).sum(-1)).T, self.history)

    def slope(self, t: np.ndarray) -> np.ndarray:
        n, x = self.locate(t)
        rise = (self.powers[n][..., 1:] * POWERS[1:] * monomials(x)[..., :-1]).sum(-1)
        return self.or_history(t, 2 * rise.T / self.steps[n], self.history_slope)


def monomials(x: np.ndarray) -> np.ndarray:
    return np.cumprod(np.where(POWERS == 0, 1, x), -1)


def attempt(f: Callable, past: Solution, t: longdouble, h: longdouble, y: np.ndarray, z: np.ndarray,
            floor: np.ndarray, tolerance: float) -> tuple[np.ndarray, float]:
    """Improves the increments z by Newton's method. Returns them, and their error in tolerances."""
    n, rhs = len(y), lambda times, states: np.array(np.broadcast_arrays(*f(times, states, past)))
    inside = min(1e-16, h / 1000)  # The ends of a step are evaluated on its own side of a jump.
    times = np.minimum(t + h * NODES, t + h - inside)
    scale = abs(y) + abs(z).max(1) + floor
    past.propose(t, h, y, z)
    slopes = rhs(times, y[:, None] + z)
    moved = [rhs(times, y[:, None] + z + 1e-10 * column[:, None]) for column in np.diag(scale)]
    jacobian = (np.stack(moved, 1) - slopes[:, None]) / (1e-10 * scale[:, None, None])
    coupling = (h * np.einsum("ij,abj->aibj", MATRIX, jacobian)).astype(float).reshape(n * STAGES, -1)
    if not np.isfinite(coupling).all():
        return z, np.inf
    inverse = np.linalg.inv(np.eye(n * STAGES) - coupling)
    for _ in range(25):
        change = inverse @ ((h * slopes @ MATRIX.T - z) / scale[:, None]).astype(float).ravel()
        z = z + change.reshape(n, STAGES) * scale[:, None]
        past.propose(t, h, y, z)
        if abs(change).max() < tolerance / 300:
            first = np.array([t + inside])
            defect = h * (rhs(first, past(first)) - past.slope(first))[:, 0] / scale
            damping = np.eye(n) - (h * jacobian[..., 0] / 10).astype(float)
            return z, abs(np.linalg.solve(damping, defect.astype(float))).max() / tolerance
        if not abs(change).max() < 1:
            break
        slopes = rhs(times, y[:, None] + z)
    return z, np.inf


def solve(f: Callable, history: Callable, start: longdouble, until: longdouble, tolerance: float,
          floor: float | list[float] = 1, stops: Iterable = (), initial: list | None = None,
          history_slope: Callable | None = None) -> Solution:
    """Solves y' = f(t, y, past). A state's error is relative to its size plus the floor."""
    t, h = longdouble(start), longdouble(1e-4)
    y = np.array(initial or history(t), longdouble)
    past = Solution(history, history_slope, len(y))
    for stop in sorted({longdouble(s) for s in stops if start < s < until} | {longdouble(until)}):
        guess = lambda step: np.zeros((len(y), STAGES), longdouble)
        while t < stop:
            end = stop if t + 1.05 * h > stop else t + h
            h = end - t
            if h <= 0:
                raise ArithmeticError(f"the step vanished at t = {t}")
            with np.errstate(all="ignore"):
                z, error = attempt(f, past, t, h, y, guess(h), np.array(floor), tolerance)
            if error <= 1:
                t, y, rate = end, y + z[:, -1], (z[:, -1] - z[:, -2]) / (h * (1 - NODES[-2]))
                guess = lambda step: np.outer(rate, step * NODES)
                past.count += 1
            h *= min(4, 0.8 * (error + 1e-30) ** (-1 / (STAGES + 1))) if error <= 1 else 0.4
    past.count -= 1
    return past
