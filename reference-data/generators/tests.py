"""Prints the values that Java tests take from SciPy or R: tests.py [FOLDER of the case counts]"""
import itertools
import pathlib
import sys

import numpy as np
from scipy import integrate, optimize, stats

from collocation import solve


def show(label, *values):
    print(f"{label}:", ", ".join(f"{float(value):.12g}" for value in values))


def quantiles():
    laws = {"normal(4,2)": stats.norm(4, 2), "lognormal(1,1/2)": stats.lognorm(0.5, scale=np.e),
            "gamma(0.05,3)": stats.gamma(0.05, scale=3), "gamma(400,0.01)": stats.gamma(400, scale=0.01),
            "beta(0.5,0.1)": stats.beta(0.5, 0.1), "beta(20,3000)": stats.beta(20, 3000),
            "triangular(1,2,5)": stats.triang(0.25, 1, 4), "loguniform(1e-3,10)": stats.loguniform(1e-3, 10),
            "weibull(1.7,6)": stats.weibull_min(1.7, scale=6), "normal(0,1)[10..11]": stats.truncnorm(10, 11)}
    for name, law in laws.items():
        show(f"VariationTest {name}", *law.ppf([1e-9, 0.3, 0.999]))


def negative_binomial():
    counts = np.array([1, 32, 4, 2, 16, 8])
    loss = lambda size: -stats.nbinom.logpmf(counts, size, size / (size + counts.mean())).sum()
    best = optimize.minimize_scalar(loss, (0.5, 2))
    show("FitTest size, log-likelihood", best.x, -best.fun)


def partial_rank_correlations():
    grid = np.array(list(itertools.product([1, 2, 3, 5], [0.5, 1, 3], [1, 2, 4])))
    for members in grid, grid[grid[:, 0] * grid[:, 1] < 6]:
        (a, b, c), n = members.T, len(members)
        ranks = stats.rankdata([a, b, c, a * b - c ** 2 + 4 * np.sin(a * c)], axis=1)
        inverse = np.linalg.inv(np.corrcoef(ranks))
        for i, name in enumerate("abc"):
            r = -inverse[i, 3] / np.sqrt(inverse[i, i] * inverse[3, 3])
            interval = np.tanh(np.arctanh(r) + stats.norm.ppf([0.025, 0.975]) / np.sqrt(n - 5))
            p = 2 * stats.t.sf(abs(r) * np.sqrt((n - 4) / (1 - r * r)), n - 4)
            show(f"ScreeningTest {n}, {name}", r, *interval, p)


def small_and_large_states():
    log_x = solve(lambda _, lag: 4 * (1 - np.exp(lag[0])), [np.log(0.01)], [1], 100, 64)
    show("SmallAndLargeStatesTest x(100)", *np.exp(log_x(100)))
    speeds = np.pi * np.array([[80], [82]])
    a, b = solve(lambda y, lag: speeds + 2 * np.sin(lag[0][::-1] - y), [0, 1], [0.01], 30, 100)(30)
    show("SmallAndLargeStatesTest b(30) - a(30)", b - a)


def fit_infected(slopes, start, days, counts, guess):
    """Least squares over the logarithms of the unknowns, which both functions take."""
    def misses(logs):
        x = np.exp(logs)
        return integrate.solve_ivp(lambda t, y: slopes(*y, x), (0, days[-1]), start(x), "DOP853", days,
                                   rtol=1e-12, atol=1e-10).y[1] - counts

    best = optimize.least_squares(misses, np.log(guess), "3-point", ftol=1e-13, xtol=1e-13)
    return np.exp(best.x), 2 * best.cost


def fits(folder):
    read = lambda name: np.genfromtxt(folder / name, None, delimiter=",", names=True, encoding="utf-8")
    in_bed = read("influenza_england_1978_school.csv")["in_bed"]
    sir = lambda S, I, x: [-x[0] * S * I / 763, x[0] * S * I / 763 - x[1] * I]
    rates, squares = fit_infected(sir, lambda x: [762, 1], 1 + np.arange(len(in_bed)), in_bed, [1.5, 0.5])
    show("FitCommandTest beta, gamma, sum of squares", *rates, squares)
    table = read("covid19india_states_tg_ap.csv")
    table = table[(table["Date"] >= "2020-04-01") & (table["Date"] <= "2020-09-30")]
    births = lambda S, I, x: [90 - x[2] * S * I - 1e-6 * S, x[2] * S * I - 1.1e-5 * I]
    for state, guess in ("Telangana", [2e5, 300, 2e-7]), ("Andhra Pradesh", [7e5, 100, 8e-8]):
        counts = table["Confirmed"][table["State"] == state]
        _, squares = fit_infected(births, lambda x: x[:2], np.arange(len(counts)), counts, guess)
        show(f"ReproduceCommandTest {state}, least error", np.sqrt(squares / len(counts)))


quantiles()
negative_binomial()
partial_rank_correlations()
small_and_large_states()
if sys.argv[1:]:
    fits(pathlib.Path(sys.argv[1]))
else:
    print("The fits are skipped: no folder of case counts was named.")
